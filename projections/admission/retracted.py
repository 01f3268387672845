"""What was retracted does not come back unnoticed, and a retraction finds the estimate that it means."""

from collections.abc import Iterator, Sequence
from typing import Any

from domain.event import Recorded
from domain.facts.fact import Entry, FactRetracted
from domain.facts.metering import MeterRead, ReadingsEstimated
from domain.market_time import market_time
from domain.messages import Message
from projections.facts.in_force import Facts, by_key
from projections.facts.reader import Events

Retraction = Recorded[FactRetracted]


def retraction_name(retraction: Retraction) -> Message:
    """Without its reason, since a party that proposes a correction is shown this too."""
    if not retraction.stamp_json:
        return Message("fact.retracted_at", "(retracted, at position {position})", position=retraction.position)
    retracted = Message("fact.retracted_on", "(retracted on {day}, at position {position})")
    return retracted.filled(day=market_time(retraction.stamp.recorded_at).date(), position=retraction.position)


def retraction_of(record: object, history: Events) -> Retraction | None:
    """The last one that withdrew these very values."""
    for index in range(len(history) - 1, 0, -1):
        if isinstance(history[index].event, FactRetracted) and vars(history[index - 1].event) == vars(record):
            return history[index]
    return None


def retracted_cells(history: Events) -> dict[int, list[tuple[Any, Retraction]]]:
    """For each slot, the values that have been withdrawn from it, latest first."""
    retracted: dict[int, list[tuple[Any, Retraction]]] = {}
    if any(isinstance(recorded.event, FactRetracted) for recorded in history):
        cells: dict[int, Any] = {}
        for recorded in history:
            if not isinstance(recorded.event, FactRetracted):
                cells.update(recorded.event.cells())
                continue
            for slot in cells.keys() & set(recorded.event.slots):
                retracted.setdefault(slot, []).insert(0, (cells.pop(slot), recorded))
    return retracted


def aimed_at_estimates(facts: Facts, entries: Sequence[Entry]) -> Iterator[Entry]:
    """The entries, except that a row which retracts only intervals that were never read means their estimates."""
    keys = {entry.fact.key() for entry in entries if _retracts_readings(entry)}
    estimated = by_key(facts.reader.streams(ReadingsEstimated.KIND, keys)) if keys else {}
    histories = by_key(facts.reader.streams(MeterRead.KIND, estimated.keys())) if estimated else {}
    for entry in entries:
        if not (estimated and _retracts_readings(entry) and entry.fact.key() in estimated):
            yield entry
            continue
        assert isinstance(entry.fact, FactRetracted)
        ever_read = {slot for recorded in histories.get(entry.fact.key(), []) for slot in recorded.event.slots}
        row_of = dict(zip(entry.fact.slots, entry.source.rows, strict=False))
        rows_read = {row_of.get(slot) for slot in entry.fact.slots if slot in ever_read}
        for kind, means_readings in ((MeterRead.KIND, True), (ReadingsEstimated.KIND, False)):
            if slots := tuple(s for s in entry.fact.slots if (row_of.get(s) in rows_read) == means_readings):
                rows = tuple(row_of[slot] for slot in slots if slot in row_of)
                retraction = entry.fact.model_copy(update={"kind": kind, "slots": slots})
                yield Entry(retraction, entry.source.model_copy(update={"rows": rows}))


def _retracts_readings(entry: Entry) -> bool:
    return isinstance(entry.fact, FactRetracted) and entry.fact.kind == MeterRead.KIND and bool(entry.fact.slots)

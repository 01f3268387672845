"""The corrections that undo a decision, for a ruling on appeal."""

from collections.abc import Iterator
from typing import Any

from domain.event import Recorded, Source
from domain.facts.fact import Batch, Entry, Fact, FactRetracted
from projections.facts.in_force import Facts, cells_in_force, latest
from projections.facts.reader import Events


def in_place_of(now: Facts, decided: Events, accepted: Batch, source: Source) -> Batch:
    """`accepted`, and the old value of all else that was `decided`. A value corrected again since is left alone."""
    restated: dict[tuple[str, str], set[int]] = {}
    for entry in accepted.entries:
        restated.setdefault(_stream(entry.fact), set()).update(getattr(entry.fact, "slots", ()))
    restoring = [fact for recorded in decided for fact in _restoring(now, recorded, decided[0].position, restated)]
    entries = [*accepted.entries, *(Entry(fact, source) for fact in restoring)]
    return Batch(entries, accepted.notices, accepted.cancelled_orders, accepted.logged_days)


def _stream(fact: Fact | FactRetracted) -> tuple[str, str]:
    return fact.stream_kind(), fact.key()


def _restoring(
    now: Facts, decided: Recorded[Any], first: int, restated: dict[tuple[str, str], set[int]]
) -> Iterator[Fact | FactRetracted]:
    kind, key = _stream(decided.event)
    history = now.reader.streams(kind, [key])
    earlier = [found for found in history if found.position < first]
    since = [found.event for found in history if found.position > decided.position]
    if not (slots := getattr(decided.event, "slots", ())):
        if not since and (kind, key) not in restated:
            old = latest(earlier)
            yield old.event if old else FactRetracted(kind=kind, fact_key=key)
        return
    left = set(slots).difference(restated.get((kind, key), ()), *(event.slots for event in since))
    old_cells = {slot: cell for slot, cell in cells_in_force(earlier).items() if slot in left}
    if old_cells:
        yield earlier[0].event.with_cells(old_cells)
    if added := tuple(sorted(left - old_cells.keys())):
        yield FactRetracted(kind=kind, fact_key=key, slots=added)

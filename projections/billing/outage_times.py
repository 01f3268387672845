"""Sets the stops and returns in the outage log against their evidence (Decision 13, Art. 44-47)."""

from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple

from domain.billing.evidence import stop_ruling
from domain.billing.tables import OutageTimeEvidenced
from domain.errors import Refusal
from domain.event import Source
from domain.facts.fact import Batch, Entry, FactRetracted
from domain.facts.operations import OutageEntry
from domain.market_time import Span
from domain.messages import Message
from projections.facts.in_force import Facts

STOPS = ("tripped", "unplanned_repair_started", "repair_started")
_RETURNS = ("returned", "start_succeeded")
_NO_STOP = Message("outage_evidence.no_stop", "{unit} has no trip, start of a repair or return at {time}")
_TIME_TAKEN = Message("outage_evidence.time_taken", "{unit} already has another line at {time}")
_OUT_OF_ORDER = Message(
    "outage_evidence.out_of_order", "{unit}: a line moved to {time} would pass its other line at {other}"
)
_MISFIT = Message(
    "outage_evidence.misfit", "The table outage_evidence does not fit the outage log. Correct one of them:"
)


class Retiming(NamedTuple):
    entry: OutageEntry
    evidence: OutageTimeEvidenced


def retimings(facts: Facts, span: Span) -> list[Retiming]:
    log = {(entry.unit, entry.boiler, entry.time): entry for entry in facts.records(OutageEntry)}
    stops: dict[tuple[str, str, datetime], list[OutageTimeEvidenced]] = {}
    for piece in facts.records(OutageTimeEvidenced):
        stops.setdefault((piece.unit, piece.boiler, piece.logged_time), []).append(piece)
    found = []
    problems = []
    for (unit, boiler, logged), evidence in stops.items():
        if (best := stop_ruling(evidence)) and any(piece.market_days().overlaps(span) for piece in evidence):
            # Earlier evidence may have moved the line already.
            lines = (log.get((unit, boiler, time)) for time in (logged, *(piece.time for piece in evidence)))
            entry = next((line for line in lines if line and line.status in (*STOPS, *_RETURNS)), None)
            name = f"{unit} {boiler}".strip()
            if entry is None:
                problems.append(_NO_STOP.filled(unit=name, time=logged))
            elif entry.time != best.time and (unit, boiler, best.time) in log:
                problems.append(_TIME_TAKEN.filled(unit=name, time=best.time))
            elif passed := _line_between(log.values(), entry, best.time):
                problems.append(_OUT_OF_ORDER.filled(unit=name, time=best.time, other=passed.time))
            elif entry.time != best.time:
                found.append(Retiming(entry, best))
    if problems:
        raise Refusal(_MISFIT, problems)
    return found


def _line_between(log: Iterable[OutageEntry], entry: OutageEntry, time: datetime) -> OutageEntry | None:
    """A return that was moved before its trip would leave the outage open for ever."""
    first, last = sorted((entry.time, time))
    own = (line for line in log if (line.unit, line.boiler) == (entry.unit, entry.boiler))
    return next((line for line in own if first < line.time < last), None)


def retimed(found: list[Retiming], source: Source) -> Batch:
    """The time is part of a line's key, so the old line is retracted."""
    batch = Batch()
    for entry, evidence in found:
        batch.entries.append(Entry(FactRetracted(kind=entry.KIND, fact_key=entry.key()), source))
        batch.entries.append(Entry(entry.model_copy(update={"time": evidence.time}), source))
    return batch

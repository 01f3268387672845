"""Reads an outage log, and finds when each outage holds Qc down to the meter (C45 Art. 39, D13 Art. 30-33, 44-48)."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from domain.facts.operations import OutageEntry
from domain.market_time import HOUR_S, NEVER_S, second_of
from domain.rulebooks import Rulebook

GRACE_S = 72 * HOUR_S
OutageKind = Literal["forced", "unplanned_repair", "planned_repair"]
_OPENS: dict[str, OutageKind] = {
    "tripped": "forced",
    "start_failed": "forced",
    "unplanned_repair_started": "unplanned_repair",
    "repair_started": "planned_repair",
}


@dataclass
class Outage:
    kind: OutageKind
    entries: list[OutageEntry] = field(default_factory=list)  # those that opened, prolonged and ended it
    end_s: int = NEVER_S
    final: bool = False

    @property
    def opening(self) -> OutageEntry:
        return self.entries[0]

    @property
    def start_s(self) -> int:
        return second_of(self.opening.time)

    @property
    def running(self) -> bool:
        return self.end_s == NEVER_S

    def repairs_within(self) -> list["Outage"]:
        """Each unplanned repair that began while this was open has its own window, with the same end."""
        repairs = (index for index, entry in enumerate(self.entries) if entry.status == "unplanned_repair_started")
        return [Outage("unplanned_repair", self.entries[index:], self.end_s, self.final) for index in repairs if index]

    def end_with(self, entry: OutageEntry, final: bool) -> None:
        if self.running:
            self.end_s = second_of(entry.time)
            self.entries.append(entry)
        self.final |= final


class Downtime(NamedTuple):
    opening: OutageEntry
    start_s: int
    end_s: int


def downtimes(entries: Iterable[OutageEntry]) -> list[Downtime]:
    """When the latest line of a log, which is in time order, is neither a return nor a successful start."""
    found: list[Downtime] = []
    for entry in entries:
        down = bool(found) and found[-1].end_s == NEVER_S
        if entry.status in _OPENS and not down:
            found.append(Downtime(entry, second_of(entry.time), NEVER_S))
        elif entry.status not in _OPENS and down:
            found[-1] = found[-1]._replace(end_s=second_of(entry.time))
    return found


def standby_s(rulebook: Rulebook) -> int:
    """The least time at the floor price that makes a return final (D13 Art. 44(2)(c))."""
    return GRACE_S + 1 if rulebook.standby_exceeds_72_hours else GRACE_S


def read_log(entries: Iterable[OutageEntry], stood_by: Callable[[int, int], bool]) -> list[Outage]:
    """The outages in one unit's or boiler's log, which is in time order.

    `stood_by(returned_s, failed_s)` says whether bids at the floor had made a return final by then.
    """
    outages: list[Outage] = []
    for entry in entries:
        current = outages[-1] if outages and not outages[-1].final else None
        if current:
            _continue(current, entry, stood_by)
        if entry.status in _OPENS and not (current and current.running):
            outages.append(Outage(_OPENS[entry.status], [entry]))
    return outages


def _continue(outage: Outage, entry: OutageEntry, stood_by: Callable[[int, int], bool]) -> None:
    """A return is not final until the unit has started or stood by: a failed start undoes it (D13 Art. 44(2))."""
    if entry.status == "returned":
        outage.end_with(entry, final=False)
    elif entry.status in ("start_succeeded", "repair_started"):
        outage.end_with(entry, final=True)
    elif entry.status == "start_failed" and not outage.running:
        if not stood_by(outage.end_s, second_of(entry.time)):
            outage.end_s = NEVER_S
            outage.entries.append(entry)
    elif entry.status == "unplanned_repair_started" and outage.running:
        outage.entries.append(entry)


def qc_cut_from_s(outage: Outage, period_s: int, rulebook: Rulebook, hours_72: str = "next_period") -> int:
    """From when an outage holds Qc down, until its end. `period_s` is the period's length when it began."""
    entry = outage.opening
    if outage.kind == "planned_repair" and entry.planned_start and entry.planned_end:
        planned_end_s = second_of(entry.planned_end)
        planned_length_s = planned_end_s - second_of(entry.planned_start)
        return max(planned_end_s, outage.start_s + planned_length_s)
    if outage.kind == "forced" or rulebook.unplanned_repair == "as_forced":
        period_start_s = outage.start_s - outage.start_s % period_s
        return period_start_s + (period_s if hours_72 == "next_period" else 0) + GRACE_S
    return outage.start_s if rulebook.unplanned_repair == "from_start" else NEVER_S

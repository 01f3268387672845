"""Reads an outage log, and finds when each outage holds Qc down to the meter (C45 Art. 39, D13 Art. 30-33, 44-48)."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Literal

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

    def end_with(self, entry: OutageEntry, final: bool) -> None:
        if self.running:
            self.end_s = second_of(entry.time)
            self.entries.append(entry)
        self.final |= final


def read_log(entries: Iterable[OutageEntry], stood_by: Callable[[int, int], bool]) -> list[Outage]:
    """The outages in one unit's or boiler's log, which is in time order.

    `stood_by(returned_s, failed_s)` says whether 72 hours of bids at the floor had made a return final by then.
    """
    outages: list[Outage] = []
    for entry in entries:
        last = outages[-1] if outages and not outages[-1].final else None
        if entry.status in ("returned", "start_succeeded", "repair_started") and last:
            last.end_with(entry, final=entry.status != "returned")
        returned = entry.status == "start_failed" and last and not last.running
        if last and returned and not stood_by(last.end_s, second_of(entry.time)):
            last.end_s = NEVER_S
            last.entries.append(entry)
        if entry.status in _OPENS and not (last and last.running):
            outages.append(Outage(_OPENS[entry.status], [entry]))
    return outages


def qc_cut_from_s(outage: Outage, period_s: int, rulebook: Rulebook) -> int:
    """From when an outage holds Qc down, until its end. `period_s` is the period's length when it began."""
    entry = outage.opening
    if outage.kind == "planned_repair" and entry.planned_start and entry.planned_end:
        planned_end_s = second_of(entry.planned_end)
        return max(planned_end_s, outage.start_s + planned_end_s - second_of(entry.planned_start))
    if outage.kind == "forced" or rulebook.unplanned_repair == "as_forced":
        return outage.start_s - outage.start_s % period_s + period_s + GRACE_S
    return outage.start_s if rulebook.unplanned_repair == "from_start" else NEVER_S

"""A failed start can reopen the outage before it, so it is the one way in which a fact reaches far into the past."""

from datetime import date
from itertools import pairwise
from typing import NamedTuple

from domain.facts.operations import OutageEntry
from domain.market_time import Span
from projections.facts.in_force import Facts


class _Entry(NamedTuple):
    day: date
    statuses: set[str]  # all that it has had, since a status that was corrected away has changed the same days


class FailedStarts:
    def __init__(self, facts: Facts) -> None:
        self._logs: dict[tuple[str, str], list[_Entry]] = {}
        for history in sorted(facts.histories(OutageEntry).values(), key=lambda history: history[0].event.time):
            entry: OutageEntry = history[0].event
            statuses = {getattr(found.event, "status", "retracted") for found in history}
            self._logs.setdefault((entry.unit, entry.boiler), []).append(_Entry(entry.time.date(), statuses))
        self._stretches = {log: _stretches(entries) for log, entries in self._logs.items()}

    def reopened_from(self, day: date, unit: str = "") -> date:
        """The first day that a change on `day` can reach, for one unit or for any."""
        own = (stretch for (name, _), found in self._stretches.items() if unit in ("", name) for stretch in found)
        return min([day, *(stretch.first for stretch in own if day in stretch)])

    def last_reopening(self, day: date) -> date:
        """The last day on which a change can reach back to `day`."""
        every = (stretch for found in self._stretches.values() for stretch in found)
        return max([day, *(stretch.last for stretch in every if stretch.first <= day)])


def _stretches(log: list[_Entry]) -> list[Span]:
    """From one start that succeeded to the next, where a start fails later. No outage runs past such a start."""
    failures = [entry.day for entry in log if "start_failed" in entry.statuses]
    if not failures:
        return []
    successes = [entry.day for entry in log if entry.statuses == {"start_succeeded"} and entry.day < failures[-1]]
    edges = [log[0].day, *successes, failures[-1]]
    return [Span(first, last) for first, last in pairwise(edges)]

"""The operating events that count for settlement, and the periods that they touch."""

from collections.abc import Iterable, Sequence
from datetime import date
from functools import cache

import numpy as np

from domain.exact import Ints, Mask
from domain.facts.operations import OperatingEventLogged
from domain.market_time import DAY_S, NEVER_S, Span, TradingDay
from projections.facts.in_force import Facts, latest
from projections.facts.reader import Events
from projections.settlement.roster import Roster, rows_of

_UNDECIDED = ("declared", "contested")


def counted_version(history: Events) -> OperatingEventLogged | None:
    """The confirmed version, else the operator's, and never a declaration alone (D13 Art. 54-55)."""
    if (found := latest(history)) is None:
        return None
    event: OperatingEventLogged = found.event
    if event.status not in _UNDECIDED:
        return None if event.status == "withdrawn" else event
    decided = _last_decided(history)
    if decided and decided.status == "determined":
        return decided
    if event.status == "declared":
        return None
    return decided if decided and decided.status == "confirmed" else event


def _last_decided(history: Events) -> OperatingEventLogged | None:
    """None too if the event was retracted since."""
    for recorded in reversed(history):
        if not isinstance(recorded.event, OperatingEventLogged):
            return None
        if recorded.event.status not in _UNDECIDED:
            return recorded.event
    return None


def counted_events(facts: Facts, span: Span) -> list[OperatingEventLogged]:
    histories = facts.histories(OperatingEventLogged, span)
    versions = (counted_version(histories[key]) for key in sorted(histories))
    return [event for event in versions if event and event.market_days().overlaps(span)]


def only_declared(facts: Facts, span: Span) -> list[OperatingEventLogged]:
    """Those that await the operator, and so do not count."""
    histories = facts.histories(OperatingEventLogged, span)
    declared = (event for event in facts.records(OperatingEventLogged, span) if event.status == "declared")
    return [event for event in declared if counted_version(histories[event.key()]) is None]


def window_s(event: OperatingEventLogged) -> tuple[int, int]:
    """Time on a foreign grid is widened to whole trading days (C45 Art. 97)."""
    start_s, end_s = event.window_s()
    if event.kind == "foreign_grid" and start_s < end_s:
        last_midnight_s = end_s + -end_s % DAY_S
        return start_s - start_s % DAY_S, min(last_midnight_s, NEVER_S)
    return start_s, end_s


class EventLog:
    """Reads events a month at a time."""

    def __init__(self, facts: Facts) -> None:
        def of_month(month: Span) -> list[tuple[Span, OperatingEventLogged]]:
            return [(event.market_days(), event) for event in counted_events(facts, month)]

        def during(span: Span, kind: str) -> list[OperatingEventLogged]:
            return [event for event in counted_events(facts, span) if event.kind == kind]

        self._of_month = cache(of_month)
        self._during = cache(during)

    def on(self, day: TradingDay) -> "DayEvents":
        return DayEvents(day, self._of_day(day.day), self)

    def during(self, span: Span, kind: str) -> list[OperatingEventLogged]:
        """For a rule that looks beyond its own day."""
        return self._during(span, kind)

    def _of_day(self, day: date) -> list[OperatingEventLogged]:
        return [event for days, event in self._of_month(Span.month_of(day)) if day in days]


class DayEvents:
    def __init__(self, day: TradingDay, events: Iterable[OperatingEventLogged], log: EventLog) -> None:
        self._day = day
        self.log = log
        self._by_kind: dict[str, list[OperatingEventLogged]] = {}
        for event in events:
            self._by_kind.setdefault(event.kind, []).append(event)

    def of(self, *kinds: str) -> list[OperatingEventLogged]:
        return [event for kind in kinds for event in self._by_kind.get(kind, ())]

    def without_end(self) -> list[OperatingEventLogged]:
        """A paid start is paid once, however long it lasts."""
        return [event for event in self.of(*self._by_kind) if event.end is None and event.kind != "paid_start"]

    def touched(self, event: OperatingEventLogged) -> slice:
        return self._day.touched(*window_s(event))

    def on_subjects(self, subjects: Sequence[str], *kinds: str) -> Mask:
        """Where an event is on the subject itself."""
        mask = np.zeros((len(subjects), self._day.periods), np.bool_)
        events = self.of(*kinds)
        row = rows_of(subjects) if events else {}
        for event in events:
            if event.subject in row:
                mask[row[event.subject], self.touched(event)] = True
        return mask

    def on_units(self, roster: Roster, *kinds: str) -> Mask:
        """An event on a plant applies to each of its units."""
        on_plant = self.on_subjects(roster.plant_ids, *kinds)
        return self.on_subjects(roster.unit_ids, *kinds) | on_plant[roster.plant_of]

    def on_plants(self, roster: Roster, *kinds: str) -> Mask:
        """Where an event is on the plant or on any of its units."""
        mask = self.on_subjects(roster.plant_ids, *kinds)
        for event in self.of(*kinds):
            if event.subject in roster.unit_row:
                mask[roster.plant_of[roster.unit_row[event.subject]], self.touched(event)] = True
        return mask

    def seconds_outside(self, roster: Roster, kind: str) -> Ints:
        """For each unit, how much of each period no such event covers."""
        free = np.full((len(roster.units), self._day.periods), self._day.period_s, np.int64)
        for row in np.flatnonzero(self.on_units(roster, kind).any(axis=1)):
            unit = roster.units[row]
            covered = np.zeros(DAY_S, np.bool_)
            for event in self.of(kind):
                if event.subject in (unit.unit, unit.plant):
                    start, end = (max(edge - self._day.start_s, 0) for edge in event.window_s())
                    covered[start:end] = True
            free[row] -= covered.reshape(self._day.periods, -1).sum(axis=1)
        return free

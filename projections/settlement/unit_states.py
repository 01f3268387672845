"""Whether a unit is down, or ordered to run, as its default bid must fit that (C45 Art. 51(3)(a))."""

from bisect import bisect_right
from collections.abc import Sequence
from datetime import date
from functools import cached_property

import numpy as np

from domain.exact import Ints, Mask
from domain.facts.operations import OutageEntry
from domain.facts.timed import DispatchOrdersIssued
from domain.market_time import Span, TradingDay
from domain.rules.outages import Downtime, downtimes
from projections.facts.in_force import Facts


class UnitStates:
    def __init__(self, facts: Facts) -> None:
        self._facts = facts

    @cached_property
    def downtimes(self) -> dict[str, list[Downtime]]:
        """By unit, from its own log and not its boilers'."""
        logs: dict[str, list[OutageEntry]] = {}
        for entry in sorted(self._facts.records(OutageEntry), key=lambda entry: entry.time):
            if not entry.boiler:
                logs.setdefault(entry.unit, []).append(entry)
        return {unit: downtimes(log) for unit, log in logs.items()}

    def down(self, units: Sequence[str], day: TradingDay) -> Mask:
        midnights_s = np.full((len(units), day.periods), day.start_s, np.int64)
        return self.down_on(units, midnights_s, day.period_s)

    def down_on(self, units: Sequence[str], midnights_s: Ints, period_s: int) -> Mask:
        """Where each unit is down throughout a period. Each cell names the day that it asks about."""
        starts_s = midnights_s + np.arange(midnights_s.shape[1]) * period_s
        down = np.zeros(starts_s.shape, np.bool_)
        for row, unit in enumerate(units):
            for downtime in self.downtimes.get(unit, ()):
                down[row] |= (downtime.start_s <= starts_s[row]) & (starts_s[row] + period_s <= downtime.end_s)
        return down

    def ordered_to_run(self, unit: str, day: TradingDay) -> Mask:
        """Where the latest order at or before the period's start is above 0 MW."""
        seconds = [-1]
        targets_kw = [self._last_target_kw(unit, day.day)]
        for sheet in self._orders(unit, day.day):
            seconds += sheet.slots
            targets_kw += sheet.targets_kw
        latest = (bisect_right(seconds, column * day.period_s) - 1 for column in range(day.periods))
        return np.array([targets_kw[index] > 0 for index in latest], np.bool_)

    def _last_target_kw(self, unit: str, day: date) -> int:
        for earlier in self._facts.earlier_days(DispatchOrdersIssued, unit, day):
            for sheet in self._orders(unit, earlier):
                return sheet.targets_kw[-1]
        return 0

    def _orders(self, unit: str, day: date) -> list[DispatchOrdersIssued]:
        return self._facts.sheets(DispatchOrdersIssued, Span.of_day(day), [unit])

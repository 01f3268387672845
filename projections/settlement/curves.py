"""Each unit's dispatch curve for a day, which runs on from the orders of earlier days (C45 Art. 86(2)(a))."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np

from domain.exact import MILLI, Ints, Mask, scaled
from domain.facts.registry import UnitRegistered
from domain.facts.timed import ORDER_CEILING, DispatchOrdersIssued
from domain.market_time import DAY_S, NEVER_S, ONE_DAY, Span, TradingDay, midnight_s
from domain.rules.dispatch import (
    LEVEL,
    LEVELS_PER_KW,
    ORDERED_S,
    SECOND,
    Curves,
    Legs,
    Orders,
    flat_at,
    follow,
    to_the_minute,
)
from domain.rules.offers import Offers
from projections.facts.in_force import Facts
from projections.findings import Findings
from projections.settlement.bid_book import BidBook
from projections.settlement.inputs import FEW
from projections.settlement.roster import rows_of
from projections.settlement.submissions import Submissions

_NO_ORDERS = np.zeros((4, 0), np.int64)


@dataclass(frozen=True)
class Dispatch:
    legs: Legs  # a unit's first is carried over midnight; its `ordered_s` is 0 before any order
    curves: Curves
    qdd: Ints
    before_first_order: Mask
    ordered_today: Mask


class _Carried(NamedTuple):
    """Where the curves stand at the midnight that begins `day`."""

    day: date
    units: Sequence[str]
    openings: Ints


class CurveBook:
    """Carries each curve from one day to the next, and looks back into the ledger only for the first."""

    def __init__(self, facts: Facts, submissions: Submissions) -> None:
        self._facts = facts
        self._submissions = submissions
        self._registry = submissions.registry
        self._carried: _Carried | None = None

    def on(self, day: TradingDay, units: Sequence[str], offers: Offers) -> Dispatch:
        openings = self._openings(units, day.day)
        orders = self._orders(day, units, self._sheets(day.day, units), offers)
        legs = follow(openings, orders)
        self._carried = _Carried(day.day + ONE_DAY, units, legs.carried_to(day.start_s + DAY_S))
        curves = Curves.of(legs, day.start_s, day.period_s)

        ordered_today = orders.counts > 0
        first_order_s = np.where(ordered_today, legs.fields[SECOND, legs.edges[:-1] + ordered_today], NEVER_S)
        never_ordered = openings[ORDERED_S, :, None] == 0
        period_ends_s = day.starts_s() + day.period_s
        return Dispatch(
            legs=legs,
            curves=curves,
            qdd=curves.energy_above(),
            before_first_order=never_ordered & (period_ends_s <= first_order_s[:, None]),
            ordered_today=ordered_today[:, None],
        )

    def _sheets(self, day: date, units: Sequence[str]) -> list[DispatchOrdersIssued]:
        """In the order of the units."""
        named = units if len(units) < FEW else None
        by_unit = {sheet.subject: sheet for sheet in self._facts.sheets(DispatchOrdersIssued, Span.of_day(day), named)}
        return [by_unit[unit] for unit in units if unit in by_unit]

    def _orders(
        self, day: TradingDay, units: Sequence[str], sheets: Sequence[DispatchOrdersIssued], offers: Offers
    ) -> Orders:
        """Each order with the ramp rates in force for the period in which it is given."""
        row = rows_of(units)
        counts = np.zeros(len(units), np.int64)
        counts[[row[sheet.subject] for sheet in sheets]] = [len(sheet.slots) for sheet in sheets]
        second = np.fromiter(chain.from_iterable(sheet.slots for sheet in sheets), np.int64)
        target_kw = np.fromiter(chain.from_iterable(sheet.targets_kw for sheet in sheets), np.int64)
        cells = np.repeat(np.arange(len(units)), counts), second // day.period_s
        ramp_up, ramp_down = offers.ramp_rates(*self._registry.ramp_rates(day.day, units))
        orders = Orders(counts, np.array([day.start_s + second, target_kw, ramp_up[cells], ramp_down[cells]]))
        return to_the_minute(orders) if self._registry.interpretations(day.day).ramp == "minute" else orders

    def _earlier_orders(self, day: date, units: Sequence[str]) -> Orders:
        sheets = self._sheets(day, units)
        counts = np.zeros(len(units), np.int64)
        if not sheets:
            return Orders(counts, _NO_ORDERS)
        ordered = [sheet.subject for sheet in sheets]
        then = self._registry.earlier_trading_day(day)
        offers = BidBook(self._submissions, ordered).in_force(then, Findings())
        found = self._orders(then, ordered, sheets, offers)
        row = rows_of(units)
        counts[[row[unit] for unit in ordered]] = found.counts
        return Orders(counts, found.fields)

    def _openings(self, units: Sequence[str], day: date) -> Ints:
        carried = self._carried
        if carried and carried.day == day and carried.units == units:
            return carried.openings
        yesterday = self._earlier_orders(day - ONE_DAY, units)
        openings, known = self._whatever_came_before(units, yesterday, day - ONE_DAY, day)
        own_orders = np.split(yesterday.fields, np.cumsum(yesterday.counts), axis=1)
        for row in np.flatnonzero(~known).tolist():
            openings[:, row : row + 1] = self._opening(units[row], day, own_orders[row])
        return openings

    def _opening(self, unit: str, day: date, orders: Ints) -> Ints:
        """Reads back until what came before can make no difference, or to the first order on record."""
        for count, earlier in enumerate(self._facts.earlier_days(DispatchOrdersIssued, unit, day - ONE_DAY), 1):
            orders = np.hstack([self._earlier_orders(earlier, [unit]).fields, orders])
            if count.bit_count() == 1:  # after 1, 2, 4, 8… days, so that a long look back stays linear
                opening, known = self._whatever_came_before([unit], _of_one(orders), earlier, day)
                if known.all():
                    return opening
        at_zero = flat_at(np.zeros(1, np.int64), second=0, on_record=False)
        return follow(at_zero, _of_one(orders)).carried_to(midnight_s(day))

    def _whatever_came_before(self, units: Sequence[str], orders: Orders, since: date, day: date) -> tuple[Ints, Mask]:
        """Curves never cross, so if the lowest and highest starts have met by midnight, every start has."""
        highest = np.array([self._highest_levels[unit] for unit in units], np.int64)

        def from_levels(levels: Ints) -> Ints:
            start = flat_at(levels, midnight_s(since), on_record=True)
            return follow(start, orders).carried_to(midnight_s(day))

        low = from_levels(np.zeros_like(highest))
        high = from_levels(highest)
        return low, low[LEVEL] == high[LEVEL]

    @cached_property
    def _highest_levels(self) -> dict[str, int]:
        """No order is above this. One was admitted against the installed MW of its time, since corrected or not."""
        levels: dict[str, int] = {}
        for history in self._facts.histories(UnitRegistered).values():
            for unit in (found.event for found in history if isinstance(found.event, UnitRegistered)):
                level = ORDER_CEILING * scaled(unit.installed_mw, MILLI) * LEVELS_PER_KW
                levels[unit.unit] = max(level, levels.get(unit.unit, 0))
        return levels


def _of_one(fields: Ints) -> Orders:
    return Orders(np.array([fields.shape[1]]), fields)

"""Each unit's dispatch curve for a day, which runs on from the orders of earlier days (C45 Art. 86(2)(a))."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from domain.exact import MILLI, Ints, Mask, scaled
from domain.facts.registry import UnitRegistered
from domain.facts.timed import ORDER_CEILING, DispatchOrdersIssued
from domain.market_time import DAY_S, NEVER_S, ONE_DAY, Span, TradingDay, midnight_s
from domain.rules.dispatch import LEVELS_PER_KW, Curves, Leg, Order, follow
from domain.rules.offers import Offers
from projections.facts.in_force import Facts
from projections.findings import Findings
from projections.settlement.bid_book import BidBook
from projections.settlement.inputs import FEW
from projections.settlement.roster import column, flags, rows_of
from projections.settlement.submissions import Submissions


@dataclass(frozen=True)
class Dispatch:
    legs: list[list[Leg]]  # by unit. The first is carried over midnight; its `ordered_s` is 0 before any order
    curves: Curves
    qdd: Ints
    before_first_order: Mask
    ordered_today: Mask


class CurveBook:
    """Carries each curve from one day to the next, and looks back into the ledger only for the first."""

    def __init__(self, facts: Facts, submissions: Submissions) -> None:
        self._facts, self._submissions, self._registry = facts, submissions, submissions.registry
        self._next: date | None = None
        self._last: dict[str, Leg | None] = {}

    def on(self, day: TradingDay, units: Sequence[str], offers: Offers) -> Dispatch:
        carried = self._last if day.day == self._next else {}
        carried |= self._openings([unit for unit in units if unit not in carried], day.day)
        orders = self._orders(day, units, self._sheets(day.day, units), offers)
        idle = Leg(day.start_s, 0, 0, 1, 0)
        legs, first_s = [], []
        for unit, own in zip(units, orders, strict=True):
            opening = carried[unit]
            legs.append([opening.carried_to(day.start_s) if opening else idle, *follow(opening, own)])
            first_s.append(0 if opening else own[0][0] if own else NEVER_S)
        self._next = day.day + ONE_DAY
        self._last = {unit: own[-1] if own[-1].ordered_s else None for unit, own in zip(units, legs, strict=True)}
        curves = Curves.of(legs, day.start_s, day.period_s)
        unordered = day.starts_s() + day.period_s <= column(first_s)
        return Dispatch(legs, curves, curves.energy_above(), unordered, flags([bool(own) for own in orders]))

    def _sheets(self, day: date, units: Sequence[str]) -> list[DispatchOrdersIssued]:
        return self._facts.sheets(DispatchOrdersIssued, Span.of_day(day), units if len(units) < FEW else None)

    def _orders(
        self, day: TradingDay, units: Sequence[str], sheets: Iterable[DispatchOrdersIssued], offers: Offers
    ) -> list[list[Order]]:
        """Each order with the ramp rates in force for the period in which it is given."""
        ups, downs = (rates.tolist() for rates in offers.ramp_rates(*self._registry.ramp_rates(day.day, units)))
        row, start_s, period_s = rows_of(units), day.start_s, day.period_s
        orders: list[list[Order]] = [[] for _ in units]
        for sheet in sheets:
            if (at := row.get(sheet.subject)) is not None:
                up, down = ups[at], downs[at]
                orders[at] = [
                    (start_s + second, target_kw, up[second // period_s], down[second // period_s])
                    for second, target_kw in zip(sheet.slots, sheet.targets_kw, strict=True)
                ]
        return orders

    def _earlier_orders(self, day: date, units: Sequence[str]) -> dict[str, list[Order]]:
        wanted = set(units)
        sheets = [sheet for sheet in self._sheets(day, units) if sheet.subject in wanted]
        ordered, then = [sheet.subject for sheet in sheets], self._registry.earlier_trading_day(day)
        if not ordered:
            return {}
        offers = BidBook(self._submissions, ordered).in_force(then, Findings())
        return dict(zip(ordered, self._orders(then, ordered, sheets, offers), strict=True))

    def _openings(self, units: Sequence[str], day: date) -> dict[str, Leg | None]:
        yesterday = self._earlier_orders(day - ONE_DAY, units) if units else {}
        return {unit: self._opening(unit, day, yesterday.get(unit, [])) for unit in units}

    def _opening(self, unit: str, day: date, orders: list[Order]) -> Leg | None:
        """Reads back until what came before can make no difference, or to the first order on record."""
        if leg := self._whatever_came_before(unit, orders, day):
            return leg
        for count, earlier in enumerate(self._facts.earlier_days(DispatchOrdersIssued, unit, day - ONE_DAY), 1):
            orders = self._earlier_orders(earlier, [unit]).get(unit, []) + orders
            if count.bit_count() == 1 and (leg := self._whatever_came_before(unit, orders, day)):
                return leg
        return follow(None, orders)[-1] if orders else None

    def _whatever_came_before(self, unit: str, orders: list[Order], day: date) -> Leg | None:
        """Curves never cross, so if the lowest and highest starts have met by midnight, every start has."""
        if not orders:
            return None
        start_s, bounds = orders[0][0] - DAY_S, (0, self._highest_levels[unit])
        low, high = (follow(Leg(start_s, level, level, 1, 0), orders)[-1] for level in bounds)
        return low if low.level_at(midnight_s(day)) == high.level_at(midnight_s(day)) else None

    @cached_property
    def _highest_levels(self) -> dict[str, int]:
        """No order is above this. One was admitted against the installed MW of its time, since corrected or not."""
        levels: dict[str, int] = {}
        for history in self._facts.histories(UnitRegistered).values():
            for unit in (found.event for found in history if isinstance(found.event, UnitRegistered)):
                level = ORDER_CEILING * scaled(unit.installed_mw, MILLI) * LEVELS_PER_KW
                levels[unit.unit] = max(level, levels.get(unit.unit, 0))
        return levels

"""The dispatch curves that estimates rest on. Unlike those that settle, they fall to 0 at a trip (D35 Art. 8)."""

from collections.abc import Sequence
from datetime import date
from functools import cached_property, lru_cache
from typing import NamedTuple

from domain.facts.operations import OutageEntry
from domain.facts.timed import DispatchOrdersIssued
from domain.market_time import DAY_S, ONE_DAY, Span, day_at, midnight_s, second_of
from domain.rules.dispatch import Leg, Legs
from domain.rules.estimates import Order, after_trips
from domain.rules.offers import Offers
from projections.settlement.day import Engine
from projections.settlement.inputs import Inputs


class _Day(NamedTuple):
    inputs: Inputs
    offers: Offers
    legs: Legs


class TrippingCurves:
    """A day's curves are worked out only if a gap comes to need them."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._day = lru_cache(maxsize=2)(self._work_day)
        self._legs = lru_cache(maxsize=64)(self._work_legs)

    def legs_of(self, unit: str, start_s: int) -> Sequence[Leg] | None:
        """None under frequency control, whose set-points are not logged. Empty before the first order."""
        inputs = self._day(day_at(start_s)).inputs
        row = inputs.roster.unit_row.get(unit)
        column = (start_s - inputs.day.start_s) // inputs.day.period_s
        if row is None or inputs.events.on_units(inputs.roster, "frequency_control")[row, column]:
            return None
        legs = self._legs(unit, inputs.day.day)
        return legs if any(leg.ordered_s and leg.second <= start_s for leg in legs) else []

    def _work_day(self, day: date) -> _Day:
        inputs = self._engine.inputs(day, or_half_hourly=True)
        offers, dispatch = self._engine.dispatch(inputs)
        return _Day(inputs, offers, dispatch.legs)

    @cached_property
    def _trips_s(self) -> dict[str, list[int]]:
        """A unit's own. A boiler's trip leaves it running."""
        trips: dict[str, list[int]] = {}
        for entry in self._engine.facts.records(OutageEntry):
            if entry.status == "tripped" and not entry.boiler:
                trips.setdefault(entry.unit, []).append(second_of(entry.time))
        return trips

    def _work_legs(self, unit: str, day: date) -> list[Leg]:
        today = self._day(day)
        settled = today.legs[today.inputs.roster.unit_row[unit]]
        # A ramp that began before yesterday has ended, so an earlier trip counts only if no order has followed it.
        eve = day - ONE_DAY
        trips_s = [second for second in self._trips_s.get(unit, ()) if second < midnight_s(day) + DAY_S]
        earlier_s = max((second for second in trips_s if second < midnight_s(eve)), default=None)
        trips_s = [second for second in trips_s if second >= midnight_s(eve)]
        if earlier_s is not None and not self._is_ordered_since(unit, earlier_s, eve):
            trips_s.append(midnight_s(eve) - 1)
        if not trips_s:
            return settled
        days = [worked for worked in (self._day(eve), today) if unit in worked.inputs.roster.unit_row]
        opening = days[0].legs[days[0].inputs.roster.unit_row[unit]][0]
        return after_trips(opening, [order for worked in days for order in self._orders(worked, unit)], trips_s)

    def _is_ordered_since(self, unit: str, trip_s: int, before: date) -> bool:
        facts = self._engine.facts
        for day in facts.earlier_days(DispatchOrdersIssued, unit, before):
            for sheet in facts.sheets(DispatchOrdersIssued, Span.of_day(day), [unit]):
                return midnight_s(day) + sheet.slots[-1] > trip_s
        return False

    def _orders(self, worked: _Day, unit: str) -> list[Order]:
        day = worked.inputs.day
        roster = worked.inputs.roster
        row = roster.unit_row[unit]
        up, down = worked.offers.ramp_rates(*self._engine.registry.ramp_rates(day.day, roster.unit_ids))
        orders = []
        for leg in worked.legs[row][1:]:
            column = (leg.second - day.start_s) // day.period_s
            orders.append(Order(leg.second, leg.target, int(up[row, column]), int(down[row, column])))
        return orders

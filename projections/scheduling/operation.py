"""How each unit may run: its state, limits, ramps, opening level and place in the orders for stopping."""

from datetime import date
from decimal import Decimal
from typing import get_args

import numpy as np

from domain.exact import ABSENT, MILLI, Ints, Mask, scaled
from domain.facts.series import HourAheadScheduleIssued
from domain.market_time import ONE_DAY
from domain.messages import Message
from domain.rules.offers import Offers
from domain.scheduling.facts import OutputFixed, StartTimeSet, State, UnitStateSet, ZoneProhibited
from domain.scheduling.problem import SLOW_START_MINUTES, Fleet, Groups, Operation, Zone
from domain.scheduling.schedule import NEITHER, OFF, ON
from projections.scheduling.horizon import Horizon, parameter
from projections.scheduling.published import last_published_kw


def operation_of(horizon: Horizon, fleet: Fleet, offers: Offers, groups: Groups) -> Operation:
    starts = horizon.in_force(StartTimeSet, horizon.run.day)
    start_minutes = np.array([starts[name].start_minutes if name in starts else 0 for name in fleet.ids], np.int64)
    bids = fleet.bidding.any(axis=1)
    slow = bids & fleet.thermal[:, 0] & (start_minutes >= SLOW_START_MINUTES)
    in_gas_group = bids & (groups.subject_factors[groups.burns_gas] != 0).any(axis=0)
    cost_order = _cost_order(horizon, fleet, slow | in_gas_group)
    stop_order = [row for row in cost_order if slow[row]]
    if horizon.rules.stops_by_bid_price:
        stop_order.sort(key=lambda row: -fleet.prices[0, row].max())
    recorded = horizon.series(UnitStateSet, "states", fleet.ids)
    states = _opening_states(horizon, fleet, recorded, slow)
    up, down = offers.ramp_rates(_registered(horizon, fleet, "ramp_up"), _registered(horizon, fleet, "ramp_down"))
    return Operation(
        states=states,
        must_run=(states == ON) & (recorded == get_args(State).index("must_run")),
        min_kw=np.where(fleet.bidding, horizon.series(UnitStateSet, "min_kw", fleet.ids), ABSENT),
        max_kw=np.where(fleet.bidding, horizon.series(UnitStateSet, "max_kw", fleet.ids), ABSENT),
        ramp_up_kw=up * horizon.first_day.period_minutes,
        ramp_down_kw=down * horizon.first_day.period_minutes,
        opening_kw=_opening_kw(horizon, fleet),
        start_minutes=start_minutes,
        zones=sorted(
            Zone(fleet.ids.index(zone.unit), scaled(zone.from_mw, MILLI), scaled(zone.to_mw, MILLI))
            for zone in horizon.facts.records(ZoneProhibited)
            if zone.unit in fleet.ids
        ),
        cost_order=cost_order,
        stop_order=stop_order,
    )


def _registered(horizon: Horizon, fleet: Fleet, rate: str) -> Ints:
    units = horizon.registry.units

    def on(day: date) -> list[int]:
        return [
            scaled(getattr(units.nearest(name, day), rate), MILLI) if name in units.by_id else 0 for name in fleet.ids
        ]

    return horizon.dated(on)


def _opening_states(horizon: Horizon, fleet: Fleet, recorded: Ints, slow: Mask) -> Ints:
    """In a later run, slow units keep to the starts and stops that were published (C45 Art. 58(2))."""
    states = np.full(recorded.shape, NEITHER, np.int64)
    if horizon.run.is_later:
        published_kw = horizon.across(lambda day: last_published_kw(horizon.facts, day.day, day.periods, fleet.ids))
        planned = slow[:, None] & (recorded == ABSENT) & (published_kw != ABSENT)
        states[planned] = np.where(published_kw > 0, ON, OFF)[planned]
    states[recorded == get_args(State).index("must_run")] = ON
    states[(recorded == get_args(State).index("off")) | (fleet.declared_kw == 0)] = OFF
    return np.where(fleet.bidding, states, NEITHER)


def _opening_kw(horizon: Horizon, fleet: Fleet) -> Ints:
    """The hour-ahead MW of the period before, else the last published (D23 App. 4)."""
    run = horizon.run
    day = horizon.first_day if run.first_period > 1 else horizon.registry.earlier_trading_day(run.day - ONE_DAY)
    column = (run.first_period - 2) % day.periods
    opening_kw = horizon.on_day(HourAheadScheduleIssued, "values", fleet.ids, day)[:, column]
    was_fixed = horizon.on_day(OutputFixed, "fixed_kw", fleet.plants, day)[:, column] != ABSENT
    needed = fleet.bidding[:, 0] & ~was_fixed
    if (needed & (opening_kw == ABSENT)).any():
        published_kw = last_published_kw(horizon.facts, day.day, day.periods, fleet.ids)[:, column]
        opening_kw = np.where(opening_kw == ABSENT, published_kw, opening_kw)
    missing = Message("schedule.no_opening", "the opening level: hour_ahead_mw, or a published schedule")
    for row in np.flatnonzero(needed & (opening_kw == ABSENT)).tolist():
        horizon.gaps.add(missing, fleet.ids[row], day.day, [column + 1])
    return np.where(needed, opening_kw, ABSENT)


def _cost_order(horizon: Horizon, fleet: Fleet, listed: Mask) -> list[int]:
    """The dearest first; then the cheapest to start; then by id (C45 Art. 53(3)(b))."""
    parameters = horizon.registry.parameters
    day = horizon.run.day
    keys = []
    for row in np.flatnonzero(listed).tolist():
        if (variable_price := parameters.number("variable_price", day, fleet.plants[row])) is None:
            horizon.gaps.add(parameter("variable_price"), fleet.plants[row], day)
        keys.append((-(variable_price or 0), Decimal(parameters.text("start_cost", day, fleet.ids[row]) or 0), row))
    return [row for *_, row in sorted(keys)]

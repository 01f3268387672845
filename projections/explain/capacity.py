"""Explains the capacity schedule, which only the rulebook of 2012 has."""

from collections.abc import Iterator

import numpy as np

from domain.facts.series import CapacityScheduleIssued, ReservesScheduled
from domain.messages import Message
from projections.explain.curve import bid
from projections.explain.market import megawatts, when_out
from projections.explain.node import MARKET, Node
from projections.explain.period import AS_PUBLISHED, NO_VALUE, Period
from projections.formulas import capacity, contracts, prices
from projections.formulas.expression import PRICE


def _reserve(p: Period, row: int) -> Node | None:
    return p.series(ReservesScheduled, p.roster.unit_ids[row], p.unit(row))


def last_price(p: Period) -> Node:
    schedule = p.day.capacity.schedule
    assert schedule and schedule.stack

    def inputs() -> Iterator[Node | None]:
        yield p.of(prices.last_price)
        yield from (p.of(contracts.qcon, row) for row in np.flatnonzero(schedule.constrained_kw[:, p.column]).tolist())
        yield from (_reserve(p, row) for row in np.flatnonzero(p.day.capacity.reserve_kw[:, p.column]).tolist())

    formula = Message(
        "explain.capacity_stack",
        "the bids, less reserve and constrained-on MW, against load + (3% − constrained-on MW)⁺ = {load} MW",
        load=megawatts(p.at(schedule.stack.load_kw)),
    )
    choice = Message("interpretation.incentive", "The 3% is of the whole system's load.")
    title = Message("explain.capacity_price", "last price in the capacity schedule")
    head = p.named(title, MARKET, (p.at(schedule.stack.last_price), PRICE), "capacity_schedule")
    return head.worked(formula, inputs, interpretation=choice)


def capacity_mw(p: Period, row: int) -> Node:
    schedule = p.day.capacity.schedule
    if schedule is None:
        head = p.head_of(capacity.capacity_mw, row, "rcan")
        return head.worked(NO_VALUE, lambda: [p.parameter("rulebook") or p.unit_fact(row)], capacity.NO_SUCH_FIGURE)
    if zero := when_out(p, capacity.capacity_mw, row):
        return zero
    head = p.head_of(capacity.capacity_mw, row, "capacity_schedule")
    if (published := p.series(CapacityScheduleIssued, head.owner.name, head.owner)) or schedule.stack is None:
        return head.worked(AS_PUBLISHED, lambda: [published])
    formula = Message(
        "explain.capacity_mw",
        "MW in the capacity schedule + reserve + constrained-on MW = {scheduled} + {reserve} + {constrained}",
        scheduled=megawatts(p.at(schedule.stack.scheduled_kw, row)),
        reserve=megawatts(p.at(p.day.capacity.reserve_kw, row)),
        constrained=megawatts(p.at(schedule.constrained_kw, row)),
    )
    return head.worked(formula, lambda: [bid(p, row), _reserve(p, row), p.of(contracts.qcon, row), p.once(last_price)])

"""Explains the bid in force, the dispatch curve, and the band of the bid that the curve reaches."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal
from fractions import Fraction

from domain.exact import ABSENT, MILLI, round_half_away, unscaled
from domain.facts.bids import BidSubmitted
from domain.facts.registry import THERMAL
from domain.facts.timed import DispatchOrdersIssued
from domain.market_time import DAY_S, day_at, moment_at
from domain.messages import Message
from domain.rules.dispatch import LEVELS_PER_KW, Leg
from domain.rules.offers import Basis
from projections.explain.node import Node
from projections.explain.period import Period
from projections.formulas import metering, quantities
from projections.formulas.expression import FACTOR, MW
from projections.settlement.unit_states import UnitStates

_BASES = {
    Basis.EARLIER_DAY: Message("why.earlier_bid", "there is no valid bid, so the latest from an earlier day applies"),
    Basis.WEEKLY_DEFAULT: Message("why.weekly_bid", "there is no valid bid, so the weekly default set applies"),
    Basis.AT_CAP: Message("why.bid_at_cap", "the default at the unit's bid_cap applies, on the MW last declared"),
    Basis.CONTRACT: Message(
        "why.contract_bid",
        "there is no valid bid in an intervention, so Qc is offered at the floor and the rest at the cap",
    ),
    Basis.NOTHING: Message(
        "why.no_bid", "there is no valid bid and the unit is down throughout the period, so it offers nothing"
    ),
    Basis.FIT_EARLIER_DAY: Message(
        "why.fitting_bid", "there is no valid bid, and the latest does not fit the unit's state, so an earlier applies"
    ),
}
_RECORDED_DEFAULT = Message(
    "why.recorded_default",
    "there is no valid bid, and the latest does not fit the unit's state, so the recorded default applies",
)


def _megawatts(level: int) -> Decimal:
    """A level on the curve, to the nearest kW."""
    return unscaled(round_half_away(Fraction(level, LEVELS_PER_KW)), MILLI)


def _start_s(p: Period) -> int:
    return p.day.inputs.day.start_s + p.column * p.day.inputs.day.period_s


def recorded_bid(p: Period, row: int, column: int) -> Node | None:
    if (key := p.day.offers.fact_key(p.roster.unit_ids[row], row, column)) is None:
        return None
    return p.leaves.cell(BidSubmitted, key, date.fromisoformat(key.split("|")[1]), column + 1, p.unit(row))


def _down_since(p: Period, row: int) -> Node:
    downtimes = UnitStates(p.leaves.facts).downtimes[p.roster.unit_ids[row]]
    opening = next(downtime.opening for downtime in downtimes if downtime.start_s <= _start_s(p) < downtime.end_s)
    return p.leaves.record(opening, p.unit(row))


def bid(p: Period, row: int) -> Node:
    return p.once(_bid, row)


def _bid(p: Period, row: int) -> Node:
    basis = Basis(p.at(p.day.offers.basis, row))
    owner = p.unit(row)
    recorded = recorded_bid(p, row, p.column) or p.unit_fact(row)
    if basis == Basis.SUBMITTED:
        return recorded

    def inputs() -> Iterator[Node | None]:
        yield recorded
        if basis in (Basis.AT_CAP, Basis.CONTRACT):
            yield from (p.parameter("bid_cap", owner), p.parameter("downstream_mw", owner))
            yield from p.unit_events(row, "water_level_breach")
        if basis == Basis.NOTHING:
            yield _down_since(p, row)

    is_recorded_default = basis == Basis.WEEKLY_DEFAULT and p.rulebook.default_bids != "weekly_set"
    why = _RECORDED_DEFAULT if is_recorded_default else _BASES[basis]
    head = p.named(Message("explain.bid", "bid"), owner, (ABSENT, FACTOR), "bid")
    in_force = p.day.offers.bid(row, p.column)
    node = head.worked(Message("explain.default_bid", "the default bid"), inputs, why)
    return replace(node, value=in_force.label() if in_force else None)


def _legs(p: Period, row: int) -> list[Leg]:
    """Those that shape the period: the ones in it, and back to the last that had finished its ramp."""
    reached_s = _start_s(p)
    end_s = reached_s + p.day.inputs.day.period_s
    legs = [leg for leg in p.day.dispatch.legs[row] if leg.second < end_s and leg.ordered_s]
    first = max((at for at, leg in enumerate(legs) if leg.second <= reached_s), default=0)
    while first > 0 and legs[first].level_at(reached_s) != legs[first].target:
        reached_s = legs[first].second
        first -= 1
    return legs[first:]


def _recorded_order(p: Period, row: int, leg: Leg) -> Iterator[Node | None]:
    """Where an order loses its seconds, it is the last on record in its minute."""
    day = day_at(leg.ordered_s)
    owner = p.unit(row)
    by_minute = p.roster.registry.interpretations(day).ramp == "minute"
    first = leg.ordered_s % DAY_S
    seconds = reversed(range(first, first + (60 if by_minute else 1)))
    cells = (p.leaves.cell(DispatchOrdersIssued, f"{owner.name}|{day}", day, second, owner) for second in seconds)
    yield next(filter(None, cells), None)
    if by_minute:
        yield p.leaves.parameter("reading_ramp", day)


def _order(p: Period, row: int, leg: Leg) -> Node:
    def inputs() -> Iterator[Node | None]:
        yield from _recorded_order(p, row, leg)
        if leg.level != leg.target:
            if day_at(leg.ordered_s) == p.date:
                yield recorded_bid(p, row, leg.ordered_s % DAY_S // p.day.inputs.day.period_s)
            yield p.unit_fact(row)

    since = _level_at(leg.level, f"{moment_at(leg.second):%H:%M:%S}")
    ramp = Message("explain.ramp", "a ramp from {since}, at {rate} MW/min", since=since, rate=unscaled(leg.rate, MILLI))
    formula = ramp if leg.level != leg.target else Message("explain.holds", "holds {since}", since=since)
    title = Message("explain.order", "order of {time}", time=moment_at(leg.ordered_s))
    return p.named(title, p.unit(row), (leg.target // LEVELS_PER_KW, MW), "dispatch").worked(formula, inputs)


def _level_at(level: int, time: str) -> Message:
    return Message("explain.level", "{mw} MW at {time}", mw=_megawatts(level), time=time)


def qdd(p: Period, row: int) -> Node:
    legs = _legs(p, row)

    def edge(second: int) -> Message:
        level = next((leg.level_at(second) for leg in reversed(legs) if leg.second <= second), 0)
        return _level_at(level, f"{moment_at(second):%H:%M}")

    formula = Message(
        "explain.qdd",
        "R(area under the dispatch curve, from {start} to {end})",
        start=edge(_start_s(p)),
        end=edge(_start_s(p) + p.day.inputs.day.period_s),
    )
    why = "" if legs else Message("why.no_order", "no order is on record yet, so the curve stands at 0")
    head = p.head_of(metering.qdd, row, "dispatch")
    return head.worked(formula, lambda: [_order(p, row, leg) for leg in legs] or [p.unit_fact(row)], why)


def pcon(p: Period, row: int) -> Node:
    above = p.day.quantities.above_schedule
    thermal = p.roster.plants[p.plant_of(row)].technology in THERMAL

    def inputs() -> Iterator[Node | None]:
        yield bid(p, row)
        if above.level_is == "mean":
            yield from (p.of(quantities.scheduled_mw, row), p.of(quantities.above_schedule, row))
            yield p.interpretation("reading_pcon")
        else:
            yield p.of(metering.terminal if above.by_meter[row, p.column] else metering.qdd, row)
        yield None if thermal else p.parameter("price_cap")

    at_mean = Message("explain.pcon_mean", "the price of the band that holds the mean power S + X / h, {mw} MW")
    at_peak = Message("explain.pcon_peak", "the price of the band that holds the highest point, {mw} MW")
    formula = (at_mean if above.level_is == "mean" else at_peak).filled(mw=_megawatts(p.at(above.level, row)))
    if not thermal:
        formula = Message("explain.capped", "{price}, and at most price_cap", price=formula)
    return p.head_of(quantities.pcon, row, "energy_payment").worked(formula, inputs)

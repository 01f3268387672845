"""Explains the bid in force and the dispatch curve."""

from collections.abc import Iterator
from datetime import date
from fractions import Fraction

from domain.exact import MILLI, plain, round_half_away
from domain.facts.bids import BidSubmitted
from domain.facts.timed import DispatchOrdersIssued
from domain.market_time import DAY_S, day_at, moment_at
from domain.rules.dispatch import LEVELS_PER_KW, Leg
from domain.rules.offers import Basis
from projections.explain.articles import article
from projections.explain.node import Node
from projections.explain.period import KWH, Period, once
from projections.settlement.unit_states import UnitStates

_BASES = {
    Basis.EARLIER_DAY: "there is no valid bid, so the latest from an earlier day applies",
    Basis.WEEKLY_DEFAULT: "there is no valid bid, so the weekly default set applies",
    Basis.AT_CAP: "the default at the unit's bid_cap applies, on the MW last declared",
    Basis.CONTRACT: "there is no valid bid in an intervention, so Qc is offered at the floor and the rest at the cap",
    Basis.NOTHING: "there is no valid bid and the unit is down throughout the period, so it offers nothing",
    Basis.FIT_EARLIER_DAY: "there is no valid bid, and the latest does not fit the unit's state, so an earlier applies",
}


def megawatts(level: int) -> str:
    """A level on the curve, to the nearest kW."""
    return plain(round_half_away(Fraction(level, LEVELS_PER_KW)), MILLI)


def recorded_bid(p: Period, row: int, column: int) -> Node | None:
    if (key := p.day.offers.fact_key(p.roster.unit_ids[row], row, column)) is None:
        return None
    return p.leaves.cell(BidSubmitted, key, date.fromisoformat(key.split("|")[1]), column + 1, p.unit(row))


def _down_since(p: Period, row: int) -> Node:
    trading_day = p.day.inputs.day
    start_s = trading_day.start_s + p.column * trading_day.period_s
    downtimes = UnitStates(p.leaves.facts).downtimes[p.roster.unit_ids[row]]
    opening = next(downtime.opening for downtime in downtimes if downtime.start_s <= start_s < downtime.end_s)
    return p.leaves.record(opening, p.unit(row))


@once
def bid(p: Period, row: int) -> Node:
    basis, owner, recorded = Basis(p.at(p.day.offers.basis, row)), p.unit(row), recorded_bid(p, row, p.column)
    if basis == Basis.SUBMITTED:
        return recorded or p.unit_fact(row)

    def inputs() -> Iterator[Node | None]:
        yield recorded or p.unit_fact(row)
        if basis in (Basis.AT_CAP, Basis.CONTRACT):
            yield from (p.parameter("bid_cap", owner), p.parameter("downstream_mw", owner))
            yield from p.unit_events(row, "water_level_breach")
        if basis == Basis.NOTHING:
            yield _down_since(p, row)

    why = _BASES[basis]
    if basis == Basis.WEEKLY_DEFAULT and p.rulebook.default_bids != "weekly_set":
        why = "there is no valid bid, and the latest does not fit the unit's state, so the recorded default applies"
    value = str(p.day.offers.bid(row, p.column))
    source = article("bid", p.rulebook.name)
    return Node("bid", value, "the default bid", source, inputs, owner, p.date, p.period, why=why)


def _legs(p: Period, row: int) -> list[Leg]:
    """Those that shape the period: the ones in it, and back to the last that had finished its ramp."""
    trading_day = p.day.inputs.day
    start_s = trading_day.start_s + p.column * trading_day.period_s
    legs = [leg for leg in p.day.dispatch.legs[row] if leg.second < start_s + trading_day.period_s and leg.ordered_s]
    first, reached_s = max((at for at, leg in enumerate(legs) if leg.second <= start_s), default=0), start_s
    while first > 0 and legs[first].level_at(reached_s) != legs[first].target:
        first, reached_s = first - 1, legs[first].second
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
    day, owner = day_at(leg.ordered_s), p.unit(row)

    def inputs() -> Iterator[Node | None]:
        yield from _recorded_order(p, row, leg)
        if leg.level != leg.target:
            yield recorded_bid(p, row, leg.ordered_s % DAY_S // p.day.inputs.day.period_s) if day == p.date else None
            yield p.unit_fact(row)

    since = f"{megawatts(leg.level)} MW at {moment_at(leg.second):%H:%M:%S}"
    ramp = f"a ramp from {since}, at {plain(leg.rate, MILLI)} MW/min" if leg.level != leg.target else f"holds {since}"
    figure, source = f"order of {moment_at(leg.ordered_s)}", article("dispatch", p.rulebook.name)
    return Node(figure, megawatts(leg.target), ramp, source, inputs, owner, p.date, p.period, "MW")


@once
def qdd(p: Period, row: int) -> Node:
    legs, trading_day = _legs(p, row), p.day.inputs.day
    start_s = trading_day.start_s + p.column * trading_day.period_s
    edges = (start_s, start_s + trading_day.period_s)
    levels = [next((leg.level_at(edge) for leg in reversed(legs) if leg.second <= edge), 0) for edge in edges]
    ends = (f"{megawatts(level)} MW at {moment_at(edge):%H:%M}" for level, edge in zip(levels, edges, strict=True))
    return p.node(
        *("qdd", p.unit(row), (p.at(p.day.dispatch.qdd, row), KWH)),
        f"R(area under the dispatch curve, from {' to '.join(ends)})",
        "dispatch",
        lambda: [_order(p, row, leg) for leg in legs] or [p.unit_fact(row)],
        why="" if legs else "no order is on record yet, so the curve stands at 0",
    )

"""The conditions on two events that take a plant out of the market (Decision 13, Art. 40(1), 43(1))."""

from collections.abc import Iterator
from datetime import timedelta
from typing import NamedTuple

from domain.facts.operations import OperatingEventLogged
from domain.market_time import Span
from domain.messages import Message, label
from domain.rules.dispatch import LEVELS_PER_KW
from projections.billing.paid_starts import Condition
from projections.facts.in_force import Facts
from projections.settlement.day import Engine
from projections.settlement.metered import meter_plants
from projections.settlement.readings import MeterReadings

ARTICLES = {"run_during_planned_outage": 40, "above_declared": 43}
LONGEST = timedelta(days=62)  # of a longer event, or one with no end, later days are not looked at

_DECLARED_NOTHING = label("0 MW was declared in every period")
_RAN = label("the unit had both Qdd and metered energy in a period")
_ABOVE = label("the dispatch curve was above the declared MW in a period")
_UNKNOWN = label("the bids, orders or readings are not all on record")
_NEVER = label("no period shows it")


class _Period(NamedTuple):
    """One unit in one period. None is what the record cannot tell."""

    when: Message
    declared_some: bool | None
    ran: bool | None
    above: bool | None


def check_leaving(facts: Facts, event: OperatingEventLogged) -> list[Condition]:
    """An event on a plant holds if it does for one of its units."""
    by_unit: dict[str, list[_Period]] = {}
    for unit, period in _periods(Engine(facts), event):
        by_unit.setdefault(unit, []).append(period)
    is_whole = event.end is not None and event.end - event.start <= LONGEST
    judged = [_judged(event.kind, periods, is_whole) for periods in [*by_unit.values()] or [[]]]
    return min(judged, key=lambda found: [sum(each.met is answer for each in found) for answer in (False, None)])


def _judged(kind: str, periods: list[_Period], is_whole: bool) -> list[Condition]:
    def in_one(rule: Message, field: str) -> Condition:
        if found := next((period for period in periods if getattr(period, field)), None):
            return Condition(rule, True, found.when)
        if is_whole and periods and all(getattr(period, field) is False for period in periods):
            return Condition(rule, False, _NEVER)
        return Condition(rule, None, _UNKNOWN)

    if kind == "above_declared":
        return [in_one(_ABOVE, "above")]
    declared = in_one(_DECLARED_NOTHING, "declared_some")
    if declared.met is not None:
        detail = (
            label("some is declared for {when}", when=declared.detail) if declared.met else label("none is declared")
        )
        declared = Condition(_DECLARED_NOTHING, not declared.met, detail)
    return [declared, in_one(_RAN, "ran")]


def _periods(engine: Engine, event: OperatingEventLogged) -> Iterator[tuple[str, _Period]]:
    last = min(event.market_days().last, event.start.date() + LONGEST)
    for day in Span(event.start.date(), last if event.end else event.start.date()):
        inputs = engine.inputs(day, or_half_hourly=True)
        offers, dispatch = engine.dispatch(inputs)
        metered = meter_plants(inputs, MeterReadings(inputs), dispatch.qdd)
        above = dispatch.curves.peak_level() > offers.available_kw * LEVELS_PER_KW
        for row, unit in enumerate(inputs.roster.units):
            touched = range(inputs.day.periods)[inputs.events.touched(event)]
            for column in touched if event.subject in (unit.unit, unit.plant) else ():
                cell = row, column
                is_bid = offers.own[cell]
                is_ordered = not dispatch.before_first_order[cell]
                is_read = metered.main.known[inputs.roster.plant_of[row], column]
                period = _Period(
                    when=label("{day} period {period}", day=day, period=column + 1),
                    declared_some=bool(offers.available_kw[cell]) if is_bid else None,
                    ran=bool(dispatch.qdd[cell] > 0 and metered.qmq[cell] > 0) if is_ordered and is_read else None,
                    above=bool(above[cell]) if is_bid and is_ordered else None,
                )
                yield unit.unit, period

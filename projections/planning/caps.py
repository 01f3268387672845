"""Thermal units' bid caps by month, hydro's by week, and the year's bounds for the market's cap."""

from collections.abc import Sequence
from datetime import date, timedelta
from fractions import Fraction
from typing import Any

from domain.errors import MissingFacts, Refusal
from domain.event import Recorded
from domain.facts.registry import THERMAL
from domain.market_time import ONE_DAY, Span
from domain.planning import caps
from domain.planning.market_tables import DieselCostPublished, UnitMonthPlanned, UnitYearPlanned, WaterValued
from domain.planning.numbers import shown
from domain.planning.workings import Task
from projections.planning.book import PlanBook, once
from projections.planning.outputs import Output, ParameterOutput, Working
from projections.planning.steps import MISSING, Step, given, if_given, worked
from projections.planning.year import is_weekly

_BY_HEAT_RATE = ("main_heat_rate", "main_fuel_price", "secondary_heat_rate", "secondary_fuel_price", "other_cost")


def bidding_units(book: PlanBook, span: Span, technologies: Sequence[str]) -> dict[str, str]:
    """The plant of each unit that bids on some day of the span."""
    edges = {version.validity().first for versions in book.registry.units.by_id.values() for version in versions}
    edges |= {version.validity().first for versions in book.registry.plants.by_id.values() for version in versions}
    return {
        unit.unit: plant.plant
        for day in sorted({span.first, *(edge for edge in edges if edge in span)})
        for plant in book.registry.plants.on(day)
        if book.registry.bids(plant, day) and plant.technology in technologies
        for unit in book.units(plant.plant, day)
    }


def _thermal_cap(plan: Recorded[Any], base_load: Fraction, source: str, figure: str = "bid_cap") -> Step:
    if terms := if_given(plan, *_BY_HEAT_RATE):
        formula = "each fuel's heat rate × its price, + other_cost"
        cost = worked("variable_cost", caps.variable_cost(plan.event), formula, source, *terms)
    else:
        cost = given(plan, "variable_cost")
    load_factor = given(plan, "load_factor")
    formula = f"0 from a load_factor of {shown(base_load)}, 0.2 up to 0.25, and 0.05 between"
    k = worked("K", caps.margin(load_factor.value, base_load), formula, source, load_factor)
    return worked(figure, caps.thermal_cap(cost.value, k.value), "R6((1 + K) × variable_cost)", source, k, cost)


def work_thermal_cap(book: PlanBook, task: Task) -> Working:
    plan, source = book.need(UnitMonthPlanned, task.subject, task.span), book.method(task.first_day).cites.thermal_cap
    cap = _thermal_cap(plan, caps.BASE_LOAD_IN_A_MONTH, source)
    return Working(task, [ParameterOutput(task.subject, task.span, cap)])


def _plans_of_all(book: PlanBook, table: type[Any], span: Span, when: object) -> list[Recorded[Any]]:
    """A mean or a highest value over the market means nothing while one unit is missing."""
    found = {unit: book.find(table, unit, when) for unit in bidding_units(book, span, THERMAL)}
    if not found or not all(found.values()):
        absent = [f"{table.KIND} for {unit} {when}" for unit, plan in found.items() if not plan]
        raise MissingFacts(MISSING, absent or [f"direct thermal units, and their {table.KIND} for {when}"])
    return [plan for plan in found.values() if plan]


@once
def _mean_thermal_cap(book: PlanBook, month: Span) -> Step:
    cites = book.method(month.first).cites
    each = [
        _thermal_cap(plan, caps.BASE_LOAD_IN_A_MONTH, cites.thermal_cap, f"bid_cap of {plan.event.unit}")
        for plan in _plans_of_all(book, UnitMonthPlanned, month, month)
    ]
    return worked("mean_thermal_cap", caps.mean([cap.value for cap in each]), "R6(their mean)", cites.hydro_cap, *each)


def _water_value(book: PlanBook, plant: str, monday: date) -> Step:
    if not is_weekly(book, plant, monday):
        return given(book.need(WaterValued, plant, monday), "water_value")
    hydro = sorted(set(bidding_units(book, Span.of_day(monday), ["hydro"]).values()))
    large = [book.need(WaterValued, other, monday) for other in hydro if not is_weekly(book, other, monday)]
    others = [one for one in book.facts.recorded(WaterValued, Span.of_day(monday)) if one not in large]
    values = [given(one, "water_value") for one in large]
    values += [step for one in others for step in if_given(one, "water_value")]
    if not values:
        raise MissingFacts(MISSING, [f"water_values of the large reservoirs for the week of {monday}"])
    return worked("water_value", max(v.value for v in values), "the market's highest", "C45 Art. 43(2)(a)", *values)


def _hydro_cap(book: PlanBook, plant: str, monday: date, scarcity: Sequence[Step]) -> Step:
    method, month = book.method(monday), Span.month_of(monday)
    source = method.cites.hydro_cap
    if not scarcity:
        water, thermal = _water_value(book, plant, monday), _mean_thermal_cap(book, month)
        formula = f"max({'' if method.year_ahead else '1.2 × '}water_value, mean_thermal_cap)"
        return worked("bid_cap", caps.hydro_cap(water.value, thermal.value, method), formula, source, water, thermal)
    diesel = given(book.need(DieselCostPublished, month), "diesel_cost")
    if method.year_ahead:
        return worked("bid_cap", diesel.value, "diesel_cost", source, diesel, *scarcity)
    water = _water_value(book, plant, monday)
    cap = caps.scarce_water_cap(water.value, diesel.value)
    return worked("bid_cap", cap, "R6(1.2 × max(water_value, diesel_cost))", source, water, diesel, *scarcity)


def _below_limit(week: Recorded[WaterValued] | None) -> list[Step]:
    return [given(week, "below_limit")] if week and week.event.below_limit else []


def work_hydro_cap(book: PlanBook, task: Task) -> Working:
    """A reservoir that is back within its limit has its usual cap again from Tuesday."""
    plant, monday = task.subject, task.first_day
    units = [unit for unit, owner in bidding_units(book, task.span, ["hydro"]).items() if owner == plant]
    if not units:
        raise Refusal(f"{plant} has no hydro unit with a bid cap in {task.span}.")
    week, before = book.find(WaterValued, plant, monday), book.find(WaterValued, plant, monday - timedelta(weeks=1))
    scarcity = _below_limit(week) + [r for r in if_given(week, "region_reserve") if r.value < caps.LOW_RESERVE]
    stretches = [(task.span, scarcity)]
    if not scarcity and (lingering := _below_limit(before)):
        stretches = [(Span.of_day(monday), lingering), (Span(monday + ONE_DAY, task.last_day), [])]
    steps = [(span, _hydro_cap(book, plant, monday, why)) for span, why in stretches]
    return Working(task, [ParameterOutput(unit, span, step) for unit in units for span, step in steps])


def work_market_cap(book: PlanBook, task: Task) -> Working:
    method, plans = book.method(task.first_day), _plans_of_all(book, UnitYearPlanned, task.span, task.first_day.year)
    each = [_thermal_cap(plan, caps.BASE_LOAD_IN_A_YEAR, method.cites.thermal_cap, "yearly_bid_cap") for plan in plans]
    units = [
        caps.ThermalUnit(
            caps.variable_cost(p.event), cap.value, Fraction(p.event.load_factor), p.event.fuel_constrained
        )
        for p, cap in zip(plans, each, strict=True)
    ]
    (low, high), source = caps.market_cap_bounds(units, method), method.cites.market_cap
    whose = "base and mid-load units" if method.year_ahead else "thermal units"
    cost = f"the highest variable_cost of {whose}" if method.year_ahead else "the mean variable_cost of free units"
    bounds = (
        worked("lowest_price_cap", low, cost, source, *each),
        worked("highest_price_cap", high, f"1.15 × the highest yearly_bid_cap of {whose}", source, *each),
    )
    outputs = [Output(plan.event.unit, task.span, cap) for plan, cap in zip(plans, each, strict=True)]
    outputs += [Output("", task.span, bound) for bound in bounds]
    on_record = dict.fromkeys(filter(None, (book.registry.parameters.find("price_cap", day) for day in task.span)))
    verdicts = {cap: low <= Fraction(cap.value) <= high for cap in on_record}
    wording = "price_cap {0.value}, from {0.valid_from}, is {1} " + f"{shown(low)} to {shown(high)} ({source})."
    notices = [wording.format(cap, "within") for cap, within in verdicts.items() if within]
    faults = [wording.format(cap, "outside") for cap, within in verdicts.items() if not within]
    return Working(task, outputs, notices if verdicts else [f"No price_cap is on record for {task.span}."], faults)

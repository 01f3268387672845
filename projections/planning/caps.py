"""Thermal units' bid caps by month, hydro's by week, and the year's bounds for the market's cap."""

from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Any

from domain.errors import Refusal
from domain.event import Recorded
from domain.facts.registry import THERMAL
from domain.market_time import ONE_DAY, Span
from domain.messages import Message
from domain.planning import caps
from domain.planning.market_tables import DieselCostPublished, UnitMonthPlanned, UnitYearPlanned, WaterValued
from domain.planning.numbers import as_decimal
from domain.planning.workings import Task
from projections.planning.book import PlanBook, once
from projections.planning.outputs import Output, ParameterOutput, Working
from projections.planning.steps import Step, given, if_given, plan_lacks, rows_for, worked
from projections.planning.year import is_weekly

_BY_HEAT_RATE = ("main_heat_rate", "main_fuel_price", "secondary_heat_rate", "secondary_fuel_price", "other_cost")
_BOUNDS_YEAR_AHEAD = (
    Message("formula.lowest_cap_2019", "the highest variable_cost of base and mid-load units"),
    Message("formula.highest_cap_2019", "1.15 × the highest yearly_bid_cap of base and mid-load units"),
)
_BOUNDS_FROM_2025 = (
    Message("formula.lowest_cap", "the mean variable_cost of free units"),
    Message("formula.highest_cap", "1.15 × the highest yearly_bid_cap of thermal units"),
)
_WITHIN = Message("plan.cap_within", "price_cap {cap}, from {day}, is within {low:,} to {high:,} ({article}).")
_OUTSIDE = Message("plan.cap_outside", "price_cap {cap}, from {day}, is outside {low:,} to {high:,} ({article}).")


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
        formula = Message("formula.variable_cost", "each fuel's heat rate × its price, + other_cost")
        cost = worked("variable_cost", caps.variable_cost(plan.event), formula, source, *terms)
    else:
        cost = given(plan, "variable_cost")
    load_factor = given(plan, "load_factor")
    formula = Message(
        "formula.load_margin",
        "0 from a load_factor of {base:,}, 0.2 up to 0.25, and 0.05 between",
        base=as_decimal(base_load),
    )
    k = worked("K", caps.margin(load_factor.value, base_load), formula, source, load_factor)
    return worked(figure, caps.thermal_cap(cost.value, k.value), "R6((1 + K) × variable_cost)", source, k, cost)


def work_thermal_cap(book: PlanBook, task: Task) -> Working:
    plan = book.need(UnitMonthPlanned, task.subject, task.span)
    source = book.method(task.first_day).cites.thermal_cap
    cap = _thermal_cap(plan, caps.BASE_LOAD_IN_A_MONTH, source)
    return Working(task, [ParameterOutput(task.subject, task.span, cap)])


def _plans_of_all(book: PlanBook, table: type[Any], span: Span, when: object) -> list[Recorded[Any]]:
    """A mean or a highest value over the market means nothing while one unit is missing."""
    found = {unit: book.find(table, unit, when) for unit in bidding_units(book, span, THERMAL)}
    if not found or not all(found.values()):
        absent = [rows_for(table.KIND, unit, when) for unit, plan in found.items() if not plan]
        no_units = Message(
            "plan.thermal_units_missing", "direct thermal units, and their {rows}", rows=rows_for(table.KIND, when)
        )
        raise plan_lacks(*absent or [no_units])
    return [plan for plan in found.values() if plan]


@once
def _mean_thermal_cap(book: PlanBook, month: Span) -> Step:
    cites = book.method(month.first).cites
    each = [
        _thermal_cap(plan, caps.BASE_LOAD_IN_A_MONTH, cites.thermal_cap, f"bid_cap of {plan.event.unit}")
        for plan in _plans_of_all(book, UnitMonthPlanned, month, month)
    ]
    formula = Message("formula.mean", "R6(their mean)")
    return worked("mean_thermal_cap", caps.mean([cap.value for cap in each]), formula, cites.hydro_cap, *each)


def _water_value(book: PlanBook, plant: str, monday: date) -> Step:
    if not is_weekly(book, plant, monday):
        return given(book.need(WaterValued, plant, monday), "water_value")
    hydro = sorted(set(bidding_units(book, Span.of_day(monday), ["hydro"]).values()))
    large = [book.need(WaterValued, other, monday) for other in hydro if not is_weekly(book, other, monday)]
    others = [one for one in book.facts.recorded(WaterValued, Span.of_day(monday)) if one not in large]
    values = [given(one, "water_value") for one in large]
    values += [step for one in others for step in if_given(one, "water_value")]
    if not values:
        raise plan_lacks(
            Message(
                "plan.water_values_missing",
                "water_values of the large reservoirs for the week of {monday}",
                monday=monday,
            )
        )
    formula = Message("formula.market_highest", "the market's highest")
    return worked("water_value", max(step.value for step in values), formula, "C45 Art. 43(2)(a)", *values)


def _hydro_cap(book: PlanBook, plant: str, monday: date, scarcity: Sequence[Step]) -> Step:
    method = book.method(monday)
    month = Span.month_of(monday)
    source = method.cites.hydro_cap
    if not scarcity:
        water = _water_value(book, plant, monday)
        thermal = _mean_thermal_cap(book, month)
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
    plant = task.subject
    monday = task.first_day
    units = [unit for unit, owner in bidding_units(book, task.span, ["hydro"]).items() if owner == plant]
    if not units:
        raise Refusal(
            Message(
                "plan.no_hydro_unit", "{plant} has no hydro unit with a bid cap in {span}.", plant=plant, span=task.span
            )
        )
    week = book.find(WaterValued, plant, monday)
    before = book.find(WaterValued, plant, monday - timedelta(weeks=1))
    scarcity = _below_limit(week) + [r for r in if_given(week, "region_reserve") if r.value < caps.LOW_RESERVE]
    stretches = [(task.span, scarcity)]
    if not scarcity and (lingering := _below_limit(before)):
        stretches = [(Span.of_day(monday), lingering), (Span(monday + ONE_DAY, task.last_day), [])]
    steps = [(span, _hydro_cap(book, plant, monday, why)) for span, why in stretches]
    return Working(task, [ParameterOutput(unit, span, step) for unit in units for span, step in steps])


def work_market_cap(book: PlanBook, task: Task) -> Working:
    method = book.method(task.first_day)
    plans = _plans_of_all(book, UnitYearPlanned, task.span, task.first_day.year)
    each = [_thermal_cap(plan, caps.BASE_LOAD_IN_A_YEAR, method.cites.thermal_cap, "yearly_bid_cap") for plan in plans]
    units = [
        caps.ThermalUnit(
            caps.variable_cost(p.event), cap.value, given(p, "load_factor").value, p.event.fuel_constrained
        )
        for p, cap in zip(plans, each, strict=True)
    ]
    low, high = caps.market_cap_bounds(units, method)
    source = method.cites.market_cap
    lowest, highest = _BOUNDS_YEAR_AHEAD if method.year_ahead else _BOUNDS_FROM_2025
    bounds = (
        worked("lowest_price_cap", low, lowest, source, *each),
        worked("highest_price_cap", high, highest, source, *each),
    )
    outputs = [Output(plan.event.unit, task.span, cap) for plan, cap in zip(plans, each, strict=True)]
    outputs += [Output("", task.span, bound) for bound in bounds]
    on_record = dict.fromkeys(filter(None, (book.registry.parameters.find("price_cap", day) for day in task.span)))
    working = Working(task, outputs)
    for cap in on_record:
        values = {"cap": Decimal(cap.value), "day": cap.valid_from, "low": as_decimal(low), "high": as_decimal(high)}
        if low <= Fraction(cap.value) <= high:
            working.notices.append(_WITHIN.filled(**values, article=source))
        else:
            working.faults.append(_OUTSIDE.filled(**values, article=source))
    if not on_record:
        working.notices.append(Message("plan.no_price_cap", "No price_cap is on record for {span}.", span=task.span))
    return working

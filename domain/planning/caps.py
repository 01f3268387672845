"""Bid caps, and the bounds of the market's price cap."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from domain.messages import Message
from domain.planning.market_tables import ThermalUnitPlanned
from domain.planning.methods import Method
from domain.planning.numbers import r6
from domain.planning.quantities import PlanCannotBeMet

BASE_LOAD_IN_A_YEAR = Fraction(60, 100)
BASE_LOAD_IN_A_MONTH = Fraction(70, 100)
PEAK_LOAD = Fraction(25, 100)
LOW_RESERVE = Fraction(5, 100)
_MID_MARGIN = Fraction(5, 100)
_PEAK_MARGIN = Fraction(20, 100)
_WATER_MARKUP = Fraction(120, 100)
_MARKET_MARKUP = Fraction(115, 100)


def margin(load_factor: Fraction, base_load: Fraction) -> Fraction:
    """K, by whether the unit runs at base, mid or peak load (C45 Art. 21(3), 22, 33(3))."""
    if load_factor >= base_load:
        return Fraction(0)
    return _PEAK_MARGIN if load_factor <= PEAK_LOAD else _MID_MARGIN


def variable_cost(plan: ThermalUnitPlanned) -> Fraction:
    """C45 Art. 22(1) where there are heat rates, and otherwise 22(2)."""
    terms = (plan.main_heat_rate, plan.main_fuel_price, plan.secondary_heat_rate, plan.secondary_fuel_price)
    if given := [Fraction(term) for term in (*terms, plan.other_cost) if term is not None]:
        main_rate, main_price, secondary_rate, secondary_price, other = given
        return main_rate * main_price + secondary_rate * secondary_price + other
    assert plan.variable_cost is not None
    return Fraction(plan.variable_cost)


def thermal_cap(cost: Fraction, k: Fraction) -> Fraction:
    """C45 Art. 22."""
    return r6((1 + k) * cost)


def mean(prices: Sequence[Fraction]) -> Fraction:
    return r6(sum(prices, Fraction(0)) / len(prices))


def hydro_cap(water_value: Fraction, mean_thermal_cap: Fraction, method: Method) -> Fraction:
    """C45 Art. 43(1), (2)(a); C16 Art. 45(1)."""
    return r6(max(water_value if method.year_ahead else _WATER_MARKUP * water_value, mean_thermal_cap))


def scarce_water_cap(water_value: Fraction, diesel_cost: Fraction) -> Fraction:
    """C16 Art. 45(2). Before 2025 it is the diesel cost itself (C45 Art. 43(2)(b)-(c))."""
    return r6(_WATER_MARKUP * max(water_value, diesel_cost))


class ThermalUnit(NamedTuple):
    cost: Fraction
    cap: Fraction
    load_factor: Fraction
    fuel_constrained: bool = False


def market_cap_bounds(units: Sequence[ThermalUnit], method: Method) -> tuple[Fraction, Fraction]:
    """C45 Art. 23(2) looks at base and mid-load units. C16 Art. 25(2) looks at all, and takes their mean cost."""
    counted = [unit for unit in units if unit.load_factor > PEAK_LOAD or not method.year_ahead]
    costs = [unit.cost for unit in counted if method.year_ahead or not unit.fuel_constrained]
    if not costs:
        raise PlanCannotBeMet(
            Message(
                "plan.no_thermal_unit",
                "No thermal unit counts towards the market cap's bounds ({article}).",
                article=method.cites.market_cap,
            )
        )
    lowest = r6(max(costs)) if method.year_ahead else mean(costs)
    return lowest, r6(_MARKET_MARKUP * max(unit.cap for unit in counted))

"""The best new plant, its shortfall, and the capacity price that makes it good (C45 Art. 24-26)."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from domain.exact import apportion, round_half_away
from domain.messages import Message
from domain.planning.caps import BASE_LOAD_IN_A_YEAR
from domain.planning.market_tables import NewPlantListed
from domain.planning.numbers import Number, micros, rounded
from domain.planning.quantities import PlanCannotBeMet

SHORTLIST = 3


def full_cost(plant: NewPlantListed) -> Fraction:
    """Art. 24(4), in đ/kWh."""
    fixed_cost = Fraction(plant.fixed_price) * Fraction(plant.pricing_kwh)
    return fixed_cost / Fraction(plant.simulated_kwh) + Fraction(plant.variable_price)


def shortlist(listed: Iterable[NewPlantListed]) -> list[NewPlantListed]:
    """Art. 24(1), (3), (5), cheapest first. Older plants, the newest first, make up a list of fewer than three."""
    fit = [
        plant
        for plant in listed
        if plant.cycle != "other"
        and Fraction(plant.load_factor) >= BASE_LOAD_IN_A_YEAR
        and plant.full_operation.year < plant.year
    ]
    fit.sort(key=lambda plant: (-plant.full_operation.toordinal(), plant.plant))
    new = sum(plant.full_operation.year == plant.year - 1 for plant in fit)
    return sorted(fit[: max(new, SHORTLIST)], key=lambda plant: (full_cost(plant), plant.plant))


def yearly_shortfall(cost_per_kwh: Fraction, output_kwh: Number, revenue: Number) -> int:
    """Art. 26(1)."""
    cost = cost_per_kwh * output_kwh
    if cost < revenue:
        raise PlanCannotBeMet(
            Message(
                "plan.no_shortfall",
                "The best new plant would earn {revenue:,} đồng against a cost of {cost:,}, so it has no shortfall. "
                "The regulator then takes the next plant on the list or reviews the market cap: set passed_over "
                "= yes in new_plants, or correct year_ahead_prices.",
                revenue=round_half_away(revenue),
                cost=round_half_away(cost),
            )
        )
    return round_half_away(cost - revenue)


def monthly_shortfalls(shortfall: int, peaks_mw: Sequence[Number]) -> list[int]:
    """Art. 26(2)."""
    return apportion(shortfall, peaks_mw)


def capacity_prices(
    shortfall: int, mean_kw: Fraction, loads: Sequence[int], hours: Sequence[Fraction], decimals: int = 6
) -> list[int]:
    """Art. 26(3)(b), for each period of a month, in millionths of a đồng per kWh."""
    weighted_load = sum(load * length for load, length in zip(loads, hours, strict=True))
    if not weighted_load or not mean_kw:
        raise PlanCannotBeMet(
            Message(
                "plan.can_from_zero",
                "CAN cannot be worked: the month's load or the best new plant's output is all zero.",
            )
        )
    per_load = shortfall / (mean_kw * weighted_load)
    return [micros(rounded(per_load * load, decimals)) for load in loads]

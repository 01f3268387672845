"""The contract quantity, from year to month to period, and the share x1 that follows from it."""

from collections.abc import Sequence
from fractions import Fraction

from domain.errors import Refusal
from domain.exact import apportion, round_half_away
from domain.messages import Message
from domain.planning.methods import Method
from domain.planning.numbers import Number, as_decimal, rounded
from domain.planning.spreading import spread_within

LOWEST_ALPHA = Fraction(60, 100)

_ABOVE_CAPACITY = Message(
    "plan.above_capacity",
    "Qc of {qc:,} kWh is {gap:,} kWh above the {limit:,} kWh that the plant can make in the {periods:,} periods "
    "in which it is expected to run. Correct the plan, or propose an availability adjustment.",
)
_BELOW_STABLE = Message(
    "plan.below_stable",
    "Qc of {qc:,} kWh is {gap:,} kWh below the {limit:,} kWh that minimum stable output comes to in the "
    "{periods:,} periods in which it is expected to run. Correct the plan.",
)


class PlanCannotBeMet(Refusal):
    """The plan's figures contradict each other or the rules."""


def check_alpha(alpha: Fraction, method: Method) -> None:
    if not LOWEST_ALPHA <= alpha <= method.highest_alpha:
        outside = Message(
            "plan.alpha_outside",
            "alpha is {alpha:,}, outside {lowest:,} to {highest:,} ({article}). Correct it.",
            alpha=as_decimal(alpha),
            lowest=as_decimal(LOWEST_ALPHA),
            highest=as_decimal(method.highest_alpha),
            article=method.cites.alpha,
        )
        raise PlanCannotBeMet(outside)


def yearly_quantity(alpha: Fraction, expected_kwh: Number, mean_output_kwh: Number, a: Number, b: Number) -> int:
    """C45 Art. 27(1)."""
    return round_half_away(alpha * min(max(expected_kwh, a * mean_output_kwh), b * mean_output_kwh))


def monthly_quantities(year_kwh: int, expected_kwh: Sequence[Number]) -> list[int]:
    """C45 Art. 27(2)."""
    return apportion(year_kwh, expected_kwh)


def contracted_share(alpha: Fraction, planned_kwh: Number) -> int:
    """A plant that joins mid-year (C45 Art. 36), a week (Art. 42), and a month from 2025 (C16 Art. 39(1)-(2))."""
    return round_half_away(alpha * planned_kwh)


def yearly_minimum(alpha: Fraction, mean_output_kwh: Number, a: Number, long_term_kwh: Number = 0) -> int:
    """C16 Art. 29(1)."""
    return round_half_away(max(alpha * a * mean_output_kwh, long_term_kwh))


def monthly_minimums(year_kwh: int, expected_wh: Sequence[int], available_kwh: Sequence[int]) -> list[int]:
    """C16 Art. 29(2)(b): a month is held to its available energy, and the others make up the year."""
    if year_kwh > sum(available_kwh):
        raise PlanCannotBeMet(
            Message(
                "plan.minimum_above_available",
                "The year's minimum Qc of {qc:,} kWh is above the {available:,} kWh available in it.",
                qc=year_kwh,
                available=sum(available_kwh),
            )
        )
    return spread_within(year_kwh, expected_wh, [0] * len(expected_wh), available_kwh)


def period_quantities(
    total_kwh: int, expected_wh: Sequence[int], stable_kwh: Sequence[int], most_kwh: Sequence[int]
) -> list[int]:
    """C45 Art. 38(2)-(5). A period gets nothing if the plant is not expected to run in it, or cannot run stably."""
    if not total_kwh:
        return [0] * len(expected_wh)
    weights = expected_wh if any(expected_wh) else [1] * len(expected_wh)
    runs = [bool(weight) and low <= high for weight, low, high in zip(weights, stable_kwh, most_kwh, strict=True)]
    least = [low * running for low, running in zip(stable_kwh, runs, strict=True)]
    most = [high * running for high, running in zip(most_kwh, runs, strict=True)]
    if total_kwh > sum(most):
        raise PlanCannotBeMet(
            _ABOVE_CAPACITY.filled(qc=total_kwh, gap=total_kwh - sum(most), limit=sum(most), periods=sum(runs))
        )
    if total_kwh < sum(least):
        raise PlanCannotBeMet(
            _BELOW_STABLE.filled(qc=total_kwh, gap=sum(least) - total_kwh, limit=sum(least), periods=sum(runs))
        )
    return spread_within(total_kwh, weights, least, most)


def spot_share(allocated_kwh: Number, forecast_kwh: Number, decimals: int = 6) -> Fraction:
    """x1: C45 Art. 91(2)(a)."""
    if not forecast_kwh or allocated_kwh > forecast_kwh:
        raise PlanCannotBeMet(
            Message(
                "plan.no_spot_share",
                "The allocated plants' Qc of {qc:,} kWh is no share of the buyers' forecast of {forecast:,} kWh. "
                "Check the forecasts.",
                qc=as_decimal(allocated_kwh),
                forecast=as_decimal(forecast_kwh),
            )
        )
    return rounded(Fraction(allocated_kwh) / forecast_kwh, decimals)

"""The three sets of conditions under which a large reservoir's Qc follows its water (D13 Art. 26(1))."""

from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from domain.planning.numbers import Number, shown
from domain.planning.quantity_tables import HydrologyReported, LowWaterReported

_INFLOW, _OUTPUT, _STORAGE, _QC = (Fraction(percent, 100) for percent in (50, 20, 10, 10))
_MARKET_COVER = Fraction(95, 100)


class Condition(NamedTuple):
    holds: bool
    wording: str


def _departs(what: str, actual: Number | Decimal, planned: Number | Decimal, by: Fraction) -> Condition:
    """At least `by` above the plan, or below it when `by` is negative."""
    edge = Fraction(planned) * (1 + by)
    holds = Fraction(actual) >= edge if by > 0 else Fraction(actual) <= edge
    side = "at least" if by > 0 else "at most"
    return Condition(holds, f"{what} is {shown(actual)} and must be {side} {shown(edge)}")


def _below(what: str, actual: Number | Decimal, edge: Number | Decimal) -> Condition:
    return Condition(Fraction(actual) < Fraction(edge), f"{what} is {shown(actual)} and must be below {shown(edge)}")


def _far_from_plan(report: HydrologyReported, alpha: Fraction, qc: int, planned: Number, sign: int) -> list[Condition]:
    return [
        _departs("inflow_m3s", report.inflow_m3s, report.planned_inflow_m3s, sign * _INFLOW),
        _departs(
            "alpha × generated_kwh", alpha * Fraction(report.generated_kwh), report.contracted_kwh, sign * _OUTPUT
        ),
        _departs("storage_m3", report.storage_m3, report.planned_storage_m3, sign * _STORAGE),
        _departs("the month's Qc", qc, planned, -sign * _QC),
    ]


def wet_year(report: HydrologyReported, alpha: Fraction, qc_kwh: int, planned_kwh: Number) -> list[Condition]:
    """Case 1."""
    if report.market_qc_kwh is None or report.market_planned_kwh is None:
        market = Condition(False, "market_qc_kwh and market_planned_kwh must be given before Qc can rise")
    else:
        market = _below("market_qc_kwh", report.market_qc_kwh, _MARKET_COVER * Fraction(report.market_planned_kwh))
    return [*_far_from_plan(report, alpha, qc_kwh, planned_kwh, 1), market]


def dry_year(report: HydrologyReported, alpha: Fraction, qc_kwh: int, planned_kwh: Number) -> list[Condition]:
    """Case 2."""
    return _far_from_plan(report, alpha, qc_kwh, planned_kwh, -1)


def low_water(report: LowWaterReported, previous_qc_kwh: int, qc_kwh: int, planned_kwh: Number) -> list[Condition]:
    """Case 3. It only lowers Qc, since a rise needs the market-wide test of case 1 (C45 Art. 37(3)(b))."""
    return [
        _below("inflow_m3s", report.inflow_m3s, report.planned_inflow_m3s),
        _departs("estimated_kwh", report.estimated_kwh, previous_qc_kwh, Fraction(0)),
        _below("level_m", report.level_m, report.minimum_level_m),
        _below("planned_kwh", planned_kwh, qc_kwh),
    ]

"""The three sets of conditions under which a large reservoir's Qc follows its water (D13 Art. 26(1))."""

from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from domain.messages import Message, Text
from domain.planning.numbers import Number, as_decimal
from domain.planning.quantity_tables import HydrologyReported, LowWaterReported

_INFLOW = Fraction(50, 100)
_OUTPUT = Fraction(20, 100)
_STORAGE = Fraction(10, 100)
_QC = Fraction(10, 100)
_MARKET_COVER = Fraction(95, 100)

_AT_LEAST = Message("hydrology.at_least", "{what} is {actual:,} and must be at least {edge:,}")
_AT_MOST = Message("hydrology.at_most", "{what} is {actual:,} and must be at most {edge:,}")
_BELOW = Message("hydrology.below", "{what} is {actual:,} and must be below {edge:,}")


class Condition(NamedTuple):
    holds: bool
    wording: Message


def _departs(what: Text, actual: Number | Decimal, planned: Number | Decimal, by: Fraction) -> Condition:
    """At least `by` above the plan, or below it when `by` is negative."""
    edge = Fraction(planned) * (1 + by)
    holds = Fraction(actual) >= edge if by > 0 else Fraction(actual) <= edge
    wording = _AT_LEAST if by > 0 else _AT_MOST
    return Condition(holds, wording.filled(what=what, actual=as_decimal(actual), edge=as_decimal(edge)))


def _below(what: Text, actual: Number | Decimal, edge: Number | Decimal) -> Condition:
    wording = _BELOW.filled(what=what, actual=as_decimal(actual), edge=as_decimal(edge))
    return Condition(Fraction(actual) < Fraction(edge), wording)


def _far_from_plan(report: HydrologyReported, alpha: Fraction, qc: int, planned: Number, sign: int) -> list[Condition]:
    return [
        _departs("inflow_m3s", report.inflow_m3s, report.planned_inflow_m3s, sign * _INFLOW),
        _departs(
            "alpha × generated_kwh", alpha * Fraction(report.generated_kwh), report.contracted_kwh, sign * _OUTPUT
        ),
        _departs("storage_m3", report.storage_m3, report.planned_storage_m3, sign * _STORAGE),
        _departs(Message("hydrology.month_qc", "the month's Qc"), qc, planned, -sign * _QC),
    ]


def wet_year(report: HydrologyReported, alpha: Fraction, qc_kwh: int, planned_kwh: Number) -> list[Condition]:
    """Case 1."""
    if report.market_qc_kwh is None or report.market_planned_kwh is None:
        market = Condition(
            False,
            Message(
                "hydrology.market_not_given", "market_qc_kwh and market_planned_kwh must be given before Qc can rise"
            ),
        )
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

"""Energy off the dispatch curve."""

from fractions import Fraction
from functools import reduce

import numpy as np

from domain.exact import MILLI
from domain.messages import Message, label
from domain.rules.quantities import ALLOWANCE_KW
from projections.formulas import operators
from projections.formulas.expression import FINE_KWH, Across, ByRules, Expression, Figure, Noted, Rounded, Rules, apply
from projections.formulas.functions import ZERO, first, greatest, least, part_of, positive, unless, when
from projections.formulas.metering import (
    energy_of,
    in_market,
    installed_mw,
    k,
    out_of_market,
    qdd,
    takes_price,
    terminal,
    unit_qmq,
)
from projections.formulas.scopes import UNIT, UNITS

exact_qdd = Figure(
    UNIT, "qdd", "Qdd", FINE_KWH, label("Dispatched energy, not rounded"), lambda day: day.deviation.measured.qdd
)
_ordered = Noted(
    ByRules(lambda rules: exact_qdd if rules.interpretations.qdd == "exact" else qdd), parameter="reading_qdd"
)
_ordered_at_meter = Rounded(k * _ordered)


@ByRules
def _distance(rules: Rules) -> Expression:
    if rules.book.deviation == "metered_with_no_allowance":
        return abs(unit_qmq - _ordered_at_meter)
    return abs(terminal - _ordered)


@ByRules
def _tolerance(rules: Rules) -> Expression:
    percent = when(installed_mw < 100, 5, 3)
    if rules.book.deviation == "metered_with_no_allowance":
        return apply(operators.PERCENT, percent, _ordered_at_meter)
    return greatest(apply(operators.PERCENT, percent, _ordered), energy_of(Fraction(ALLOWANCE_KW, MILLI)))


distance = Figure(
    UNIT,
    "distance",
    "|ΔQ|",
    FINE_KWH,
    label("Distance from dispatch"),
    lambda day: day.deviation.measured.tolerance.distance,
).step("qdu", _distance)
tolerance = Figure(
    UNIT, "tolerance", "ε", FINE_KWH, label("Tolerance"), lambda day: day.deviation.measured.tolerance.limit
).step("qdu", _tolerance)
exempt = UNIT.condition(
    Message("why.exempt", "the unit is exempt from Qdu"),
    lambda day: reduce(np.logical_or, day.deviation.exemptions.values()),
)


@ByRules
def _beyond_tolerance(rules: Rules) -> Expression:
    if rules.book.deviation != "terminal":
        return unit_qmq - _ordered_at_meter
    choice = Message(
        "interpretation.tolerance", "The tolerance holds both ways, and a surplus never exceeds the meter."
    )
    return Noted(least(Rounded((terminal - _ordered) * k), unit_qmq), interpretation=choice)


_INSIDE = Message("why.inside", "inside the tolerance: {distance} against {limit}", distance=distance, limit=tolerance)
_OUTSIDE = Message(
    "why.outside", "outside the tolerance: {distance} against {limit}", distance=distance, limit=tolerance
)
_own = first((exempt, 0), (distance <= tolerance, Noted(ZERO, _INSIDE)), otherwise=Noted(_beyond_tolerance, _OUTSIDE))
own_qdu = UNIT.energy(
    "qdu before netting", "Qdu₀", label("Deviation before netting"), lambda day: day.deviation.own_qdu
).worked("qdu", _own)
on_plants_side = UNIT.energy("side", "w_du", label("Deviation on the side of the plant's")).step(
    "qdu", positive(own_qdu * apply(operators.SIGN, Across(UNITS, own_qdu)))
)


@ByRules
def _qdu(rules: Rules) -> Expression:
    if rules.interpretations.qdu == "unit":
        return _own
    why = Message("why.netted", "surpluses and shortfalls cancel within the plant")
    return Noted(part_of(Across(UNITS, own_qdu), on_plants_side, UNITS), why, parameter="reading_qdu")


qdu = UNIT.energy("qdu", "Qdu", Message("figure.qdu", "Deviation from dispatch"), lambda day: day.deviation.qdu).worked(
    "qdu", in_market(_qdu)
)
net = UNIT.energy("net", "net", label("Energy left to settle"), lambda day: day.deviation.net).worked(
    "qsmp", unless(out_of_market, takes_price, then=unit_qmq - positive(qdu))
)

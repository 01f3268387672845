"""How a unit's energy divides, before contract energy is moved into Qsmp."""

from functools import reduce

import numpy as np

from domain.exact import ABSENT, Ints
from domain.facts.registry import THERMAL
from domain.messages import Message, label
from projections.formulas.deviation import net, qdu
from projections.formulas.expression import MW, Across, ByRules, Expression, Figure, Noted, Rounded, Rules
from projections.formulas.functions import least, on, positive, unless, when
from projections.formulas.metering import energy_of, k, qdd, qmq_dc, terminal, unit_qmq
from projections.formulas.scopes import BAND, BANDS, PLANT, UNIT
from projections.settlement.day import SettledDay


def _by_band(day: SettledDay, by_cell: Ints) -> Ints:
    values = np.zeros((len(by_cell), *day.metered.qmq.shape), np.int64)
    values[(slice(None), *day.quantities.above_cap.cells)] = by_cell
    return values


scheduled_mw = Figure(
    UNIT, "scheduled_mw", "S", MW, label("Price schedule"), lambda day: day.price_schedule.scheduled_kw
)
band_kwh = BAND.energy(
    "band_kwh",
    "Qⱼ",
    label("Scheduled energy of a band above the cap"),
    lambda day: _by_band(day, day.quantities.above_cap.band_kwh),
)
band_price = BAND.price(
    "band_price", "Pⱼ", label("Bid price"), lambda day: _by_band(day, day.quantities.above_cap.band_price)
)
above_cap = UNIT.energy(
    "ΣQⱼ", "ΣQⱼ", label("Scheduled energy above the cap"), lambda day: day.quantities.above_cap.total_kwh
).worked("qbp", Across(BANDS, band_kwh))
qbb = UNIT.energy("qbb", "Qbb", label("Energy bid at or under the cap"), lambda day: day.quantities.above_cap.qbb)
not_thermal = PLANT.condition(
    Message("why.not_thermal", "the plant is not thermal"),
    lambda day: ~day.inputs.roster.having("technology", *THERMAL),
)
short_of_gas = UNIT.condition(
    Message("why.short_of_gas", "the plant is short of gas"), lambda day: day.quantities.gas_shortage
)


@ByRules
def _paid_as_bid(rules: Rules) -> Expression:
    if rules.book.contract_energy_first:
        energy = positive(least(net - qbb, above_cap))
    else:
        energy = least(positive(least(unit_qmq - qbb, above_cap)), net)
    why = Message("why.qbb", "Qbb is the energy of the highest MW bid at or under the cap")
    return Noted(energy, why, Message("interpretation.qbp", "It is worked unit by unit."))


qbp = UNIT.energy(
    "qbp before Qc", "Qbp₀", label("Energy paid as bid, before Qc"), lambda day: day.quantities.split.qbp
).worked("qbp", unless(not_thermal, short_of_gas, then=on(above_cap, _paid_as_bid)))

by_meter = UNIT.condition(
    Message("why.frequency_control", "the unit is under frequency control"),
    lambda day: day.quantities.above_schedule.by_meter,
)
area_above = UNIT.energy(
    "area above S",
    label("R(area of the dispatch curve above S)"),
    label("Area of the dispatch curve above the price schedule"),
    lambda day: np.where(day.quantities.above_schedule.by_meter, ABSENT, day.quantities.above_schedule.kwh),
)


@ByRules
def _above_schedule(rules: Rules) -> Expression:
    by_curve = area_above if rules.interpretations.qcon == "above" else positive(Rounded(qdd - energy_of(scheduled_mw)))
    every_order = Message("interpretation.orders", "Every order counts.")
    set_points = Message(
        "interpretation.agc", "The meter stands in for the curve, since AGC set-points are not in the dispatch log."
    )
    return when(
        by_meter,
        Noted(positive(Rounded(terminal - energy_of(scheduled_mw))), interpretation=set_points),
        Noted(by_curve, interpretation=every_order, parameter="reading_qcon"),
    )


above_schedule = UNIT.energy(
    "X", "X", label("Energy ordered above the price schedule"), lambda day: day.quantities.above_schedule.kwh
).worked("qcon", _above_schedule)
no_qcon = UNIT.condition(
    Message("why.no_qcon", "the unit can have no Qcon"),
    lambda day: reduce(np.logical_or, day.quantities.no_qcon.values()),
)
_delivered = positive(above_schedule + Rounded(least(qdu, 0) / k))
_constrained_on = Noted(
    least(Rounded(k * least(qmq_dc, _delivered)), net - qbp),
    interpretation=Message("interpretation.qcon", "Qcon never exceeds the energy left to settle."),
)
qcon = UNIT.energy(
    "qcon before Qc", "Qcon₀", label("Constrained-on energy, before Qc"), lambda day: day.quantities.split.qcon
).worked("qcon", unless(no_qcon, then=on(above_schedule, _constrained_on)))
pcon = UNIT.price("pcon", "Pcon", label("Constrained-on price"), lambda day: day.quantities.pcon)


@ByRules
def _rest(rules: Rules) -> Expression:
    apart = Message("interpretation.qdu", "One unit's surplus is not netted against another's shortfall.")
    return Noted(net - qbp - qcon, interpretation=apart if rules.interpretations.qdu == "unit" else None)


qsmp = UNIT.energy(
    "qsmp before Qc", "Qsmp₀", label("Energy at the market price, before Qc"), lambda day: day.quantities.split.qsmp
).worked("qsmp", _rest)

"""A plant's quantities, and what it is paid for energy, in the market and out of it."""

from domain.exact import ABSENT
from domain.messages import Message, label
from projections.formulas import contracts, deviation
from projections.formulas.expression import Across, ByRules, Choice, Expression, Figure, Noted, Rules
from projections.formulas.functions import ZERO, first, is_zero, on, paid, unless, when, zero_as
from projections.formulas.metering import generated, in_market, out_of_market, takes_price, unit_qmq
from projections.formulas.prices import fmp, pb_max, pb_min, smp
from projections.formulas.quantities import above_cap, band_kwh, band_price, pcon
from projections.formulas.scopes import BANDS_OF_PLANT, PLANT, UNIT, UNITS


def of_units(figure: Figure) -> Figure:
    """The plant's figure of the same name, which is the sum of its units'."""
    kept = figure.kept
    assert kept
    total: Expression = Across(UNITS, figure)
    if figure.name in ("rcon", "rdu", "rdt"):
        total = Noted(total, parameter="reading_money")
    own = Figure(
        PLANT,
        figure.name,
        figure.symbol,
        figure.measure,
        figure.title,
        lambda day: day.inputs.roster.by_plant(kept(day)),
    )
    return own.worked(figure.topic, unless(out_of_market, takes_price, then=total))


def unit_amount(exact: Expression) -> Expression:
    """Where only the plant's sum is rounded, a unit has what it adds to the rounded running sum."""

    @ByRules
    def amount(rules: Rules) -> Expression:
        if rules.interpretations.money == "unit":
            return paid(exact)
        added = paid(Across(UNITS, exact, "so_far")) - paid(Across(UNITS, exact, "earlier"))
        why = Message("why.running_sum", "the unit has what it adds to the rounded running sum of the plant's units")
        return Noted(added, why, parameter="reading_money")

    return amount


qdu = of_units(deviation.qdu)
qbp = of_units(contracts.qbp)
qcon = of_units(contracts.qcon)
qsmp = PLANT.energy("qsmp", "Qsmp", contracts.qsmp.title, lambda day: day.payments.qsmp).worked(
    "qsmp", in_market(when(takes_price, generated, Across(UNITS, contracts.qsmp)))
)
rsmp = PLANT.money("rsmp", "Rsmp", label("Payment at the market price"), lambda day: day.payments.rsmp).worked(
    "energy_payment", in_market(paid(qsmp * smp))
)

_not_delivered = (Across(UNITS, above_cap) - qbp) * Across(BANDS_OF_PLANT, band_price, "highest")
_as_bid = paid(Across(BANDS_OF_PLANT, band_kwh * band_price) - _not_delivered)
_NEGATIVE = Message("interpretation.rbp", "It follows the text even where that makes it negative.")
rbp = PLANT.money("rbp", "Rbp", label("Payment as bid"), lambda day: day.payments.rbp).worked(
    "energy_payment",
    when(is_zero(qbp), zero_as(qbp), Choice(_as_bid < 0, Noted(_as_bid, None, _NEGATIVE), _as_bid, is_shortcut=True)),
)

unit_rcon = UNIT.money(
    "rcon", "Rcon", label("Payment for constrained-on energy"), lambda day: day.payments.unit_rcon
).worked("energy_payment", on(contracts.qcon, unit_amount(contracts.qcon * pcon)))
rcon = of_units(unit_rcon)

_SURPLUS = Message("why.surplus", "a surplus earns the lowest bid")
_SHORTFALL = Message("why.shortfall", "a shortfall pays for the dearest energy that replaced it")
_deviation_worth = first(
    (deviation.qdu > 0, Noted(deviation.qdu * pb_min, _SURPLUS)),
    (deviation.qdu < 0, Noted(abs(deviation.qdu) * (smp - pb_max), _SHORTFALL)),
    otherwise=0,
)
unit_rdu = UNIT.money("rdu", "Rdu", label("Payment for deviation"), lambda day: day.payments.unit_rdu).worked(
    "energy_payment", on(deviation.qdu, unit_amount(_deviation_worth))
)
rdu = of_units(unit_rdu)

contract_price = PLANT.parameter("contract_price", label("Contract price"))
rc = PLANT.money("rc", "Rc", label("Contract difference"), lambda day: day.payments.rc).worked(
    "rc", on(contracts.qc, paid((contract_price - fmp) * contracts.qc))
)

qout = PLANT.energy("qout", "Qout", label("Energy outside the market"), lambda day: day.out_of_market.qout).worked(
    "out", when(out_of_market, generated, Noted(ZERO, Message("why.in_market", "the plant is in the market")))
)
uncharged = PLANT.condition(
    Message("why.uncharged", "the plant has no contract price or no contract, and is here for its energy only"),
    lambda day: ~day.out_of_market.charged,
)
unit_test_price = UNIT.price(
    "test price", "P_test", label("Price of a test"), lambda day: day.out_of_market.unit_test_price
)
plant_test_price = PLANT.price(
    "test price", "P_test", label("Price of a test"), lambda day: day.out_of_market.plant_test_price
)
configuration_price = PLANT.price(
    "configuration price",
    "P_conf",
    label("Price of the configuration"),
    lambda day: day.out_of_market.configuration_price,
)
under_test = PLANT.condition(Message("why.test", "there is energy under test"), lambda day: day.out_of_market.qtest > 0)
unit_tested = UNIT.condition(
    Message("why.unit_tested", "the unit is under test"), lambda day: day.out_of_market.unit_test_price != ABSENT
)
plant_tested = PLANT.condition(
    Message("why.plant_tested", "the whole plant is under test"),
    lambda day: day.out_of_market.plant_test_price != ABSENT,
)
at_own_price = PLANT.condition(
    Message("why.configuration", "the configuration has a price of its own"),
    lambda day: day.out_of_market.configuration_price != ABSENT,
)
qtest = PLANT.energy("qtest", "Q_test", label("Energy under test"), lambda day: day.out_of_market.qtest).step(
    "out", when(plant_tested, qout, Across(UNITS, when(unit_tested, unit_qmq, 0)))
)
_of_units_tested = Across(UNITS, when(unit_tested, unit_qmq * unit_test_price, 0))
_for_tests = paid(when(plant_tested, qout * plant_test_price, _of_units_tested))
_price = when(at_own_price, configuration_price, contract_price)
_rout = when(under_test, _for_tests + paid((qout - qtest) * _price), paid(qout * _price))
rout = PLANT.money("rout", "Rout", label("Payment outside the market"), lambda day: day.out_of_market.rout).worked(
    "out", on(qout, unless(uncharged, then=_rout))
)

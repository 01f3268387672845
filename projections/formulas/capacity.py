"""What a plant is paid for capacity and reserve."""

from domain.messages import Message, label
from projections.formulas.expression import MW, Across, ByRules, Expression, Figure, Noted, Rounded, Rules
from projections.formulas.functions import ZERO, first, is_zero, least, on, paid, positive, unless, when
from projections.formulas.metering import energy_of, generated, in_market, k, out_of_market, takes_price, unit_qmq
from projections.formulas.payments import contract_price, of_units, unit_amount
from projections.formulas.prices import can, smp
from projections.formulas.quantities import not_thermal
from projections.formulas.scopes import PLANT, UNIT, UNITS

NO_SUCH_FIGURE = Message("why.no_such_figure", "the rulebook has no such figure")

reserve_mw = Figure(UNIT, "reserve_mw", "reserve_mw", MW, label("Reserve held"), lambda day: day.capacity.reserve_kw)
offered_mw = Figure(
    UNIT, "declared_mw", "declared_mw", MW, label("Declared capacity"), lambda day: day.offers.offered_kw
)
uncontrolled = UNIT.condition(
    Message("why.uncontrolled", "the unit is not under frequency control"),
    lambda day: ~day.quantities.frequency_control,
)
forced_out = UNIT.condition(
    Message("why.forced_out", "a forced outage of the unit touches the period"), lambda day: day.capacity.forced_out
)


@ByRules
def _qdt(rules: Rules) -> Expression:
    if rules.book.capacity == "scheduled":
        return Noted(ZERO, NO_SUCH_FIGURE, topic="rspn")
    held_back = least(Rounded(k * energy_of(offered_mw)) - unit_qmq, Rounded(k * energy_of(reserve_mw)))
    choice = Message(
        "interpretation.qdt", "The reserve is the one published for the next period, and the energy is the unit's own."
    )
    return on(reserve_mw, unless(uncontrolled, forced_out, then=Noted(positive(held_back), interpretation=choice)))


qdt = UNIT.energy("qdt", "Qdt", label("Frequency reserve energy"), lambda day: day.capacity.qdt).worked(
    "rdt", in_market(_qdt)
)
unit_rdt = UNIT.money(
    "rdt", "Rdt", Message("line.rdt", "Frequency control reserve"), lambda day: day.capacity.rdt
).worked("rdt", on(qdt, unit_amount(qdt * can)))
rdt = of_units(unit_rdt)

capacity_mw = Figure(
    UNIT,
    "capacity_mw",
    "capacity_mw",
    MW,
    label("Capacity paid for"),
    lambda day: day.capacity.schedule and day.capacity.schedule.paid_kw,
)


@ByRules
def _rcan(rules: Rules) -> Expression:
    by_meter = paid(generated * can)
    if rules.book.capacity == "metered":
        return by_meter
    return when(takes_price, by_meter, paid(energy_of(Across(UNITS, capacity_mw)) * can))


rcan = PLANT.money("rcan", "Rcan", Message("line.rcan", "Market capacity"), lambda day: day.capacity.rcan).worked(
    "rcan", in_market(_rcan)
)

reserved_price = UNIT.price(
    "reserved price",
    "P_res",
    label("Price of the reserved bands"),
    lambda day: day.capacity.schedule and day.capacity.schedule.reserved_price,
)


@ByRules
def _rspn(rules: Rules) -> Expression:
    if rules.book.capacity == "metered":
        return Noted(ZERO, NO_SUCH_FIGURE, topic="rdt")
    choice = Message("interpretation.rspn", "Reserve is held at the top of the bid, and the payment is never negative.")
    forgone = Noted(paid(energy_of(reserve_mw) * positive(smp - reserved_price)), interpretation=choice)
    return unless(not_thermal, is_zero(offered_mw), then=forgone)


unit_rspn = UNIT.money("rspn", "Rspn", Message("line.rspn", "Spinning reserve"), lambda day: day.capacity.rspn).worked(
    "rspn", _rspn
)
rspn = of_units(unit_rspn)

qsyn = PLANT.energy("qsyn", "Qsyn", label("Energy taken as a synchronous condenser"), lambda day: day.payments.qsyn)
_condenser_price = first((out_of_market, contract_price), (takes_price, contract_price), otherwise=smp)
rsyn = PLANT.money("rsyn", "Rsyn", label("Payment to a synchronous condenser"), lambda day: day.payments.rsyn).worked(
    "rsyn", on(qsyn, Noted(paid(qsyn * _condenser_price), topic="rsyn"))
)

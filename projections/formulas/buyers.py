"""What a wholesale buyer takes and pays in a period."""

from operator import attrgetter

import numpy as np

from domain.exact import ABSENT, Ints, Mask
from domain.messages import Message, label
from projections.formulas import payments
from projections.formulas.expression import FACTOR, FINE_KWH, Across, ByRules, Expression, Figure, Noted, Rounded, Rules
from projections.formulas.functions import first, is_zero, on, paid, part_of, unless, when, zero_as
from projections.formulas.metering import all_q, generated, in_market, q, unpriced
from projections.formulas.prices import cfmp, fmp, loss_factor
from projections.formulas.scopes import ALLOCATION, BUYER, BUYERS, MARKET, PLANT, PURCHASE, PURCHASES
from projections.settlement.day import SettledDay

no_member = BUYER.condition(Message("why.no_member", "the buyer is no member"), lambda day: ~day.buyers.members)
some_no_member = MARKET.condition(
    Message("why.some_no_member", "a buyer is no member, and has no share"),
    lambda day: np.array([[not day.buyers.members.all()]]),
)
member_q = BUYER.energy(
    "member's q", "Q_m", label("Energy received as a member"), lambda day: day.buyers.member_kwh
).worked("spot", unless(no_member, then=q))
members_q = MARKET.energy(
    "ΣQ_m", "ΣQ_m", label("Energy received by the members"), lambda day: day.buyers.member_kwh.sum(axis=0)
).worked("spot", Across(BUYERS, member_q))

x1 = BUYER.parameter("x1", label("Share bought from allocated plants"), FACTOR)
qm1 = BUYER.energy("qm1", "Qm1", label("Energy from allocated plants"), lambda day: day.buyers.qm1).worked(
    "spot", unless(unpriced, no_member, then=Rounded(x1 * q))
)
cm1 = BUYER.money("cm1", "Cm1", label("Cost from allocated plants"), lambda day: day.buyers.cm1).worked(
    "spot", on(qm1, paid(qm1 * cfmp))
)


def _by_plant(day: SettledDay, x2: Ints | None) -> Ints:
    ratios = np.full_like(day.metered.generated, ABSENT)
    if x2 is not None:
        ratios[day.buyers.plant_rows] = x2
    return ratios


def _published(column: str, symbol: str, title: Message) -> tuple[Figure, Figure]:
    """A column of `buyer_quantities`, and the condition that it has a value."""
    values = attrgetter(f"buyers.published.{column.removesuffix('_kwh')}")
    why = Message("why.column_published", "{column} is published", column=column)
    return PURCHASE.energy(column, symbol, title, values), PURCHASE.condition(why, lambda day: values(day) != ABSENT)


published_qm2, qm2_is_published = _published("qm2_kwh", "qm2_kwh", label("Energy from the plant"))
published_qo, qo_is_published = _published("qo_kwh", "qo_kwh", label("Energy outside the market"))
published_qc, qc_is_published = _published("qc_kwh", "Qc(l)", label("Contract quantity"))
published_x2 = Figure(
    PLANT, "x2", "X2", FACTOR, label("Share bought from the plant"), lambda day: _by_plant(day, day.buyers.published.x2)
)
x2_is_published = PLANT.condition(
    Message("why.x2_published", "X2 is published"), lambda day: _by_plant(day, day.buyers.published.x2) != ABSENT
)
none_published = MARKET.condition(
    Message("why.none_published", "none is published, and one party's own ledger shares nothing out"),
    lambda day: np.array([[bool(day.inputs.roster.own_party)]]),
)


@ByRules
def _x2(rules: Rules) -> Expression:
    def over(bought: Figure) -> Expression:
        ratio = Rounded(generated / (loss_factor * bought), rules.interpretations.ratio_decimals)
        return when(is_zero(bought), zero_as(bought), ratio)

    return Noted(when(some_no_member, over(members_q), over(all_q)), parameter="reading_ratios")


x2 = Figure(
    PLANT, "x2 of {name}", "X2", FACTOR, label("Share bought from the plant"), lambda day: _by_plant(day, day.buyers.x2)
).worked("spot", when(x2_is_published, published_x2, in_market(_x2)))


def _by_energy(total: Expression) -> Expression:
    return when(some_no_member, part_of(total, member_q, BUYERS, members_q), part_of(total, q, BUYERS, all_q))


@ByRules
def _qm2(rules: Rules) -> Expression:
    if rules.interpretations.ratios == "exact":
        return Noted(_by_energy(Rounded(generated / loss_factor)), parameter="reading_ratios")
    return Rounded(x2 * q)


qm2_from = PURCHASE.energy("qm2 from {part}", "Qm2", label("Energy from the plant"), lambda day: day.buyers.qm2).worked(
    "spot",
    first(
        (qm2_is_published, published_qm2),
        (no_member, 0),
        (x2_is_published, Rounded(published_x2 * q)),
        otherwise=in_market(_qm2),
    ),
)
cm2_to = PURCHASE.money("cm2 to {part}", "Cm2", label("Cost from the plant"), lambda day: day.buyers.cm2).worked(
    "spot", on(qm2_from, paid(qm2_from * cfmp))
)
qm2 = BUYER.energy(
    "qm2", "ΣQm2", label("Energy from contracted plants"), lambda day: day.buyers.qm2.sum(axis=0)
).worked("spot", Across(PURCHASES, qm2_from))
cm2 = BUYER.money("cm2", "ΣCm2", label("Cost from contracted plants"), lambda day: day.buyers.cm2.sum(axis=0)).worked(
    "spot", Across(PURCHASES, cm2_to)
)

forecast = Figure(BUYER, "load forecast", "Qdb", FINE_KWH, label("Load forecast"), lambda day: day.buyers.forecast_wh)
rc_to = PURCHASE.money("rc to {part}", "Rc(l)", label("Contract difference"), lambda day: day.buyers.rc).worked(
    "buyers_rc",
    when(qc_is_published, paid((payments.contract_price - fmp) * published_qc), part_of(payments.rc, forecast, BUYERS)),
)

allocated_qc = ALLOCATION.energy("qc", "Qc(l)", label("Allocated contract quantity"))
"""A part of the month's Qc, so no day keeps it or its difference."""
allocated_rc = ALLOCATION.money("rc", "Rc(l)", label("Contract difference")).worked(
    "buyers_rc", unless(unpriced, then=Rounded((payments.contract_price - fmp) * allocated_qc))
)


def _shares_by_period(day: SettledDay) -> Mask:
    inputs = day.inputs
    return inputs.events.on_plants(inputs.roster, "test", "agc_test") & inputs.rulebook.test_rout_by_period


shared_by_period = PLANT.condition(
    Message("why.test_shared", "the payment for a test is shared period by period"), _shares_by_period
)
test_rout_to = PURCHASE.money(
    "rout to {part} for a test", "Rout(l)", label("Payment for a test"), lambda day: day.buyers.test_rout
).worked("out", when(shared_by_period, unless(none_published, then=_by_energy(payments.rout)), 0))

_NOT_TWICE = Message(
    "interpretation.qo", "Energy already paid to the plant by contract is deducted, so that buyers do not pay twice."
)
_qo = on(
    payments.qout,
    Noted(_by_energy(when(unpriced, payments.qout, Rounded(payments.qout / loss_factor))), None, _NOT_TWICE),
)
qo_from = PURCHASE.energy("qo from {part}", "Qo", label("Energy outside the market"), lambda day: day.buyers.qo).worked(
    "bulk_supply", when(qo_is_published, published_qo, unless(none_published, then=_qo))
)
bulk_kwh = BUYER.energy("bulk_kwh", "bulk_kwh", label("Bulk supply energy"), lambda day: day.buyers.bulk_kwh).worked(
    "bulk_supply", q - qm1 - qm2 - Across(PURCHASES, qo_from)
)
bulk_supply_price = BUYER.parameter("bulk_supply_price", label("Bulk supply price"))
no_bulk_price = BUYER.condition(
    Message("why.no_bulk_price", "no bulk_supply_price is on record"),
    lambda day: day.inputs.roster.values("bulk_supply_price", day.buyers.ids) == ABSENT,
)
bulk_supply = BUYER.money(
    "bulk_supply", "bulk_supply", label("Energy at the bulk supply price"), lambda day: day.buyers.bulk_supply
).worked("bulk_supply", unless(no_bulk_price, then=Rounded(bulk_kwh * bulk_supply_price)))

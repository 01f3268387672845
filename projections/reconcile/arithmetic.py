"""How one figure of a statement follows from the others, so that it can be checked with no ledger."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from domain.messages import Text, label
from projections.formulas import buyers, capacity, contracts, customers, payments, prices, quantities
from projections.formulas.expression import FACTOR, MW, Figure, Rules
from projections.formulas.functions import paid, positive
from projections.formulas.notation import printed
from projections.formulas.scopes import PLANT, UNITS
from projections.formulas.stated import Stated

HOURS = "hours"  # the length of a period, which no column states
_ROUNDED_BY_UNIT = 4  # đồng by which a plant's amount may miss, since each of its units' is rounded


class Check(NamedTuple):
    figure: Figure
    inputs: Mapping[str, Figure]  # by column. Where the first is a quantity of nothing, no price is needed
    slack: Decimal | int = 0

    def worked_out(self, rules: Rules, numbers: Mapping[str, Decimal]) -> Decimal:
        exact = Fraction(self._stated(rules, numbers).worked_out(self.figure))
        return Decimal(exact.numerator) / exact.denominator

    def working(self, rules: Rules, numbers: Mapping[str, Decimal]) -> Text:
        return printed(self.figure, self._stated(rules, numbers))

    def _stated(self, rules: Rules, numbers: Mapping[str, Decimal]) -> Stated:
        return Stated(rules, {figure: numbers[column] for column, figure in self.inputs.items()}, {UNITS: [{}]})


# The forms have these figures, and the engine has no need of them.
_hours = Figure(PLANT, HOURS, "h", FACTOR, label("Length of a period, in hours"))
_power = Figure(PLANT, "capacity_mw", "MW", MW, label("Capacity paid for"))
_energy = PLANT.energy("energy", "Q", label("Energy"))
_price = PLANT.price("price", "P", label("Price"))
_surplus = PLANT.energy("surplus_kwh", "Qdu⁺", label("Energy above dispatch"))
_amount = PLANT.money("amount", "R", label("Amount"))
_product = _amount.worked("energy_payment", paid(_energy * _price))
_at_market_price = payments.qsmp.worked("qsmp", _power * 1000 * _hours - payments.qbp - payments.qcon - _surplus)
_for_capacity = capacity.rcan.worked("rcan", paid(_power * 1000 * _hours * prices.can))
_for_spinning = capacity.rspn.worked("rspn", paid(_power * 1000 * _hours * _price))
_forgone = _price.worked("rspn", positive(prices.smp - capacity.reserved_price))
_with_uplift = _amount.worked("spot", buyers.cm2 + paid(buyers.qm2 * _price))
_unmatched = _energy.worked("customer", customers.qkh - customers.qkhhc)

_OF_A_UNIT = {
    "rcon": Check(payments.unit_rcon, {"qcon": contracts.qcon, "pcon": quantities.pcon}, 1),
    "rdu": Check(_product, {"deviation_price": _price, "qdu": _energy}, 1),
    "rdt": Check(capacity.unit_rdt, {"qdt": capacity.qdt, "can": prices.can}, 1),
    "rspn": Check(_for_spinning, {"reserve_mw": _power, HOURS: _hours, "opportunity_cost": _price}),
    "opportunity_cost": Check(_forgone, {"smp": prices.smp, "bid_price": capacity.reserved_price}),
}
_OF_A_PLANT = {
    "qsmp": Check(
        _at_market_price,
        {HOURS: _hours, "capacity_mw": _power, "qbp": payments.qbp, "qcon": payments.qcon, "surplus_kwh": _surplus},
    ),
    "rsmp": Check(payments.rsmp, {"qsmp": payments.qsmp, "smp": prices.smp}),
    "rcan": Check(_for_capacity, {"capacity_mw": _power, HOURS: _hours, "can": prices.can}),
    "rc": Check(payments.rc, {"qc": contracts.qc, "contract_price": payments.contract_price, "fmp": prices.fmp}),
    **{line: _OF_A_UNIT[line]._replace(slack=_ROUNDED_BY_UNIT) for line in ("rcon", "rdu", "rdt")},
}
CHECKS: dict[str, dict[str, Check]] = {
    "prices": {"fmp": Check(prices.fmp, {"smp": prices.smp, "can": prices.can})},
    "unit_periods": _OF_A_UNIT,
    "plant_periods": _OF_A_PLANT,
    "bands": {"rbp": Check(_product, {"qbp": _energy, "bid_price": _price}, Decimal("0.5"))},
    "buyer_periods": {
        "cm1": Check(buyers.cm1, {"qm1": buyers.qm1, "cfmp": prices.cfmp}),
        "bulk_supply": Check(buyers.bulk_supply, {"bulk_kwh": buyers.bulk_kwh, "price": buyers.bulk_supply_price}),
    },
    "direct": {"cm2": Check(buyers.cm2_to, {"qm2": buyers.qm2_from, "cfmp": prices.cfmp})},
    "customer_periods": {
        "qkhhc": Check(customers.qkhhc, {"qkh": customers.qkh, "qm": customers.qm}),
        "retail_kwh": Check(_unmatched, {"qkh": customers.qkh, "qkhhc": customers.qkhhc}),
        "cdn": Check(customers.cdn, {"qkhhc": customers.qkhhc, "cfmp": prices.cfmp, "kpp": customers.kpp}),
        "cbl": Check(
            customers.cbl, {"qkh": customers.qkh, "qkhhc": customers.qkhhc, "retail_price": customers.retail_price}
        ),
    },
    "forward": {
        "rc": Check(
            customers.contract_rc,
            {"qc": customers.contract_qc, "contract_price": customers.strike_price, "fmp": prices.fmp},
        )
    },
    "wire_periods": {
        "private_wire": Check(customers.private_wire, {"kwh": customers.wire_kwh, "price": customers.wire_price})
    },
}
OF_UNDECIDED_CAPACITY = Check(
    _amount.worked("rcan", paid(_power * 1000 * _price)), {"capacity": _power, "capacity_price": _price}
)
"""Table 5, where nothing tells whether it gives MWh, or a price for half an hour."""
WITH_UPLIFT = Check(_with_uplift, {"cm2": buyers.cm2, "qm2": buyers.qm2, "uplift_price": _price}, 1)


def inputs_of(table: str, columns: Iterable[str]) -> list[str]:
    checks = CHECKS.get(table, {})
    return [name for column in columns if column in checks for name in checks[column].inputs if name != HOURS]

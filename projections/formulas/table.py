"""Every figure, and the one behind each column of the result tables."""

from projections.formulas import (
    buyers,
    capacity,
    contracts,
    customers,
    deviation,
    metering,
    payments,
    prices,
    quantities,
)
from projections.formulas.expression import Figure

_MODULES = metering, prices, deviation, quantities, contracts, payments, capacity, buyers, customers
FIGURES = tuple(
    dict.fromkeys(each for module in _MODULES for each in vars(module).values() if isinstance(each, Figure))
)
"""Each comes after those that it is worked from."""


def _by_name(*figures: Figure) -> dict[str, Figure]:
    return {figure.name: figure for figure in figures}


RESULTS = {
    "prices": _by_name(
        prices.smp, prices.can, prices.fmp, prices.loss_factor, prices.cfmp, prices.pb_min, prices.pb_max
    ),
    "plant_periods": _by_name(
        *(metering.qmq, contracts.qc, contracts.planned_qc, payments.qout),
        *(payments.qdu, payments.qbp, payments.qcon, payments.qsmp),
        *(payments.rsmp, payments.rbp, payments.rcon, payments.rdu),
        *(capacity.rcan, capacity.rdt, capacity.rspn, capacity.rsyn, payments.rc, payments.rout),
    ),
    "unit_periods": _by_name(
        *(quantities.scheduled_mw, metering.unit_qmq, metering.qdd, deviation.qdu),
        *(contracts.qbp, contracts.qcon, contracts.qsmp, capacity.qdt, quantities.pcon, capacity.capacity_mw),
    ),
    "buyer_periods": _by_name(
        metering.q, buyers.qm1, buyers.cm1, buyers.qm2, buyers.cm2, buyers.bulk_kwh, buyers.bulk_supply
    ),
    "customer_periods": _by_name(
        *(customers.qkh, customers.qm, customers.qkhhc),
        *(customers.cdn, customers.cdppa, customers.ccl, customers.cbl, customers.rc),
    ),
    "contract_periods": {"qm": customers.term, "qc": customers.contract_qc, "rc": customers.contract_rc},
    "wire_periods": _by_name(customers.wire_kwh, customers.wire_price, customers.private_wire),
}
UNIT_AMOUNTS = _by_name(payments.unit_rcon, payments.unit_rdu, capacity.unit_rdt, capacity.unit_rspn)
"""A table has these only as their plant's sum."""

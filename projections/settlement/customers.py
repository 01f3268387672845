"""What each direct-purchase customer takes from its plants, and its four charges (N57 Art. 14-18, 27)."""

from dataclasses import dataclass

import numpy as np

from domain.exact import ABSENT, MICRO, Ints, Mask, apportion_groups, in_any_row, positive, scaled, sum_groups, times
from domain.facts.direct_purchase import TariffWindowSet
from domain.messages import Message
from domain.rules import customers as rules
from projections.settlement import missing
from projections.settlement.forwards import Forwards, contracts_in_force, contracts_of_day, deliver, settle_differences
from projections.settlement.inputs import Inputs, or_zero
from projections.settlement.losses import Losses
from projections.settlement.operating_day import OperatingDay
from projections.settlement.readings import Reading
from projections.settlement.retail import Retail
from projections.settlement.roster import MeterGroup, column
from projections.settlement.schedule import PriceSchedule, require_prices

_NEGATIVE = Message("notice.customer_negative", "A customer's reading is negative. Its meters should carry factor -1")


@dataclass(frozen=True)
class Customers:
    """By customer. One whose meters are not read here is only a plant's counterparty: it has an rc and nothing else."""

    ids: list[str]
    metered: Mask
    reading: Reading
    kpp: Ints
    windows: list[list[TariffWindowSet]]
    qkh: Ints
    qm: Ints
    qkhhc: Ints
    cdn: Ints
    cdppa: Ints
    ccl: Ints
    cbl: Ints
    rc: Ints
    forwards: Forwards


def charge_customers(day: OperatingDay, losses: Losses, prices: PriceSchedule, retail: Retail) -> Customers:
    inputs = day.inputs
    roster = inputs.roster
    contracts = contracts_of_day(inputs)
    ids = sorted({*roster.customer_ids, *(contract.customer for contract in contracts)})
    meters = _meters(inputs, ids)
    reading = day.readings.of(meters)
    inputs.notice(_NEGATIVE, ids, reading.kwh < 0)
    in_force = contracts_in_force(day, contracts, ids, meters.metered)
    customer_of = in_force.customer_of
    if roster.own_party:
        require_prices(inputs, prices.smp, prices.can, in_any_row(in_force.live) & ~prices.serves_customers)

    # Art. 16: what its contracts deliver is matched against what it consumed.
    delivering = in_force.live & in_force.billed
    kpp = _kpp(inputs, retail, ids, sum_groups(delivering, customer_of, len(ids)).sum(axis=1) > 0)
    k = losses.required_k(inputs, in_any_row(delivering))
    term = deliver(day, in_force, k, kpp)
    qkh = positive(reading.kwh)
    qm = sum_groups(term, customer_of, len(ids))
    qkhhc = np.minimum(qkh, qm)

    # Art. 18: each contract's difference.
    forwards = settle_differences(day, in_force, term, apportion_groups(qkhhc, term, customer_of), prices.fmp)

    # Art. 16: the matched energy is billed at the market's price, and the rest at the retail price.
    windows = [retail.windows(customer, inputs.day) for customer in ids]
    return Customers(
        ids=ids,
        metered=meters.metered,
        reading=reading,
        kpp=kpp,
        windows=windows,
        qkh=qkh,
        qm=qm,
        qkhhc=qkhhc,
        cdn=rules.market_energy_charge(qkhhc, or_zero(losses.cfmp), kpp),
        cdppa=times(qkhhc, inputs.parameter("dppa_service_charge", ids, qkhhc > 0)),
        ccl=times(qkhhc, inputs.parameter("dppa_balancing_charge", ids, qkhhc > 0)),
        cbl=times(qkh - qkhhc, _retail_prices(inputs, ids, windows, qkh > qkhhc)),
        rc=sum_groups(forwards.rc, customer_of, len(ids)),
        forwards=forwards,
    )


def _meters(inputs: Inputs, customers: list[str]) -> MeterGroup:
    """Those of the customers that are billed here."""
    roster = inputs.roster
    billed = set(roster.customer_ids)
    for customer in customers:
        if roster.own_party and roster.bills(customer) and customer not in billed:
            inputs.lacks(missing.MAIN_METER, customer)
    rows = {customer: row for row, customer in enumerate(customers) if customer in billed}
    return MeterGroup(roster, "main", rows, len(customers))


def _kpp(inputs: Inputs, retail: Retail, ids: list[str], needed: Mask) -> Ints:
    found = [retail.kpp(customer, inputs.day.day) for customer in ids]
    for customer, kpp, wanted in zip(ids, found, needed, strict=True):
        if wanted and kpp is None:
            inputs.lacks(missing.KPP, customer)
    return column([kpp.value if kpp else MICRO for kpp in found])


def _retail_prices(inputs: Inputs, ids: list[str], windows: list[list[TariffWindowSet]], needed: Mask) -> Ints:
    prices = np.full(needed.shape, ABSENT, np.int64)
    known: dict[int, list[int]] = {}  # customers on one tariff share one list of windows
    for row, own in enumerate(windows):
        if not own:
            continue
        if id(own) not in known:
            known[id(own)] = [scaled(window.price) for window in own]
        prices[row] = known[id(own)]
    return inputs.require(missing.RETAIL_PRICE, ids, prices, needed)

"""What each direct-purchase customer takes from its plants, and its four charges (N57 Art. 14-18, 27)."""

from dataclasses import dataclass

import numpy as np

from domain.exact import ABSENT, MICRO, Ints, Mask, apportion_groups, in_any_row, positive, scaled, sum_groups, times
from domain.facts.direct_purchase import ForwardContractSigned, TariffWindowSet
from domain.messages import Message
from domain.rules import customers as rules
from domain.rules.payments import contract_difference
from projections.settlement import missing
from projections.settlement.contracts import recorded_qc
from projections.settlement.inputs import Inputs, or_zero, rows_where
from projections.settlement.losses import Losses
from projections.settlement.operating_day import OperatingDay
from projections.settlement.readings import Reading
from projections.settlement.retail import Retail
from projections.settlement.roster import MeterGroup, column, flags, rows_of
from projections.settlement.schedule import PriceSchedule

_NEGATIVE = Message("notice.customer_negative", "A customer's reading is negative. Its meters should carry factor -1")


@dataclass(frozen=True)
class Forwards:
    """By contract, in order of customer and then id."""

    contracts: list[ForwardContractSigned]
    customer_of: Ints
    plant_of: Ints
    live: Mask  # neither the market, the plant nor the customer is suspended
    term: Ints  # its part of Qm
    qc: Ints
    rc: Ints


@dataclass(frozen=True)
class Customers:
    """By customer. One with no meter here is only a plant's counterparty: it has an rc and nothing else."""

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
    contracts = _contracts_in_force(inputs)
    ids = sorted({*inputs.roster.customer_ids, *(contract.customer for contract in contracts)})
    row = rows_of(ids)
    meters = MeterGroup(inputs.roster, "main", row, len(ids))
    reading = day.readings.of(meters)
    inputs.notice(_NEGATIVE, ids, reading.kwh < 0)
    customer_of = np.array([row[contract.customer] for contract in contracts], np.int64)
    plant_of = np.array([inputs.roster.plant_row[contract.plant] for contract in contracts], np.int64)
    live = day.participation.in_market[plant_of] & ~inputs.events.on_subjects(ids, "dppa_suspension")[customer_of]

    delivering = live & meters.metered[customer_of]
    kpp = _kpp(inputs, retail, ids, sum_groups(delivering, customer_of, len(ids)).sum(axis=1) > 0)
    k = losses.required_k(inputs, in_any_row(delivering))
    share = column([scaled(contract.share) for contract in contracts])
    term = rules.delivered(day.metered.generated[plant_of] * delivering, share, k, kpp[customer_of])
    qkh = positive(reading.kwh)
    qm = sum_groups(term, customer_of, len(ids))
    qkhhc = np.minimum(qkh, qm)

    qc = _volumes(inputs, contracts, live, apportion_groups(qkhhc, term, customer_of), meters.metered[customer_of])
    strike_price = column([scaled(contract.strike_price) for contract in contracts])
    rc = contract_difference(qc, strike_price, or_zero(prices.fmp))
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
        rc=sum_groups(rc, customer_of, len(ids)),
        forwards=Forwards(contracts, customer_of, plant_of, live, term, qc, rc),
    )


def _contracts_in_force(inputs: Inputs) -> list[ForwardContractSigned]:
    contracts = []
    for contract in inputs.facts.records(ForwardContractSigned):
        if inputs.day.day in contract.validity():
            if contract.plant in inputs.roster.plant_row:
                contracts.append(contract)
            else:
                inputs.lacks(missing.plant_of_contract(contract.contract), contract.plant)
    return sorted(contracts, key=lambda contract: (contract.customer, contract.contract))


def _kpp(inputs: Inputs, retail: Retail, ids: list[str], needed: Mask) -> Ints:
    found = [retail.kpp(customer, inputs.day.day) for customer in ids]
    for customer, kpp, wanted in zip(ids, found, needed, strict=True):
        if wanted and kpp is None:
            inputs.lacks(missing.KPP, customer)
    return column([kpp.value if kpp else MICRO for kpp in found])


def _volumes(inputs: Inputs, contracts: list[ForwardContractSigned], live: Mask, matched: Ints, metered: Mask) -> Ints:
    names = [contract.contract for contract in contracts]
    scheduled = flags([contract.volume == "scheduled" for contract in contracts])
    for row in rows_where(~metered & (~scheduled | inputs.roster.whole_market)):
        inputs.lacks(missing.MAIN_METER, contracts[row].customer)
    recorded = inputs.require(missing.CONTRACT_QUANTITIES, names, recorded_qc(inputs, names), live & scheduled)
    return np.where(scheduled, recorded, matched) * live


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

"""What each direct-purchase customer takes from its plants, and its four charges (N57 Art. 14-18, 27)."""

from dataclasses import dataclass

import numpy as np

from domain.exact import ABSENT, MICRO, Ints, Mask, apportion_groups, in_any_row, positive, scaled, sum_groups, times
from domain.facts.direct_purchase import ForwardContractSigned, TariffWindowSet
from domain.rules import customers as rules
from domain.rules.payments import contract_difference
from projections.settlement.buyers import Losses, required_k
from projections.settlement.contracts import recorded_qc
from projections.settlement.inputs import Inputs, or_zero
from projections.settlement.metered import Metered
from projections.settlement.participation import Participation
from projections.settlement.readings import MeterReadings, Reading
from projections.settlement.retail import Retail
from projections.settlement.roster import MeterGroup, column, flags, rows_of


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


def customers(
    inputs: Inputs,
    standing: Participation,
    energy: Metered,
    readings: MeterReadings,
    losses: Losses,
    fmp: Ints,
    retail: Retail,
) -> Customers:
    contracts = _contracts_in_force(inputs)
    ids = sorted({*inputs.roster.customer_ids, *(contract.customer for contract in contracts)})
    row = rows_of(ids)
    meters = MeterGroup(inputs.roster, "main", row, len(ids))
    reading = readings.of(meters)
    inputs.notice("A customer's reading is negative. Its meters should carry factor -1", ids, reading.kwh < 0)
    customer_of = np.array([row[contract.customer] for contract in contracts], np.int64)
    plant_of = np.array([inputs.roster.plant_row[contract.plant] for contract in contracts], np.int64)
    live = standing.in_market[plant_of] & ~inputs.events.on_subjects(ids, "dppa_suspension")[customer_of]

    delivering = live & meters.metered[customer_of]
    kpp = _kpp(inputs, retail, ids, sum_groups(delivering, customer_of, len(ids)).sum(axis=1) > 0)
    k, share = required_k(inputs, losses, in_any_row(delivering)), column([scaled(c.share) for c in contracts])
    term = rules.delivered(energy.generated[plant_of] * delivering, share, k, kpp[customer_of])
    qkh, qm = positive(reading.kwh), sum_groups(term, customer_of, len(ids))
    qkhhc = np.minimum(qkh, qm)

    qc = _volumes(inputs, contracts, live, apportion_groups(qkhhc, term, customer_of), meters.metered[customer_of])
    rc = contract_difference(qc, column([scaled(contract.strike_price) for contract in contracts]), or_zero(fmp))
    windows = [retail.windows(customer, inputs.day) for customer in ids]
    return Customers(
        *(ids, meters.metered, reading, kpp, windows, qkh, qm, qkhhc),
        cdn=rules.market_energy_charge(qkhhc, or_zero(losses.cfmp), kpp),
        cdppa=times(qkhhc, inputs.parameter("dppa_service_charge", ids, qkhhc > 0)),
        ccl=times(qkhhc, inputs.parameter("dppa_balancing_charge", ids, qkhhc > 0)),
        cbl=times(qkh - qkhhc, _retail_prices(inputs, ids, windows, qkh > qkhhc)),
        rc=sum_groups(rc, customer_of, len(ids)),
        forwards=Forwards(contracts, customer_of, plant_of, live, term, qc, rc),
    )


def _contracts_in_force(inputs: Inputs) -> list[ForwardContractSigned]:
    day, contracts = inputs.day.day, []
    for contract in inputs.facts.records(ForwardContractSigned):
        if day in contract.validity():
            if contract.plant in inputs.roster.plant_row:
                contracts.append(contract)
            else:
                inputs.gaps.add(f"a registration of the plant of contract {contract.contract}", contract.plant, day)
    return sorted(contracts, key=lambda contract: (contract.customer, contract.contract))


def _kpp(inputs: Inputs, retail: Retail, ids: list[str], needed: Mask) -> Ints:
    found = [retail.kpp(customer, inputs.day.day) for customer in ids]
    for customer, kpp, wanted in zip(ids, found, needed, strict=True):
        if wanted and kpp is None:
            what = "parameter kpp (or voltage_kv of 22 or more, with the supplier's loss_rates of two years before)"
            inputs.gaps.add(what, customer, inputs.day.day)
    return column([kpp.value if kpp else MICRO for kpp in found])


def _volumes(inputs: Inputs, contracts: list[ForwardContractSigned], live: Mask, matched: Ints, metered: Mask) -> Ints:
    names, scheduled = [c.contract for c in contracts], flags([c.volume == "scheduled" for c in contracts])
    for row in np.flatnonzero(~metered & (~scheduled | inputs.roster.whole_market)):
        inputs.gaps.add("a main meter", contracts[row].customer, inputs.day.day)
    recorded = inputs.require("contract quantities (Qc)", names, recorded_qc(inputs, names), live & scheduled)
    return np.where(scheduled, recorded, matched) * live


def _retail_prices(inputs: Inputs, ids: list[str], windows: list[list[TariffWindowSet]], needed: Mask) -> Ints:
    prices = np.full(needed.shape, ABSENT, np.int64)
    known: dict[int, list[int]] = {}  # customers on one tariff share one list of windows
    for row, own in enumerate(windows):
        if own:
            prices[row] = known.get(id(own)) or known.setdefault(id(own), [scaled(window.price) for window in own])
    return inputs.require("a retail price (the parameter tariff, and its rows in retail_tariffs)", ids, prices, needed)

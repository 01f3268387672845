"""Forward contracts: what each delivers to its customer, and its difference (N57 Art. 16-18, 20(3), 27)."""

from dataclasses import dataclass

import numpy as np

from domain.exact import ABSENT, Ints, Mask, scaled, times
from domain.facts.direct_purchase import ForwardContractSigned
from domain.facts.published import AllocationsPublished
from domain.rules import customers as rules
from domain.rules.payments import contract_difference
from projections.settlement import missing
from projections.settlement.contracts import recorded_qc
from projections.settlement.inputs import Inputs, or_else, or_zero, rows_where
from projections.settlement.operating_day import OperatingDay
from projections.settlement.roster import column, flags, rows_of
from projections.settlement.schedule import PUBLISHED_DIFFERS


@dataclass(frozen=True)
class ContractsInForce:
    """By contract, in order of customer and then id."""

    contracts: list[ForwardContractSigned]  # each with its terms as amended by that day
    customer_of: Ints
    plant_of: Ints
    live: Mask  # it is a member, and neither the market, the plant nor the customer is suspended
    billed: Mask  # its customer's bill is worked here, and so is its term of Qm
    charged: Mask  # its difference is worked here
    allocated: Ints  # this and the next are as published, or ABSENT
    matched: Ints

    @property
    def ids(self) -> list[str]:
        return [contract.contract for contract in self.contracts]

    def having_volume(self, volume: str | None) -> Mask:
        return flags([contract.volume == volume for contract in self.contracts])


@dataclass(frozen=True)
class Forwards(ContractsInForce):
    term: Ints  # its part of Qm
    qc: Ints
    rc: Ints


def contracts_of_day(inputs: Inputs) -> list[ForwardContractSigned]:
    """Those that a charge of this ledger rests on."""
    roster = inputs.roster
    found = []
    for contract in inputs.facts.records(ForwardContractSigned):
        if inputs.day.day not in contract.validity():
            continue
        owner = roster.registry.plants.nearest(contract.plant, inputs.day.day).owner
        if not (roster.is_own(owner) or roster.bills(contract.customer)):
            continue
        if contract.plant in roster.plant_row:
            found.append(roster.registry.parameters.amended(contract, inputs.day.day))
        else:
            inputs.lacks(missing.plant_of_contract(contract.contract), contract.plant)
    return sorted(found, key=lambda contract: (contract.customer, contract.contract))


def contracts_in_force(
    day: OperatingDay, contracts: list[ForwardContractSigned], customers: list[str], billed: Mask
) -> ContractsInForce:
    inputs = day.inputs
    roster = inputs.roster
    customer_row = rows_of(customers)
    customer_of = np.array([customer_row[contract.customer] for contract in contracts], np.int64)
    plant_of = np.array([roster.plant_row[contract.plant] for contract in contracts], np.int64)
    suspended = inputs.events.on_subjects(customers, "dppa_suspension")  # Art. 27
    live = day.participation.in_market[plant_of] & ~suspended[customer_of]
    live &= roster.are_members([contract.contract for contract in contracts])
    parties = [(roster.plants[row].owner, customers[other]) for row, other in zip(plant_of, customer_of, strict=True)]

    def published(column: str) -> Ints:
        subjects = [AllocationsPublished.subject_of(contract.contract, column) for contract in contracts]
        return np.where(live, inputs.whole_kwh(AllocationsPublished, subjects), ABSENT)

    return ContractsInForce(
        contracts=contracts,
        customer_of=customer_of,
        plant_of=plant_of,
        live=live,
        billed=billed[customer_of],
        charged=flags([roster.is_own(*pair) for pair in parties]),
        allocated=published("allocated_kwh"),
        matched=published("matched_kwh"),
    )


def deliver(day: OperatingDay, forwards: ContractsInForce, k: Ints, kpp: Ints) -> Ints:
    """Each contract's term of Qm: as published, or else its share of the plant's output, less losses (Art. 16)."""
    inputs = day.inputs
    delivering = forwards.live & forwards.billed
    unpublished = delivering & (forwards.allocated == ABSENT)
    plant_metered = inputs.roster.plant_meters.metered | inputs.roster.worked
    from_meter = unpublished & plant_metered[forwards.plant_of]
    inputs.lacks_in(missing.ALLOCATED_ENERGY, forwards.ids, unpublished & ~from_meter)
    output = _output(day, forwards, from_meter)
    share = _term(inputs, forwards, "share", from_meter)
    computed = rules.delivered(output, share, k, kpp[forwards.customer_of])
    if inputs.roster.whole_market:
        differs = ~unpublished & (share > 0) & (forwards.allocated != computed)
        inputs.notice(PUBLISHED_DIFFERS.filled(name="allocated_kwh"), forwards.ids, delivering & differs)
    return or_else(forwards.allocated, computed) * delivering


def settle_differences(day: OperatingDay, forwards: ContractsInForce, term: Ints, matched: Ints, fmp: Ints) -> Forwards:
    """Art. 18. `matched` is each contract's part of its customer's Qkhhc, where that is worked here."""
    inputs = day.inputs
    owing = forwards.live & forwards.charged
    for row in rows_where(owing & forwards.having_volume(None)):
        inputs.lacks(missing.contract_term("volume"), forwards.contracts[row].contract)

    scheduled = owing & forwards.having_volume("scheduled")
    qc = scheduled * inputs.require(
        missing.CONTRACT_QUANTITIES, forwards.ids, recorded_qc(inputs, forwards.ids), scheduled
    )
    produced = owing & forwards.having_volume("produced")
    qc += produced * times(_output(day, forwards, produced), _term(inputs, forwards, "share", produced))
    by_matching = owing & forwards.having_volume("matched")
    _require_matched_energy(inputs, forwards, by_matching)
    qc += by_matching * or_else(forwards.matched, matched)

    strike_price = _term(inputs, forwards, "strike_price", owing)
    rc = contract_difference(qc, strike_price, or_zero(fmp))
    return Forwards(**vars(forwards), term=term, qc=qc, rc=rc)


def _require_matched_energy(inputs: Inputs, forwards: ContractsInForce, needed: Mask) -> None:
    """It takes the customer's meter and all of its contracts, which a plant's own ledger does not hold."""
    lacking = needed & ~forwards.billed & (forwards.matched == ABSENT)
    if inputs.roster.own_party:
        inputs.lacks_in(missing.MATCHED_ENERGY, forwards.ids, lacking)
        return
    for row in rows_where(lacking | (~forwards.billed & inputs.roster.whole_market)):
        inputs.lacks(missing.MAIN_METER, forwards.contracts[row].customer)


def _output(day: OperatingDay, forwards: ContractsInForce, needed: Mask) -> Ints:
    """Qmq⁺ of each contract's plant. Another party's plant is asked for its readings only where they are needed."""
    if not day.inputs.roster.worked.all():
        plants = np.zeros(day.metered.generated.shape, np.bool_)
        np.logical_or.at(plants, forwards.plant_of, needed)
        day.require_output(plants)
    return day.metered.generated[forwards.plant_of]


def _term(inputs: Inputs, forwards: ContractsInForce, name: str, needed: Mask) -> Ints:
    terms = [getattr(contract, name) for contract in forwards.contracts]
    values = column([ABSENT if term is None else scaled(term) for term in terms])
    for row in rows_where(needed & (values == ABSENT)):
        inputs.lacks(missing.contract_term(name), forwards.contracts[row].contract)
    return or_zero(values)

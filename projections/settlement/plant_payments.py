"""Step 9: each plant's quantities and what it is paid for them (C45 Art. 88-90)."""

from dataclasses import dataclass

import numpy as np

from domain.exact import ABSENT, Ints, in_any_row, times
from domain.rules import payments
from projections.settlement.capacity import condenser_imports
from projections.settlement.contracts import Contracts
from projections.settlement.inputs import Inputs, or_zero
from projections.settlement.metered import Metered
from projections.settlement.out_of_market import OutOfMarket
from projections.settlement.participation import Participation
from projections.settlement.schedule import NOT_COMPUTED, PriceSchedule, published_or_computed
from projections.settlement.unit_energy import UnitQuantities


@dataclass(frozen=True)
class Payments:
    """By plant, unless it says otherwise."""

    qdu: Ints
    qbp: Ints
    qcon: Ints
    qsmp: Ints
    highest_price: Ints  # the highest Pⱼ
    pb_max: Ints  # by period, or ABSENT
    rsmp: Ints
    rbp: Ints
    unit_rcon: Ints
    unit_rdu: Ints
    rc: Ints
    qsyn: Ints
    rsyn: Ints


def plant_payments(
    inputs: Inputs,
    standing: Participation,
    energy: Metered,
    unit_qdu: Ints,
    units: UnitQuantities,
    plan: PriceSchedule,
    contracts: Contracts,
    outside: OutOfMarket,
) -> Payments:
    roster, split, smp = inputs.roster, contracts.split, or_zero(plan.smp)
    qdu, qbp, qcon, qsmp = (roster.by_plant(kwh) for kwh in (unit_qdu, split.qbp, split.qcon, split.qsmp))
    qsmp = np.where(roster.bidding, qsmp, energy.generated * standing.in_market)
    highest_price = roster.highest_by_plant(units.above_cap.highest_price)
    dearest_paid = np.vstack([plan.smp[None], units.pcon * (split.qcon > 0), highest_price * (qbp > 0)]).max(axis=0)
    computed = np.where(plan.smp == ABSENT, ABSENT, dearest_paid) if roster.whole_market else None
    pb_max = published_or_computed(inputs, "pb_max", plan.published["pb_max"], computed, standing.priced)
    lowest = inputs.require_price(f"pb_min {NOT_COMPUTED}", plan.pb_min, in_any_row(unit_qdu > 0))
    highest = inputs.require_price(f"pb_max {NOT_COMPUTED}", pb_max, in_any_row(unit_qdu < 0))
    deviation_price = payments.deviation_price(unit_qdu, smp, lowest, highest)
    to_even = inputs.interpretations.halves_to_even
    rbp = payments.paid_as_bid(units.above_cap, qbp, highest_price, roster.plant_of, to_even)
    inputs.notice("Rbp is negative, as the formula of Circular 45, Art. 88(3) allows", roster.plant_ids, rbp < 0)
    qsyn = condenser_imports(inputs, energy) * outside.charged
    contract_price = inputs.parameter(
        "contract_price", roster.plant_ids, (contracts.qc > 0) | (qsyn > 0) & ~standing.bidding
    )
    return Payments(
        *(qdu, qbp, qcon, qsmp, highest_price, pb_max),
        rsmp=times(qsmp, smp, to_even),
        rbp=rbp,
        unit_rcon=payments.unit_amounts(split.qcon, units.pcon, roster.plant_of, inputs.interpretations),
        unit_rdu=payments.unit_amounts(abs(unit_qdu), deviation_price, roster.plant_of, inputs.interpretations),
        rc=payments.contract_difference(contracts.qc, contract_price, or_zero(plan.fmp), to_even),
        qsyn=qsyn,
        rsyn=times(qsyn, np.where(standing.bidding, smp, contract_price), to_even),
    )

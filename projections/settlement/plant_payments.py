"""Each plant's quantities, and what it is paid for them (C45 Art. 88, 90)."""

from dataclasses import dataclass

import numpy as np

from domain.exact import ABSENT, Ints, in_any_row, times
from domain.messages import Message
from domain.rules import payments
from projections.settlement import missing
from projections.settlement.capacity import condenser_imports
from projections.settlement.contracts import Contracts
from projections.settlement.deviation import UnitDeviation
from projections.settlement.inputs import Inputs, or_zero
from projections.settlement.operating_day import OperatingDay
from projections.settlement.schedule import Figure, PriceSchedule
from projections.settlement.unit_energy import UnitQuantities

_NEGATIVE_RBP = Message("notice.negative_rbp", "Rbp is negative, as the formula of Circular 45, Art. 88(3) allows")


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


def pay_plants(
    day: OperatingDay, prices: PriceSchedule, deviation: UnitDeviation, units: UnitQuantities, contracts: Contracts
) -> Payments:
    inputs = day.inputs
    roster = inputs.roster
    split = contracts.split
    smp = or_zero(prices.smp)
    to_even = inputs.interpretations.halves_to_even

    # Art. 88(2): a plant that does not bid is paid the market price for all that it made in the market.
    in_market_kwh = day.metered.generated * day.participation.in_market
    qsmp = np.where(roster.bidding, roster.by_plant(split.qsmp), in_market_kwh)
    rsmp = times(qsmp, smp, to_even)

    # Art. 88(3): energy offered above the cap.
    qbp = roster.by_plant(split.qbp)
    highest_price = roster.highest_by_plant(units.above_cap.highest_price)
    rbp = payments.paid_as_bid(units.above_cap, qbp, highest_price, roster.plant_of, to_even)

    # Art. 88(4)-(5): constrained-on energy.
    unit_rcon = payments.unit_amounts(split.qcon, units.pcon, roster.plant_of, inputs.interpretations)

    # Art. 88(6): deviations.
    pb_max = _dearest_price(day, prices, units.pcon * (split.qcon > 0), highest_price * (qbp > 0))
    unit_rdu = _pay_deviations(inputs, deviation.qdu, prices, pb_max)
    inputs.notice(_NEGATIVE_RBP, roster.plant_ids, rbp < 0)

    # Art. 90: the contract for differences. D23 Art. 51(1): synchronous condensers.
    qsyn = condenser_imports(day) * roster.charged
    bidding = day.participation.bidding
    at_contract_price = (contracts.qc > 0) | ((qsyn > 0) & ~bidding)
    contract_price = inputs.parameter("contract_price", roster.plant_ids, at_contract_price)
    return Payments(
        qdu=roster.by_plant(deviation.qdu),
        qbp=qbp,
        qcon=roster.by_plant(split.qcon),
        qsmp=qsmp,
        highest_price=highest_price,
        pb_max=pb_max,
        rsmp=rsmp,
        rbp=rbp,
        unit_rcon=unit_rcon,
        unit_rdu=unit_rdu,
        rc=payments.contract_difference(contracts.qc, contract_price, or_zero(prices.fmp), to_even),
        qsyn=qsyn,
        rsyn=times(qsyn, np.where(bidding, smp, contract_price), to_even),
    )


def _dearest_price(day: OperatingDay, prices: PriceSchedule, *prices_paid: Ints) -> Ints:
    """Pb_max: the highest price paid for any energy in the period."""
    dearest = np.vstack([prices.smp[None], *prices_paid]).max(axis=0)
    computed = np.where(prices.smp == ABSENT, ABSENT, dearest) if day.inputs.roster.whole_market else None
    return Figure("pb_max", prices.published["pb_max"], day.participation.priced).or_computed(day.inputs, computed)


def _pay_deviations(inputs: Inputs, qdu: Ints, prices: PriceSchedule, pb_max: Ints) -> Ints:
    pb_min = inputs.require_price(missing.published("prices", "pb_min"), prices.pb_min, in_any_row(qdu > 0))
    pb_max = inputs.require_price(missing.published("prices", "pb_max"), pb_max, in_any_row(qdu < 0))
    price = payments.deviation_price(qdu, or_zero(prices.smp), pb_min, pb_max)
    return payments.unit_amounts(abs(qdu), price, inputs.roster.plant_of, inputs.interpretations)

"""What is paid beside energy: capacity and reserve (C45 Art. 89, 94; before 2019, D23 Art. 40, 44, 48, 51(1))."""

from dataclasses import dataclass

import numpy as np

from domain.exact import MICRO, Ints, Mask, mul_div, over, positive, times
from domain.facts.registry import THERMAL
from domain.facts.series import CapacityScheduleIssued, ReservesScheduled
from domain.rules import capacity_schedule, payments, price_schedule, quantities
from domain.rules.offers import Offers
from projections.settlement.contracts import Contracts
from projections.settlement.inputs import Inputs, or_zero
from projections.settlement.metered import Metered
from projections.settlement.participation import Participation
from projections.settlement.schedule import NOT_COMPUTED, PriceSchedule, published_or_computed


@dataclass(frozen=True)
class CapacitySchedule:
    """By unit. Only the rulebook of 2012 has one."""

    constrained_kw: Ints
    stack: price_schedule.Stack | None
    paid_kw: Ints
    reserved_price: Ints


@dataclass(frozen=True)
class Capacity:
    reserve_kw: Ints  # this and the next four are by unit
    forced_out: Mask
    qdt: Ints
    rdt: Ints
    rspn: Ints
    rcan: Ints  # by plant
    schedule: CapacitySchedule | None


def capacity(
    inputs: Inputs, standing: Participation, offers: Offers, energy: Metered, plan: PriceSchedule, contracts: Contracts
) -> Capacity:
    roster, per_hour, can = inputs.roster, inputs.day.per_hour, or_zero(plan.can)
    reserve_kw = or_zero(inputs.series(ReservesScheduled, roster.unit_ids)) * standing.unit_bidding
    forced_out, nothing = _forced_out(inputs, contracts), np.zeros_like(reserve_kw)
    to_even = inputs.interpretations.halves_to_even
    rcan = times(energy.generated * standing.in_market, can, to_even)
    if inputs.rulebook.capacity == "metered":
        held = (reserve_kw > 0) & inputs.events.on_units(roster, "frequency_control") & ~forced_out
        inputs.gaps.flag("a valid bid", roster.unit_ids, inputs.day.day, held & ~offers.present)
        qdt = held * quantities.reserve_energy(offers.offered_kw, reserve_kw, energy.qmq, roster.unit_k, per_hour)
        rdt = payments.unit_amounts(qdt, can, roster.plant_of, inputs.interpretations)
        return Capacity(reserve_kw, forced_out, qdt, rdt, nothing, rcan, None)
    paid = _capacity_schedule(inputs, standing, offers, energy, reserve_kw, contracts.split.qcon)
    rcan = np.where(roster.bidding, mul_div(roster.by_plant(paid.paid_kw), can, MICRO * per_hour, to_even), rcan)
    spinning_kw = reserve_kw * roster.units_having("technology", *THERMAL) * (offers.offered_kw > 0)
    rspn = capacity_schedule.spinning_reserve(spinning_kw, or_zero(plan.smp), paid.reserved_price, per_hour, to_even)
    return Capacity(reserve_kw, forced_out, nothing, nothing, rspn, rcan, paid)


def _forced_out(inputs: Inputs, contracts: Contracts) -> Mask:
    """A forced outage of the unit itself: not of one boiler, and not a repair (D13 Art. 14(2))."""
    mask = np.zeros((len(inputs.roster.units), inputs.day.periods), np.bool_)
    for outage in contracts.outages:
        if outage.kind == "forced" and not outage.opening.boiler:
            mask[inputs.roster.unit_row[outage.opening.unit], inputs.day.touched(outage.start_s, outage.end_s)] = True
    return mask


def _capacity_schedule(
    inputs: Inputs, standing: Participation, offers: Offers, energy: Metered, reserve_kw: Ints, qcon: Ints
) -> CapacitySchedule:
    roster, per_hour, bidding = inputs.roster, inputs.day.per_hour, standing.unit_bidding
    constrained_kw, stack, computed = over(qcon, roster.unit_k) * per_hour, None, None
    if roster.whole_market:
        covered, system = (
            price_schedule.load_kw(energy.generated, roster.plant_k, plants, per_hour)
            for plants in (standing.bidding, ~roster.having("embedded", True))
        )
        load_kw = capacity_schedule.adjusted_load_kw(covered, system, constrained_kw.sum(axis=0))
        widths_kw = capacity_schedule.widths_less(offers, reserve_kw + constrained_kw) * bidding
        stack = price_schedule.stack(widths_kw, offers.prices, load_kw, roster.units_by_id)
        computed = stack.scheduled_kw + reserve_kw + constrained_kw
    published = inputs.series(CapacityScheduleIssued, roster.unit_ids)
    paid_kw = published_or_computed(inputs, "capacity_mw", published, computed, bidding, roster.unit_ids)
    paid_kw = inputs.require(f"capacity_mw {NOT_COMPUTED}", roster.unit_ids, paid_kw, bidding)
    return CapacitySchedule(constrained_kw, stack, paid_kw, capacity_schedule.reserved_price(offers))


def condenser_imports(inputs: Inputs, energy: Metered) -> Ints:
    """By plant, the energy taken from the grid to make reactive power. Only the rulebook of 2012 pays for it."""
    roster = inputs.roster
    if not inputs.rulebook.pays_condensers:
        return np.zeros_like(energy.generated)
    condensing = inputs.events.on_units(roster, "synchronous_condenser")
    each_metered = (roster.by_plant(~roster.unit_meters.metered) == 0) & (roster.by_plant(roster.installed_kw) > 0)
    by_plant = positive(-energy.main.kwh) * inputs.events.on_plants(roster, "synchronous_condenser")
    return np.where(each_metered, roster.by_plant(positive(-energy.own_main.kwh) * condensing), by_plant)

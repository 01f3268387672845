"""What is paid beside energy: capacity and reserve (C45 Art. 89, 94; before 2019, D23 Art. 40, 44, 48, 51(1))."""

from dataclasses import dataclass

import numpy as np

from domain.exact import MICRO, Ints, Mask, mul_div, over, positive, times
from domain.facts.registry import THERMAL
from domain.facts.series import CapacityScheduleIssued, ReservesScheduled
from domain.rules import capacity_schedule, payments, price_schedule, quantities
from projections.settlement import missing
from projections.settlement.contracts import Contracts
from projections.settlement.inputs import Inputs, or_zero
from projections.settlement.operating_day import OperatingDay
from projections.settlement.schedule import Figure, PriceSchedule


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


def pay_capacity(day: OperatingDay, prices: PriceSchedule, contracts: Contracts) -> Capacity:
    inputs = day.inputs
    roster = inputs.roster
    can = or_zero(prices.can)
    to_even = inputs.interpretations.halves_to_even
    reserve_kw = or_zero(inputs.series(ReservesScheduled, roster.unit_ids)) * day.participation.unit_bidding
    forced_out = _forced_out(inputs, contracts)
    nothing = np.zeros_like(reserve_kw)
    rcan = times(day.metered.generated * day.participation.in_market, can, to_even)  # Art. 89
    if inputs.rulebook.capacity == "metered":
        qdt = _reserve_energy(day, reserve_kw, forced_out)  # Art. 94
        rdt = payments.unit_amounts(qdt, can, roster.plant_of, inputs.interpretations)
        return Capacity(reserve_kw, forced_out, qdt, rdt, rspn=nothing, rcan=rcan, schedule=None)

    schedule = _schedule_capacity(day, reserve_kw, contracts.split.qcon)  # D23 Art. 40
    scheduled_rcan = mul_div(roster.by_plant(schedule.paid_kw), can, MICRO * inputs.day.per_hour, to_even)
    return Capacity(
        reserve_kw=reserve_kw,
        forced_out=forced_out,
        qdt=nothing,
        rdt=nothing,
        rspn=_pay_spinning_reserve(day, reserve_kw, prices, schedule),  # D23 Art. 48
        rcan=np.where(roster.bidding, scheduled_rcan, rcan),  # D23 Art. 44
        schedule=schedule,
    )


def _forced_out(inputs: Inputs, contracts: Contracts) -> Mask:
    """A forced outage of the unit itself: not of one boiler, and not a repair (D13 Art. 14(2))."""
    forced_out = np.zeros((len(inputs.roster.units), inputs.day.periods), np.bool_)
    for outage in contracts.outages:
        if outage.kind == "forced" and not outage.opening.boiler:
            row = inputs.roster.unit_row[outage.opening.unit]
            forced_out[row, inputs.day.touched(outage.start_s, outage.end_s)] = True
    return forced_out


def _reserve_energy(day: OperatingDay, reserve_kw: Ints, forced_out: Mask) -> Ints:
    """Qdt, for a unit that was scheduled to hold reserve and was under frequency control."""
    inputs = day.inputs
    roster = inputs.roster
    reserving = (reserve_kw > 0) & inputs.events.on_units(roster, "frequency_control") & ~forced_out
    inputs.lacks_in(missing.VALID_BID, roster.unit_ids, reserving & ~day.offers.present)
    reserve = quantities.Scheduled(reserve_kw, roster.unit_k, inputs.day.per_hour)
    return reserving * quantities.reserve_energy(reserve, day.offers.offered_kw, day.metered.qmq)


def _schedule_capacity(day: OperatingDay, reserve_kw: Ints, qcon: Ints) -> CapacitySchedule:
    inputs = day.inputs
    roster = inputs.roster
    bidding = day.participation.unit_bidding
    constrained_kw = over(qcon, roster.unit_k) * inputs.day.per_hour
    stack = _stack(day, reserve_kw, constrained_kw) if roster.whole_market else None
    computed = stack.scheduled_kw + reserve_kw + constrained_kw if stack else None
    published = inputs.series(CapacityScheduleIssued, roster.unit_ids)
    paid_kw = Figure("capacity_mw", published, bidding, roster.unit_ids).or_computed(inputs, computed)
    paid_kw = inputs.require(missing.published("capacity_schedule", "capacity_mw"), roster.unit_ids, paid_kw, bidding)
    return CapacitySchedule(constrained_kw, stack, paid_kw, capacity_schedule.reserved_price(day.offers))


def _stack(day: OperatingDay, reserve_kw: Ints, constrained_kw: Ints) -> price_schedule.Stack:
    roster = day.inputs.roster

    def load_of(plants: Mask) -> Ints:
        return price_schedule.load_kw(day.metered.generated, roster.plant_k, plants, day.inputs.day.per_hour)

    load_kw = capacity_schedule.adjusted_load_kw(
        covered_by_bids_kw=load_of(day.participation.bidding),
        system_kw=load_of(~roster.having("embedded", True)),
        constrained_kw=constrained_kw.sum(axis=0),
    )
    widths_kw = capacity_schedule.widths_less(day.offers, reserve_kw + constrained_kw)
    offered_kw = widths_kw * day.participation.unit_bidding
    return price_schedule.stack(offered_kw, day.offers.prices, load_kw, roster.units_by_id)


def _pay_spinning_reserve(
    day: OperatingDay, reserve_kw: Ints, prices: PriceSchedule, schedule: CapacitySchedule
) -> Ints:
    inputs = day.inputs
    spinning = inputs.roster.units_having("technology", *THERMAL) & (day.offers.offered_kw > 0)
    return capacity_schedule.spinning_reserve(
        reserve_kw=reserve_kw * spinning,
        smp=or_zero(prices.smp),
        reserved=schedule.reserved_price,
        per_hour=inputs.day.per_hour,
        to_even=inputs.interpretations.halves_to_even,
    )


def condenser_imports(day: OperatingDay) -> Ints:
    """By plant, the energy taken from the grid to make reactive power (D23 Art. 51(1))."""
    roster = day.inputs.roster
    events = day.inputs.events
    if not day.inputs.rulebook.pays_condensers:
        return np.zeros_like(day.metered.generated)
    by_unit = positive(-day.metered.own_main.kwh) * events.on_units(roster, "synchronous_condenser")
    by_plant = positive(-day.metered.main.kwh) * events.on_plants(roster, "synchronous_condenser")
    every_unit_metered = roster.has_units & (roster.by_plant(~roster.unit_meters.metered) == 0)
    return np.where(every_unit_metered, roster.by_plant(by_unit), by_plant)

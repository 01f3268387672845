"""Each unit's energy, less its deviation, divides into Qbp, Qcon and Qsmp (C45 Art. 86(3)-(5), D13 Art. 6)."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from domain.exact import Ints, Mask
from domain.facts.registry import SMALL_HYDRO, THERMAL
from domain.messages import Message
from domain.rules import quantities
from projections.settlement.deviation import (
    OUT_OF_MARKET,
    STARTING_OR_STOPPING,
    Grounds,
    UnitDeviation,
    on_any,
    starting_or_stopping,
)
from projections.settlement.inputs import Inputs, or_zero
from projections.settlement.operating_day import OperatingDay
from projections.settlement.schedule import PriceSchedule

_SMALL_HYDRO = Message("ground.small_hydro", "the plant is small hydro")
_NOTHING_OFFERED = Message("ground.nothing_offered", "the unit offered no MW")
_SHORT_OF_GAS = Message("ground.short_of_gas", "the plant is short of gas")


@dataclass(frozen=True)
class AboveSchedule:
    """How far each unit was ordered above the price schedule, and the level whose band prices that."""

    kwh: Ints  # X
    by_meter: Mask  # the terminal energy stands in for the curve
    elsewhere: Literal["above", "net"]
    level: Ints
    level_is: Literal["peak", "mean"]


@dataclass(frozen=True)
class UnitQuantities:
    """Everything is by unit, and before contract energy is moved into Qsmp."""

    above_cap: quantities.AboveCap
    gas_shortage: Mask  # where it zeroes Qbp and Qcon
    frequency_control: Mask
    qbp_from_net: bool  # or else from Qmq_g
    above_schedule: AboveSchedule
    no_qcon: Grounds
    pcon: Ints
    split: quantities.Split


def split_metered_energy(day: OperatingDay, deviation: UnitDeviation, prices: PriceSchedule) -> UnitQuantities:
    inputs = day.inputs
    roster = inputs.roster
    scheduled_kw = or_zero(prices.scheduled_kw)
    thermal = roster.units_having("technology", *THERMAL)
    gas_shortage = _gas_shortage(inputs)

    # Art. 86(3): scheduled energy that was offered above the cap is paid as bid.
    scheduled = quantities.Scheduled(scheduled_kw, roster.unit_k, inputs.day.per_hour)
    above_cap = quantities.above_cap(day.offers, scheduled, day.participation.unit_bidding & thermal, prices.cap)
    qbp_from_net = inputs.rulebook.contract_energy_first
    energy = deviation.net if qbp_from_net else day.metered.qmq
    qbp = np.where(gas_shortage, 0, quantities.paid_as_bid(energy, deviation.net, above_cap))

    # Art. 86(4): energy ordered above the price schedule is constrained on.
    above_schedule = _above_schedule(day, scheduled_kw)
    no_qcon = _grounds_for_no_qcon(day, gas_shortage)
    left = deviation.net - qbp
    constrained = quantities.constrained_on(above_schedule.kwh, day.metered.qmq_dc, deviation.qdu, left, roster.unit_k)
    qcon = np.where(on_any(no_qcon), 0, constrained)

    # Art. 88(5): only a thermal unit is paid above the cap for it.
    bid_price = quantities.price_at_level(day.offers, above_schedule.level)
    pcon = np.where(thermal, bid_price, np.minimum(bid_price, prices.cap))

    return UnitQuantities(
        above_cap=above_cap,
        gas_shortage=gas_shortage,
        frequency_control=inputs.events.on_units(roster, "frequency_control"),
        qbp_from_net=qbp_from_net,
        above_schedule=above_schedule,
        no_qcon=no_qcon,
        pcon=pcon,
        split=quantities.Split(qsmp=left - qcon, qbp=qbp, qcon=qcon),  # Art. 86(5)
    )


def _gas_shortage(inputs: Inputs) -> Mask:
    roster = inputs.roster
    plants = roster.having("technology", "gas") & inputs.events.on_plants(roster, "gas_shortage")
    return plants[roster.plant_of] & inputs.rulebook.gas_shortage_zeroes_qbp


def _grounds_for_no_qcon(day: OperatingDay, gas_shortage: Mask) -> Grounds:
    bidding = day.participation.unit_bidding
    small_hydro = day.inputs.roster.units_having("technology", SMALL_HYDRO)
    return {
        OUT_OF_MARKET: ~bidding,
        STARTING_OR_STOPPING: starting_or_stopping(day.inputs),
        _SMALL_HYDRO: np.broadcast_to(small_hydro, bidding.shape),
        _NOTHING_OFFERED: day.offers.offered_kw == 0,
        _SHORT_OF_GAS: gas_shortage,
    }


def _above_schedule(day: OperatingDay, scheduled_kw: Ints) -> AboveSchedule:
    """Under frequency control the set-points are not in the dispatch log (C45 Art. 86(4))."""
    inputs = day.inputs
    per_hour = inputs.day.per_hour
    interpretations = inputs.interpretations
    terminal = day.metered.terminal
    curves = day.dispatch.curves
    controlled = inputs.events.on_units(inputs.roster, "frequency_control")
    by_meter = controlled & inputs.rulebook.frequency_control_qcon_by_meter
    if interpretations.qcon == "net":
        by_curve = quantities.energy_over_schedule(day.dispatch.qdd, scheduled_kw, per_hour)
    else:
        by_curve = curves.energy_above(scheduled_kw)
    kwh = np.where(by_meter, quantities.energy_over_schedule(terminal, scheduled_kw, per_hour), by_curve)
    if interpretations.pcon == "mean":
        level = quantities.mean_level(kwh, per_hour, scheduled_kw)
    else:
        level = np.where(by_meter, quantities.mean_level(terminal, per_hour), curves.peak_level())
    return AboveSchedule(kwh, by_meter, interpretations.qcon, level, interpretations.pcon)

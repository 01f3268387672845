"""Steps 4 to 6: each unit's energy divides into Qdu, Qbp, Qcon and Qsmp (C45 Art. 86, D13 Art. 6)."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from domain.exact import MILLI, Ints, Mask, Unrounded, positive
from domain.facts.registry import SMALL_HYDRO, THERMAL
from domain.rules import quantities
from domain.rules.offers import Offers
from projections.settlement.curves import Dispatch
from projections.settlement.inputs import Inputs, or_zero
from projections.settlement.metered import Metered
from projections.settlement.schedule import PriceSchedule


@dataclass(frozen=True)
class UnitDeviation:
    measured: quantities.Deviation
    exemptions: dict[str, Mask]  # by ground
    own_qdu: Ints  # before any netting within the plant
    netted: bool
    qdu: Ints
    net: Ints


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
    no_qcon: dict[str, Mask]  # by ground
    pcon: Ints
    split: quantities.Split


def _starting_or_stopping(inputs: Inputs) -> Mask:
    roster = inputs.roster
    return roster.units_having("technology", *THERMAL) & inputs.events.on_units(roster, "startup", "shutdown")


def _any(grounds: dict[str, Mask]) -> Mask:
    found: Mask = np.logical_or.reduce(np.broadcast_arrays(*grounds.values()))
    return found


def deviated(inputs: Inputs, bidding: Mask, energy: Metered, dispatch: Dispatch) -> UnitDeviation:
    roster, rulebook = inputs.roster, inputs.rulebook
    qdd = dispatch.curves.exact_energy() if inputs.interpretations.qdd == "exact" else Unrounded(dispatch.qdd)
    run = quantities.UnitRun(energy.qmq, energy.terminal, qdd, roster.unit_k, roster.installed_kw)
    deviation = quantities.deviation(run, inputs.day.per_hour, rulebook)
    small = (roster.by_plant(roster.installed_kw) < rulebook.deviation_from_mw * MILLI)[roster.plant_of]
    exemptions = {
        "the plant is out of the market": ~bidding,
        f"the plant has under {rulebook.deviation_from_mw} MW": np.broadcast_to(small, bidding.shape),
    }
    if rulebook.deviation != "metered_with_no_allowance":
        exemptions["the unit is starting or stopping"] = _starting_or_stopping(inputs)
        exemptions["the unit is affected by another"] = inputs.events.on_units(roster, "affected")
        exemptions["the unit is under frequency control"] = inputs.events.on_units(roster, "frequency_control")
    own_qdu = np.where(_any(exemptions), 0, deviation.qdu)
    netted = inputs.interpretations.qdu == "plant"
    qdu = quantities.netted_in_plant(own_qdu, roster.plant_of, len(roster.plants)) if netted else own_qdu
    return UnitDeviation(deviation, exemptions, own_qdu, netted, qdu, np.where(bidding, energy.qmq - positive(qdu), 0))


def _above_schedule(inputs: Inputs, dispatch: Dispatch, terminal: Ints, scheduled_kw: Ints) -> AboveSchedule:
    """Under frequency control the set-points are not in the dispatch log (C45 Art. 86(4))."""
    per_hour = inputs.day.per_hour
    interpretations = inputs.interpretations
    controlled = inputs.events.on_units(inputs.roster, "frequency_control")
    by_meter = controlled & inputs.rulebook.frequency_control_qcon_by_meter
    if interpretations.qcon == "net":
        by_curve = quantities.energy_over_schedule(dispatch.qdd, scheduled_kw, per_hour)
    else:
        by_curve = dispatch.curves.energy_above(scheduled_kw)
    kwh = np.where(by_meter, quantities.energy_over_schedule(terminal, scheduled_kw, per_hour), by_curve)
    if interpretations.pcon == "mean":
        level = quantities.mean_level(kwh, per_hour, scheduled_kw)
    else:
        level = np.where(by_meter, quantities.mean_level(terminal, per_hour), dispatch.curves.peak_level())
    return AboveSchedule(kwh, by_meter, interpretations.qcon, level, interpretations.pcon)


def unit_energy(
    inputs: Inputs,
    bidding: Mask,
    offers: Offers,
    dispatch: Dispatch,
    energy: Metered,
    deviated: UnitDeviation,
    plan: PriceSchedule,
) -> UnitQuantities:
    roster, k, per_hour = inputs.roster, inputs.roster.unit_k, inputs.day.per_hour
    scheduled_kw, thermal = or_zero(plan.scheduled_kw), roster.units_having("technology", *THERMAL)
    short_of_gas = roster.having("technology", "gas") & inputs.events.on_plants(roster, "gas_shortage")
    short = short_of_gas[roster.plant_of] & inputs.rulebook.gas_shortage_zeroes_qbp
    above_cap = quantities.above_cap(offers, scheduled_kw, bidding & thermal, plan.cap, k, per_hour)
    from_net = inputs.rulebook.contract_energy_first
    qbp = np.where(short, 0, quantities.paid_as_bid(deviated.net if from_net else energy.qmq, deviated.net, above_cap))

    above_schedule = _above_schedule(inputs, dispatch, energy.terminal, scheduled_kw)
    no_qcon = {
        "the plant is out of the market": ~bidding,
        "the unit is starting or stopping": _starting_or_stopping(inputs),
        "the plant is small hydro": np.broadcast_to(roster.units_having("technology", SMALL_HYDRO), bidding.shape),
        "the unit offered no MW": offers.offered_kw == 0,
        "the plant is short of gas": short,
    }
    constrained = quantities.constrained_on(above_schedule.kwh, energy.qmq_dc, deviated.qdu, deviated.net - qbp, k)
    qcon = np.where(_any(no_qcon), 0, constrained)
    price = quantities.price_at_level(offers, above_schedule.level)
    return UnitQuantities(
        above_cap=above_cap,
        gas_shortage=short,
        frequency_control=inputs.events.on_units(roster, "frequency_control"),
        qbp_from_net=from_net,
        above_schedule=above_schedule,
        no_qcon=no_qcon,
        pcon=np.where(thermal, price, np.minimum(price, plan.cap)),  # C45 Art. 88(5)
        split=quantities.Split(deviated.net - qbp - qcon, qbp, qcon),
    )

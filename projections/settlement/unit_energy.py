"""Steps 4 to 6: each unit's energy divides into Qdu, Qbp, Qcon and Qsmp (C45 Art. 86, D13 Art. 6)."""

from dataclasses import dataclass

import numpy as np

from domain.exact import MILLI, Ints, Mask, positive
from domain.facts.registry import SMALL_HYDRO, THERMAL
from domain.rules import quantities
from domain.rules.offers import Offers
from projections.settlement.curves import Dispatch
from projections.settlement.inputs import Inputs, or_zero
from projections.settlement.metered import Metered
from projections.settlement.schedule import Schedule


@dataclass(frozen=True)
class Deviated:
    deviation: quantities.Deviation
    exemptions: dict[str, Mask]  # by ground
    qdu: Ints
    net: Ints


@dataclass(frozen=True)
class UnitEnergy:
    """Everything is by unit, and before contract energy is moved into Qsmp."""

    above_cap: quantities.AboveCap
    gas_shortage: Mask
    frequency_control: Mask
    above_schedule: Ints  # X
    peak_level: Ints
    no_qcon: dict[str, Mask]  # by ground
    pcon: Ints
    split: quantities.Split


def _starting_or_stopping(inputs: Inputs) -> Mask:
    roster = inputs.roster
    return roster.units_having("technology", *THERMAL) & inputs.events.on_units(roster, "startup", "shutdown")


def _any(grounds: dict[str, Mask]) -> Mask:
    found: Mask = np.logical_or.reduce(np.broadcast_arrays(*grounds.values()))
    return found


def deviated(inputs: Inputs, bidding: Mask, energy: Metered, qdd: Ints) -> Deviated:
    roster, rulebook = inputs.roster, inputs.rulebook
    sizes = roster.unit_k, roster.installed_kw, inputs.day.per_hour
    deviation = quantities.deviation(energy.qmq, energy.terminal, qdd, *sizes, rulebook)
    small = (roster.by_plant(roster.installed_kw) < rulebook.deviation_from_mw * MILLI)[roster.plant_of]
    exemptions = {
        "the plant is out of the market": ~bidding,
        f"the plant has under {rulebook.deviation_from_mw} MW": np.broadcast_to(small, bidding.shape),
    }
    if rulebook.deviation != "metered_with_no_allowance":
        exemptions["the unit is starting or stopping"] = _starting_or_stopping(inputs)
        exemptions["the unit is affected by another"] = inputs.events.on_units(roster, "affected")
        exemptions["the unit is under frequency control"] = inputs.events.on_units(roster, "frequency_control")
    qdu = np.where(_any(exemptions), 0, deviation.qdu)
    return Deviated(deviation, exemptions, qdu, np.where(bidding, energy.qmq - positive(qdu), 0))


def unit_energy(
    inputs: Inputs, bidding: Mask, offers: Offers, dispatch: Dispatch, energy: Metered, off: Deviated, plan: Schedule
) -> UnitEnergy:
    roster, k, per_hour = inputs.roster, inputs.roster.unit_k, inputs.day.per_hour
    scheduled_kw, thermal = or_zero(plan.scheduled_kw), roster.units_having("technology", *THERMAL)
    short = (roster.having("technology", "gas") & inputs.events.on_plants(roster, "gas_shortage"))[roster.plant_of]
    above_cap = quantities.above_cap(offers, scheduled_kw, bidding & thermal, plan.cap, k, per_hour)
    qbp = np.where(short, 0, quantities.paid_as_bid(energy.qmq, off.net, above_cap, inputs.rulebook))

    controlled = inputs.events.on_units(roster, "frequency_control")
    by_meter, meter_peak = quantities.above_schedule_by_meter(energy.terminal, scheduled_kw, per_hour)
    above_schedule = np.where(controlled, by_meter, dispatch.curves.energy_above(scheduled_kw))
    peak_level = np.where(controlled, meter_peak, dispatch.curves.peak_level())
    no_qcon = {
        "the plant is out of the market": ~bidding,
        "the unit is starting or stopping": _starting_or_stopping(inputs),
        "the plant is small hydro": np.broadcast_to(roster.units_having("technology", SMALL_HYDRO), bidding.shape),
        "the unit offered no MW": offers.offered_kw == 0,
        "the plant is short of gas": short,
    }
    qcon = np.where(
        _any(no_qcon), 0, quantities.constrained_on(above_schedule, energy.qmq_dc, off.qdu, off.net - qbp, k)
    )
    price = quantities.price_at_level(offers, peak_level)
    pcon = np.where(thermal, price, np.minimum(price, plan.cap))  # C45 Art. 88(5)
    split = quantities.Split(off.net - qbp - qcon, qbp, qcon)
    return UnitEnergy(above_cap, short, controlled, above_schedule, peak_level, no_qcon, pcon, split)

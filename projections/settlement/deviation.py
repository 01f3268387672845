"""Qdu: the energy by which each unit strayed from its dispatch orders (C45 Art. 86(2), D13 Art. 6)."""

from dataclasses import dataclass

import numpy as np

from domain.exact import MILLI, Ints, Mask, Unrounded, positive
from domain.facts.registry import THERMAL
from domain.messages import Message
from domain.rules import quantities
from projections.settlement.inputs import Inputs
from projections.settlement.operating_day import OperatingDay

Grounds = dict[Message, Mask]
"""Each reason for which a quantity is zero, and the units and periods in which it holds."""

OUT_OF_MARKET = Message("ground.out_of_market", "the plant is out of the market")
STARTING_OR_STOPPING = Message("ground.starting_or_stopping", "the unit is starting or stopping")
_SMALL_PLANT = Message("ground.small_plant", "the plant has under {mw} MW")
_AFFECTED = Message("ground.affected", "the unit is affected by another")
_FREQUENCY_CONTROL = Message("ground.frequency_control", "the unit is under frequency control")


@dataclass(frozen=True)
class UnitDeviation:
    measured: quantities.Deviation
    exemptions: Grounds
    own_qdu: Ints  # before any netting within the plant
    netted: bool
    qdu: Ints
    net: Ints  # Net_g: the metered energy that is left once a surplus is taken out


def deviate_from_dispatch(day: OperatingDay) -> UnitDeviation:
    inputs = day.inputs
    roster = inputs.roster
    measured = quantities.deviation(_unit_run(day), inputs.day.per_hour, inputs.rulebook)
    exemptions = _exemptions(day)
    own_qdu = np.where(on_any(exemptions), 0, measured.qdu)
    netted = inputs.interpretations.qdu == "plant"  # C16 Art. 88(2)
    qdu = quantities.netted_in_plant(own_qdu, roster.plant_of, len(roster.plants)) if netted else own_qdu
    net = np.where(day.participation.unit_bidding, day.metered.qmq - positive(qdu), 0)
    return UnitDeviation(measured, exemptions, own_qdu, netted, qdu, net)


def _unit_run(day: OperatingDay) -> quantities.UnitRun:
    unrounded = day.inputs.interpretations.qdd == "exact"
    return quantities.UnitRun(
        qmq=day.metered.qmq,
        terminal=day.metered.terminal,
        qdd=day.dispatch.curves.exact_energy() if unrounded else Unrounded(day.dispatch.qdd),
        k=day.inputs.roster.unit_k,
        installed_kw=day.inputs.roster.installed_kw,
    )


def _exemptions(day: OperatingDay) -> Grounds:
    inputs = day.inputs
    roster = inputs.roster
    bidding = day.participation.unit_bidding
    least_mw = inputs.rulebook.deviation_from_mw  # C29 Art. 93(1)(c)
    small_plant = roster.by_plant(roster.installed_kw) < least_mw * MILLI
    exemptions = {
        OUT_OF_MARKET: ~bidding,
        _SMALL_PLANT.filled(mw=least_mw): np.broadcast_to(small_plant[roster.plant_of], bidding.shape),
    }
    if inputs.rulebook.deviation != "metered_with_no_allowance":
        exemptions[STARTING_OR_STOPPING] = starting_or_stopping(inputs)
        exemptions[_AFFECTED] = inputs.events.on_units(roster, "affected")
        exemptions[_FREQUENCY_CONTROL] = inputs.events.on_units(roster, "frequency_control")
    return exemptions


def starting_or_stopping(inputs: Inputs) -> Mask:
    thermal = inputs.roster.units_having("technology", *THERMAL)
    return thermal & inputs.events.on_units(inputs.roster, "startup", "shutdown")


def on_any(grounds: Grounds) -> Mask:
    found: Mask = np.logical_or.reduce(np.broadcast_arrays(*grounds.values()))
    return found

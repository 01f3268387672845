"""Step 1: the energy of each plant, and each unit's part of it (C45 Art. 76, D13 Art. 4-5)."""

from dataclasses import dataclass

import numpy as np

from domain.exact import ABSENT, Ints, Mask, over, positive
from domain.facts.series import HourAheadScheduleIssued
from domain.rules import metering
from domain.rules.unit_shares import UnitShares, unit_shares
from projections.settlement.inputs import Inputs, or_zero
from projections.settlement.readings import MeterReadings, Reading

WEIGHTS = ("its own main reading", "its terminal reading", "hour_ahead_mw", "Qdd", "installed MW")


@dataclass(frozen=True)
class Metered:
    main: Reading  # by plant: Qmq, which can be negative
    generated: Ints  # by plant: Qmq⁺
    steam: Reading  # by plant
    own_main: Reading  # from here on, by unit
    terminal_meter: Reading
    with_steam: Ints
    weights: Ints
    weighted_by: Ints  # by plant: an index into WEIGHTS
    shares: UnitShares
    qmq: Ints
    qmq_dc: Ints
    terminal: Ints  # T
    estimated: Mask  # by plant
    complete: Mask  # by plant: no reading that its units' figures rest on is missing


def meter_plants(inputs: Inputs, readings: MeterReadings, qdd: Ints) -> Metered:
    roster, plant_of = inputs.roster, inputs.roster.plant_of
    for row in np.flatnonzero(~roster.plant_meters.metered & ~roster.wired):
        inputs.gaps.add("a main meter", roster.plant_ids[row], inputs.day.day)
    by_unit = roster.bidding | inputs.events.on_plants(roster, "test")
    main, own_main = readings.of(roster.plant_meters), readings.of(roster.unit_meters)
    steam, terminal_meter = (
        readings.of(roster.steam_meters, by_unit),
        readings.of(roster.terminal_meters, by_unit[plant_of]),
    )
    with_steam = _with_steam(inputs, terminal_meter.kwh, steam.kwh)
    candidates = [
        (positive(own_main.kwh), own_main.known),
        (positive(with_steam), terminal_meter.known),
        _hour_ahead(inputs),
        (qdd, np.ones(qdd.shape, np.bool_)),
        (np.broadcast_to(roster.installed_kw, qdd.shape), np.ones(qdd.shape, np.bool_)),
    ]
    weighted_by = metering.first_usable(candidates, plant_of, len(roster.plants))
    weights = np.choose(weighted_by[plant_of], [values for values, _ in candidates])
    shares = unit_shares(positive(main.kwh), weights, plant_of, inputs.interpretations.remainder)
    qmq = shares.kwh
    qmq_dc = over(qmq, roster.unit_k)
    terminal = np.where(roster.terminal_meters.metered, positive(with_steam), qmq_dc)
    estimated = main.estimated | by_unit & (steam.estimated | (roster.by_plant(terminal_meter.estimated) > 0))
    lacking = roster.by_plant(roster.terminal_meters.metered & ~terminal_meter.known) > 0
    complete = main.known & ~lacking & (steam.known | ~roster.steam_meters.metered)
    inputs.notice("A plant took more than it gave; the negative Qmq is not settled", roster.plant_ids, main.kwh < 0)
    by_plant = main, positive(main.kwh), steam
    return Metered(
        *by_plant,
        own_main,
        terminal_meter,
        with_steam,
        weights,
        weighted_by,
        shares,
        qmq,
        qmq_dc,
        terminal,
        estimated,
        complete,
    )


def _with_steam(inputs: Inputs, terminal: Ints, steam: Ints) -> Ints:
    roster = inputs.roster
    turbines = np.flatnonzero(roster.terminal_meters.metered & roster.steam_meters.metered[roster.plant_of])
    if not len(turbines):
        return terminal
    combined_s, shared = inputs.events.seconds_outside(roster, "single_cycle"), terminal.copy()
    shared[turbines] = metering.with_steam(terminal[turbines], steam, combined_s[turbines], roster.plant_of[turbines])
    return shared


def _hour_ahead(inputs: Inputs) -> tuple[Ints, Mask]:
    """It stands in for Qdd where a unit of the plant is under frequency control (D13 Art. 5(5))."""
    roster = inputs.roster
    controlled = inputs.events.on_plants(roster, "frequency_control")[roster.plant_of]
    if not controlled.any():
        return np.zeros(controlled.shape, np.int64), controlled
    planned_kw = inputs.series(HourAheadScheduleIssued, roster.unit_ids)
    return or_zero(planned_kw), controlled & (planned_kw != ABSENT)

"""The metered energy of each plant, and each unit's part of it (C45 Art. 76, D13 Art. 4-5)."""

from dataclasses import dataclass

import numpy as np

from domain.exact import ABSENT, Ints, Mask, over, positive
from domain.facts.series import HourAheadScheduleIssued
from domain.messages import Message
from domain.rules import metering
from domain.rules.metering import Weights
from domain.rules.unit_shares import UnitShares, unit_shares
from projections.settlement import missing
from projections.settlement.inputs import Inputs, or_zero, rows_where
from projections.settlement.readings import MeterReadings, Reading

WEIGHTS = (
    Message("weight.own_main", "its own main reading"),
    Message("weight.terminal", "its terminal reading"),
    "hour_ahead_mw",
    "Qdd",
    Message("weight.installed", "installed MW"),
)
"""What a plant's energy may be shared among its units by, the best first."""

_NEGATIVE = Message("notice.plant_negative", "A plant took more than it gave; the negative Qmq is not settled")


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

    @property
    def weighted_by_installed(self) -> Mask:
        """By plant: nothing says which of its units made the energy."""
        guessed: Mask = self.weighted_by == len(WEIGHTS) - 1
        return guessed


def meter_plants(inputs: Inputs, readings: MeterReadings, qdd: Ints) -> Metered:
    roster = inputs.roster
    plant_of = roster.plant_of
    for row in rows_where(roster.worked & ~roster.plant_meters.metered & ~roster.wired):
        inputs.lacks(missing.MAIN_METER, roster.plant_ids[row])

    # D13 Art. 4: the plant's energy is that of its main meters.
    main = readings.of(roster.plant_meters, roster.worked)
    generated = positive(main.kwh)
    inputs.notice(_NEGATIVE, roster.plant_ids, main.kwh < 0)

    # D13 Art. 5: it is shared among the units by the best measure that all of them have.
    settled_by_unit = roster.bidding | (inputs.events.on_plants(roster, "test") & roster.worked)
    own_main = readings.of(roster.unit_meters)
    steam = readings.of(roster.steam_meters, settled_by_unit)
    terminal_meter = readings.of(roster.terminal_meters, settled_by_unit[plant_of])
    with_steam = _with_steam(inputs, terminal_meter.kwh, steam.kwh)
    always = np.ones(qdd.shape, np.bool_)
    candidates = [
        Weights(positive(own_main.kwh), own_main.known),
        Weights(positive(with_steam), terminal_meter.known),
        _hour_ahead(inputs),
        Weights(qdd, always),
        Weights(np.broadcast_to(roster.installed_kw, qdd.shape), always),
    ]
    weighted_by = metering.first_usable(candidates, plant_of, len(roster.plants))
    weights = np.choose(weighted_by[plant_of], [candidate.values for candidate in candidates])
    shares = unit_shares(generated, weights, plant_of, inputs.interpretations.remainder)
    qmq_dc = over(shares.kwh, roster.unit_k)

    units_estimated = steam.estimated | (roster.by_plant(terminal_meter.estimated) > 0)
    terminal_unread = roster.by_plant(terminal_meter.meters.metered & ~terminal_meter.known) > 0
    steam_unread = steam.meters.metered & ~steam.known
    return Metered(
        main=main,
        generated=generated,
        steam=steam,
        own_main=own_main,
        terminal_meter=terminal_meter,
        with_steam=with_steam,
        weights=weights,
        weighted_by=weighted_by,
        shares=shares,
        qmq=shares.kwh,
        qmq_dc=qmq_dc,
        terminal=np.where(terminal_meter.meters.metered, positive(with_steam), qmq_dc),
        estimated=main.estimated | (settled_by_unit & units_estimated),
        complete=main.known & ~terminal_unread & ~steam_unread,
    )


def _with_steam(inputs: Inputs, terminal: Ints, steam: Ints) -> Ints:
    """D13 Art. 5(6)."""
    roster = inputs.roster
    turbines = rows_where(roster.terminal_meters.metered & roster.steam_meters.metered[roster.plant_of])
    if not turbines:
        return terminal
    combined_s = inputs.events.seconds_outside(roster, "single_cycle")
    shared = terminal.copy()
    shared[turbines] = metering.with_steam(terminal[turbines], steam, combined_s[turbines], roster.plant_of[turbines])
    return shared


def _hour_ahead(inputs: Inputs) -> Weights:
    """It stands in for Qdd where a unit of the plant is under frequency control (D13 Art. 5(5))."""
    roster = inputs.roster
    controlled = inputs.events.on_plants(roster, "frequency_control")[roster.plant_of]
    if not controlled.any():
        return Weights(np.zeros(controlled.shape, np.int64), controlled)
    planned_kw = inputs.series(HourAheadScheduleIssued, roster.unit_ids)
    return Weights(or_zero(planned_kw), controlled & (planned_kw != ABSENT))

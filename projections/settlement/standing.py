"""Step 3: who is in the market in each period (C45 Art. 97-100)."""

from dataclasses import dataclass

import numpy as np

from domain.exact import Mask
from domain.facts.operations import OperatingEventLogged
from domain.facts.registry import PlantRegistered
from domain.market_time import DAY_S
from domain.rulebooks import Rulebook
from projections.settlement.inputs import Inputs


@dataclass(frozen=True)
class Standing:
    priced: Mask  # by period
    in_market: Mask  # by plant
    bidding: Mask  # by plant: in the market, and settled unit by unit
    unit_bidding: Mask


def stops_market(event: OperatingEventLogged, rulebook: Rulebook) -> bool:
    """Before 2019 an intervention of under 24 hours was settled as usual (D23 Art. 41, 46)."""
    start_s, end_s = event.window_s()
    return event.kind == "suspension" or rulebook.short_intervention_stops_market or end_s - start_s >= DAY_S


def takes_out(kind: str, plant: PlantRegistered, rulebook: Rulebook) -> bool:
    """Whether an event on the plant, or on one of its units, takes it out of the market."""
    if plant.participation == "dppa":
        return kind == "dppa_suspension"
    if kind == "above_declared" and plant.technology != "hydro":
        return False
    return kind in rulebook.leaves_market or (plant.contract == "buyers" and kind in rulebook.leaves_market_if_buyers)


def standing(inputs: Inputs) -> Standing:
    roster, events, rulebook = inputs.roster, inputs.events, inputs.rulebook
    priced = np.ones(inputs.day.periods, np.bool_)
    for event in events.of("intervention", "suspension"):
        if stops_market(event, rulebook):
            priced[events.touched(event)] = False
    in_market = priced & ~roster.having("participation", "indirect")
    for event in events.of(*rulebook.leaves_market, *rulebook.leaves_market_if_buyers, "dppa_suspension"):
        own = roster.plant_of_subject.get(event.subject)
        if own is not None and takes_out(event.kind, roster.plants[own], rulebook):
            in_market[own, events.touched(event)] = False
    bidding = in_market & roster.bidding
    for row in np.flatnonzero(bidding.any(axis=1) & ~np.isin(np.arange(len(roster.plants)), roster.plant_of)).tolist():
        inputs.gaps.add("the units of a plant that bids", roster.plant_ids[row], inputs.day.day)
    return Standing(priced, in_market, bidding, bidding[roster.plant_of])

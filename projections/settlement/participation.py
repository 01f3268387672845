"""Step 3: who is in the market in each period (C45 Art. 97-100)."""

from dataclasses import dataclass

import numpy as np

from domain.exact import Mask
from domain.facts.operations import OperatingEventLogged
from domain.facts.registry import PlantRegistered
from domain.market_time import DAY_S, ONE_DAY, Span
from domain.rulebooks import Rulebook
from projections.settlement.inputs import Inputs


@dataclass(frozen=True)
class Participation:
    priced: Mask  # by period
    in_market: Mask  # by plant
    bidding: Mask  # by plant: in the market, and settled unit by unit
    unit_bidding: Mask


def counted_as_one(event: OperatingEventLogged, inputs: Inputs) -> list[OperatingEventLogged]:
    """An intervention with those that touch or overlap it, in time order (D23 Art. 41, 46)."""
    if event.kind != "intervention" or not inputs.rulebook.touching_interventions_are_one:
        return [event]
    around = Span(inputs.day.day - ONE_DAY, inputs.day.day + ONE_DAY)  # a run that leaves these days is long enough
    run: list[OperatingEventLogged] = []
    for other in sorted(inputs.events.log.during(around, "intervention"), key=lambda other: other.start):
        if run and other.window_s()[0] > _end_s(run):
            if event in run:
                break
            run = []
        run.append(other)
    return run


def _end_s(events: list[OperatingEventLogged]) -> int:
    return max(event.window_s()[1] for event in events)


def stops_market(event: OperatingEventLogged, inputs: Inputs) -> bool:
    """Before 2019 an intervention of under 24 hours was settled as usual (D23 Art. 41, 46)."""
    if event.kind == "suspension" or inputs.rulebook.short_intervention_stops_market:
        return True
    run = counted_as_one(event, inputs)
    return _end_s(run) - run[0].window_s()[0] >= DAY_S


def takes_out(kind: str, plant: PlantRegistered, rulebook: Rulebook) -> bool:
    """Whether an event on the plant, or on one of its units, takes it out of the market."""
    if plant.participation == "dppa":
        return kind == "dppa_suspension"
    if kind == "above_declared" and plant.technology != "hydro":
        return False
    return kind in rulebook.leaves_market or (plant.contract == "buyers" and kind in rulebook.leaves_market_if_buyers)


def standing(inputs: Inputs) -> Participation:
    roster, events, rulebook = inputs.roster, inputs.events, inputs.rulebook
    for event in events.without_end():
        message = f"Event {event.event} ({event.kind}) began at {event.start} and has no end, so it is still running"
        inputs.notices.add(message, event.subject, inputs.day.day)
    priced = np.ones(inputs.day.periods, np.bool_)
    for event in events.of("intervention", "suspension"):
        if stops_market(event, inputs):
            priced[events.touched(event)] = False
    in_market = priced & ~roster.having("participation", "indirect")
    for event in events.of(*rulebook.leaves_market, *rulebook.leaves_market_if_buyers, "dppa_suspension"):
        own = roster.plant_of_subject.get(event.subject)
        if own is not None and takes_out(event.kind, roster.plants[own], rulebook):
            in_market[own, events.touched(event)] = False
    bidding = in_market & roster.bidding
    for row in np.flatnonzero(bidding.any(axis=1) & ~np.isin(np.arange(len(roster.plants)), roster.plant_of)).tolist():
        inputs.gaps.add("the units of a plant that bids", roster.plant_ids[row], inputs.day.day)
    return Participation(priced, in_market, bidding, bidding[roster.plant_of])

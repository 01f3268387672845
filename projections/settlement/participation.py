"""Who is in the market in each period (C45 Art. 97-100)."""

from dataclasses import dataclass

import numpy as np

from domain.exact import Mask
from domain.facts.operations import OperatingEventLogged
from domain.facts.registry import PlantRegistered
from domain.market_time import DAY_S, ONE_DAY, Span
from domain.messages import Message
from domain.rulebooks import Rulebook
from projections.settlement import missing
from projections.settlement.inputs import Inputs, rows_where

_ENDLESS_EVENT = Message(
    "notice.endless_event", "Event {event} ({kind}) began at {start} and has no end, so it is still running"
)


@dataclass(frozen=True)
class Participation:
    priced: Mask  # by period: the market runs, and so has prices
    in_market: Mask  # by plant
    bidding: Mask  # by plant: in the market, and settled unit by unit
    unit_bidding: Mask


def find_participation(inputs: Inputs) -> Participation:
    roster = inputs.roster
    for event in inputs.events.without_end():
        inputs.notice_day(_ENDLESS_EVENT.filled(event=event.event, kind=event.kind, start=event.start), event.subject)
    priced = _priced_periods(inputs)  # Art. 99-100
    in_market = _plants_in_market(inputs, priced)  # Art. 97-98
    bidding = in_market & roster.bidding
    for row in rows_where(bidding & ~roster.has_units):
        inputs.lacks(missing.UNITS, roster.plant_ids[row])
    return Participation(priced, in_market, bidding, bidding[roster.plant_of])


def _priced_periods(inputs: Inputs) -> Mask:
    priced = np.ones(inputs.day.periods, np.bool_)
    for event in inputs.events.of("intervention", "suspension"):
        if stops_market(event, inputs):
            priced[inputs.events.touched(event)] = False
    return priced


def _plants_in_market(inputs: Inputs, priced: Mask) -> Mask:
    roster = inputs.roster
    rulebook = inputs.rulebook
    in_market = priced & ~roster.having("participation", "indirect")
    for event in inputs.events.of(*rulebook.leaves_market, *rulebook.leaves_market_if_buyers, "dppa_suspension"):
        row = roster.plant_of_subject.get(event.subject)
        if row is not None and takes_out(event.kind, roster.plants[row], rulebook):
            in_market[row, inputs.events.touched(event)] = False
    return in_market


def takes_out(kind: str, plant: PlantRegistered, rulebook: Rulebook) -> bool:
    """Whether an event on the plant, or on one of its units, takes it out of the market."""
    if plant.participation == "dppa":
        return kind == "dppa_suspension"
    if kind == "above_declared" and plant.technology != "hydro":
        return False
    if plant.contract == "buyers" and kind in rulebook.leaves_market_if_buyers:
        return True
    return kind in rulebook.leaves_market


def stops_market(event: OperatingEventLogged, inputs: Inputs) -> bool:
    """Before 2019 an intervention of under 24 hours was settled as usual (D23 Art. 41, 46)."""
    if event.kind == "suspension" or inputs.rulebook.short_intervention_stops_market:
        return True
    run = counted_as_one(event, inputs)
    return _end_s(run) - run[0].window_s()[0] >= DAY_S


def counted_as_one(event: OperatingEventLogged, inputs: Inputs) -> list[OperatingEventLogged]:
    """An intervention with those that touch or overlap it, in time order (D23 Art. 41, 46)."""
    if event.kind != "intervention" or not inputs.rulebook.touching_interventions_are_one:
        return [event]
    today = inputs.day.day
    around = Span(today - ONE_DAY, today + ONE_DAY)  # a run that leaves these days is long enough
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

"""Reads all that a run needs, and names every fact that is missing."""

from typing import NamedTuple

from domain.errors import MissingFacts
from domain.exact import ABSENT
from domain.messages import Message
from domain.rules.offers import Offers
from domain.scheduling.problem import Problem
from domain.scheduling.runs import Run
from projections.facts.in_force import Facts
from projections.scheduling.fleet import bids_in_force, fleet_of, subjects_of
from projections.scheduling.horizon import Horizon, parameter
from projections.scheduling.network import grid_of, groups_of
from projections.scheduling.operation import operation_of


class Inputs(NamedTuple):
    problem: Problem
    offers: Offers  # the bids in force, with where each came from
    horizon: Horizon


def read_inputs(facts: Facts, run: Run, outages_since: Facts | None = None) -> Inputs:
    """For a what-if, a unit offers nothing in an outage that is not in `outages_since`."""
    horizon = Horizon(facts, run)
    parameters = horizon.registry.parameters
    for day in horizon.columns:
        if parameters.text("whole_market", day.day) != "yes":
            whole = Message("schedule.whole_market", "parameter whole_market = yes, since a schedule needs every bid")
            horizon.gaps.add(whole, day=day.day)
    subjects = subjects_of(horizon)
    if not subjects.ids:
        message = Message("schedule.nothing", "On {day} there is no unit and no fixed output to schedule.")
        raise MissingFacts(message.filled(day=run.day))
    caps = horizon.dated(lambda day: [ABSENT if (cap := parameters.number("price_cap", day)) is None else cap])
    offers = bids_in_force(horizon, subjects, outages_since)
    grid = grid_of(horizon)
    fleet = fleet_of(horizon, subjects, offers, grid.regions)
    groups = groups_of(horizon, fleet, grid)
    problem = Problem(
        run=run,
        periods=horizon.periods,
        period_minutes=horizon.first_day.period_minutes,
        price_cap=horizon.require(parameter("price_cap"), [""], caps)[0],
        fleet=fleet,
        operation=operation_of(horizon, fleet, offers, groups),
        grid=grid,
        groups=groups,
    )
    horizon.gaps.refuse(Message("schedule.doing", "work out {run}", run=run.name()))
    return Inputs(problem, offers, horizon)

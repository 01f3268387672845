"""Reads all that a simulation needs, and names every fact that is missing."""

from datetime import date
from typing import NamedTuple

from domain.errors import MissingFacts
from domain.exact import ABSENT, MICRO
from domain.market_time import TradingDay
from domain.messages import Message
from domain.planning.keys import week_of
from domain.rules.offers import Offers
from domain.scheduling.runs import Run
from domain.water.blocks import minutes_in_blocks
from domain.water.problem import SHORTAGE_COST, Problem, Week
from domain.water.runs import Outlook, Settings, check_settings
from projections.facts.in_force import Facts
from projections.facts.registry import Registry
from projections.findings import Findings
from projections.scheduling.fleet import fleet_of, subjects_of
from projections.scheduling.horizon import Horizon, parameter, trading_day_of
from projections.scheduling.network import grid_of, groups_of
from projections.scheduling.solver.highs import Watch
from projections.water.network import network_of
from projections.water.rivers import RiverBook
from projections.water.sources import SourceBook


class Inputs(NamedTuple):
    problem: Problem
    notices: Findings


class _WholeWeek(Horizon):
    def _days_covered(self) -> dict[TradingDay, list[int]]:
        days = (trading_day_of(self.registry, day) for day in week_of(self.run.day))
        return {day: list(range(day.periods)) for day in days}


def read_inputs(facts: Facts, outlook: Outlook, settings: Settings, watch: Watch) -> Inputs:
    check_settings(outlook, settings)
    reader = _Reader(facts, outlook, settings)
    weeks = []
    for week in range(settings.weeks):
        watch.seconds_left()
        watch.progress(Message("water.reading", "Reading the week of {monday}", monday=outlook.monday(week)))
        weeks.append(reader.week(week))
    reservoirs = reader.rivers.reservoirs(outlook.monday(0))
    reader.gaps.refuse(Message("schedule.doing", "work out {run}", run=outlook.name()))
    return Inputs(Problem(outlook, settings, reservoirs, weeks), reader.notices)


class _Reader:
    def __init__(self, facts: Facts, outlook: Outlook, settings: Settings) -> None:
        self.facts = facts
        self.outlook = outlook
        self.registry = Registry(facts)
        self.gaps = Findings()
        self.notices = Findings()
        mondays = [outlook.monday(week) for week in range(settings.weeks)]
        self.rivers = RiverBook(facts, self.registry, mondays, self.gaps)
        self.sources = SourceBook(facts, self.rivers)
        self.repeated = {settings.inputs_of(settings.weeks + added) for added in range(settings.extra_weeks)}

    def week(self, week: int) -> Week:
        monday = self.outlook.monday(week)
        horizon = _WholeWeek(self.facts, Run(day=monday), self.registry)
        horizon.gaps = self.gaps
        horizon.notices = self.notices
        if not self.registry.whole_market(monday):
            whole = Message("water.whole_market", "parameter whole_market = yes, since a simulation needs every plant")
            self.gaps.add(whole, day=monday)
        subjects = subjects_of(horizon)
        if not subjects.ids:
            message = Message("schedule.nothing", "On {day} there is no unit and no fixed output to schedule.")
            raise MissingFacts(message.filled(day=monday))
        grid = grid_of(horizon)
        fleet = fleet_of(horizon, subjects, Offers.none(*subjects.bidding.shape), grid.regions)
        load_kw = grid.load_kw.sum(axis=0)
        minutes = minutes_in_blocks(load_kw, horizon.across(lambda day: [day.period_minutes]))
        sources = self.sources.week(horizon, fleet, grid, minutes)
        shortage_cost = self.registry.parameters.number("shortage_cost", monday)
        caps = horizon.dated(lambda day: [self._price_cap(day)])
        return Week(
            monday=monday,
            periods=list(horizon.periods),
            minutes=minutes,
            unfixed_load_kw=load_kw - fleet.fixed_kw.sum(axis=0),
            price_cap=horizon.require(parameter("price_cap"), [""], caps)[0],
            shortage_cost=SHORTAGE_COST * MICRO if shortage_cost is None else shortage_cost,
            sources=sources,
            network=network_of(horizon, grid, groups_of(horizon, fleet, grid), sources, minutes),
            rivers=self.rivers.week(monday, is_repeated=week in self.repeated),
        )

    def _price_cap(self, day: date) -> int:
        """Only a year's own days get an expected SMP."""
        if self.outlook.ahead != "year" or day not in self.outlook.span:
            return 0
        cap = self.registry.parameters.number("price_cap", day)
        return ABSENT if cap is None else cap

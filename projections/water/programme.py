"""The linear programme of one week (C16 App. I Art. 18(5)-(6)), in GWh, millions of m³ and billions of đồng."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from domain.exact import ABSENT, MICRO, MILLI, Ints
from domain.scheduling.arithmetic import loss_parts
from domain.scheduling.problem import Limits
from domain.water.blocks import BLOCK_MINUTES
from domain.water.problem import NO_PLANT, Week
from domain.water.simulation import ShortfallKind
from projections.scheduling.solver.linear import NONE, Builder, Floats, values_at

KW_MINUTES = 60 * MICRO  # in a GWh
M3 = MICRO  # in the programme's unit of water
DONG = 10**9  # in its unit of money
PRICE = DONG / MICRO  # đ/kWh, or đ/m³, in its unit of price


class Path(NamedTuple):
    """The part of a line's flow that goes one way at one loss rate."""

    line: int
    direction: int
    loss_rate: float
    columns: Ints


class Slack(NamedTuple):
    kind: ShortfallKind
    names: list[str]
    columns: Ints  # a row for each name


class WeekProgramme:
    """Its first rows are the reservoirs' balances, whose right side is the water at hand: storage and inflow."""

    def __init__(self, week: Week, plants: list[str]) -> None:
        self.week = week
        self.paths: list[Path] = []
        self.slacks: list[Slack] = []
        self._shortage_cost = week.shortage_cost / MICRO / PRICE
        self._builder = Builder()
        self._water = self._builder.rows(np.ones(len(plants), np.bool_), 0, 0)
        self._add_balances()
        self._add_sources()
        self._add_lines()
        self._add_water(plants)
        self._add_groups("group", week.network.power)
        self._add_groups("energy", week.network.energy)
        self.future = self._builder.columns(np.ones(1, np.bool_), cost=1)
        self.linear = self._builder.built()

    def outputs(self, values: Floats) -> Floats:
        """By source and block."""
        dispatched, fixed = np.split(values_at(values, self.output)[self._class_of] * self._shares, 2)
        return np.asarray(dispatched + fixed)

    def _add_balances(self) -> None:
        load = self.week.network.load / KW_MINUTES
        everywhere = np.ones(load.shape, np.bool_)
        self.balances = self._builder.rows(everywhere, load, load)
        self.shortage = self._builder.columns(everywhere, load, self._shortage_cost)
        self._builder.enter(self.balances, self.shortage)

    def _add_sources(self) -> None:
        """Sources that are alike share one column, pro rata. Otherwise a solver would idle one twin for the other."""
        sources = self.week.sources
        most = np.concatenate([sources.most, sources.fixed]) / KW_MINUTES
        traits = np.tile(np.c_[sources.region, sources.reservoir, self.week.network.source_factors.T], (2, 1))
        cost = np.r_[sources.cost, np.zeros_like(sources.cost)]
        classes, class_of = np.unique(np.c_[cost, traits], axis=0, return_inverse=True)
        self._class_of = class_of.ravel()
        upper = np.zeros((len(classes), most.shape[1]))
        np.add.at(upper, self._class_of, most)
        self._shares = np.divide(most, upper[self._class_of], out=np.zeros_like(most), where=most > 0)
        self._reservoir = classes[:, 2]
        self._factors = classes[:, 3:].T / MICRO
        self.output = self._builder.columns(upper > 0, upper, classes[:, :1] / MICRO / PRICE)
        self._builder.enter(self.balances[classes[:, 1]], self.output)

    def _add_lines(self) -> None:
        network = self.week.network
        for row, line in enumerate(network.lines):
            for direction, limit in ((1, network.forward[row]), (-1, network.reverse[row])):
                sender, receiver = (line.sender, line.receiver)[::direction]
                for start_kw, end_kw, rate in loss_parts(line):
                    start = start_kw * BLOCK_MINUTES
                    room = (np.clip(limit, start, end_kw * BLOCK_MINUTES) - start) / KW_MINUTES
                    columns = self._builder.columns(room > 0, room)
                    self._builder.enter(self.balances[sender], columns, -1)
                    self._builder.enter(self.balances[receiver], columns, 1 - rate / MICRO)
                    self.paths.append(Path(row, direction, rate / MICRO, columns))

    def _add_water(self, plants: list[str]) -> None:
        builder = self._builder
        rivers = self.week.rivers
        everywhere = np.ones(len(plants), np.bool_)
        worth = np.array(rivers.rho()) * self._shortage_cost
        self.storage = builder.columns(everywhere, rivers.highest_m3 / M3)
        self.spill = builder.columns(everywhere)
        limits = builder.rows(rivers.limit_m3 > 0, rivers.limit_m3 / M3)
        builder.enter(np.array([self._water, limits]), self.storage)
        self._give_way(Slack("limit_level", plants, limits), 1, worth / 2)
        releases = builder.rows(rivers.least_release_m3 > 0, rivers.least_release_m3 / M3)
        self._give_way(Slack("least_release", plants, releases), 1, worth * 2)
        # An empty reservoir cannot lose what a negative inflow says. That is a release short of nothing.
        driest = np.concatenate([rivers.forecast_m3, rivers.past_m3]).min(axis=0, initial=0)
        dried = np.where(driest < 0, self._water, NONE)
        self._give_way(Slack("evaporation", plants, dried), -1, worth * 2, -driest / M3)
        below = np.where(rivers.downstream == NO_PLANT, NONE, self._water[rivers.downstream])
        reservoir = self._reservoir[self._reservoir != NO_PLANT, None]
        self.turbines = self.output[self._reservoir != NO_PLANT]
        for rows, sign in ((self._water, 1), (releases, 1), (below, -1)):
            builder.enter(rows, self.spill, sign)
            builder.enter(rows[reservoir], self.turbines, sign * MICRO / rivers.kwh_per_m3[reservoir])

    def _add_groups(self, kind: ShortfallKind, limits: Limits) -> None:
        network = self.week.network
        lower = np.where(limits.lower == ABSENT, -np.inf, limits.lower / KW_MINUTES)
        upper = np.where(limits.upper == ABSENT, np.inf, limits.upper / KW_MINUTES)
        lower = np.minimum(lower, upper)  # a time with no limit may have moved one past the other
        rows = self._builder.rows(np.isfinite(lower) | np.isfinite(upper), lower, upper)
        group, member = np.nonzero(self._factors)
        self._builder.enter(rows[group], self.output[member], self._factors[group, member, None])
        for path in self.paths:
            self._builder.enter(rows, path.columns, path.direction * network.line_factors[:, [path.line]] / MICRO)
        for sign, bound in ((1, lower), (-1, upper)):
            limited = np.where(np.isfinite(bound), rows, NONE)
            self._give_way(Slack(kind, network.groups, limited), sign, limits.penalty / MILLI / PRICE)

    def _give_way(self, rule: Slack, sign: int, cost: ArrayLike, most: ArrayLike = np.inf) -> None:
        """`rule` holds the rows that give way."""
        columns = self._builder.columns(rule.columns != NONE, most, cost)
        self._builder.enter(rule.columns, columns, sign)
        self.slacks.append(rule._replace(columns=columns))

"""The linear programme of a run (C16 App. II Art. 10, 12(1); D23 App. 3-4), in MW and đ/kWh.

It is built once, with every row that any commitment may need. A commitment only moves bounds.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from domain.exact import ABSENT, MICRO, MILLI, Ints, Mask
from domain.facts.values import MOST_MW
from domain.scheduling import arithmetic
from domain.scheduling.facts import NATIONAL
from domain.scheduling.problem import Limits, Problem
from domain.scheduling.schedule import ABOVE, BELOW, OFF, ON, PENALTIES, LimitKind
from projections.scheduling.solver.linear import NONE, Builder, Floats


@dataclass(frozen=True)
class Commitment:
    states: Ints  # subject by period
    sides: Ints  # zone by period


class Rule(NamedTuple):
    """A block of rows, by name and period or by name and day."""

    kind: LimitKind
    names: list[str]
    rows: Ints


class Slack(NamedTuple):
    """A block of columns by which a rule gives way."""

    kind: LimitKind
    names: list[str]
    columns: Ints


class Path(NamedTuple):
    """The part of a line's flow that goes one way at one loss rate."""

    line: int
    direction: int
    loss_rate: float | None  # with none, it is the whole flow, either way
    columns: Ints
    lower: Floats
    upper: Floats


def in_mw(kw: Ints, absent: float = np.inf) -> Floats:
    return np.where(kw == ABSENT, absent, kw / MILLI)


class Programme:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.rules: list[Rule] = []
        self.slacks: list[Slack] = []
        self.paths: list[Path] = []
        self._builder = Builder()
        self._add_bands()
        self._add_balances()
        self._add_lines()
        self._add_unit_limits()
        self._add_ramps()
        self._add_reserves()
        self._add_groups()
        self.linear = self._builder.built()

    def commit(self, commitment: Commitment, lossless: Mask) -> None:
        problem = self.problem
        fleet = problem.fleet
        columns = self.linear.columns
        rows = self.linear.rows
        running = commitment.states != OFF
        columns.put(self.bands, self._taken_whole, self.widths * running)
        least_kw = np.maximum(problem.operation.min_kw, fleet.pmin_kw * (commitment.states == ON))
        # A row that is not needed keeps a finite bound. Freeing it would cost the warm start its dual feasibility.
        rows.put(self._floors, np.where(running & (least_kw > 0), least_kw / MILLI, -1), np.inf)
        up_kw, down_kw = arithmetic.ramp_limits_kw(problem, commitment.states)
        rows.put(self._ramps, (self._opening_kw - down_kw) / MILLI, (self._opening_kw + up_kw) / MILLI)
        for zone, block, sides in zip(problem.operation.zones, self._zones, commitment.sides, strict=True):
            lower = np.where(sides == ABOVE, zone.to_kw / MILLI, -1)
            rows.put(block, lower, np.where(sides == BELOW, zone.from_kw / MILLI, MOST_MW + 1))
        for path in self.paths:
            has_losses = ~lossless & bool(problem.grid.lines[path.line].losses)
            is_open = ~has_losses if path.loss_rate is None else has_losses
            columns.put(path.columns, path.lower * is_open, path.upper * is_open)

    def _rule(self, kind: LimitKind, names: list[str], where: Mask, *bounds: ArrayLike) -> Ints:
        rows = self._builder.rows(where, *bounds)
        self.rules.append(Rule(kind, names, rows))
        return rows

    def _give_way(self, rule: Rule, sign: int, penalty: ArrayLike | None = None, most: ArrayLike = np.inf) -> None:
        cost = PENALTIES[rule.kind] if penalty is None else penalty
        columns = self._builder.columns((rule.rows != NONE) & (np.asarray(most) > 0), most, cost, weight=1)
        self._builder.enter(rule.rows, columns, sign)
        self.slacks.append(Slack(rule.kind, rule.names, columns))

    def _soft_rule(self, kind: LimitKind, names: list[str], where: Mask) -> Ints:
        """It gives way on both sides, and has no bounds yet."""
        rows = self._rule(kind, names, where)
        for sign in (1, -1):
            self._give_way(self.rules[-1], sign)
        return rows

    def _add_bands(self) -> None:
        fleet = self.problem.fleet
        self.widths = fleet.widths_kw / MILLI
        self.cut_penalty = PENALTIES["cut"] * fleet.cut_rank
        self.standby_penalty = PENALTIES["standby"] * fleet.standby_rank * fleet.fixed
        costs = fleet.prices / MICRO - self.cut_penalty * fleet.may_be_cut  # what is taken is not cut
        costs[1] += self.standby_penalty
        self._taken_whole = np.zeros_like(self.widths)
        self._taken_whole[0] = fleet.fixed_kw / MILLI * (fleet.cut_rank == 0)
        self.bands = self._builder.columns(fleet.widths_kw > 0, self.widths, costs, weight=self.widths)
        self.power = self._builder.pools(fleet.declared_kw > 0, self.bands)

    def _add_balances(self) -> None:
        grid = self.problem.grid
        load = grid.load_kw / MILLI
        self.balances = self._builder.rows(np.ones(load.shape, np.bool_), load, load)
        self._builder.enter(np.take_along_axis(self.balances, self.problem.fleet.region, axis=0), self.power)
        self._give_way(Rule("shortage", grid.regions, self.balances), 1, most=load)
        self._give_way(Rule("surplus", grid.regions, self.balances), -1)

    def _add_lines(self) -> None:
        grid = self.problem.grid
        for row, line in enumerate(grid.lines):
            self._add_path(row, 1, None, -grid.reverse_kw[row] / MILLI, grid.forward_kw[row] / MILLI)
            for start_kw, end_kw, rate in arithmetic.loss_parts(line) if line.losses else ():
                for direction, limit_kw in ((1, grid.forward_kw[row]), (-1, grid.reverse_kw[row])):
                    room = (np.clip(limit_kw, start_kw, end_kw) - start_kw) / MILLI
                    self._add_path(row, direction, rate / MICRO, np.zeros_like(room), room)

    def _add_path(self, row: int, direction: int, loss_rate: float | None, lower: Floats, upper: Floats) -> None:
        line = self.problem.grid.lines[row]
        sender, receiver = (line.sender, line.receiver)[::direction]
        columns = self._builder.columns(upper > lower)
        self._builder.enter(self.balances[sender], columns, -1)
        self._builder.enter(self.balances[receiver], columns, 1 - (loss_rate or 0))
        self.paths.append(Path(row, direction, loss_rate, columns, lower, upper))

    def _add_unit_limits(self) -> None:
        fleet = self.problem.fleet
        operation = self.problem.operation
        may_run = fleet.bidding & (fleet.declared_kw > 0)
        self._floors = self._rule("limit", fleet.ids, may_run & ((fleet.pmin_kw > 0) | (operation.min_kw > 0)))
        self._give_way(self.rules[-1], 1)
        ceilings = self._rule(
            "limit", fleet.ids, may_run & (operation.max_kw != ABSENT), -np.inf, in_mw(operation.max_kw)
        )
        self._give_way(self.rules[-1], -1)
        self._builder.enter(np.array([self._floors, ceilings]), self.power)
        zoned = [zone.row for zone in operation.zones]
        self._zones = self._soft_rule("zone", [fleet.ids[row] for row in zoned], may_run[zoned])
        self._builder.enter(self._zones, self.power[zoned])

    def _add_ramps(self) -> None:
        """A unit that can cross its whole range in a period needs no row."""
        fleet = self.problem.fleet
        operation = self.problem.operation
        highest_before = arithmetic.earlier(fleet.declared_kw, operation.opening_kw)
        may_bind = (fleet.declared_kw > operation.ramp_up_kw) | (highest_before > operation.ramp_down_kw)
        self._ramps = self._soft_rule("ramp", fleet.ids, arithmetic.ramped(self.problem) & may_bind)
        self._builder.enter(self._ramps, self.power)
        self._builder.enter(self._ramps[:, 1:], self.power[:, :-1], -1)
        self._opening_kw = arithmetic.earlier(np.zeros_like(fleet.declared_kw), np.maximum(operation.opening_kw, 0))

    def _add_reserves(self) -> None:
        fleet = self.problem.fleet
        grid = self.problem.grid
        areas = [*grid.regions, NATIONAL]
        counted = arithmetic.reserve_areas(self.problem) & (grid.required_kw > 0)[:, None]
        holds = counted.any(axis=0) & (fleet.declared_kw > 0)
        offered = fleet.reserve_offer_kw / MILLI
        self.reserves = reserves = self._builder.columns(holds, offered, weight=offered)
        headroom = self._rule("headroom", fleet.ids, holds, -np.inf, fleet.declared_kw / MILLI)
        spinning = self._rule("spinning", fleet.ids, holds, 0)
        self._builder.enter(np.array([headroom, spinning]), self.power)
        self._builder.enter(headroom, reserves)
        self._builder.enter(spinning, reserves, -1)
        needs = self._rule("reserve", areas, grid.required_kw > 0, grid.required_kw / MILLI)
        self._builder.enter(needs[:, None], reserves, counted)
        self._give_way(Rule("reserve", areas, needs), 1, most=(grid.required_kw - grid.least_kw) / MILLI)
        self._give_way(Rule("least_reserve", areas, needs), 1, most=grid.least_kw / MILLI)

    def _add_groups(self) -> None:
        """Energy is counted in MW for one period."""
        groups = self.problem.groups
        in_periods = self._group_rule("group", groups.power, 1)
        in_days = self._group_rule("energy", groups.energy, self.problem.per_hour / MILLI)
        group, subject = np.nonzero(groups.subject_factors)
        for rows in (in_periods, in_days[:, self.problem.day_of]):
            self._builder.enter(rows[group], self.power[subject], groups.subject_factors[group, subject, None] / MICRO)
            for path in self.paths:
                self._builder.enter(rows, path.columns, path.direction * groups.line_factors[:, [path.line]] / MICRO)

    def _group_rule(self, kind: LimitKind, limits: Limits, scale: float) -> Ints:
        where = (limits.lower != ABSENT) | (limits.upper != ABSENT)
        bounds = in_mw(limits.lower, -np.inf) * scale, in_mw(limits.upper) * scale
        rows = self._rule(kind, self.problem.groups.ids, where, *bounds)
        for sign in (1, -1):
            self._give_way(self.rules[-1], sign, limits.penalty / MILLI)
        return rows

"""One solve: the cheapest answer for a commitment, with ties broken and no power wasted on lines."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from domain.exact import MICRO, MILLI, Ints, Mask
from domain.scheduling.arithmetic import loss_parts
from domain.scheduling.problem import Problem
from domain.scheduling.schedule import OFF, LimitKind
from projections.scheduling.programme import Commitment, Programme
from projections.scheduling.solver.highs import Optimum, Solver, Watch
from projections.scheduling.solver.linear import NONE, Floats, values_at
from projections.scheduling.solver.ties import one_answer

_WASTED_MW = 0.001
_NOISE_MW = 1e-7
_NO_PRICE = 1e-3


def thousandths(values: Floats) -> Ints:
    """R(1000 x). A half that floats have blurred still counts as one."""
    return (np.sign(values) * np.floor(abs(values) * MILLI + 0.5 + 1e-4)).astype(np.int64)


class GivenWay(NamedTuple):
    kind: LimitKind
    names: list[str]
    mw: Floats
    penalty: Floats | Ints


@dataclass(frozen=True)
class Answer:
    commitment: Commitment
    lossless: Mask
    optimum: Optimum
    power_mw: Floats
    flow_mw: Floats
    given_way: list[GivenWay]
    per_hour: int

    def penalties(self, *kinds: LimitKind) -> float:
        """In đồng, of some kinds or else of all."""
        costs = ((each.mw * each.penalty).sum() for each in self.given_way if not kinds or each.kind in kinds)
        return float(sum(costs)) * MILLI / self.per_hour

    def periods_with(self, *kinds: LimitKind) -> Mask:
        found = [(thousandths(each.mw) > 0).any(axis=0) for each in self.given_way if each.kind in kinds]
        periods: Mask = np.logical_or.reduce(found)
        return periods


class WarmModel:
    def __init__(self, problem: Problem, watch: Watch) -> None:
        self.problem = problem
        self.watch = watch
        self.programme = Programme(problem)
        self.solver = Solver(self.programme.linear, watch)
        self.solver.start_from_pools()
        self.ties_broken = True  # in every solve so far
        columns = np.arange(len(self.programme.linear.cost))
        self._results = ~np.isin(columns, self.programme.reserves)  # reserve is shared out afterwards
        cuts = self.programme.bands[problem.fleet.may_be_cut]
        self._penalised = np.isin(
            columns, np.concatenate([cuts, *(each.columns.ravel() for each in self.programme.slacks)])
        )

    def solve(self, commitment: Commitment) -> Answer:
        """At a negative price the programme would burn power in losses. Such a period is solved again with none.

        Ties are broken only where they bear on that, or on what gives way. `finished` breaks the rest.
        """
        lossless = np.zeros(len(self.problem.periods), np.bool_)
        while True:
            optimum = self._optimum(commitment, lossless)
            wasteful = self._wasteful(self._picked(optimum, self._may_waste(optimum, lossless))) & ~lossless
            if not wasteful.any():
                return self._answer(commitment, lossless, optimum, self._picked(optimum, self._penalised))
            lossless = lossless | wasteful

    def finished(self, answer: Answer) -> Answer:
        """With every tie broken. The programme is left at its commitment."""
        self.programme.commit(answer.commitment, answer.lossless)
        return self._answer(answer.commitment, answer.lossless, answer.optimum, self._picked(answer.optimum))

    def _may_waste(self, optimum: Optimum, lossless: Mask) -> Mask:
        """The flows of periods with losses and a price that is not above 0."""
        periods = ~lossless & (optimum.duals[self.programme.balances] <= _NO_PRICE).any(axis=0)
        flows = np.zeros(len(optimum.values), np.bool_)
        for path in self.programme.paths:
            flows[path.columns[periods & (path.columns != NONE)]] = True
        return flows

    def solve_with(self, commitment: Commitment, lossless: Mask) -> Answer:
        optimum = self._optimum(commitment, lossless)
        return self._answer(commitment, lossless, optimum, self._picked(optimum))

    def _optimum(self, commitment: Commitment, lossless: Mask) -> Optimum:
        self.programme.commit(commitment, lossless)
        return self.solver.solve()

    def _picked(self, optimum: Optimum, wanted: Mask | None = None) -> Floats:
        if wanted is not None and not wanted.any():
            return optimum.values
        values = one_answer(self.programme.linear, optimum, self.watch, self._results if wanted is None else wanted)
        self.ties_broken &= values is not None
        return optimum.values if values is None else values

    def _answer(self, commitment: Commitment, lossless: Mask, optimum: Optimum, values: Floats) -> Answer:
        return Answer(
            commitment=commitment,
            lossless=lossless,
            optimum=optimum,
            power_mw=values_at(values, self.programme.power),
            flow_mw=self._flows_and_losses(values)[0],
            given_way=self._given_way(values, commitment),
            per_hour=self.problem.per_hour,
        )

    def _flows_and_losses(self, values: Floats) -> tuple[Floats, Floats]:
        flow_mw, loss_mw = np.zeros((2, *self.problem.grid.forward_kw.shape))
        for path in self.programme.paths:
            carried = values_at(values, path.columns)
            flow_mw[path.line] += path.direction * carried
            loss_mw[path.line] += (path.loss_rate or 0) * carried
        return flow_mw, loss_mw

    def _given_way(self, values: Floats, commitment: Commitment) -> list[GivenWay]:
        programme = self.programme
        fleet = self.problem.fleet
        cleared = values_at(values, programme.bands)
        cut = ((programme.widths - cleared) * fleet.may_be_cut).sum(axis=0) * (commitment.states != OFF)
        found = [
            GivenWay("standby", fleet.ids, cleared[1] * fleet.fixed, programme.standby_penalty),
            GivenWay("cut", fleet.ids, cut, programme.cut_penalty),
            *(
                GivenWay(kind, names, values_at(values, columns), values_at(programme.linear.cost, columns))
                for kind, names, columns in programme.slacks
            ),
        ]
        return [each._replace(mw=np.where(each.mw > _NOISE_MW, each.mw, 0)) for each in found]

    def _wasteful(self, values: Floats) -> Mask:
        flow_mw, wasted = self._flows_and_losses(values)
        for row, line in enumerate(self.problem.grid.lines):
            for start_kw, end_kw, rate in loss_parts(line):
                part_kw = np.clip(abs(flow_mw[row]) * MILLI, start_kw, end_kw) - start_kw
                wasted[row] -= part_kw / MILLI * rate / MICRO
        return np.asarray((wasted > _WASTED_MW).any(axis=0))

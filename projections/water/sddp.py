"""Stochastic dual dynamic programming: the cost of later weeks is learnt as cuts, a path at a time."""

import math
from itertools import product
from typing import NamedTuple

import numpy as np

from domain.exact import Ints
from domain.messages import Message
from domain.water.problem import Problem
from projections.scheduling.solver.highs import Watch
from projections.scheduling.solver.linear import Floats
from projections.water.programme import M3, WeekProgramme
from projections.water.stages import Stage, Visits

MOST_PATHS = 200
_ROUNDS_BETWEEN_TRIALS = 20
_NEAR = 0.01
_EXACT = 1e-9


class Trial(NamedTuple):
    """The fixed paths, run under the cuts that there are so far."""

    rounds: int
    bound: float
    costs: Floats  # of each path
    visits: list[Visits]  # for each week
    first_values: Floats


class Policy:
    def __init__(self, problem: Problem, watch: Watch) -> None:
        self.watch = watch
        self.most_rounds = problem.settings.rounds
        self.opening = problem.reservoirs.opening_m3 / M3
        programmes = [WeekProgramme(week, problem.reservoirs.plants) for week in problem.weeks]
        self.stages = [
            Stage(programmes[problem.settings.inputs_of(stage)], problem.inflows_m3(stage), watch)
            for stage in problem.stages
        ]
        self._random = np.random.default_rng(problem.settings.seed)
        self._outcomes = [len(stage.inflows) for stage in self.stages]
        self.has_all_paths = math.prod(self._outcomes) <= MOST_PATHS
        self.paths = self._paths()

    def _paths(self) -> Ints:
        """Path by week. In a sample, each of a week's inflows comes as often as any other."""
        if self.has_all_paths:
            return np.array(list(product(*map(range, self._outcomes))), np.int64)
        shuffled = self._random.permutation
        return np.array([shuffled(np.resize(shuffled(count), MOST_PATHS)) for count in self._outcomes]).T

    def learn(self) -> tuple[Trial, bool]:
        """The last trial, and whether it had converged."""
        before = None
        done = 0
        while True:
            for _ in range(min(_ROUNDS_BETWEEN_TRIALS, self.most_rounds - done)):
                done += 1
                step = Message("water.round", "Round {round} of at most {most}", round=done, most=self.most_rounds)
                self.watch.progress(step)
                self._go_back(self._go_forward())
            trial = self._try(done)
            if (converged := self._has_converged(trial, before)) or done == self.most_rounds:
                return trial, converged
            if self.has_all_paths:  # a round's one path might never be the one that holds the gap open
                self._go_back([np.unique(visits.storage, axis=0) for visits in trial.visits[:-1]])
            before = trial.first_values

    def _go_forward(self) -> list[Floats]:
        storage = self.opening
        reached = []
        for stage, outcome in zip(self.stages[:-1], self._random.integers(self._outcomes), strict=False):
            storage = stage.storage_left(storage + stage.inflows[outcome])
            reached.append(storage[None])
        return reached

    def _go_back(self, reached: list[Floats]) -> None:
        for week in reversed(range(len(reached))):
            for storage in reached[week]:
                self.stages[week].add_cut(storage, *self.stages[week + 1].expected_cost(storage))

    def _try(self, rounds: int) -> Trial:
        storage = self.opening[None]
        visit_of = np.zeros(len(self.paths), np.int64)
        costs = np.zeros(len(self.paths))
        weeks = []
        for week, (stage, outcomes) in enumerate(zip(self.stages, self.paths.T, strict=True), 1):
            step = Message("water.trial", "After {rounds} rounds: running {paths} paths through week {week} of {weeks}")
            self.watch.progress(step.filled(rounds=rounds, paths=len(self.paths), week=week, weeks=len(self.stages)))
            distinct, visit_of, counts = np.unique(
                outcomes * len(storage) + visit_of, return_inverse=True, return_counts=True
            )
            outcome, came_from = np.divmod(distinct, len(storage))
            weeks.append(visits := stage.visit(storage[came_from] + stage.inflows[outcome], counts / len(self.paths)))
            storage = visits.storage
            costs += visits.costs[visit_of]
        first = self.stages[0]
        values = first.mean_duals(weeks[0])[: len(self.opening)]
        return Trial(rounds, first.expected_cost(self.opening)[0], costs, weeks, values)

    def _has_converged(self, trial: Trial, values_before: Floats | None) -> bool:
        mean = float(trial.costs.mean())
        gap = abs(mean - trial.bound)
        if self.has_all_paths:
            return gap <= _EXACT * max(mean, 1)
        if values_before is None or gap > _NEAR * mean + _EXACT:
            return False
        return bool((abs(trial.first_values - values_before) <= _NEAR * abs(values_before) + _EXACT).all())

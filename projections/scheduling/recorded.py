"""A schedule beside the facts that it was worked from, as arrays."""

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from domain.exact import Ints, Mask
from domain.scheduling.schedule import LimitKind, Schedule
from projections.scheduling.inputs import Inputs


class Scheduled:
    """Rows are in the order of the problem's subjects, lines and regions."""

    def __init__(self, inputs: Inputs, schedule: Schedule) -> None:
        self.inputs = inputs
        self.problem = inputs.problem
        self.schedule = schedule
        self.power_kw = self._matrix([kw or 0 for kw in each.power_kw] for each in schedule.subjects)
        self.reserve_kw = self._matrix(each.reserve_kw for each in schedule.subjects)
        self.unconstrained_kw = self._matrix(each.unconstrained_kw for each in schedule.subjects)
        self.states = self._matrix(each.states for each in schedule.subjects)
        self.sides = self._matrix(each.sides for each in schedule.zones)
        self.flow_kw = self._matrix(each.flow_kw for each in schedule.lines)
        self.loss_kw = self._matrix(each.loss_kw for each in schedule.lines)
        self.prices = self._matrix(each.prices for each in schedule.regions)
        self.residual_kw = self._matrix(each.residual_kw for each in schedule.regions)
        self.lossless: Mask = np.array(schedule.lossless, np.bool_)

    def _matrix(self, rows: Iterable[Sequence[int]]) -> Ints:
        return np.array(list(rows), np.int64).reshape(-1, len(self.schedule.periods))

    @cached_property
    def cleared_kw(self) -> Ints:
        return self.problem.fleet.cleared_kw(self.power_kw)

    def given_way(self, kind: LimitKind, names: Sequence[str]) -> Ints:
        """The recorded violations, by name and period, or for energy by name and day."""
        problem = self.problem
        places = [(day, None) for day in problem.days] if kind == "energy" else list(problem.periods)
        column_of = {tuple(place): column for column, place in enumerate(places)}
        amounts = {name: np.zeros(len(places), np.int64) for name in names}
        for each in self.schedule.violations:
            if each.kind == kind and each.subject in amounts:
                amounts[each.subject][column_of[each.day, each.period]] += each.amount
        return np.array([amounts[name] for name in names], np.int64).reshape(-1, len(places))

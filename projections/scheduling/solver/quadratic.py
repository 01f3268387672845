"""A separable quadratic programme, by Mehrotra's interior-point method.

HiGHS's own method is an active-set one, whose work grows with the cube of the columns that are off their bounds.
A day's reserves are thousands of those. The work here goes by the rows, which are few.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from projections.scheduling.solver.highs import Watch
from projections.scheduling.solver.linear import Bounds, Entries, Floats, total_by

_FEW_ROWS = 200
_MOST_ROWS = 8_000  # the step's equations are dense, and then take 1 GB
_MOST_STEPS = 100
_UNMET = 1e-7
_LEAST_CURVATURE = 1e-8  # only in the step's equations, so that it does not move the answer
_SOLVED = 1.0
_NEAR_ENOUGH = 1_000.0  # still well under a kW


@dataclass(frozen=True)
class Quadratic:
    """Minimise Σ curvature × x² / 2 + slope × x. Every bound is finite, and the entries are in order of column."""

    curvature: Floats
    slope: Floats
    columns: Bounds
    rows: Bounds
    entries: Entries


class _Point(NamedTuple):
    room: Floats  # two rows: how far each column is above its lower bound, and below its upper one
    prices: Floats  # of those two bounds
    duals: Floats

    def moved(self, step: "_Point", length: float) -> "_Point":
        return _Point(*(here + length * move for here, move in zip(self, step, strict=True)))

    def longest(self, step: "_Point") -> float:
        steepest = max((-step.room / self.room).max(), (-step.prices / self.prices).max())
        return 1 / max(float(steepest), 1)

    @property
    def gap(self) -> float:
        return float((self.room * self.prices).mean())


def minimise(programme: Quadratic, watch: Watch) -> Floats | None:
    """Of many rows, few bind. So those with a range are taken in only once an answer breaks them."""
    rows = programme.rows
    taken = (rows.lower == rows.upper) | (len(rows.lower) <= _FEW_ROWS)
    while taken.sum() <= _MOST_ROWS:
        entries = programme.entries.only(taken[programme.entries.row])
        entries = entries._replace(row=(np.cumsum(taken) - 1)[entries.row])
        found = _with_every_row(
            replace(programme, rows=Bounds(rows.lower[taken], rows.upper[taken]), entries=entries), watch
        )
        if found is None:
            return None
        reached = programme.entries.times(found, len(taken))
        broken = ~taken & ((reached < rows.lower - _UNMET) | (reached > rows.upper + _UNMET))
        if not broken.any():
            return found
        taken |= broken
    return None


def _with_every_row(programme: Quadratic, watch: Watch) -> Floats | None:
    method = _Method(programme)
    point = best = method.start()
    least_error = np.inf
    for _ in range(_MOST_STEPS):
        watch.seconds_left()
        error = method.error(point)
        if error < least_error:
            best = point
            least_error = error
        if error <= _SOLVED or point.gap < 1e-18:
            break
        try:
            point = method.advanced(point)
        except np.linalg.LinAlgError:
            break
    found: Floats = (method.lower + best.room[0])[: len(programme.slope)]
    return found if least_error <= _NEAR_ENOUGH else None


class _Method:
    """Each row with a range gets a column for its value, so that all rows are equations."""

    def __init__(self, programme: Quadratic) -> None:
        rows = programme.rows
        ranged = np.flatnonzero(rows.lower < rows.upper)
        added = Entries(ranged, len(programme.slope) + np.arange(len(ranged)), -np.ones(len(ranged)))
        self.entries = programme.entries.beside(added)
        self.count = len(rows.lower)
        self.target = np.where(rows.lower < rows.upper, 0, rows.lower)
        self.lower = np.r_[programme.columns.lower, rows.lower[ranged]]
        self.upper = np.r_[programme.columns.upper, rows.upper[ranged]]
        self.curvature = np.r_[programme.curvature, np.zeros(len(ranged))]
        self.slope = np.r_[programme.slope, np.zeros(len(ranged))]
        pairs = self.entries.of_columns(self.entries.column)  # each entry with every entry of its column
        first = self.entries.only(pairs.column)
        self.products = Entries(first.row * self.count + pairs.row, first.column, first.value * pairs.value)

    def start(self) -> _Point:
        half = (self.upper - self.lower) / 2
        room = np.array([half, half])
        return _Point(room, (1 + half.mean()) / room, np.zeros(self.count))

    def error(self, point: _Point) -> float:
        """As a multiple of what is tolerated."""
        unmet, pull = self._residuals(point)
        unbalanced = abs(pull + point.prices[0] - point.prices[1]) / (1 + point.prices.sum(axis=0))
        return float(max(abs(unmet).max(initial=0) / _UNMET, unbalanced.max() / 1e-9, point.gap / 1e-13))

    def _residuals(self, point: _Point) -> tuple[Floats, Floats]:
        values = self.lower + point.room[0]
        paid = self.entries.transposed().times(point.duals, len(values))
        return self.target - self.entries.times(values, self.count), paid - self.curvature * values - self.slope

    def advanced(self, point: _Point) -> _Point:
        unmet, pull = self._residuals(point)
        give = 1 / (self.curvature + _LEAST_CURVATURE + (point.prices / point.room).sum(axis=0))
        normal = total_by(self.products.row, self.products.value * give[self.products.column], self.count**2)
        normal[:: self.count + 1] *= 1 + 1e-14  # rows may depend on each other
        normal[:: self.count + 1] += 1e-12

        def step(aim: Floats) -> _Point:
            push = pull + aim[0] / point.room[0] - aim[1] / point.room[1]
            wanted = unmet - self.entries.times(give * push, self.count)
            duals = np.linalg.solve(normal.reshape(self.count, self.count), wanted).astype(np.float64, copy=False)
            move = give * (push + self.entries.transposed().times(duals, len(give)))
            room = np.array([move, -move])
            return _Point(room, (aim - point.prices * room) / point.room - point.prices, duals)

        trial = step(np.zeros_like(point.room))
        reach = point.longest(trial)
        centring = max((point.moved(trial, reach).gap / point.gap) ** 3, 1e-3)
        corrected = step(centring * point.gap - reach * trial.room * trial.prices)
        return point.moved(corrected, 0.99 * point.longest(corrected))

"""The lowest dual value that a row has among all the optimal ones. A solver gives whichever it meets first."""

from typing import NamedTuple

import numpy as np

from domain.exact import Ints
from projections.scheduling.solver.highs import Optimum, Solver, Watch
from projections.scheduling.solver.linear import Bounds, Entries, Floats, Linear

_AT_BOUND = 1e-7
_SMALL_SHARE = 1e-4


class Duals(NamedTuple):
    lowest: Floats  # of the rows asked for, each on its own
    together: Floats  # of every row: one optimal set, with those rows low and the others near 0


def lowest_duals(linear: Linear, optimum: Optimum, wanted: Ints, watch: Watch) -> Duals:
    """The rows wanted must be equations, whose duals have a lower limit."""
    face, rows = _optimal_duals(linear, optimum)
    places = np.searchsorted(rows, wanted)
    solver = Solver(face, watch)
    face.cost[:] = _SMALL_SHARE * (1.0 * (face.columns.lower >= 0) - (face.columns.upper <= 0))
    face.cost[places] = 1
    found = solver.solve().values
    lowest = found[places]
    for index in np.flatnonzero(lowest > face.columns.lower[places] + _AT_BOUND):
        face.cost[:] = 0
        face.cost[places[index]] = 1
        lowest[index] = solver.minimise()
    together = np.zeros(linear.row_count)
    together[rows] = found
    return Duals(lowest, together)


def _optimal_duals(linear: Linear, optimum: Optimum) -> tuple[Linear, Ints]:
    """A programme with a column for each row that is at a bound, whose feasible points are the optimal duals."""
    values = optimum.values
    activity = linear.entries.times(values, linear.row_count)
    is_equation = linear.rows.lower == linear.rows.upper
    at_lower = is_equation | (activity <= linear.rows.lower + _AT_BOUND) | (optimum.duals > 0)
    at_upper = is_equation | (activity >= linear.rows.upper - _AT_BOUND) | (optimum.duals < 0)
    rows = np.flatnonzero(at_lower | at_upper)
    duals = Bounds(np.where(at_upper, -np.inf, 0)[rows], np.where(at_lower, np.inf, 0)[rows])
    worth = _worth(linear, optimum)
    limited = np.isfinite(worth.lower) | np.isfinite(worth.upper)
    row, column, value = linear.entries.only((at_lower | at_upper)[linear.entries.row] & limited[linear.entries.column])
    place = np.searchsorted(rows, row)
    alone = np.bincount(column, minlength=len(values))[column] == 1
    ends = worth.lower[column[alone]] / value[alone], worth.upper[column[alone]] / value[alone]
    np.maximum.at(duals.lower, place[alone], np.minimum(*ends))
    np.minimum.at(duals.upper, place[alone], np.maximum(*ends))
    duals.lower = np.minimum(duals.lower, duals.upper)
    shared, shared_row = np.unique(column[~alone], return_inverse=True)
    entries = Entries(shared_row, place[~alone], value[~alone]).by_column()
    limits = Bounds(worth.lower[shared], worth.upper[shared])
    return Linear(np.zeros(len(rows)), duals, limits, entries, np.arange(len(rows)), np.zeros(len(rows))), rows


def _worth(linear: Linear, optimum: Optimum) -> Bounds:
    """At optimal duals, a column earns at least its cost if it could fall, and at most its cost if it could rise."""
    count = len(linear.cost)
    costed = np.ones(count, np.bool_)
    costed[linear.pool[linear.members]] = False
    may_fall = costed & (optimum.values > linear.columns.lower + _AT_BOUND)
    may_rise = costed & (optimum.values < linear.columns.upper - _AT_BOUND)
    worth = Bounds(np.full(count, -np.inf), np.full(count, np.inf))
    np.maximum.at(worth.lower, linear.pool[may_fall], linear.cost[may_fall])
    np.minimum.at(worth.upper, linear.pool[may_rise], linear.cost[may_rise])
    earned = linear.entries.transposed().times(optimum.duals, count)  # the solver's own duals must stay feasible
    return Bounds(np.minimum(worth.lower, earned), np.maximum(worth.upper, earned))

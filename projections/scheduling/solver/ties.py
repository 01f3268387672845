"""The one answer among the cheapest: that with the least Σ x² / weight.

Whatever has a dual value stays where it is. The rest is worked as a move from the solver's answer, so that not moving
is always feasible, whatever the solver's tolerances.
"""

from collections.abc import Iterator

import numpy as np

from domain.exact import Ints, Mask
from projections.scheduling.solver.highs import Optimum, Watch
from projections.scheduling.solver.linear import Bounds, Entries, Floats, Linear, total_by
from projections.scheduling.solver.quadratic import Quadratic, minimise

_NO_DUAL = 1e-6
_NO_ROOM = 1e-7
_ROWS_AT_ONCE = 100  # independent parts are solved together up to this size


def one_answer(linear: Linear, optimum: Optimum, watch: Watch, wanted: Mask | None = None) -> Floats | None:
    """Columns that are not wanted may keep the solver's values. None if it could not be solved closely enough."""
    values = optimum.values.copy()
    members = linear.members
    movable = (abs(optimum.reduced_costs) <= _NO_DUAL) & (linear.columns.lower < linear.columns.upper)
    movable[linear.pool[members]] = False
    free = np.flatnonzero(movable)
    start = values[free]
    weight = linear.weight[free]
    curvature = np.divide(1, weight, out=np.zeros_like(weight), where=weight > 0)
    # No column can be larger than the one whose square alone makes up the sum at the start.
    largest = np.where(weight > 0, np.sqrt(weight * (curvature * start**2).sum()) + 1, np.inf)
    moves = _room(Bounds(linear.columns.lower[free], np.minimum(linear.columns.upper[free], largest)), start)
    rows = _room(linear.rows, linear.entries.times(values, linear.row_count))
    held = (abs(optimum.duals) > _NO_DUAL) | (linear.rows.lower == linear.rows.upper)
    rows.lower[held] = rows.upper[held] = 0
    entries = _reduced(linear.entries.of_columns(linear.pool[free]), moves, rows)
    move = np.where(weight > 0, np.clip(-start, moves.lower, moves.upper), 0)  # for a column that is in no row
    for part in _parts(entries, np.ones(len(free), np.bool_) if wanted is None else wanted[free], linear.row_count):
        own_rows, row = np.unique(part.row, return_inverse=True)
        own, column = np.unique(part.column, return_inverse=True)
        quadratic = Quadratic(
            curvature=curvature[own],
            slope=(curvature * start)[own],
            columns=Bounds(moves.lower[own], moves.upper[own]),
            rows=Bounds(rows.lower[own_rows], rows.upper[own_rows]),
            entries=Entries(row, column, part.value),
        )
        if (found := minimise(quadratic, watch)) is None:
            return None
        move[own] = found
    values[free] += move
    pooled = total_by(linear.pool[members], values[members], len(values))
    values[linear.pool[members]] = pooled[linear.pool[members]]
    return values


def _room(bounds: Bounds, at: Floats) -> Bounds:
    return Bounds(np.minimum(bounds.lower - at, 0), np.maximum(bounds.upper - at, 0))


def _reduced(entries: Entries, moves: Bounds, rows: Bounds) -> Entries:
    """Drops the rows that cannot bind and the columns that cannot move. A row of one column becomes its bounds."""
    count = len(rows.lower)
    while len(entries.row):
        row, column, value = entries
        ends = value * moves.lower[column], value * moves.upper[column]
        least, most = np.minimum(*ends), np.maximum(*ends)
        row_least, row_most = total_by(row, least, count), total_by(row, most, count)
        implied = (
            (rows.lower[row] - (row_most[row] - most)) / value,
            (rows.upper[row] - (row_least[row] - least)) / value,
        )
        alone = np.bincount(row, minlength=count)[row] == 1
        _tighten(moves, column[alone], (implied[0][alone], implied[1][alone]))
        tightest = moves.copy()
        _tighten(tightest, column, implied)
        stuck = tightest.upper - tightest.lower <= _NO_ROOM
        moves.lower[stuck] = moves.upper[stuck] = 0
        may_bind = (row_least < rows.lower - _NO_ROOM) | (row_most > rows.upper + _NO_ROOM)
        kept: Mask = may_bind[row] & ~alone & ~stuck[column]
        if kept.all():
            np.maximum(rows.lower, row_least - 1, out=rows.lower)  # so that every bound is finite
            np.minimum(rows.upper, row_most + 1, out=rows.upper)
            break
        entries = entries.only(kept)
    return entries


def _tighten(moves: Bounds, columns: Ints, ends: tuple[Floats, Floats]) -> None:
    np.maximum.at(moves.lower, columns, np.minimum(np.minimum(*ends), 0))
    np.minimum.at(moves.upper, columns, np.maximum(np.maximum(*ends), 0))


def _parts(entries: Entries, wanted: Mask, rows: int) -> Iterator[Entries]:
    """Sets of rows that share no column with the rest, and have one that is wanted."""
    label = np.arange(rows)
    while True:
        of_column = np.full(len(wanted), rows)
        np.minimum.at(of_column, entries.column, label[entries.row])
        if (of_column[entries.column] == label[entries.row]).all():
            break
        np.minimum.at(label, entries.row, of_column[entries.column])
        label = label[label]
    entries = entries.only(np.isin(label[entries.row], label[entries.row[wanted[entries.column]]]))
    sizes = np.bincount(label[np.unique(entries.row)], minlength=rows)
    batch = (np.cumsum(sizes) // _ROWS_AT_ONCE)[label[entries.row]]
    return (entries.only(batch == each) for each in np.unique(batch))

"""A linear programme as arrays, built a block of columns or rows at a time."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from domain.exact import Ints, Mask

Floats = NDArray[np.float64]
NONE = -1  # in a block of indices, a cell that has no column or row


class Entries(NamedTuple):
    """A sparse matrix."""

    row: Ints
    column: Ints
    value: Floats

    def only(self, kept: Mask | Ints) -> "Entries":
        return Entries(self.row[kept], self.column[kept], self.value[kept])

    def times(self, columns: Floats, rows: int) -> Floats:
        return total_by(self.row, self.value * columns[self.column], rows)

    def transposed(self) -> "Entries":
        return Entries(self.column, self.row, self.value)

    def of_columns(self, wanted: Ints) -> "Entries":
        """The matrix whose column i is this one's `wanted[i]`. The entries must be in order of column."""
        first = np.searchsorted(self.column, wanted)
        counts = np.searchsorted(self.column, wanted, side="right") - first
        column = np.repeat(np.arange(len(wanted)), counts)
        taken = np.arange(len(column)) + (first - np.cumsum(counts) + counts)[column]
        return Entries(self.row[taken], column, self.value[taken])

    def beside(self, other: "Entries") -> "Entries":
        return Entries(np.r_[self.row, other.row], np.r_[self.column, other.column], np.r_[self.value, other.value])

    def by_column(self) -> "Entries":
        return self.only(np.argsort(self.column, kind="stable"))


def total_by(index: Ints, values: Floats, size: int) -> Floats:
    return np.bincount(index, values, size).astype(np.float64, copy=False)


def values_at(values: Floats, block: Ints) -> Floats:
    """A block's values, with 0 in the cells that it lacks."""
    return np.where(block == NONE, 0.0, values[block])


@dataclass
class Bounds:
    lower: Floats
    upper: Floats

    def copy(self) -> "Bounds":
        return Bounds(self.lower.copy(), self.upper.copy())

    def put(self, block: Ints, lower: ArrayLike, upper: ArrayLike) -> None:
        present = block != NONE
        self.lower[block[present]] = np.broadcast_to(lower, block.shape)[present]
        self.upper[block[present]] = np.broadcast_to(upper, block.shape)[present]


@dataclass
class Linear:
    """Minimise `cost · x`. A pool is a free column that equals the sum of its members, which have no entries."""

    cost: Floats
    columns: Bounds
    rows: Bounds
    entries: Entries  # in order of column
    pool: Ints  # for each column its pool, or else itself
    weight: Floats  # ties go to the least Σ x² / weight; a weight of 0 leaves the column out of that sum

    @property
    def row_count(self) -> int:
        return len(self.rows.lower)

    @property
    def members(self) -> Ints:
        return np.flatnonzero(self.pool != np.arange(len(self.pool)))


class Builder:
    """Each block has the shape of its `where`, and holds the index of a column or row, or NONE."""

    def __init__(self) -> None:
        self._columns: list[Floats] = [np.zeros((4, 0))]
        self._rows: list[Floats] = [np.zeros((2, 0))]
        self._entries = [Entries(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0))]
        self._pools: list[tuple[Ints, Ints]] = []

    def columns(
        self, where: Mask, upper: ArrayLike = np.inf, cost: ArrayLike = 0, lower: ArrayLike = 0, weight: ArrayLike = 0
    ) -> Ints:
        return _add_block(self._columns, where, (lower, upper, cost, weight))

    def rows(self, where: Mask, lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf) -> Ints:
        return _add_block(self._rows, where, (lower, upper))

    def pools(self, where: Mask, members: Ints) -> Ints:
        """A column for each sum of `members` along their first axis."""
        pools = self.columns(where, lower=-np.inf)
        present = members != NONE
        self._pools.append((members[present], np.broadcast_to(pools, members.shape)[present]))
        return pools

    def enter(self, rows: Ints, columns: Ints, values: ArrayLike = 1) -> None:
        """A row and a column may meet only once."""
        row, column, value = np.broadcast_arrays(rows, columns, np.asarray(values, np.float64))
        present = (row != NONE) & (column != NONE) & (value != 0)
        self._entries.append(Entries(row[present], column[present], value[present]))

    def built(self) -> Linear:
        lower, upper, cost, weight = np.concatenate(self._columns, axis=1)
        entries = Entries(*(np.concatenate(part) for part in zip(*self._entries, strict=True)))
        pool = np.arange(len(cost))
        for members, pools in self._pools:
            pool[members] = pools
        rows = Bounds(*np.concatenate(self._rows, axis=1))
        return Linear(cost, Bounds(lower, upper), rows, entries.by_column(), pool, weight)


def _add_block(blocks: list[Floats], where: Mask, properties: tuple[ArrayLike, ...]) -> Ints:
    indices = np.full(where.shape, NONE, np.int64)
    indices[where] = sum(block.shape[1] for block in blocks) + np.arange(np.count_nonzero(where))
    blocks.append(np.array([np.broadcast_to(values, where.shape)[where] for values in properties], np.float64))
    return indices

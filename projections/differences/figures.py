"""Which periods' figures differ between two states of the facts."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from heapq import nlargest
from typing import NamedTuple

import numpy as np

from domain.exact import ABSENT, Ints, Mask, plain
from projections.access import Party
from projections.facts.in_force import Facts
from projections.settlement.day import Engine
from projections.settlement.inputs import or_zero
from projections.settlement.span import LINES
from projections.settlement.tables import SCALES, DayTable, day_tables

MONEY = frozenset((*LINES, "cm1", "cm2"))
"""The result columns that are in đồng."""
Figure = int | Decimal | None


def figure(column: str, value: int) -> Figure:
    """A cell in the units of its result table."""
    if value == ABSENT:
        return None
    return Decimal(plain(value, SCALES[column])) if column in SCALES else value


class FigureChange(NamedTuple):
    table: str
    subject: str
    day: date
    period: int
    column: str
    before: Figure
    after: Figure


class PeriodChange(NamedTuple):
    """One row of a result table."""

    amount: int  # the change in its payments
    figures: list[FigureChange]


class Periods(NamedTuple):
    total: int  # the rows that changed
    largest: list[PeriodChange]


class _Pair:
    """One table of one day, before and after, with the same rows and periods."""

    def __init__(self, name: str, old: DayTable, new: DayTable) -> None:
        self.name = name
        self.day = new.day
        self.subjects = list(dict.fromkeys([*new.subjects, *old.subjects]))
        periods = max(values.shape[1] for table in (old, new) for values in table.columns.values())
        self.old = self._aligned(old, periods)
        self.new = self._aligned(new, periods)
        self.changed: Mask = np.any([self.old[column] != values for column, values in self.new.items()], axis=0)

    def _aligned(self, table: DayTable, periods: int) -> dict[str, Ints]:
        row = {subject: at for at, subject in enumerate(self.subjects)}
        rows = [row[subject] for subject in table.subjects]
        aligned = {}
        for column, values in table.columns.items():
            aligned[column] = np.full((len(row), periods), ABSENT, np.int64)
            aligned[column][rows, : values.shape[1]] = values
        return aligned

    def figures(self, row: int, at: int) -> list[FigureChange]:
        place = self.name, self.subjects[row], self.day, at + 1
        cells = ((column, int(self.old[column][row, at]), int(new[row, at])) for column, new in self.new.items())
        return [FigureChange(*place, c, figure(c, old), figure(c, new)) for c, old, new in cells if old != new]

    def largest(self, limit: int) -> Iterator[PeriodChange]:
        amounts = np.zeros(self.changed.shape, np.int64)
        for column in MONEY & self.new.keys():
            amounts += or_zero(self.new[column]) - or_zero(self.old[column])
        for row, at in np.argwhere(self.changed)[np.argsort(-abs(amounts[self.changed]), kind="stable")[:limit]]:
            yield PeriodChange(int(amounts[row, at]), self.figures(int(row), int(at)))


@dataclass(frozen=True)
class Reworked:
    """The days to compare. They are worked when asked for, one at a time, as millions of figures may differ."""

    before: Facts
    after: Facts
    days: Sequence[date]
    view: Party | None = None

    def _pairs(self) -> Iterator[_Pair]:
        engines = Engine(self.before), Engine(self.after)
        for day in self.days:
            old, new = (day_tables(engine.settle(day)) for engine in engines)
            for name in new:
                yield _Pair(name, *(self.view.table(side[name]) if self.view else side[name] for side in (old, new)))

    def figures(self) -> Iterator[FigureChange]:
        for pair in self._pairs():
            for row, at in np.argwhere(pair.changed).tolist():
                yield from pair.figures(row, at)

    def periods(self, limit: int) -> Periods:
        total = 0
        largest = list[PeriodChange]()
        for pair in self._pairs():
            total += int(pair.changed.sum())
            largest = nlargest(limit, [*largest, *pair.largest(limit)], key=lambda period: abs(period.amount))
        return Periods(total, largest)

"""Reads someone else's figures, which are no input table, under the same conventions as an import."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import TypeVar

from api.readers.cells.measures import Measure
from api.readers.cells.words import read_text
from api.readers.containers.files import File, Gathering
from api.readers.containers.opening import grids_of
from api.readers.grid import Cell, Grid
from api.readers.intake import Intake, under_one_convention
from api.readers.options import NO_OPTIONS, ReadOptions
from api.readers.tables.values import read_slots
from domain.errors import Refusal

T = TypeVar("T")


@dataclass(frozen=True)
class CellReader:
    """Each method raises Unreadable, which `with cells.intake.at(grid, row, column):` turns into a problem."""

    intake: Intake

    def number(self, cell: Cell, measure: Measure | None = None) -> Decimal:
        return self.intake.numbers.read(cell, measure)

    def day(self, cell: Cell) -> date:
        return self.intake.dates.day(cell)

    def periods(self, cell: Cell) -> range:
        first, last = read_slots(cell)
        return range(first, last + 1)

    def text(self, cell: Cell) -> str:
        return read_text(cell)


def read_figures(
    source: str | Path | tuple[str, bytes],
    read: Callable[[Grid, CellReader], Iterable[T]],
    options: ReadOptions = NO_OPTIONS,
) -> tuple[list[T], list[str]]:
    """What `read` finds in each grid of a path or an upload, and the notices. It may be called twice for a grid."""
    found: list[T] = []
    gathering = Gathering([], [])
    files = gathering.from_uploads([source]) if isinstance(source, tuple) else gathering.from_paths([Path(source)])
    for file in files:
        found += _figures_in(file, read, options, gathering)
    if gathering.problems:
        raise Refusal("The figures cannot be read.", gathering.problems)
    return found, [str(notice) for notice in gathering.notices]


def _figures_in(
    file: File, read: Callable[[Grid, CellReader], Iterable[T]], options: ReadOptions, gathering: Gathering
) -> list[T]:
    grids = grids_of(file, options.encoding, gathering.notices)
    found: list[T] = []

    def attempt(intake: Intake) -> None:
        found.clear()
        for grid in grids:
            with intake.at(grid):
                found.extend(read(grid, CellReader(intake)))

    intake = under_one_convention(grids, options, attempt)
    gathering.notices += intake.notices
    gathering.problems += intake.problems
    return found

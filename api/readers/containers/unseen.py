"""What python-calamine does not tell of a sheet, and the size past which it must not open one."""

from dataclasses import dataclass, field

from api.readers.grid import at_place, column_letter
from api.readers.limits import MOST_WORKBOOK_CELLS
from domain.errors import Refusal
from domain.messages import Message

Faults = dict[tuple[int, int], str]
"""The text to show for a cell, by its row and column from 0."""
Merge = tuple[tuple[int, int], tuple[int, int]]  # its first and last cell


@dataclass
class Unseen:
    faults: Faults = field(default_factory=dict)
    merges: list[Merge] = field(default_factory=list)
    has_durations: bool = False
    nearly_one: list[tuple[int, int]] = field(default_factory=list)  # as a time, such a cell is read as 00:00


@dataclass
class Extents:
    """The library allots memory for each sheet up to its furthest value."""

    file: str
    cells: int = 0

    def check(self, width: int, height: int) -> None:
        if self.cells + width * height > MOST_WORKBOOK_CELLS:
            cause = Message(
                "workbook.far_cell",
                "a sheet reaches to {cell}, which takes the workbook past the limit of {most:,} "
                "cells. Delete stray cells far from the table, or save it as CSV.",
                cell=f"{column_letter(width - 1)}{height}",
                most=MOST_WORKBOOK_CELLS,
            )
            raise Refusal(at_place(self.file, cause))

    def add(self, width: int, height: int) -> None:
        self.check(width, height)
        self.cells += width * height

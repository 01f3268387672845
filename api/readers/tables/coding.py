"""Turns the cells of a series into integers, reading each spelling once."""

from collections.abc import Callable, Sequence

import numpy as np

from api.layouts.inputs import Column
from api.readers.cells.choices import read_choice
from api.readers.cells.measures import Measure
from api.readers.cells.numbers import is_gap
from api.readers.cells.words import DASHES, Unreadable, excerpt, read_flag, read_text, text_of
from api.readers.grid import Cell
from api.readers.intake import Intake
from api.readers.tables.values import is_empty, labelled_minutes, read_slots
from domain.exact import ABSENT, Ints
from domain.market_time import second_of
from domain.messages import Message, Text

UNREADABLE = ABSENT - 1
DASH = ABSENT + 1  # in a bid's later bands, where it may mean zero or no band
SLOT_BASE = 64  # of the digits of a coded range: the minutes that its label gives, its first and its last slot
_MOST_KEPT = 50_000


class Coder(dict[Cell, int]):
    """A column's codes by spelling: ABSENT for an empty cell, and UNREADABLE for one that `cause` explains."""

    def __init__(self, column: Column, measure: Measure | None, intake: Intake, subjects: dict[str, int]) -> None:
        self.column = column
        self.measure = measure
        self.intake = intake
        self.subjects = subjects
        self._code: Callable[[Cell], int] = getattr(self, f"_{column.kind}")

    def __missing__(self, cell: Cell) -> int:
        try:
            code = ABSENT if is_empty(cell, self.column) else self._code(cell)
        except Unreadable:
            code = UNREADABLE
        self[cell] = code
        return code

    def codes(self, cells: Sequence[Cell]) -> Ints:
        if len(self) > _MOST_KEPT:
            self.clear()
        return np.fromiter(map(self.__getitem__, cells), np.int64, len(cells))

    def cause(self, cell: Cell) -> Text:
        try:
            self._code(cell)
        except Unreadable as fault:
            return fault.cause
        raise AssertionError(f"{cell!r} can be read")

    def _text(self, cell: Cell) -> int:
        name = read_text(cell)
        self.intake.look_over(cell)
        if len(name) > 100 or "|" in name or not name.replace("\u00a0", " ").isprintable():
            raise Unreadable(
                Message(
                    "cell.not_id",
                    "{cell!r} is not an id, which has at most 100 printable characters and no '|'.",
                    cell=excerpt(cell),
                )
            )
        return self.subjects.setdefault(name, len(self.subjects))

    def _day(self, cell: Cell) -> int:
        return self.intake.dates.day(cell).toordinal()

    def _moment(self, cell: Cell) -> int:
        return second_of(self.intake.dates.moment(cell))

    def _flag(self, cell: Cell) -> int:
        return int(read_flag(cell))

    def _choice(self, cell: Cell) -> int:
        return self.column.choices.index(read_choice(cell, self.column.choices))

    def _slots(self, cell: Cell) -> int:
        first, last = read_slots(cell)
        return (labelled_minutes(cell) * SLOT_BASE + first) * SLOT_BASE + last

    def _number(self, cell: Cell) -> int:
        if is_gap(cell):
            raise Unreadable(
                Message(
                    "cell.gap",
                    "{cell!r} is not a number. If the value is not known, leave its row out.",
                    cell=excerpt(cell),
                )
            )
        if text_of(cell) in DASHES and not self.column.required and self.column.name.startswith("mw"):
            return DASH
        if text_of(cell) in DASHES and self.column.name in ("min_mw", "max_mw"):
            raise Unreadable(
                Message(
                    "cell.dash_as_limit", "a dash could be a limit of zero or no limit. Write 0, or leave it empty."
                )
            )
        self.intake.numbers.learn_from(self.column.name, cell)
        return self.intake.numbers.scaled(cell, self.measure, self.column.places)


class NumberCoder(Coder):
    """Most readings are spelt once only, so plain digits take a short way."""

    def __init__(self, column: Column, measure: Measure | None, intake: Intake, subjects: dict[str, int]) -> None:
        super().__init__(column, measure, intake, subjects)
        places = column.places + (measure.power if measure else 0)
        self.scales: list[int] = [10 ** (places - decimals) for decimals in range(min(places, 8) + 1) if places < 17]
        self.most_digits = 17 - places
        self.numbers = intake.numbers

    @property
    def trusts_mark(self) -> bool:
        """Until the file has shown its decimal mark, every number with one is evidence."""
        return self.numbers.mark in self.numbers.proofs

    def __missing__(self, cell: Cell) -> int:
        if isinstance(cell, str) and cell.isascii():
            whole, marked, decimals = cell.partition(self.numbers.mark)
            fits = len(decimals) < len(self.scales) and len(whole) <= self.most_digits
            if fits and (digits := whole + decimals).isdigit() and (not marked or self.trusts_mark):
                code = self[cell] = int(digits) * self.scales[len(decimals)]
                return code
        return super().__missing__(cell)


def coder_for(column: Column, measure: Measure | None, intake: Intake, subjects: dict[str, int]) -> Coder:
    return (NumberCoder if column.kind == "number" else Coder)(column, measure, intake, subjects)

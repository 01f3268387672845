"""Finds the header of a sheet of days against periods, and which of the two runs across."""

import re
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise

from api.readers.cells.dates import Dates
from api.readers.cells.words import Unreadable, filled, fold, plain_words, text_of
from api.readers.grid import Cell, Row
from api.readers.limits import MOST_COLUMNS
from api.readers.tables.values import labelled_minutes, read_slots
from domain.facts.values import canonical
from domain.messages import Message

_NUMBER = re.compile(r"(?:ngay )?([0-9]{1,2})(?:[.,]0+)?")
_PERIOD = re.compile(r"(?:ck|chu k[yi]|gio|hour|h|p|period|interval)[ _]?([0-9]{1,2})")
_EXPONENT = re.compile(r"[0-9]([.,][0-9]+)?e\+0?[01]")
_SERIAL = re.compile(r"[0-9]{5}")  # a spreadsheet's number for a day
_LIKE_A_DATE = re.compile(r"\d[-/. ]\w+[-/., ]+\w*\d")
_WHOLE_DAYS = (24, 48)
_SIDE_HEADINGS = ("ngay", "ngaygiaodich", "date", "day", "gio", "hour", "chuky", "chuki", "ck", "period", "interval")


@dataclass(frozen=True)
class Mark:
    """What heads a row or a column: a date, a period, or a bare number that may be either."""

    number: int = 0
    is_period: bool = False
    is_date: bool = False
    minutes: int = 0  # by a period's label
    cell: Cell = ""


def mark_of(cell: Cell) -> Mark | None:
    words = plain_words(cell)
    if _EXPONENT.fullmatch(words):
        words = canonical(Decimal(words.replace(",", ".")))
    if found := _NUMBER.fullmatch(words):
        return Mark(int(found[1]), cell=cell)
    if found := _PERIOD.fullmatch(words):
        return Mark(int(found[1]), is_period=True, cell=cell)
    with suppress(Unreadable):
        if minutes := labelled_minutes(cell):
            return Mark(read_slots(cell)[0], is_period=True, minutes=minutes, cell=cell)
    with suppress(Unreadable):
        if _SERIAL.fullmatch(words) or _LIKE_A_DATE.search(words):
            Dates().day(cell)
            return Mark(is_date=True, cell=cell)
    return None


@dataclass(frozen=True)
class Across:
    cells: Row
    marks: dict[int, Mark]  # by column
    side: int  # the column of the marks that run down


def across_in(row: Row) -> Across | None:
    """Dates, or numbers that count up from 1, beside a corner that is neither."""
    if len(row) > MOST_COLUMNS or len(filled(row)) < 2:
        return None
    marks = {at: mark for at, cell in enumerate(row) if text_of(cell) and (mark := mark_of(cell))}
    columns = list(marks)
    if len(columns) < 2 or columns[0] == 0 or columns != list(range(columns[0], columns[-1] + 1)):
        return None
    counts_up = [mark.number for mark in marks.values()] == list(range(1, len(marks) + 1))
    if not counts_up and not _are_dates(list(marks.values())):
        return None
    headed = [at for at in range(columns[0]) if fold(row[at]) in _SIDE_HEADINGS]
    return Across(row, marks, headed[-1] if headed else columns[0] - 1)


def _are_dates(marks: list[Mark]) -> bool:
    """Numbers of five digits are dates only if they run day by day, since energy has as many."""
    serials = [int(text_of(mark.cell)) for mark in marks if _SERIAL.fullmatch(text_of(mark.cell))]
    return all(mark.is_date for mark in marks) and all(later == earlier + 1 for earlier, later in pairwise(serials))


def periods_run_across(across: list[Mark], down: list[Mark]) -> bool | None:
    """None if the marks are not days against periods."""
    if across[0].is_date:
        return False if _are_periods(down) else None
    if across[0].is_period or all(mark.is_date for mark in down):
        return None if any(mark.is_period for mark in down) else True
    if _are_periods(across) and _are_periods(down):
        if any(mark.is_period for mark in down) or len(across) != max(mark.number for mark in down):
            return len(across) == 48
        raise Unreadable(
            Message(
                "matrix.square",
                "its rows and its columns are numbered alike, so either could be the"
                " days. Head the periods CK1, CK2 and so on.",
            )
        )
    if _are_periods(across) or _are_periods(down):
        return _are_periods(across)
    return None


def _are_periods(marks: list[Mark]) -> bool:
    if any(mark.is_date for mark in marks):
        return False
    return any(mark.is_period for mark in marks) or max(mark.number for mark in marks) in _WHOLE_DAYS

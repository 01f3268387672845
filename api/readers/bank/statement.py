"""Reads a bank statement from a workbook or a text file."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise

from api.readers.bank.headings import Columns, columns_in
from api.readers.bank.sheet import StatementSheet
from api.readers.cells.dates import Dates
from api.readers.cells.words import excerpt
from api.readers.containers.files import File, Gathering
from api.readers.containers.opening import grids_of
from api.readers.grid import Grid, at_place
from domain.billing.bank import BankLine
from domain.errors import Refusal
from domain.messages import Message, Text, some_of

MOST_BYTES = 20 * 2**20
_TOO_LARGE = Message("bank.too_large", "A bank statement is at most {most} MB. Export a shorter period.")
_UNREADABLE = Message("bank.unreadable", "Nothing was recorded: the bank statement cannot be read.")
_NO_TABLE = Message(
    "bank.no_table",
    "no table of transactions was found. It needs columns such as Ngày giao dịch, Ghi nợ, Ghi có and Nội dung.",
)
_PASSED_OVER = Message("bank.sheet_passed_over", "it has no table of transactions, and was not read.")
_NO_AMOUNT = Message("bank.no_amount", "these rows have a date and no amount, and were passed over: {rows}.")
_DAY_FIRST = Message("bank.day_first", "dates were read day first, so {cell!r} is day {day} of month {month}.")


@dataclass(frozen=True)
class Statement:
    lines: list[BankLine]
    notices: list[Text]


def read_statement(name: str, content: bytes, encoding: str | None = None) -> Statement:
    if len(content) > MOST_BYTES:
        raise Refusal(_TOO_LARGE.filled(most=MOST_BYTES >> 20))
    gathering = Gathering([], [])
    dates = Dates()
    sheets = [
        StatementSheet(grid, columns, header_row, dates)
        for file in gathering.from_uploads([(name, content)])
        for grid, columns, header_row in _tables(file, encoding, gathering.notices)
    ]
    for sheet in sheets:
        sheet.read()
        gathering.problems += sheet.problems
        if rows := sheet.rows_without_amounts:
            gathering.notices.append(at_place(name, _NO_AMOUNT.filled(rows=some_of(rows))))
    if gathering.problems or not sheets:
        raise Refusal(_UNREADABLE, gathering.problems or [at_place(name, _NO_TABLE)])
    if dates.doubt and not dates.shows_day_first:
        cell, day = dates.doubt
        gathering.notices.append(at_place(name, _DAY_FIRST.filled(cell=excerpt(cell), day=day.day, month=day.month)))
    lines = (line for sheet in sheets for line in sheet.lines)
    return Statement([replace(line, number=number) for number, line in enumerate(lines, 1)], gathering.notices)


def _tables(file: File, encoding: str | None, notices: list[Text]) -> Iterator[tuple[Grid, Columns, int]]:
    for grid in grids_of(file, encoding, notices):
        for parted in _partings(file, grid, encoding):
            if header := _header(parted):
                yield parted, *header
                break
        else:
            if any(any(row) for row in grid.head):
                notices.append(at_place(grid.place(), _PASSED_OVER))


def _partings(file: File, grid: Grid, encoding: str | None) -> Iterator[Grid]:
    """Amounts are full of commas, so the commonest mark in a text file need not be the one between its cells."""
    yield grid
    for separator in "\t;|," if grid.separator else "":
        if separator != grid.separator:
            yield from grids_of(file, encoding, [], separator)


def _header(grid: Grid) -> tuple[Columns, int] | None:
    with suppress(Refusal):  # quotation marks that do not fit this separator
        for number, (row, below) in enumerate(pairwise([*grid.head, []]), grid.first_row):
            if columns := columns_in(row, below):
                return columns, number
    return None

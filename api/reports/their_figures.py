"""Reads someone else's result tables, whole or in part, under the same conventions as an import."""

from collections.abc import Callable, Iterator
from decimal import Decimal
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

from api.readers import ReadOptions
from api.readers.cells.words import Unreadable, fold, quoted, text_of
from api.readers.figures import CellReader, read_figures
from api.readers.forms.named_columns import CellFault
from api.readers.grid import Cell, Grid, Row
from api.readers.tables.body import Body
from api.readers.tables.stated_units import check_date_format, stated_measure
from api.reports.their_headings import FIGURES, PASSED_OVER, column_named, header_of, line_named, own_measure
from domain.errors import Refusal
from projections.findings import some_of
from projections.reconcile import TheirCharge, TheirRow
from projections.reconcile.chain import COLUMNS
from projections.settlement.tables import PRICES, SCALES, SUBJECTS

MOST_ROWS = 2_000_000  # a national month has 600,000 in its longest table
MOST_FIGURE = 10**18
Theirs = TheirRow | TheirCharge
_TOTALS = {"total", "grandtotal", "tong", "tongcong", "tongso", "cong"}
_EXPECTED = "Head the columns as `vwem settle --out` does, such as plant, date, period, qmq, rsmp."


def read_their_figures(
    source: str | Path | tuple[str, bytes], options: ReadOptions | None = None
) -> tuple[list[Theirs], list[str]]:
    """From a file, a folder or an upload's name and content. Also returns notices."""
    found, notices = read_figures(source, _figures_in, options or ReadOptions())
    if not found:
        raise Refusal(f"No figures were found to compare. {_EXPECTED}", notices)
    return found, notices


def _figures_in(grid: Grid, cells: CellReader) -> Iterator[Theirs]:
    if (header := header_of(grid)) is None:
        cells.reading.notice(grid.place(), "no result column was found here, so it was not compared.")
        return
    sheet, count = _Sheet(grid, header, cells), 0
    for number, row in sheet.body.rows():
        if sheet.is_total(number, row):
            continue
        try:
            found = sheet.read(row, grid.place(number))
        except CellFault as fault:
            if not sheet.body.is_filler(number, row, []):
                cells.reading.problem(grid.place(number, fault.column), fault)
            continue
        if (count := count + len(found)) > MOST_ROWS:
            raise Unreadable(f"it has over {MOST_ROWS:,} rows. Compare a shorter span at a time")
        yield from found


class _Sheet:
    def __init__(self, grid: Grid, header: int, cells: CellReader) -> None:
        self._cells, self.body = cells, Body(grid, header, grid.head[header], cells.reading)
        self._at = self._indexes()
        self._table = "charges" if "amount" in self._at else self._result_table()
        self._columns = self._compared()
        self._readers: dict[str, Callable[[Cell], Any]] = {"date": cells.day, "period": cells.periods, "line": _line}
        for name in self._columns:
            title, below = self.body.titles[self._at[name]], self.body.units[self._at[name]]
            title = fold(title) if "(" in str(title) and column_named(str(title).rpartition("(")[2]) else title
            measure = stated_measure(title, below, self.body.above, own_measure(name))
            self._readers[name] = partial(_figure, partial(cells.number, measure=measure))
        self._readers = {name: _remembering(self._readers.get(name, cells.text), name) for name in self._at}

    def _indexes(self) -> dict[str, int]:
        indexes, unknown = dict[str, int](), []
        for index, title in enumerate(self.body.titles):
            if (name := column_named(title)) in indexes:
                raise Unreadable(f"more than one column stands for {name}. Keep one of them")
            if name:
                indexes[name] = index
            elif text_of(title) and fold(title) not in PASSED_OVER:
                unknown.append(quoted(title))
        self._note("are not result columns", unknown)
        if "date" in indexes:
            check_date_format(self.body.titles[indexes["date"]], self.body.units[indexes["date"]])
        return indexes

    def _result_table(self) -> str:
        """Of those whose subject is named, the one that has the most of the columns."""
        named = [table for table in COLUMNS if SUBJECTS[table] in self._at]
        if "unit" in self._at:
            return "unit_periods"
        own = self._at.keys() - PRICES
        return max(named or COLUMNS, key=lambda table: len(own.intersection(COLUMNS[table])))

    def _compared(self) -> tuple[str, ...]:
        if self._table == "charges" and "period" in self._at:
            raise Unreadable(f"an amount by period does not say which payment it is. {_EXPECTED}")
        known = ("amount",) if self._table == "charges" else (*COLUMNS[self._table], *PRICES)
        given = [name for name in self._at if name in FIGURES]
        self._note(f"are not part of {self._table}", [name for name in given if name not in known])
        unsummed = [name for name in given if name in known and name in SCALES and "period" not in self._at]
        self._note("cannot be summed over periods", unsummed)
        return tuple(name for name in given if name in known and name not in unsummed)

    def _note(self, why: str, names: list[str]) -> None:
        if names:
            self._cells.reading.notice(self.body.grid.place(), f"these {why}, and were not compared: {some_of(names)}.")

    def _cell(self, row: Row, name: str) -> Any:
        """None only if the table has no such column."""
        if name not in self._at:
            return None
        if (value := self._readers[name](row[self._at[name]])) is None:
            raise CellFault("it is empty", name)
        return value

    def is_total(self, number: int, row: Row) -> bool:
        """Where no date or period is needed, a total's row would pass for a party's."""
        if "date" in self._at or "period" in self._at:
            return False
        labels = [index for name, index in self._at.items() if name not in FIGURES]
        return any(fold(row[index]) in _TOTALS for index in labels) and self.body.is_filler(number, row, labels)

    def read(self, row: Row, place: str) -> list[Theirs]:
        if self._table == "charges":
            seller, buyer, line, amount = (self._cell(row, name) for name in ("seller", "buyer", "line", "amount"))
            plant = self._readers["plant"](row[self._at["plant"]]) or "" if "plant" in self._at else None
            return [TheirCharge(seller, buyer, plant, line, amount, self._cell(row, "date"), place)]
        subject, day, periods = (self._cell(row, name) for name in (SUBJECTS[self._table], "date", "period"))
        values = [self._readers[name](row[self._at[name]]) for name in self._columns]
        return [TheirRow(self._table, subject, day, at, self._columns, values, place) for at in periods or [None]]


def _remembering(read: Callable[[Cell], Any], column: str) -> Callable[[Cell], Any]:
    """Most cells of a column repeat. An empty one is None."""

    @lru_cache(10_000, typed=True)
    def value(cell: Cell) -> Any:
        try:
            return read(cell) if text_of(cell) else None
        except Unreadable as cause:
            raise CellFault(cause, column) from None

    return value


def _figure(read: Callable[[Cell], Decimal], cell: Cell) -> Decimal:
    if abs(number := read(cell)) >= MOST_FIGURE:
        raise Unreadable(f"{quoted(cell)} is larger than any figure")
    return number


def _line(cell: Cell) -> str:
    if (line := line_named(cell)) is None:
        raise Unreadable(f"{quoted(cell)} is not a line of a charge. Write one such as rsmp, rcan or rc")
    return line

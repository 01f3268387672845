"""One sheet of someone else's figures: which of our tables it stands for, and its rows."""

import re
from collections.abc import Callable
from decimal import Decimal
from functools import lru_cache, partial
from typing import Any

from api.readers.cells.measures import Measure
from api.readers.cells.words import Unreadable, fold, plain_words, quoted, text_of
from api.readers.figures import CellReader
from api.readers.forms.named_columns import CellFault
from api.readers.grid import Cell, Grid, Row
from api.readers.statements.their_headings import (
    FIGURES,
    PASSED_OVER,
    column_named,
    line_named,
    line_titled,
    own_measure,
)
from api.readers.tables.body import Body
from api.readers.tables.stated_units import check_date_format, stated_measure
from projections.findings import some_of
from projections.reconcile import TheirCharge, TheirRow
from projections.reconcile.chain import COLUMNS, WORKED_FROM
from projections.settlement.tables import PRICES, SCALES, SUBJECTS
from projections.settlement.totals import EARNED

MOST_FIGURE = 10**18
Theirs = TheirRow | TheirCharge
EXPECTED = "Head the columns as `vwem settle --out` does, such as plant, date, period, qmq, rsmp."
_NUMBER = re.compile(r"(?![0-9a-f]{64}$)\W{0,2}\d")  # a digest may begin with a digit
_TOTAL = re.compile(r"((grand |sub)?total|tong|tong cong|tong so|cong)([:,(].*| \(.*)?|.*\(= .*")


class TheirSheet:
    def __init__(self, grid: Grid, header: int, cells: CellReader) -> None:
        self._cells, self.body = cells, Body(grid, header, grid.head[header], cells.intake)
        self._at, self._titled = self._indexes(), line_titled(grid.head[:header])
        self._is_numbered = not {"stt", "no"}.isdisjoint(map(fold, self.body.titles))
        self._place_amount()
        self._table = "charges" if "amount" in self._at else self._result_table()
        self._columns = self._compared()
        readers: dict[str, Callable[[Cell], Any]] = {"date": cells.day, "period": cells.periods, "line": _line}
        for name in self._columns:
            readers[name] = partial(_figure, partial(cells.number, measure=self._measure(name)))
        self._readers = {name: _remembering(readers.get(name, cells.text), name) for name in self._at}

    def _measure(self, name: str) -> Measure | None:
        title, below = str(self.body.titles[self._at[name]]), self.body.units[self._at[name]]
        title = re.sub(rf"\({name}\)", "", title, flags=re.IGNORECASE)  # its name in brackets is no unit
        title = title.replace("/kW)", "/kWh)") if name == "can" else title  # a kW for an hour, as the forms write it
        return stated_measure(title, below, self.body.above, own_measure(name))

    def _place_amount(self) -> None:
        """Beside a period or a quantity, an amount is one payment, and only the title can say which."""
        if "amount" in self._at and "line" not in self._at and self._at.keys() & {"period", *WORKED_FROM}:
            index = self._at.pop("amount")
            if self._titled in WORKED_FROM and self._titled not in self._at:
                self._at[self._titled] = index
            else:
                # With no subject either, its quantities may be a contract's, and would be taken for a plant's.
                doubtful = [] if self._at.keys() & SUBJECTS.values() else [n for n in self._at if n in WORKED_FROM]
                self._at = {name: at for name, at in self._at.items() if name not in doubtful}
                self._note("do not say which payment they are for", [quoted(self.body.titles[index]), *doubtful])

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
        return max(
            named or (table for table in COLUMNS if table != "wire_periods"),
            key=lambda table: len(own.intersection(COLUMNS[table])),
        )

    def _compared(self) -> tuple[str, ...]:
        if self._table == "charges" and "period" in self._at:
            raise Unreadable(f"lines by period are compared as columns, and not as rows. {EXPECTED}")
        known = ("amount",) if self._table == "charges" else (*COLUMNS[self._table], *PRICES)
        given = [name for name in self._at if name in FIGURES]
        self._note(f"are not part of {self._table}", [name for name in given if name not in known])
        unsummed = [name for name in given if name in known and name in SCALES and "period" not in self._at]
        self._note("cannot be summed over periods", unsummed)
        return tuple(name for name in given if name in known and name not in unsummed)

    def _note(self, why: str, names: list[str]) -> None:
        if names:
            self._cells.intake.notice(self.body.grid.place(), f"these {why}, and were not compared: {some_of(names)}.")

    def _cell(self, row: Row, name: str) -> Any:
        """None only if the table has no such column."""
        if name not in self._at:
            return None
        if (value := self._readers[name](row[self._at[name]])) is None:
            raise CellFault("it is empty", name)
        return value

    def holds_no_figure(self, number: int, row: Row) -> bool:
        """Asked of a row that cannot be read, which may be a total, a note or a signature."""
        if not any(_NUMBER.match(text_of(cell)) for cell in row):
            self.body.note_once("words", number, "skipped, as is any other row that holds no number.")
            return True
        if not any(_NUMBER.match(text_of(row[self._at[name]])) for name in self._columns):
            return self._lacks_a_key(row)
        return self._is_total(row) or self.body.is_filler(number, row, [])

    def _lacks_a_key(self, row: Row) -> bool:
        try:
            keys = [self._cell(row, name) for name in self._at if name not in FIGURES]
        except CellFault:
            return True
        return not keys

    def _is_total(self, row: Row) -> bool:
        return any(isinstance(cell, str) and _TOTAL.fullmatch(plain_words(cell)) for cell in row)

    def read(self, row: Row, place: str) -> list[Theirs]:
        if "date" not in self._at and "period" not in self._at and self._is_total(row):
            return []  # with no date to fail on, it would pass for a party's row
        if self._table == "charges":
            return self._charge(row, place)
        subject, day, periods = (self._cell(row, name) for name in (SUBJECTS[self._table], "date", "period"))
        values = [self._readers[name](row[self._at[name]]) for name in self._columns]
        return [TheirRow(self._table, subject, day, at, self._columns, values, place) for at in periods or [None]]

    def _charge(self, row: Row, place: str) -> list[Theirs]:
        """A numbered list of payments with no parties is a statement's summary, which also has headings of its own."""
        is_summary = self._is_numbered and self._at.keys() == {"line", "amount"}
        if is_summary and not line_named(name := row[self._at["line"]]):
            self._note("are not lines of a charge", [quoted(name)] if text_of(name) else [])
            return []
        seller, buyer, line, day, amount = (self._cell(row, n) for n in ("seller", "buyer", "line", "date", "amount"))
        if is_summary and line in EARNED:  # a buyers' plant earns these, though its charges are other lines
            return [TheirRow("plant_periods", None, None, None, (line,), (amount,), place)]
        plant = self._readers["plant"](row[self._at["plant"]]) or "" if "plant" in self._at else None
        return [TheirCharge(seller, buyer, plant, line or self._titled, amount, day, place)]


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

"""A table that is headed like one of our result tables, or like their charges."""

import re
from collections import defaultdict
from collections.abc import Callable
from decimal import Decimal
from functools import lru_cache, partial
from typing import Any

from api.readers.cells.measures import Measure
from api.readers.cells.words import Unreadable, excerpt, filled, fold, read_text, text_of
from api.readers.grid import Cell, Grid, Row
from api.readers.statements.result_headings import (
    FIGURES,
    column_named,
    is_result_header,
    line_named,
    line_titled,
    own_measure,
)
from api.readers.statements.sheet import Sheet, cell_at
from api.readers.statements.titles import title_in
from api.readers.statements.words import holds_data, is_blank, is_passed_over, is_total
from api.readers.tables.body import REPEATED_COLUMN
from api.readers.tables.stated_units import check_date_format, is_units_row, measures_above, stated_measure
from api.readers.tables.values import read_slots
from domain.messages import Message
from projections.reconcile.chain import COLUMNS, WORKED_FROM
from projections.reconcile.theirs import Part, TheirCharge, TheirRow
from projections.settlement.tables import PRICES, SCALES, SUBJECTS
from projections.settlement.totals import EARNED

MOST_ROWS = 2_000_000  # a national month has 600,000 in its longest table
_TOO_MANY = Message(
    "statement.too_many_rows", "it has over {most:,} rows. Compare a shorter span at a time.", most=MOST_ROWS
)
_EMPTY = Message("statement.empty_cell", "it is empty.")
_NOT_A_LINE = Message("statement.not_a_line", "{cell!r} is not a line of a charge. Write one such as rsmp, rcan or rc.")
_ADDED = Message("reconcile.rows_added", "Some charges stand in more than one row. Each one's rows were added up.")


def read_result_table(sheet: Sheet, words_from: int) -> None:
    """Its header is the row just read. If it proves to be some other kind of table, nothing is read."""
    header = sheet.at - 1
    names = [name for cell in sheet.rows[header] if (name := column_named(cell))]
    if len(set(names)) < len(names):
        if header and len(filled(sheet.rows[header - 1])) > 1:
            return
        raise Unreadable(REPEATED_COLUMN.filled(column=max(names, key=names.count)))
    above = [row for row in sheet.rows[words_from:header] if not holds_data(row)]
    try:
        table = _ResultTable(sheet, sheet.rows[header], above)
    except Unreadable:
        if is_result_header(sheet.rows[header], wholly=True):
            raise
    else:
        table.read()


class _ResultTable:
    def __init__(self, sheet: Sheet, titles: Row, above: list[Row]) -> None:
        self._sheet = sheet
        self._titles = titles
        has_units = sheet.at < len(sheet.rows) and is_units_row(sheet.rows[sheet.at])
        self._units = sheet.rows[sheet.at] if has_units else []
        sheet.at += has_units
        self._above = measures_above(Grid(sheet.grid.source, above.__iter__), len(above)) or set(sheet.measures)
        self._at = {name: at for at, title in enumerate(titles) if (name := column_named(title))}
        self._titled = line_titled(above)
        self._place_amount()
        self._table = "charges" if "amount" in self._at else self._result_table()
        self._columns = self._compared()
        self._placed = {at for name, at in self._at.items() if name in self._columns or name not in FIGURES}
        self._placed |= {at for at, title in enumerate(titles) if is_passed_over(title)}
        self._readers = self._cell_readers()
        self._rows: list[TheirRow] = []
        self._since_total = 0
        self._sums: defaultdict[str, Decimal] = defaultdict(Decimal)  # of the rows before that

    def _cell_readers(self) -> dict[str, Callable[[Cell], Any]]:
        intake = self._sheet.intake
        if "date" in self._at:
            check_date_format(self._titles[self._at["date"]], cell_at(self._units, self._at["date"]))
        readers: dict[str, Callable[[Cell], Any]] = {"date": intake.dates.day, "period": read_slots, "line": _line}
        readers |= {name: partial(intake.numbers.read, measure=self._measure(name)) for name in self._columns}
        return {name: _remembering(readers.get(name, read_text), name) for name in self._at}

    def _measure(self, name: str) -> Measure | None:
        title = str(self._titles[self._at[name]])
        title = re.sub(rf"\({name}\)", "", title, flags=re.IGNORECASE)  # its name in brackets is no unit
        title = title.replace("/kW)", "/kWh)") if name == "can" else title  # a kW for an hour, as the forms write it
        return stated_measure(title, cell_at(self._units, self._at[name]), self._above, own_measure(name))

    def _place_amount(self) -> None:
        """Beside a period or a quantity, an amount is one payment, and only the title can say which."""
        if "amount" in self._at and (
            "period" in self._at or ("line" not in self._at and self._at.keys() & WORKED_FROM)
        ):
            at = self._at.pop("amount")
            if self._titled in WORKED_FROM and self._titled not in self._at and "line" not in self._at:
                self._at[self._titled] = at
            elif not self._at.keys() & SUBJECTS.values():  # its quantities may then be a contract's, and not a plant's
                self._at = {name: at for name, at in self._at.items() if name not in WORKED_FROM}

    def _result_table(self) -> str:
        """Of those whose subject is named, the one that has the most of the columns."""
        if "unit" in self._at:
            return "unit_periods"
        named = [table for table in COLUMNS if SUBJECTS[table] in self._at]
        own = self._at.keys() - PRICES
        unnamed = (table for table in COLUMNS if table != "wire_periods")
        return max(named or unnamed, key=lambda table: len(own.intersection(COLUMNS[table])))

    def _compared(self) -> tuple[str, ...]:
        known = ("amount",) if self._table == "charges" else (*COLUMNS[self._table], *PRICES)
        return tuple(name for name in self._at if name in known and (name not in SCALES or "period" in self._at))

    def read(self) -> None:
        sheet = self._sheet
        while (at := sheet.at) < len(sheet.rows) and not self._ends_before(row := sheet.rows[at]):
            sheet.at += 1
            if is_blank(row):
                continue
            try:
                self._add(at, row)
            except Unreadable as fault:
                sheet.intake.problem(sheet.grid.place(sheet.grid.first_row + at, fault.column), fault.cause)
            if len(self._placed) < len(row):
                sheet.beyond(at, row, self._placed, id(self))
            if len(self._rows) > MOST_ROWS:
                raise Unreadable(_TOO_MANY)
        self._add_up_repeated_charges()
        sheet.found.rows += self._rows

    def _ends_before(self, row: Row) -> bool:
        """Words end it, unless they stand where a figure should."""
        if holds_data(row) or is_blank(row):
            return False
        is_garbled = len(filled(row)) > 1 and any(text_of(cell_at(row, self._at[name])) for name in self._columns)
        keys = [name for name in self._at if name not in FIGURES]
        has_keys = bool(keys) and all(text_of(cell_at(row, self._at[name])) for name in keys)
        return bool(title_in(row)) or is_result_header(row) or not (has_keys and (is_garbled or len(keys) > 1))

    def _value(self, row: Row, name: str) -> Any:
        return self._readers[name](cell_at(row, self._at[name]))

    def _key(self, row: Row, name: str) -> Any:
        """None only if the table has no such column."""
        if name not in self._at:
            return None
        if (value := self._value(row, name)) is None:
            raise Unreadable(_EMPTY, name)
        return value

    def _add(self, at: int, row: Row) -> None:
        place = self._sheet.place(at)
        if any(is_total(cell) for cell in row[: max(self._at.values())]):
            self._add_total(at, row)
        elif self._table == "charges":
            self._rows.append(self._charge(row, place))
        else:
            subject, day, periods = (self._key(row, name) for name in (SUBJECTS[self._table], "date", "period"))
            values = [self._value(row, name) for name in self._columns]
            day = day or (self._sheet.found.day if self._sheet.found.span else None)
            # Among a plant's official tables, one that names no plant is that plant's.
            heading = self._sheet.found.heading
            named = heading if heading.plant and subject is None and self._table == "plant_periods" else None
            for period in range(periods[0], periods[1] + 1) if periods else [None]:
                self._rows.append(TheirRow(self._table, subject, day, period, self._columns, values, place, named))

    def _add_total(self, at: int, row: Row) -> None:
        """It is of the rows since the last total, or of them all."""
        columns = [name for name in self._columns if name not in SCALES]
        self._sheet.beyond(
            at, row, set(range(len(row))) - {self._at[name] for name in self._columns if name in SCALES}, at
        )
        values = [self._value(row, name) for name in columns]
        total = TheirRow("sum", None, None, None, columns, values, self._sheet.place(at))
        total.sums = {}
        for name, value in zip(columns, values, strict=True):
            latest = self._rows[self._since_total :]
            self._sums[name] += sum(each.value(name if name != "amount" else each.columns[0]) or 0 for each in latest)
            is_of_all = not latest or (value == self._sums[name] and self._since_total)
            total.sums[name] = self._parts(self._rows if is_of_all else latest, name)
        self._since_total = len(self._rows)
        self._sheet.found.rows.append(total)

    def _parts(self, rows: list[TheirRow], column: str) -> list[Part]:
        return [Part([row], row.columns[0]) for row in rows] if column == "amount" else [Part(rows[:], column)]

    def _charge(self, row: Row, place: Any) -> TheirRow:
        seller, buyer, line, day, amount = (self._key(row, n) for n in ("seller", "buyer", "line", "date", "amount"))
        is_summary = self._at.keys() == {"line", "amount"} and not {"stt", "no"}.isdisjoint(map(fold, self._titles))
        if is_summary and line in EARNED:  # a buyers' plant earns these, though its charges are other lines
            return TheirRow("plant_periods", None, None, None, (line,), (amount,), place)
        plant = self._value(row, "plant") or "" if "plant" in self._at else None
        return TheirCharge(seller, buyer, plant, line or self._titled, amount, day, place)

    def _add_up_repeated_charges(self) -> None:
        """As an invoice and its adjustments are."""
        alike: dict[object, list[TheirRow]] = {}
        for row in (row for row in self._rows if row.table == "charges"):
            alike.setdefault((row.account, row.day, *row.columns), []).append(row)
        for rows in (rows for rows in alike.values() if len(rows) > 1):
            first = rows[0]
            amount = sum((row.values[0] or Decimal(0) for row in rows), Decimal(0))
            whole = TheirRow(
                "charges", None, first.day, None, first.columns, [amount], first.place, None, first.account
            )
            whole.sums = {first.columns[0]: [Part(rows, first.columns[0])]}
            whole.unwritten = first.columns
            self._rows.append(whole)
            for row in rows:
                row.table = "sum"
            if _ADDED not in self._sheet.intake.notices:
                self._sheet.intake.notices.append(_ADDED)


def _remembering(read: Callable[[Cell], Any], column: str) -> Callable[[Cell], Any]:
    """Most cells of a column repeat. An empty one is None."""

    @lru_cache(10_000, typed=True)
    def value(cell: Cell) -> Any:
        try:
            return read(cell) if text_of(cell) else None
        except Unreadable as fault:
            raise Unreadable(fault.cause, column) from None

    return value


def _line(cell: Cell) -> str:
    if (line := line_named(cell)) is None:
        raise Unreadable(_NOT_A_LINE.filled(cell=excerpt(cell)))
    return line

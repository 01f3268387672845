"""The tables that have a row for each period or each day."""

import re
from datetime import date
from decimal import Decimal

from api.layouts.forms.supplements import MONTH_SUBTOTAL
from api.readers.cells.dates import Dates
from api.readers.cells.words import Unreadable, excerpt, fold, text_of
from api.readers.grid import Cell, Row
from api.readers.statements.columns import Columns, FigureColumn
from api.readers.statements.form_rows import FormRows
from api.readers.statements.sheet import cell_at, twice
from api.readers.statements.words import is_number, is_total, patterns
from api.readers.tables.values import read_slots
from domain.messages import Message
from projections.reconcile.theirs import Part, TheirRow

_NO_DAY = Message("statement.no_day", "it is not clear which day these periods are of. Give one day as the span.")
_OUTSIDE = Message("statement.day_outside", "{cell!r} is not a day of {span}.")
_SEVERAL = Message("statement.not_one_period", "{cell!r} is not one period.")
_NO_TIME = Message("statement.no_time", "this row does not say which period or day it is of.")


def period_in(cell: Cell) -> int:
    first, last = read_slots(cell)
    if first != last:
        raise Unreadable(_SEVERAL.filled(cell=excerpt(cell)))
    return first


class ByTime(FormRows):
    def day_in(self, cell: Cell) -> date:
        """A month's form gives only the day's number."""
        span = self.sheet.found.days
        text = text_of(cell)
        if text.isascii() and text.isdigit() and len(text) <= 2 and span:
            numbered = [day for day in span if day.day == int(text)]
            day = numbered[0] if len(numbered) == 1 else None
        else:
            day = Dates().day(cell)
        if day is None or (span and day not in span):
            raise Unreadable(_OUTSIDE.filled(cell=excerpt(cell), span=span))
        return day

    def when(self, row: Row) -> tuple[date, int | None]:
        keys = self.columns.keys
        if not keys or not all(self.key(row, name) for name in keys):
            raise Unreadable(_NO_TIME)
        day = self.day_in(self.key(row, "date")) if "date" in keys else self.table.day
        if day is None:
            raise Unreadable(_NO_DAY)
        period = period_in(self.key(row, "period")) if "period" in keys else None
        if (day, period) in self.seen:
            raise twice(" ".join(self.key(row, name) for name in keys))
        self.seen.add((day, period))
        return day, period

    def of(self, found: TheirRow, unit: str | None) -> TheirRow:
        found.subject = unit or self.names.get("name") or (self.names.get("plant") if found.table == "direct" else None)
        found.table = "unit_periods" if unit and found.table == "plant_periods" else found.table
        return found

    def add(self, at: int, row: Row) -> None:
        if self._is_subtotal(row):
            self._add_subtotal(at, row)
            return
        when = self.when(row)
        for unit, figures in self.columns.by_unit.items():
            found = self.of(self.figures(at, row, figures), unit)
            found.day, found.period = when
            self.table.rows.append(found)

    def _is_subtotal(self, row: Row) -> bool:
        text = self.key(row, "date")
        return text[:1].isalpha() and any(re.fullmatch(pattern, fold(text)) for pattern in patterns(MONTH_SUBTOTAL))

    def _add_subtotal(self, at: int, row: Row) -> None:
        """Of the month of the day above it."""
        months = [each.day and each.day.replace(day=1) for each in self.table.rows]
        parts = [each for each, month in zip(self.table.rows, months, strict=True) if month == months[-1]]
        self.total(at, row, self.columns.by_unit.get(None, []), parts).table = "sum"

    def add_total(self, at: int, row: Row) -> None:
        for unit, figures in self.columns.by_unit.items():
            parts: list[TheirRow] = []
            found = self.of(self.total(at, row, figures, parts), unit)
            parts += (each for each in self.table.rows if (each.table, each.subject) == (found.table, found.subject))


class Bands(ByTime):
    """Table 3. However a period's bands are laid out, it is their sum that must be Rbp."""

    _period: TheirRow | None = None
    _bands: list[TheirRow]

    def add(self, at: int, row: Row) -> None:
        if self.key(row, "period") and (self._period is None or self.key(row, "period") != str(self._period.period)):
            self._period = None
            self._open(at, row)
        if (whole := self._period) is None:
            raise Unreadable(_NO_TIME)
        for unit, figures in self.columns.by_unit.items():
            band = self.of(self.figures(at, row, figures, fills_blanks=False), unit)
            band.day, band.period = whole.day, whole.period
            if any(value is not None for value in band.values):
                self.table.rows.append(band)
                self._bands.append(band)
        amounts = (band.value("rbp") or Decimal(0) for band in self._bands)
        energies = [
            band.value("qbp") for band in self._bands if band.value("qbp") or abs(band.value("rbp") or Decimal(0)) >= 1
        ]
        energy = None if None in energies else sum(filter(None, energies), Decimal(0))
        whole.values = energy, sum(amounts, Decimal(0))
        whole.unwritten = ("rbp",) if energy is None else whole.columns

    def _open(self, at: int, row: Row) -> None:
        day, period = self.when(row)
        self._bands = []
        whole = TheirRow(
            "plant_periods", None, day, period, ("qbp", "rbp"), (), self.sheet.place(at), self.table.heading
        )
        whole.sums = {name: [Part(self._bands, name)] for name in whole.columns}
        self.table.rows.append(whole)
        self._period = whole


class PeriodsAcross(ByTime):
    """Form 16: a row for each day, and a column for each period."""

    _periods: dict[int, int | None]  # by column; None is the day's total

    def read_header(self, at: int, row: Row) -> bool:
        headed = [(column, cell) for column, cell in enumerate(row) if text_of(cell)]
        self.columns = Columns({"date": headed[0][0]}, placed={headed[0][0]})
        self._periods = {}
        for column, cell in headed[1:]:
            try:
                period = None if is_total(cell) else period_in(cell)
                if period in self._periods.values():
                    raise twice(cell)
            except Unreadable as fault:
                self.sheet.not_understood(at, fault.cause, int(is_number(cell)), at)
            else:
                self._periods[column] = period
        self.columns.placed |= self._periods.keys()
        return bool(self._periods)

    def _figure(self, column: int) -> FigureColumn:
        (own,) = self.table.layout.fields
        usual = own.unit.measure
        measure = next((each for each in self.sheet.measures if usual and each.base == usual.base), usual)
        return FigureColumn(column, own.column, measure, not own.unit.adds_up)

    def add(self, at: int, row: Row) -> None:
        day, _ = self.when(row)
        of_day: list[TheirRow] = []
        for column, period in self._periods.items():
            figure = self._figure(column)
            found = self.figures(at, row, [figure]) if period else self.total(at, row, [figure], of_day)
            found.day, found.period = day, period
            found.place = self._place(at, period)
            if period:
                of_day.append(found)
        self.table.rows += of_day

    def add_total(self, at: int, row: Row) -> None:
        for column, period in self._periods.items():
            parts = [each for each in self.table.rows if period in (None, each.period)]
            if text_of(cell_at(row, column)):
                found = self.total(at, row, [self._figure(column)], parts)
                found.period = period
                found.place = self._place(at, period)

    def _place(self, at: int, period: int | None) -> Message:
        grid = self.sheet.grid
        return grid.place(grid.first_row + at, str(period or ""))

"""Series with one row for each subject and day, a column for each period, and the value's name under `series`."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from api.layouts.inputs import RETRACT, Column, Table
from api.readers.cells.numbers import is_gap
from api.readers.cells.words import Unreadable, excerpt, fold, plain_words, text_of
from api.readers.grid import Cell, Grid, Row
from api.readers.intake import Intake
from api.readers.tables.body import Body
from api.readers.tables.coding import SLOT_BASE, UNREADABLE, Coder, coder_for
from api.readers.tables.header import Header, best_of, candidate_rows, matched
from api.readers.tables.headings import column_named, heading_of
from api.readers.tables.sheets import ROW, Coded, add_sheets
from api.readers.tables.stated_units import check_date_format, stated_measure
from api.readers.tables.undirected import await_direction, gives_no_direction
from api.readers.tables.values import EMPTY
from domain.exact import ABSENT, Ints, Mask
from domain.facts.columned import Columned
from domain.facts.fact import Entry
from domain.market_time import INTERVALS
from domain.messages import Message

_SERIES = {"series", "chuoi", "chuoisolieu", "loaisolieu", "dailuong", "chitieu", "kenh", "channel"}
_PERIOD = re.compile(r"(?:ck|chu k[yi]|p|period|interval)?[ _]?([0-9]{1,3})(?:[.,]0+)?(?:e\+00)?")
MISNUMBERED = Message("wide.misnumbered", "the columns of a wide series are numbered from 1 to {last}, each once.")
NOT_A_PERIOD = Message("wide.not_period", "column {column!r} is not a period")
GAP = Message("wide.gap", "period {period} has no value. It is left missing, as is any gap.")
_LACKS_SERIES = Message("wide.lacks_series", "its day has no row of the series {series}.")
_NO_FIRST_BAND = Message("wide.no_first_band", "a period has other values of a bid, but no mw1.")


@dataclass
class WideHeader:
    index: int
    periods: dict[int, int]  # each period's column
    series: int
    tables: list[Header]  # those whose keys it has


@dataclass
class _Day:
    """The rows that share a key, which together give what one long row gives for each period."""

    row: int
    series: dict[Column, Ints] = field(default_factory=dict)
    undirected: Cell = ""  # the name of its energy, if that gives no direction


def find_wide_header(grid: Grid, tables: Sequence[Table]) -> WideHeader | None:
    for index, row in candidate_rows(grid):
        numbered = [
            (int(found[1]), at) for at, cell in enumerate(row) if (found := _PERIOD.fullmatch(plain_words(cell)))
        ]
        series = next((at for at, cell in enumerate(row) if heading_of(cell).stem in _SERIES), None)
        if series is None or not numbered:
            continue
        headers = [matched(table, index, row) for table in tables if any(c.kind == "slots" for c in table.columns)]
        if keyed := [header for header in headers if _has_its_keys(header)]:
            periods = dict(numbered)
            if len(periods) < len(numbered) or not all(1 <= period <= INTERVALS for period in periods):
                raise Unreadable(MISNUMBERED.filled(last=INTERVALS))
            return WideHeader(index, periods, series, keyed)
    return None


def _has_its_keys(header: Header) -> bool:
    header.fields = [f for f in header.fields if f.column is RETRACT or (f.column.key and f.column.kind != "slots")]
    present = [field.column for field in header.fields]
    needed = (column for column in header.table.columns if column.key and column.required and column.kind != "slots")
    return all(column in present for column in needed) and len(set(present)) == len(present)


class WideReader:
    def __init__(self, grid: Grid, wide: WideHeader, intake: Intake) -> None:
        self.grid = grid
        self.wide = wide
        self.intake = intake
        self.body = Body(grid, wide.index, wide.tables[0].cells, intake)
        self.subjects: dict[str, int] = {}
        self.coders: dict[Column, Coder] = {}
        self.named: dict[Cell, tuple[Header, Coder]] = {}
        self.days: dict[str, dict[tuple[int, ...], list[_Day]]] = {}

    def read(self) -> None:
        series = self.wide.series
        self._check_titles(series)
        for number, row in self.body.rows():
            try:
                self._read_row(number, row, series)
            except Unreadable as fault:
                if not self.body.is_filler(number, row, [series]):
                    self.intake.problem(self.grid.place(number, fault.column), fault.cause)
        for header in self.wide.tables:
            if header.table.name in self.days:
                add_sheets(self._melted(header), self.grid, self.intake)
        self._await_direction()

    def _await_direction(self) -> None:
        days = (day for repeats in self.days.get("meter_readings", {}).values() for day in repeats)
        titles = {day.row: day.undirected for day in days if day.undirected and len(day.series) == 1}

        def is_undirected(entry: Entry) -> bool:
            return entry.source.rows[0] in titles

        if titles:
            await_direction(self.grid, next(iter(titles.values())), self.intake, is_undirected)

    def _check_titles(self, series: int) -> None:
        used = {series, *self.wide.periods.values(), *(f.index for h in self.wide.tables for f in h.fields)}
        for index, title in enumerate(self.body.titles):
            check_date_format(title)
            if fold(title) in ("donvi", "donvitinh", "dvt", "uom"):
                raise Unreadable(
                    Message(
                        "wide.unit_column",
                        "put the unit in the series' name, like export (MWh), not in {column!r}.",
                        column=excerpt(title),
                    )
                )
            if index not in used and text_of(title):
                self.intake.ignore_column(self.grid.place(), NOT_A_PERIOD.filled(column=excerpt(title)))

    def _read_row(self, number: int, row: Row, series: int) -> None:
        header, coder = self._series_named(row[series], series)
        key = tuple(self._key(row, each.column, each.index) for each in header.fields)
        cells = ["" if is_gap(cell := row[index]) else cell for index in self.wide.periods.values()]
        values = coder.codes(cells)
        if any(each.column is RETRACT and code == 1 for each, code in zip(header.fields, key, strict=True)):
            values = np.where((values != ABSENT) | (values == ABSENT).all(), 0, ABSENT)
        elif coder.column.name.startswith("import_"):  # empty is none, as in the long form; only NaN is a gap
            values = np.where([not text_of(row[index]) for index in self.wide.periods.values()], 0, values)
        for at in np.flatnonzero(values == UNREADABLE)[:1]:
            raise Unreadable(coder.cause(cells[at]), str(list(self.wide.periods)[at]))
        days = self.days.setdefault(header.table.name, {}).setdefault(key, [])
        # A repeated series opens another day with the same key, and the two are compared like any repeated rows.
        free = bisect_left(days, True, key=lambda day: coder.column not in day.series)
        if free == len(days):
            days.append(_Day(number))
        days[free].series[coder.column] = values
        if gives_no_direction(row[series]):
            days[free].undirected = row[series]

    def _series_named(self, cell: Cell, series: int) -> tuple[Header, Coder]:
        if cell not in self.named:
            try:
                self.named[cell] = self._find_series(cell, series)
            except Unreadable as fault:
                raise Unreadable(fault.cause, text_of(self.body.titles[series])) from None
        return self.named[cell]

    def _find_series(self, cell: Cell, series: int) -> tuple[Header, Coder]:
        columns = {h.table.name: column_named(h.table, heading_of(cell)) for h in self.wide.tables}
        fitting = [h for h in self.wide.tables if columns[h.table.name] in h.table.values]
        if not fitting:
            names = dict.fromkeys(column.name for h in self.wide.tables for column in h.table.values[:5])
            raise Unreadable(
                Message(
                    "wide.unknown_series",
                    "{cell!r} is not a series that these columns can hold: {names}.",
                    cell=excerpt(cell),
                    names=list(names),
                )
            )
        header = best_of(fitting, self.grid)
        column = next(column for column in header.table.values if column == columns[header.table.name])
        above = self.body.above | {m for m in [heading_of(self.body.titles[series]).measure] if m}
        below = self.body.units[min(self.wide.periods.values())]
        measure = stated_measure(cell, below, above, column.measure, self.intake.given)
        return header, coder_for(column, measure, self.intake, self.subjects)

    def _key(self, row: Row, column: Column, index: int) -> int:
        if column not in self.coders:
            self.coders[column] = coder_for(column, None, self.intake, self.subjects)
        code = self.coders[column][row[index]]
        if code == UNREADABLE or (code == ABSENT and not column.may_be_empty):
            cause = EMPTY if code == ABSENT else self.coders[column].cause(row[index])
            raise Unreadable(cause, text_of(self.body.titles[index]))
        return max(code, 0) if column.kind == "flag" else code

    def _melted(self, header: Header) -> Coded:
        days = [(key, day) for key, repeats in self.days[header.table.name].items() for day in repeats]
        periods = np.array(list(self.wide.periods), np.int64)
        nothing = np.full_like(periods, ABSENT)
        given = [column for column in header.table.values if any(column in day.series for _, day in days)]
        columns = {c.name: np.concatenate([day.series.get(c, nothing) for _, day in days]) for c in given}
        keys = np.repeat(np.array([(*key, day.row) for key, day in days], np.int64), len(periods), axis=0)
        columns |= dict(zip([*(each.column.name for each in header.fields), ROW], keys.T, strict=True))
        coded = Coded(header.table, columns, list(self.subjects))
        columns[coded.fact.SLOT] = np.tile(periods * SLOT_BASE + periods, len(days))
        coded.keep(np.concatenate([self._stated(header, key, day) for key, day in days]))
        return coded

    def _stated(self, header: Header, key: tuple[int, ...], day: _Day) -> Mask:
        """The periods that a day gives. A meter's gap in either direction is a gap in the reading."""
        present = np.array([values != ABSENT for values in day.series.values()])
        retracts = any(f.column is RETRACT and code for f, code in zip(header.fields, key, strict=True))
        stated: Mask = np.logical_or.reduce(present)
        if retracts:
            return stated
        for column in header.table.values:
            if column.required and column not in day.series:
                self.intake.problem(self.grid.place(day.row), _LACKS_SERIES.filled(series=column.name))
        if header.table.name == "bids" and (stated & (day.series.get(header.table.values[0], 0) == ABSENT)).any():
            self.intake.problem(self.grid.place(day.row), _NO_FIRST_BAND)
        if issubclass(header.table.fact, Columned):  # a period that lacks a value it needs is a gap
            for column in (column for column in header.table.values if column.required):
                stated = stated & (day.series.get(column, ABSENT) != ABSENT)
        if header.table.values[0].name.startswith("export_"):
            stated = np.logical_and.reduce(present)
        gaps = [period for period, given in zip(self.wide.periods, stated.tolist(), strict=True) if not given]
        if gaps and sorted(gaps) != list(range(INTERVALS // 2 + 1, INTERVALS + 1)):  # a day of hourly periods
            self.body.note_once("gap", day.row, GAP.filled(period=gaps[0]))
        return stated

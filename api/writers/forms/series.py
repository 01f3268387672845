"""Fills a layout with figures over time: a row for each period of one day, or else a row for each day."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import groupby
from typing import NamedTuple

from api.layouts.forms.fields import DAY, ESTIMATED, ESTIMATED_PERIODS, PERIOD, TOTAL, Field, Key, Layout
from api.layouts.forms.supplements import MONTH_SUBTOTAL
from api.writers.documents.model import Cell, Column, Row, Table
from api.writers.forms.phrases import TABLE, captioned
from domain.market_time import Span
from domain.messages import Message, Text, joined, label
from projections.findings import ranges
from projections.statements.figures import DayFigures, total_of

_ESTIMATE = label("estimate")
_SHADED = Message("document.shaded_row_rests", "A shaded row rests on an estimated reading.")


class Run(NamedTuple):
    """One subject's figures. The runs of one table cover the same days."""

    days: Sequence[DayFigures]
    unit: Text = ""
    plant: Text = ""


def columns_of(keys: Iterable[Key], fields: Sequence[Field], runs: Sequence[Run] = (Run(()),)) -> list[Column]:
    figures = (Column(field.heading, run.unit or field.group, run.plant) for run in runs for field in fields)
    return [*(Column(key.heading) for key in keys), *figures]


def listing(layout: Layout, rows: Sequence[Row | Sequence[Cell]], total: Sequence[Cell] = ()) -> Table:
    """A table whose rows are made elsewhere."""
    return Table(layout.title, columns_of(layout.keys, layout.fields), rows, total, layout.note)


def named(layout: Layout, **names: object) -> Layout:
    return replace(layout, title=layout.title.filled(**names))


def without(layout: Layout, *columns: str) -> Layout:
    return replace(layout, fields=tuple(field for field in layout.fields if field.column not in columns))


def has_any(days: Sequence[DayFigures], *columns: str) -> bool:
    return any(day.columns[column].any() for day in days for column in columns)


@dataclass
class Series:
    """Makes one statement's tables, and numbers them as it goes."""

    span: Span
    prefix: str = ""  # sets the sheets of one plant apart from another's
    count: int = 1  # Table 1 is the summary

    @property
    def by_period(self) -> bool:
        return len(self.span) == 1

    def numbered(self, table: Table, continued: bool = False) -> Table:
        """As the next table, on a sheet of its own."""
        self.count += not continued
        sheet = joined([self.prefix[:18], TABLE.filled(number=self.count)])
        return replace(table, title=captioned(self.count, table.title), sheet=sheet)

    def day_cell(self, day: date) -> Cell:
        """The forms give a month's days by their numbers."""
        return day.day if self.span.is_month else day

    def table(self, layout: Layout, *runs: Run, continued: bool = False, by_month: bool = False) -> Table:
        keys = layout.keys or (PERIOD if self.by_period else DAY,)
        fields = [field for field in layout.fields if self.by_period or field.unit.adds_up or field.daily]
        columns = columns_of(keys, fields, runs)
        rows = _periods(runs, fields) if self.by_period else self._days(runs, fields)
        if by_month and self.span.last not in Span.month_of(self.span.first):
            rows = self._months(*runs, fields=fields)
        note = layout.note
        if any(row.style == "marked" for row in rows):
            columns.append(Column((ESTIMATED if self.by_period else ESTIMATED_PERIODS).heading))
            note = joined([note, _SHADED])
        total = [TOTAL, *(_sum(run.days, field) for run in runs for field in fields)]
        return self.numbered(Table(layout.title, columns, rows, total, note), continued)

    def _days(self, runs: Sequence[Run], fields: Sequence[Field]) -> list[Row]:
        rows = []
        for days in zip(*(run.days for run in runs), strict=True):
            figures = (_of_day(day, field) for day in days for field in fields)
            estimated = ranges(period for day in days for period in day.estimated_periods)
            rows.append(_row([self.day_cell(days[0].day), *figures], estimated))
        return rows

    def _months(self, run: Run, *, fields: Sequence[Field]) -> list[Row]:
        """Each month's days, and then its subtotal."""
        rows = []
        for month, grouped in groupby(run.days, lambda day: Span.month_of(day.day)):
            days = list(grouped)
            rows += self._days([Run(days)], fields)
            rows.append(Row([MONTH_SUBTOTAL.filled(month=month), *(_sum(days, field) for field in fields)], "strong"))
        return rows


def _periods(runs: Sequence[Run], fields: Sequence[Field]) -> list[Row]:
    days = [run.days[0] for run in runs]
    estimated = {period for day in days for period in day.estimated_periods}
    rows = []
    for period in days[0].periods:
        figures = (field.unit.figure(day.at(field.column, period)) for day in days for field in fields)
        rows.append(_row([period, *figures], _ESTIMATE if period in estimated else ""))
    return rows


def _of_day(day: DayFigures, field: Field) -> Cell:
    return field.unit.figure(day.at(field.column, 1) if field.daily else day.total(field.column))


def _sum(days: Sequence[DayFigures], field: Field) -> Cell:
    return field.unit.figure(total_of(days, field.column)) if field.unit.adds_up else None


def _row(cells: list[Cell], estimated: Text) -> Row:
    return Row([*cells, estimated], "marked") if estimated else Row(cells)

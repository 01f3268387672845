"""Tables of figures over time: a row for each period of one day, or else a row for each day."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from api.writers.documents.labels import label
from api.writers.documents.model import Cell, Column, Lang, Row, Table, Words
from api.writers.forms.phrases import DONG, TABLE
from projections.findings import ranges
from projections.statements.figures import DayFigures, total_of, unscaled


class Unit(NamedTuple):
    name: Words
    places: int  # how far the stored integer is scaled
    adds_up: bool

    def figure(self, value: int | None) -> Cell:
        if value is None or not self.places:
            return value
        return Decimal(f"{value}e-{self.places}") if self.adds_up else unscaled(value, self.places)


MWH, KWH, MW = Unit(Words("MWh", "MWh"), 3, True), Unit(Words("kWh", "kWh"), 0, True), Unit(Words("MW", "MW"), 3, False)
PRICE, CAPACITY_PRICE = Unit(Words("VNĐ/kWh", "VND/kWh"), 6, False), Unit(Words("VNĐ/kW", "VND/kW"), 6, False)
MONEY = Unit(DONG, 0, True)
_ESTIMATED = Words("ước tính", "estimate")
_ESTIMATED_PERIODS = Words("Chu kỳ có số liệu ước tính", "Estimated periods")
_SHADED = Words("Dòng tô màu dựa trên số liệu đo đếm ước tính.", "A shaded row rests on an estimated reading.")


class Field(NamedTuple):
    column: str
    unit: Unit
    heading: str | Words = ""  # a label's name, or the words; the column's own label by default
    daily: bool = False  # a price that holds all day, so a day's row can show it

    def of_day(self, day: DayFigures) -> Cell:
        return self.unit.figure(day.at(self.column, 1) if self.daily else day.total(self.column))

    def titled(self, lang: Lang) -> str:
        name = self.heading(lang) if isinstance(self.heading, Words) else label(self.heading or self.column, lang)
        return f"{name} ({self.unit.name(lang)})"


def amount(column: str) -> Field:
    return Field(column, MONEY, "amount")


class Run(NamedTuple):
    """Some columns of one subject. The runs of one table cover the same days."""

    days: Sequence[DayFigures]
    fields: Sequence[Field]
    group: str = ""


@dataclass
class Series:
    """Makes one statement's tables, and numbers them as it goes."""

    lang: Lang
    by_period: bool
    prefix: str = ""  # sets the sheets of one plant apart from another's
    count: int = 1  # Table 1 is the summary

    def caption(self, title: str, continued: bool = False) -> tuple[str, str]:
        """The next table's title, and its sheet's name."""
        self.count += not continued
        name = TABLE(self.lang, number=self.count)
        return f"{name}. {title}", f"{self.prefix[:18]} {name}".strip()

    def table(self, title: str, *runs: Run, note: str = "", continued: bool = False) -> Table:
        """With no runs, the table says that there was nothing."""
        cells = [(run, field) for run in runs for field in run.fields if self._shows(field)]
        columns = [Column(label("period" if self.by_period else "date", self.lang))]
        columns += [Column(field.titled(self.lang), run.group) for run, field in cells]
        sums = [f.unit.figure(total_of(run.days, f.column)) if f.unit.adds_up else None for run, f in cells]
        rows = [] if not runs else self._periods(cells) if self.by_period else self._days(cells)
        if any(row.style == "marked" for row in rows):
            columns.append(Column(label("estimated", self.lang) if self.by_period else _ESTIMATED_PERIODS(self.lang)))
            note = f"{note} {_SHADED(self.lang)}".strip()
        caption, sheet = self.caption(title, continued)
        total = [label("total", self.lang), *sums] if rows else []
        return Table(caption, columns, rows, total, note if rows else "", sheet)

    def _shows(self, field: Field) -> bool:
        return self.by_period or field.unit.adds_up or field.daily

    def _periods(self, cells: Sequence[tuple[Run, Field]]) -> list[Row]:
        estimated = {period for run, _ in cells for period in run.days[0].estimated_periods}
        return [
            _row(
                [period, *(field.unit.figure(run.days[0].at(field.column, period)) for run, field in cells)],
                _ESTIMATED(self.lang) if period in estimated else "",
            )
            for period in cells[0][0].days[0].periods
        ]

    def _days(self, cells: Sequence[tuple[Run, Field]]) -> list[Row]:
        rows = []
        for days in zip(*(run.days for run, _ in cells), strict=True):
            sums = (field.of_day(day) for day, (_, field) in zip(days, cells, strict=True))
            rows.append(_row([days[0].day, *sums], ranges(period for day in days for period in day.estimated_periods)))
        return rows


def _row(cells: list[Cell], estimated: str) -> Row:
    return Row([*cells, estimated], "marked") if estimated else Row(cells)


def has_any(days: Sequence[DayFigures], *columns: str) -> bool:
    return any(day.columns[column].any() for day in days for column in columns)

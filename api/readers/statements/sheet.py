"""One sheet of a statement, and what has been found in its file so far."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from api.layouts.forms.fields import Layout
from api.readers.cells.measures import Measure
from api.readers.cells.words import Unreadable, excerpt, text_of
from api.readers.grid import Cell, Grid, Row, column_letter
from api.readers.intake import Intake
from api.readers.statements.opening import opening_line
from api.readers.statements.words import holds_data, is_blank, is_number, numbers_in
from domain.market_time import Span
from domain.messages import Message, Text
from projections.reconcile.theirs import Heading, NotUnderstood, TheirEvents, TheirRow

_NO_SUCH_COLUMN = Message(
    "statement.unknown_column", "column {column} has numbers, but its heading or its unit is not known here."
)


@dataclass
class FormTable:
    layout: Layout
    heading: Heading
    day: date | None
    grid: Grid
    rows: list[TheirRow] = field(default_factory=list)
    totals: list[TheirRow] = field(default_factory=list)

    def require_periods(self, minutes: int | None, day: date) -> None:
        if max(row.period or 0 for row in self.rows) == 24 and minutes == 30:
            hourly = Message("statement.in_hours", "it has 24 periods, but period_minutes is 30 on {day}.")
            raise Unreadable(hourly.filled(day=day))


@dataclass
class Found:
    """A statement's opening lines hold for every table after them, on any sheet."""

    asked_for: Span | None = None
    heading: Heading = field(default_factory=Heading)
    span: Span | None = None  # as the opening lines give it
    spans: list[Span] = field(default_factory=list)
    tables: list[FormTable] = field(default_factory=list)
    events: list[tuple[TheirEvents, Grid]] = field(default_factory=list)
    rows: list[TheirRow] = field(default_factory=list)  # of result tables
    unread: dict[tuple[object, Text], NotUnderstood] = field(default_factory=dict)

    @property
    def days(self) -> Span | None:
        return self.span or self.asked_for

    @property
    def day(self) -> date | None:
        return self.days.first if self.days and len(self.days) == 1 else None

    def name_the_plant(self, plant: str) -> None:
        """With no opening lines, only the tables by unit name it. Those before them are the same plant's."""
        unnamed = self.heading
        self.heading = unnamed._replace(plant=plant)
        for table in (table for table in self.tables if table.heading == unnamed):
            table.heading = self.heading
            for row in (*table.rows, *table.totals):
                row.heading = self.heading


class Sheet:
    def __init__(self, grid: Grid, intake: Intake, found: Found) -> None:
        self.grid = grid
        self.intake = intake
        self.found = found
        self.rows = list(grid.rows())
        self.at = 0  # the next row to read
        self.measures: list[Measure] = []  # that a line states for all the tables below it

    def place(self, at: int) -> Message:
        return self.grid.place(self.grid.first_row + at)

    def body(self, belongs: Callable[[Row], bool] = lambda _: False) -> Iterator[tuple[int, Row]]:
        """The rows from here up to the next that is only words, unless it `belongs`. Each is read once it is given."""
        while self.at < len(self.rows):
            row = self.rows[self.at]
            if not (is_blank(row) or belongs(row) or (holds_data(row) and not opening_line(row))):
                return
            self.at += 1
            if not is_blank(row):
                yield self.at - 1, row

    def not_understood(self, at: int, why: Text, numbers: int, within: object = None) -> None:
        """Those with the same cause, `within` one table or sheet, are told once."""
        if numbers:
            key = (self.grid.place(), within), why
            earlier = self.found.unread.get(key) or NotUnderstood(self.place(at), why, 0)
            self.found.unread[key] = earlier._replace(numbers=earlier.numbers + numbers)

    def beyond(self, at: int, row: Row, placed: Collection[int], within: object) -> None:
        for column, cell in enumerate(row):
            if column not in placed and is_number(cell):
                self.not_understood(at, _NO_SUCH_COLUMN.filled(column=column_letter(column)), 1, within)

    def refuse_row(self, at: int, row: Row, why: Text) -> None:
        self.not_understood(at, why, numbers_in(row) or 1, at)

    def number(self, at: int, cell: Cell, measure: Measure | None) -> Decimal | None:
        try:
            return self.intake.numbers.read(cell, measure)
        except Unreadable as fault:
            self.not_understood(at, fault.cause, 1, at)
            return None


def cell_at(row: Sequence[Cell], column: int | None) -> Cell:
    return row[column] if column is not None and column < len(row) else ""


def row_number(place: Text) -> int:
    return int(str(place.values["row"])) if isinstance(place, Message) else 0


def twice(cell: Cell) -> Unreadable:
    return Unreadable(Message("statement.twice", "{cell!r} stands twice in this table.", cell=excerpt(text_of(cell))))

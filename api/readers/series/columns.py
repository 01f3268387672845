"""Columns of values by time, by period with no day or subject, or bare."""

from collections import Counter
from dataclasses import replace
from datetime import datetime
from itertools import islice

from api.layouts.inputs import RETRACT
from api.readers.cells.measures import measure_of
from api.readers.cells.words import Unreadable, excerpt, filled, fold, read_text
from api.readers.grid import Grid, column_letter
from api.readers.intake import Intake
from api.readers.limits import MOST_RECORDS
from api.readers.options import MINUTES
from api.readers.series.asking import Asking
from api.readers.series.column_header import ColumnHeader, find_column_header
from api.readers.series.gathered import NO_RETRACTIONS, Gathered, await_periods
from api.readers.series.targets import Target, measure_for, subject_of, target_named
from api.readers.series.timing import Placed, Timed, Timing, placed_in_turn
from api.readers.series.titles import Titles
from api.readers.tables.body import REPEATED_COLUMN, UNIT_IN_A_COLUMN, Body
from api.readers.tables.stated_units import check_date_format
from api.readers.tables.values import EMPTY
from domain.messages import Message, joined

_NOT_RECORDED = Message("series.other_column", "column {column!r} is not a series that is recorded")


def read_columns(grid: Grid, intake: Intake) -> bool:
    """False if the grid is something else."""
    if header := find_column_header(grid):
        _ColumnReader(grid, intake, header).read()
    return header is not None


class _ColumnReader:
    def __init__(self, grid: Grid, intake: Intake, header: ColumnHeader) -> None:
        self.grid = grid
        self.intake = intake
        self.header = header
        self.titles = Titles(grid.head[: max(header.first, 0)])
        self.body = Body(grid, header.last, header.cells, intake)
        self.rows = list(islice(self.body.rows(), MOST_RECORDS + 1))
        # 48 rows may be a day of half-hours or two of hours, so an answer holds only for as many again.
        length = [f"rows{len(self.rows)}"] if header.is_bare else []
        self.asking = Asking(grid, intake, [*self.titles.lines, *header.cells, *length])

    def read(self) -> None:
        if len(self.rows) > MOST_RECORDS:
            raise Unreadable(
                Message(
                    "series.too_many_rows",
                    "it is past the limit of {most:,} rows for a series by time. Split it.",
                    most=MOST_RECORDS,
                )
            )
        self._check_headings()
        columns = self._columns()
        named = [column.target for column in columns.values() if column.target.has_subject]
        subject = subject_of(named[0], self.titles, self.asking) if named and self.header.subject_at is None else ""
        placed, minutes = self._bare(subject) if self.header.is_bare else self._timed(subject)
        for at, column in columns.items():
            column.minutes = minutes
            for slot, row in placed:
                with self.intake.at(self.grid, row.number, excerpt(self.header.cells[at]) or column_letter(at)):
                    column.add(slot, row.cells[at], row.number)
        await_periods(list(columns.values()), self.asking)

    def _check_headings(self) -> None:
        header = self.header
        for at, cell in enumerate(header.cells):
            if at in (header.day_at, header.time_at):
                check_date_format(cell, self.body.units[at])
            elif fold(cell) in (RETRACT.name, *map(fold, RETRACT.headings)):
                raise Unreadable(NO_RETRACTIONS)
            elif at not in header.targets and at != header.subject_at:
                self._ignore(at)

    def _ignore(self, at: int) -> None:
        sample = filled([row[at] for _, row in self.rows[:50]])
        if unit := next(filter(measure_of, sample), None):
            raise Unreadable(UNIT_IN_A_COLUMN.filled(unit=excerpt(unit)))
        if heading := excerpt(self.header.cells[at]) or (sample and column_letter(at)):
            self.intake.ignore_column(self.grid.place(), _NOT_RECORDED.filled(column=heading))

    def _columns(self) -> dict[int, Gathered]:
        columns = {}
        for at, headed in self.header.targets.items():
            if target := self._target(at, headed):
                measure = measure_for(target, self.body.units[at], self.titles.measures(), self.asking)
                columns[at] = Gathered(target, measure, self.asking)
        for name, count in Counter(column.target.column.name for column in columns.values()).items():
            if count > 1:
                raise Unreadable(REPEATED_COLUMN.filled(column=name))
        return columns

    def _target(self, at: int, headed: Target | None) -> Target | None:
        """Energy with no direction is a meter's, unless a title or the user says that it is another series."""
        titled = self.titles.series(self.grid.source.sheet)
        if headed is None:
            target = target_named(titled, self.asking)
            return target and replace(target, heading=self.header.cells[at])
        if headed.is_undirected and self.header.subject_at is None:
            said = titled if titled == "contract_kwh" else self.asking.known("series")
            if said and (target := target_named(said, self.asking)):
                stated_as = headed.stated_as if target.table == headed.table else target.stated_as
                return replace(target, heading=headed.heading, stated_as=stated_as)
        return headed

    def _bare(self, subject: str) -> tuple[Placed, int | None]:
        first_day = self.asking.first_day()
        minutes = self.asking.answer("minutes", MINUTES)
        if not first_day or not minutes:
            return [], None
        rows = [Timed(subject, number, row, datetime.min) for number, row in self.rows]
        return placed_in_turn(rows, first_day, int(minutes)), int(minutes)

    def _timed(self, subject: str) -> tuple[Placed, int | None]:
        header = self.header
        timing = Timing(self.asking, header.day_at, header.time_at, header.takes_periods)
        keys = [at for at in (header.day_at, header.time_at) if at is not None]
        rows = []
        for number, row in self.rows:
            try:
                own = subject if header.subject_at is None else read_text(row[header.subject_at])
                if header.subject_at is not None and not own:
                    raise Unreadable(EMPTY, excerpt(header.cells[header.subject_at]))
                rows.append(timing.timed(own, number, row))
            except Unreadable as fault:
                if not self.body.is_filler(number, row, keys):
                    column = fault.column or joined([excerpt(header.cells[at]) for at in keys], " / ")
                    self.intake.problem(self.grid.place(number, column), fault.cause)
        return timing.placed(rows), timing.minutes

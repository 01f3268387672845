"""A sheet of days against periods, either way round. Several may stand one below another."""

from calendar import monthrange
from dataclasses import dataclass, field
from datetime import date

from api.layouts.inputs import RETRACT
from api.readers.cells.words import DASHES, Unreadable, excerpt, filled, read_text, text_of
from api.readers.grid import Cell, Grid, Row, column_letter
from api.readers.intake import Intake
from api.readers.limits import MOST_MATRIX_CELLS
from api.readers.series.asking import Asking
from api.readers.series.axes import Across, Mark, across_in, mark_of, periods_run_across
from api.readers.series.gathered import NO_RETRACTIONS, Gathered, Slot, await_periods
from api.readers.series.targets import Target, measure_for, subject_of, target_named
from api.readers.series.titles import Titles
from api.readers.tables.body import LONG_ROW, is_total
from api.readers.tables.headings import column_named, heading_of
from api.readers.tables.stated_units import check_date_format
from api.readers.tables.values import EMPTY
from api.readers.tables.wide import MISNUMBERED, NOT_A_PERIOD
from domain.market_time import INTERVALS, Span
from domain.messages import Message, Option

_FEWEST_PERIODS = 24
_NO_SUCH_DAY = Message("matrix.no_such_day", "{month} has no day {day}, so it must be empty.")
_NO_MARK = Message("matrix.no_mark", "{cell!r} is neither a day nor a period, but its row has values.")


@dataclass
class _Block:
    titles: list[Row]
    across: Across
    rows: list[tuple[int, Mark, Row]] = field(default_factory=list)
    strays: list[tuple[int, Cell]] = field(default_factory=list)  # rows with values and no mark


def read_matrix(grid: Grid, intake: Intake) -> bool:
    """False if the grid is something else."""
    if not any(map(across_in, grid.head)):
        return False
    blocks = _blocks(grid)
    for block in blocks:
        if block.strays and not block.rows and len(block.across.marks) >= _FEWEST_PERIODS:
            number, cell = block.strays[0]
            intake.problem(grid.place(number), _NO_MARK.filled(cell=excerpt(cell)))
            return True
    blocks = [block for block in blocks if block.rows]
    directions = [
        periods_run_across([*block.across.marks.values()], [row[1] for row in block.rows]) for block in blocks
    ]
    if not blocks or None in directions:
        return False
    titles: list[Row] = []
    for block, periods_across in zip(blocks, directions, strict=True):
        # A block under no more than its month continues the series above it.
        titles = [*titles, *block.titles] if Titles(block.titles).say_only_the_month() else block.titles
        _BlockReader(grid, intake, block, Titles(titles), bool(periods_across)).read()
    return True


def _blocks(grid: Grid) -> list[_Block]:
    blocks: list[_Block] = []
    titles: list[Row] = []
    for number, row in grid.numbered():
        if number * len(row) > MOST_MATRIX_CELLS:
            raise Unreadable(
                Message(
                    "matrix.too_large",
                    "it is past the limit of {most:,} cells for days against periods.",
                    most=MOST_MATRIX_CELLS,
                )
            )
        if blocks and _is_added(blocks[-1], number, row):
            if titles and not blocks[-1].rows[1:]:  # such as a line of units below the header
                blocks[-1].titles += titles
            titles = []
        elif not any(map(is_total, row[:2])) and (across := across_in(row)):
            blocks.append(_Block(titles, across))
            titles = []
        elif blocks and _has_values(row, blocks[-1].across):
            if not any(map(is_total, row[: min(blocks[-1].across.marks)])):
                blocks[-1].strays.append((number, row[blocks[-1].across.side]))
        elif filled(row):
            titles.append(row)
    return blocks


def _is_added(block: _Block, number: int, row: Row) -> bool:
    if len(row) > block.across.side and (mark := mark_of(row[block.across.side])):
        block.rows.append((number, mark, row))
        return True
    return False


def _has_values(row: Row, across: Across) -> bool:
    cells = [text_of(row[at]) for at in across.marks if at < len(row)]
    return any(cell and cell.strip("-+0123456789., ") == "" and cell not in DASHES for cell in cells)


class _BlockReader:
    def __init__(self, grid: Grid, intake: Intake, block: _Block, titles: Titles, periods_across: bool) -> None:
        self.grid = grid
        self.intake = intake
        self.block = block
        self.periods_across = periods_across
        margin = block.across.cells[: min(block.across.marks)]
        self.titles = Titles([*titles.rows, margin])
        down = [mark for _, mark, _ in block.rows]
        self.periods = list(block.across.marks.values()) if periods_across else down
        self.days = down if periods_across else list(block.across.marks.values())
        shape = f"{max(mark.number for mark in self.periods)} periods {'across' if periods_across else 'down'}"
        self.month: date | None = None
        self.asking = Asking(grid, intake, [*dict.fromkeys(self.titles.lines), shape])

    def read(self) -> None:
        check_date_format(*self.block.across.cells[: min(self.block.across.marks)])
        if not all(1 <= mark.number <= INTERVALS for mark in self.periods):
            raise Unreadable(MISNUMBERED.filled(last=INTERVALS))
        for number, cell in self.block.strays:
            self.intake.problem(self.grid.place(number), _NO_MARK.filled(cell=excerpt(cell)))
        target = target_named(self.titles.series(self.grid.source.sheet), self.asking)
        self.month = self._month()
        if target is None:
            return
        subjects_at = self._subject_column(target)
        subject = "" if subjects_at is not None else subject_of(target, self.titles, self.asking)
        measure = measure_for(target, "", self.titles.measures(), self.asking)
        if self.asking.is_open:
            return
        gathered = Gathered(target, measure, self.asking, max(mark.minutes for mark in self.periods) or None)
        for number, mark, row in self.block.rows:
            with self.intake.at(self.grid, number):
                own = subject if subjects_at is None else read_text(row[subjects_at])
                if target.has_subject and not own:
                    raise Unreadable(EMPTY, column_letter(subjects_at or 0))
                self._read_row(gathered, own, number, mark, row)
        await_periods([gathered], self.asking)

    def _month(self) -> date | None:
        """The first day of the month in which days are numbered."""
        numbers = [mark.number for mark in self.days if not mark.is_date]
        if not numbers:
            return None
        if month := self.titles.month():
            return month
        if (first := self.asking.first_day()) and first.day != numbers[0]:
            raise Unreadable(
                Message(
                    "matrix.other_first_day",
                    "its first day is numbered {number}, but {option} is {day}.",
                    number=numbers[0],
                    option=Option("date"),
                    day=first,
                )
            )
        return first and first.replace(day=1)

    def _subject_column(self, target: Target) -> int | None:
        """Any other column is no day or period."""
        across = self.block.across
        found = None
        for at, cell in enumerate(across.cells):
            column = column_named(target.table, heading_of(cell))
            if at in across.marks or at == across.side or not text_of(cell) or is_total(cell):
                continue
            if column is RETRACT:
                raise Unreadable(NO_RETRACTIONS)
            if target.has_subject and column == target.table.columns[0]:
                found = at
            else:
                self.intake.ignore_column(self.grid.place(), NOT_A_PERIOD.filled(column=excerpt(cell)))
        return found

    def _read_row(self, gathered: Gathered, subject: str, number: int, down: Mark, row: Row) -> None:
        if self.grid.separator and filled(row[len(self.block.across.cells) :]):
            raise Unreadable(
                LONG_ROW.filled(cell=excerpt(row[len(self.block.across.cells)]), separator=self.grid.separator)
            )
        for at, across in self.block.across.marks.items():
            cell = row[at] if at < len(row) else ""
            period = across if self.periods_across else down
            day = down if self.periods_across else across
            with self.intake.at(self.grid, number, column_letter(at)):
                if found := self._day(day, cell):
                    gathered.add(Slot(subject, found, period.number), cell, number)

    def _day(self, mark: Mark, cell: Cell) -> date | None:
        """None for a day that the month lacks."""
        if mark.is_date:
            return self.intake.dates.day(mark.cell)
        assert self.month
        if 1 <= mark.number <= monthrange(self.month.year, self.month.month)[1]:
            return self.month.replace(day=mark.number)
        if text_of(cell) not in ("", *DASHES):
            raise Unreadable(_NO_SUCH_DAY.filled(month=Span.month_of(self.month), day=mark.number))
        return None

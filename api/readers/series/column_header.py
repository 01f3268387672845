"""Finds the header of columns of values that lack some of a table's key."""

import re
from dataclasses import dataclass
from difflib import get_close_matches

from api.layouts.inputs.usual import HEADINGS
from api.readers.cells.measures import DONG
from api.readers.cells.words import fold, text_of
from api.readers.grid import Cell, Grid, Row
from api.readers.limits import MOST_COLUMNS, MOST_ROWS_ABOVE_HEADER
from api.readers.series.targets import Target, target_headed
from api.readers.tables.headings import column_named, heading_of


def _stems(*names: str) -> set[str]:
    return {fold(heading) for name in names for heading in (name, *HEADINGS.get(name, "").split("|")) if heading}


_DAYS = _stems("date")
_MOMENTS = _stems("time")
_PERIODS = _stems("period", "interval", "hour", "Giờ", "Khung giờ")
_SUBJECTS = _stems("meter", "plant", "unit", "subject", "buyer", "contract")
_ROW_NUMBERS = _stems("STT", "TT", "No")
_BOUNDS_OF_BIDS = {"lonnhat": "pb_max", "caonhat": "pb_max", "nhonhat": "pb_min", "thapnhat": "pb_min"}
_FEWEST_BARE_ROWS = 24


@dataclass(frozen=True)
class ColumnHeader:
    first: int  # the index of its row in the grid, and of the last if it has two; -1 if there is none
    last: int
    cells: Row
    targets: dict[int, Target | None]  # by column; None for a bare column that does not name its series
    subject_at: int | None = None
    day_at: int | None = None
    time_at: int | None = None
    takes_periods: bool = False

    @property
    def is_bare(self) -> bool:
        return self.day_at is None and self.time_at is None


def find_column_header(grid: Grid) -> ColumnHeader | None:
    for index, row in enumerate(grid.head[: MOST_ROWS_ABOVE_HEADER + 1]):
        if len(row) <= MOST_COLUMNS and any(heading_of(cell).stem in _DAYS | _MOMENTS | _PERIODS for cell in row):
            below = next(iter(grid.head[index + 1 :]), [])
            cells = _with_subheadings(row, below)
            if header := _timed_header(index, index + (cells != row), _trimmed(cells)):
                return header if _has_times(header, grid) else None
    return _bare_header(grid)


def _trimmed(row: Row) -> Row:
    return row[: max((at + 1 for at, cell in enumerate(row) if text_of(cell)), default=0)]


def _with_subheadings(row: Row, below: Row) -> Row:
    """The operator's day sheet has Lớn nhất and Nhỏ nhất under one heading for the scheduled bids' prices."""
    cells = [*row, *[""] * (len(below) - len(row))]
    group: Cell = ""
    for at, cell in enumerate(below):
        group = cells[at] if text_of(cells[at]) else group
        if fold(group).startswith("giachao") and fold(cell) in _BOUNDS_OF_BIDS:
            cells[at] = " ".join([_BOUNDS_OF_BIDS[fold(cell)], *re.findall(r"\(.*\)", text_of(group))])
    return cells if cells[: len(row)] != row else row


def _timed_header(first: int, last: int, cells: Row) -> ColumnHeader | None:
    stems = [heading_of(cell).stem for cell in cells]
    targets = {at: target for at, cell in enumerate(cells) if (target := target_headed(cell))}
    days, times, subjects = (
        [at for at, stem in enumerate(stems) if stem in names] for names in (_DAYS, _MOMENTS | _PERIODS, _SUBJECTS)
    )
    others = [cells[at] for at in range(len(cells)) if at not in (*targets, *days, *times, *subjects)]
    if not targets or len(days) > 1 or len(subjects) > 1 or any(map(_is_foreign, others)):
        return None
    if subjects and not all(_takes_subject(target, cells[subjects[0]]) for target in targets.values()):
        return None
    moments = [at for at in times if stems[at] in _MOMENTS]
    periods = [at for at in times if stems[at] in _PERIODS]
    if len(moments) > 1 or len(periods) > 1:
        return None
    time_at = next(iter([*periods, *moments] if days else [*moments, *periods]), None)
    return ColumnHeader(
        first,
        last,
        cells,
        dict(targets),
        next(iter(subjects), None),
        next(iter(days), None),
        time_at,
        time_at in periods,
    )


def _takes_subject(target: Target, heading: Cell) -> bool:
    return target.has_subject and column_named(target.table, heading_of(heading)) == target.table.columns[0]


def _is_foreign(cell: Cell) -> bool:
    """Money marks a statement. A misspelt key is better mended than asked for."""
    heading = heading_of(cell)
    is_money = heading.stem in _stems("amount") or (heading.measure is not None and heading.measure.base == DONG.base)
    return is_money or bool(get_close_matches(heading.stem, _DAYS | _MOMENTS | _PERIODS | _SUBJECTS, 1, 0.8))


def _has_times(header: ColumnHeader, grid: Grid) -> bool:
    """A column of dates with no times holds daily totals, which are no series."""
    if header.time_at is not None or header.day_at is None:
        return True
    cells = (row[header.day_at] for row in grid.head[header.last + 1 :] if header.day_at < len(row))
    return any(re.search(r"[ T](?!00:00)\d\d?:\d\d", text_of(cell)) for cell in cells)


def _bare_header(grid: Grid) -> ColumnHeader | None:
    """One column of numbers, perhaps beside their row numbers."""
    first = next((index for index, row in enumerate(grid.head) if any(map(_is_number, row))), None)
    if first is None or len(grid.head) - first < _FEWEST_BARE_ROWS:
        return None
    above = grid.head[first - 1] if first else []
    used = {at for row in grid.head[first:] for at, cell in enumerate(row) if text_of(cell)}
    columns = [at for at in used if at >= len(above) or fold(above[at]) not in _ROW_NUMBERS]
    if len(columns) != 1:
        return None
    cells = [*above, *[""] * (max(used) + 1)][: max(used) + 1]
    return ColumnHeader(first - 1, first - 1, cells, {columns[0]: target_headed(cells[columns[0]])})


def _is_number(cell: Cell) -> bool:
    return bool(re.fullmatch(r"[-+]?[0-9][0-9., ]*", text_of(cell)))

"""A workbook as a grid for each visible sheet."""

import io
import re
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from functools import partial
from typing import TYPE_CHECKING, Any

from api.readers.containers.hidden_faults import unseen_in
from api.readers.containers.stray_cells import without_stray_blanks
from api.readers.containers.unseen import Unseen
from api.readers.grid import Cell, Grid, Row, at_place, place_of
from api.readers.limits import MOST_WORKBOOK_CELLS
from domain.errors import Refusal
from domain.event import Source
from domain.facts.values import without_direction_controls
from domain.messages import Message, Text

if TYPE_CHECKING:
    from python_calamine import CalamineSheet

_AS_THEY_ARE = (str, float)
_SERIAL_ONE = (date(1899, 12, 31), date(1900, 1, 1), date(1904, 1, 2))
_DURATION = re.compile(r"^PT(\d\d)H(\d\d)M(\d\d)S$")  # how 24:00 comes back from an .ods file
_HALF_SECOND = timedelta(milliseconds=500)
_UNREADABLE = Message(
    "workbook.unreadable",
    "it cannot be read as a workbook: it is damaged, locked with a password, or another kind "
    "of document. Open it in a spreadsheet and save it as .xlsx or CSV.",
)
_HIDDEN = Message("workbook.hidden_sheet", "skipped, because it is hidden.")
_TOO_LARGE = Message("workbook.too_large", "the workbook is past the limit of {most:,} cells.")


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def workbook_grids(source: Source, data: bytes, notices: list[Text]) -> list[Grid]:
    try:
        return list(_grids(source, data, notices))
    except (Refusal, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # a panic in the Rust library is not an Exception
        raise Refusal(at_place(source.file, _UNREADABLE)) from None


def _grids(source: Source, data: bytes, notices: list[Text]) -> Iterator[Grid]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    data = without_stray_blanks(data)
    unseen = unseen_in(source.file, data)
    cells = 0
    with CalamineWorkbook.from_filelike(io.BytesIO(data)) as workbook:
        for index, about in enumerate(workbook.sheets_metadata):
            named = Source(file=source.file, digest=source.digest, sheet=without_direction_controls(about.name))
            if about.visible != SheetVisibleEnum.Visible:
                notices.append(at_place(place_of(named), _HIDDEN))
            elif about.typ == SheetTypeEnum.WorkSheet:
                sheet = workbook.get_sheet_by_index(index)
                cells += (sheet.end[0] + 1) * (sheet.end[1] + 1) if sheet.end else 0
                if cells > MOST_WORKBOOK_CELLS:  # any other kind than .xls was measured before it was opened
                    raise Refusal(at_place(place_of(named), _TOO_LARGE.filled(most=MOST_WORKBOOK_CELLS)))
                yield Grid(named, partial(iter, _rows(sheet, unseen.get(index, Unseen()))))


def _rows(sheet: "CalamineSheet", unseen: Unseen) -> list[Row]:
    rows: list[Row] = [
        [cell if isinstance(cell, _AS_THEY_ARE) else _cell(cell) for cell in row]
        for row in sheet.to_python(skip_empty_area=False)
    ]
    if unseen.has_durations:
        rows = [[_DURATION.sub(r"\1:\2:\3", cell) if isinstance(cell, str) else cell for cell in row] for row in rows]
    for (row, column), text in unseen.faults.items():
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = text
    for row, column in unseen.nearly_one:
        if rows[row][column] == "00:00:00":
            rows[row][column] = "24:00:00"
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or unseen.merges:
        # A name or date merged down its rows belongs to each. A merged number might be their total.
        if top < len(rows) and left < len(rows[top]) and isinstance(label := rows[top][left], str):
            for cells in rows[top + 1 : bottom + 1]:
                if left < len(cells) and cells[left] == "" and cells.count("") < len(cells):
                    cells[left] = label
    return rows


def _cell(value: Any) -> Cell:
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, int):
        return float(value)
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    if value in _SERIAL_ONE or (
        isinstance(value, datetime) and value.date() in _SERIAL_ONE and value.time() == time.min
    ):
        value = timedelta(days=1)  # how 24:00 comes back from a cell formatted as a time
    if isinstance(value, timedelta):
        seconds = round(value.total_seconds())
        return f"{seconds // 3600:02d}:{seconds // 60 % 60:02d}:{seconds % 60:02d}"
    if isinstance(value, datetime):
        return str((value + _HALF_SECOND).replace(microsecond=0) if value.year < date.max.year else value)
    return str(value)

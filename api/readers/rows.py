"""A program's rows as a grid: dictionaries, or anything that gives them, such as a data frame."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from datetime import date, time
from decimal import Decimal
from functools import partial
from numbers import Integral, Real
from typing import Any

from api.readers.cells.words import excerpt
from api.readers.grid import Cell, Grid, Row, at_place, place_of
from api.readers.limits import MOST_COLUMNS, MOST_PROBLEMS, MOST_WORKBOOK_CELLS
from domain.errors import Refusal
from domain.event import Source
from domain.messages import Message

_FRAME_MISSING = ("nan", "NaN", "NaT", "<NA>")  # as a data frame prints an empty cell
_MOST_DIGITS = 100
_NOT_ROWS = Message("rows.not_rows", "rows must be a list of dictionaries, or a data frame, not {type}.")
_NOT_A_ROW = Message("rows.not_row", "a row must be a dictionary of its columns, not {type}.")
_NOT_A_CELL = Message("rows.not_cell", "a value must be text, a number of ordinary size, a date or None, not {type}.")


def grid_of_rows(name: str, rows: object) -> Grid:
    """Its header is row 0, so the first of the rows is row 1."""
    problems: list[Message] = []
    records: list[dict[str, Cell]] = []
    names: dict[str, None] = {}
    for number, row in enumerate(_each(name, rows), 1):
        records.append(_record(row, Source(file=name, rows=(number,)), problems))
        names |= dict.fromkeys(records[-1])
        if len(names) > MOST_COLUMNS or max(len(names), 1) * number > MOST_WORKBOOK_CELLS:
            too_many = Message(
                "rows.past_limit",
                "the rows are past the limit of {columns:,} columns or {cells:,} cells.",
                columns=MOST_COLUMNS,
                cells=MOST_WORKBOOK_CELLS,
            )
            raise Refusal(at_place(name, too_many))
        if len(problems) >= MOST_PROBLEMS:
            break
    if problems:
        raise Refusal(problems[0], problems[1:])
    if not names:
        raise Refusal(at_place(name, Message("rows.none", "there are no rows to read.")))
    cells: list[Row] = [list(names), *([record.get(column, "") for column in names] for record in records)]
    digest = hashlib.sha256(json.dumps(cells).encode()).hexdigest()
    return Grid(Source(file=name, digest=digest), partial(iter, cells), ",", first_row=0)


def _each(name: str, rows: Any) -> Iterable[Any]:
    if hasattr(rows, "to_dicts"):  # polars
        rows = rows.to_dicts()
    elif hasattr(rows, "to_dict") and hasattr(rows, "columns"):  # pandas
        rows = rows.to_dict("records")
    if not isinstance(rows, Iterable) or isinstance(rows, str | bytes | Mapping):
        raise Refusal(at_place(name, _NOT_ROWS.filled(type=type(rows).__name__)))
    return rows


def _record(row: Any, source: Source, problems: list[Message]) -> dict[str, Cell]:
    if hasattr(row, "_asdict"):  # a named tuple, or a row of SQLAlchemy's
        row = row._asdict()
    if not hasattr(row, "keys"):
        problems.append(at_place(place_of(source), _NOT_A_ROW.filled(type=type(row).__name__)))
        return {}
    record = {}
    for column, value in dict(row).items():
        if (cell := _cell(value)) is None:
            cause = _NOT_A_CELL.filled(type=type(value).__name__)
            problems.append(at_place(place_of(source, excerpt(str(column))), cause))
        else:
            record[str(column)] = cell
    return record


def _cell(value: object) -> Cell | None:
    """A float is read as a spreadsheet's number is, without its binary noise."""
    if isinstance(value, str):
        return value
    if isinstance(value, Integral):
        return str(value) if int(value).bit_length() < _MOST_DIGITS else None
    if value is None or str(value) in _FRAME_MISSING:
        return ""
    if isinstance(value, Decimal):
        return format(value, "f") if abs(value.adjusted()) < _MOST_DIGITS else None
    if isinstance(value, Real):
        return None if "/" in str(value) else float(str(value))
    is_numpy_scalar = getattr(value, "shape", None) == ()
    return str(value) if isinstance(value, date | time) or is_numpy_scalar else None

"""The dispatch log that DIM exports. Staff names and remarks are never read."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import partial
from typing import NamedTuple

from api.readers.cells.measures import MW
from api.readers.cells.words import Unreadable, filled, fold, quoted, read_flag, read_text, text_of
from api.readers.forms.named_columns import Cells, NamedColumns, header_with, needed, optional
from api.readers.grid import Cell, Grid
from api.readers.reading import Reading
from domain.event import Source
from domain.exact import MILLI, plain

ID, PLANT, UNIT, START, END = "ID Lệnh", "Nhà máy", "Tổ máy", "Thời điểm BĐTH", "Thời điểm hoàn thành"
ORDERED, REACHED, CONTENT = "CS ra lệnh (MW)", "CS hoàn thành (MW)", "Nội dung lệnh"
DONE, STOPPED, ORIGIN = "Hoàn thành", "Dừng lệnh", "Nguồn lệnh"
_NEEDED = (ID, PLANT, UNIT, START, ORDERED, REACHED, DONE, STOPPED, CONTENT)

STOP, CHANGE_POWER, CONTROL_FREQUENCY = "ngungtomay", "thaydoicongsuat", "dieutan"
SYNCHRONISE = ("hoaluoi", "khoidongvahoaluoi")
_ORDERS = {  # Decision 13, Appendix 5
    *(STOP, CHANGE_POWER, CONTROL_FREQUENCY, *SYNCHRONISE),
    *("chuyenbu", "chuyendoinhienlieu", "chuyenphat", "hoahoi", "khoidonglo", "ngunglo"),
}
_SERIALS_A_YEAR = 10**8


@dataclass(frozen=True)
class LoggedOrder:
    name: str
    number: int
    plant: str = field(compare=False)
    unit: str = field(compare=False)
    source: Source = field(compare=False)
    start: datetime | None = None  # None if it was cancelled
    content: str = ""
    target_kw: int | None = None
    end: datetime | None = field(default=None, compare=False)
    stops: bool = False
    day: date | None = field(default=None, compare=False)  # known even if it was cancelled, where the row says


class _Target(NamedTuple):
    kw: int | None
    stops: bool


def dispatch_log_header(grid: Grid) -> int | None:
    return header_with(grid, ID, START)


def holds_orders(grid: Grid) -> bool:
    """Whether one of the export's other sheets has anything below its header."""
    header = next((i for i, row in enumerate(grid.head) if any(fold(cell).startswith(fold(ID)) for cell in row)), -1)
    return any(filled(row) for _, row in grid.numbered(header + 1))


def read_dispatch_log(grid: Grid, header: int, reading: Reading) -> None:
    columns = NamedColumns(grid, header, (*_NEEDED, END, ORIGIN), reading)
    if lacking := [name for name in _NEEDED if name not in columns.indexes]:
        raise Unreadable(f"it is a dispatch log, but has no column {', '.join(lacking)}. Export it with every column")
    if ORIGIN not in columns.indexes:
        reading.notice(grid.place(), f"it has no column {ORIGIN}, so no order is taken to come from SO.")
    reading.orders += columns.read(partial(_order, columns))


def _order(columns: NamedColumns, number: int, cells: Cells) -> LoggedOrder:
    reading, source = columns.body.reading, columns.body.grid.at(number)
    name, serial = needed(cells, ID, read_text), needed(cells, ID, _number)
    identity = name, serial, needed(cells, PLANT, read_text), needed(cells, UNIT, read_text), source
    if optional(cells, DONE, read_flag) is False:
        with suppress(Unreadable):
            return LoggedOrder(*identity, day=needed(cells, START, reading.dates.moment).date())
        return LoggedOrder(*identity)
    start, content = needed(cells, START, reading.dates.moment), fold(cells[CONTENT]).removeprefix("lenh")
    if content not in _ORDERS:
        reading.notice(source.place(), f"{quoted(cells[CONTENT])} is not a known order, so only its MW was read.")
    target = _target(columns, cells, content, source.place())
    end = optional(cells, END, reading.dates.moment)
    return LoggedOrder(*identity, start, content, target.kw, end, target.stops, start.date())


def _target(columns: NamedColumns, cells: Cells, content: str, place: str) -> _Target:
    """Only a stop orders 0 MW (Circular 16/2025, Appendix III, Art. 40(2)(a)). Elsewhere a 0 is an empty cell."""
    reading = columns.body.reading
    ordered = optional(cells, ORDERED, partial(_kw, columns, ORDERED))
    reached = optional(cells, REACHED, partial(_kw, columns, REACHED))
    stops = content == STOP or (content == CHANGE_POWER and ordered == 0)
    target_kw = 0 if stops else ordered or None
    cut_short = (
        optional(cells, STOPPED, read_flag) or optional(cells, ORIGIN, lambda cell: fold(read_text(cell))) == "so"
    )
    if cut_short and reached:
        return _Target(reached, stops)
    if target_kw is None:
        if content == CHANGE_POWER or reached:
            reading.notice(place, f"{ORDERED} gives no MW, so the order does not move the curve.")
    elif reached and reached != target_kw:
        both = f"{plain(target_kw, MILLI)} MW was ordered and {plain(reached, MILLI)} MW reached"
        reading.notice(place, f"{both}, though the order was not stopped. The ordered MW was used.")
    elif target_kw and reached == 0 and (cut_short or content == CHANGE_POWER):
        used = f"{REACHED} is 0, so the {plain(target_kw, MILLI)} MW that was ordered was used"
        reading.notice(place, f"{used}. If the unit tripped, record that in the table outages.")
    elif target_kw and cut_short:
        reading.notice(place, f"the order was stopped or came from SO, but {REACHED} is empty. {ORDERED} was used.")
    return _Target(target_kw, stops)


def _kw(columns: NamedColumns, name: str, cell: Cell) -> int:
    return columns.body.reading.numbers.scaled(cell, columns.measure(name, MW), 3)


def _number(cell: Cell) -> int:
    """G12345.2026.78 ends with a year and a serial number, and becomes 202600000078."""
    groups = re.findall(r"[0-9]+", text_of(cell))[-2:]
    if not groups or sum(map(len, groups)) > 18 or len(text_of(cell)) > 40:
        raise Unreadable(f"{quoted(cell)} is not an order's id, which ends in a number")
    return int(groups[-1]) + (int(groups[0]) * _SERIALS_A_YEAR if len(groups) > 1 else 0)

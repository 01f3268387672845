"""The dispatch log that DIM exports. Staff names and remarks are never read."""

import re
from contextlib import suppress
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from api.readers.cells.measures import MW
from api.readers.cells.words import Unreadable, excerpt, filled, fold, read_flag, read_text, text_of
from api.readers.forms.named_columns import Cells, NamedColumns, header_with, needed, optional
from api.readers.grid import Cell, Grid, place_of
from api.readers.intake import Intake, LoggedOrder
from domain.exact import MILLI, plain
from domain.messages import Message

ID = "ID Lệnh"
PLANT = "Nhà máy"
UNIT = "Tổ máy"
START = "Thời điểm BĐTH"
END = "Thời điểm hoàn thành"
ORDERED = "CS ra lệnh (MW)"
REACHED = "CS hoàn thành (MW)"
CONTENT = "Nội dung lệnh"
DONE = "Hoàn thành"
STOPPED = "Dừng lệnh"
ORIGIN = "Nguồn lệnh"
_NEEDED = (ID, PLANT, UNIT, START, ORDERED, REACHED, DONE, STOPPED, CONTENT)

STOP = "ngungtomay"
CHANGE_POWER = "thaydoicongsuat"
CONTROL_FREQUENCY = "dieutan"
SYNCHRONISE = ("hoaluoi", "khoidongvahoaluoi")
_ORDERS = {  # Decision 13, Appendix 5
    *(STOP, CHANGE_POWER, CONTROL_FREQUENCY, *SYNCHRONISE),
    *("chuyenbu", "chuyendoinhienlieu", "chuyenphat", "hoahoi", "khoidonglo", "ngunglo"),
}
_SERIALS_A_YEAR = 10**8
_UNKNOWN_ORDER = Message("dispatch_log.unknown_order", "{order!r} is not a known order, so only its MW was read.")
_NO_MW = Message("dispatch_log.no_mw", "{ordered} gives no MW, so the order does not move the curve.")
_NOT_REACHED = Message(
    "dispatch_log.not_reached",
    "{ordered_mw} MW was ordered and {reached_mw} MW reached, though the "
    "order was not stopped. The ordered MW was used.",
)
_REACHED_ZERO = Message(
    "dispatch_log.reached_zero",
    "{reached} is 0, so the {ordered_mw} MW that was ordered was used. If the"
    " unit tripped, record that in the table outages.",
)
_REACHED_EMPTY = Message(
    "dispatch_log.reached_empty", "the order was stopped or came from SO, but {reached} is empty. {ordered} was used."
)


class _Target(NamedTuple):
    kw: int | None
    stops: bool


def dispatch_log_header(grid: Grid) -> int | None:
    return header_with(grid, ID, START)


def holds_orders(grid: Grid) -> bool:
    """Whether one of the export's other sheets has anything below its header."""
    header = next((i for i, row in enumerate(grid.head) if any(fold(cell).startswith(fold(ID)) for cell in row)), -1)
    return any(filled(row) for _, row in grid.numbered(header + 1))


def read_dispatch_log(grid: Grid, header: int, intake: Intake) -> None:
    columns = NamedColumns(grid, header, (*_NEEDED, END, ORIGIN), intake)
    if lacking := [name for name in _NEEDED if name not in columns.indexes]:
        raise Unreadable(
            Message(
                "dispatch_log.lacks",
                "it is a dispatch log, but has no column {columns}. Export it with every column.",
                columns=lacking,
            )
        )
    if ORIGIN not in columns.indexes:
        intake.notice(
            grid.place(),
            Message(
                "dispatch_log.no_origin",
                "it has no column {column}, so no order is taken to come from SO.",
                column=ORIGIN,
            ),
        )
    intake.orders += columns.read(partial(_order, columns))


def _order(columns: NamedColumns, number: int, cells: Cells) -> LoggedOrder:
    intake = columns.body.intake
    source = columns.body.grid.at(number)
    name = needed(cells, ID, read_text)
    serial = needed(cells, ID, _number)
    identity = name, serial, needed(cells, PLANT, read_text), needed(cells, UNIT, read_text), source
    if optional(cells, DONE, read_flag) is False:
        with suppress(Unreadable):
            return LoggedOrder(*identity, day=needed(cells, START, intake.dates.moment).date())
        return LoggedOrder(*identity)
    start = needed(cells, START, intake.dates.moment)
    content = fold(cells[CONTENT]).removeprefix("lenh")
    if content not in _ORDERS:
        intake.notice(place_of(source), _UNKNOWN_ORDER.filled(order=excerpt(cells[CONTENT])))
    target = _target(columns, cells, content, place_of(source))
    end = optional(cells, END, intake.dates.moment)
    return LoggedOrder(*identity, start, content, target.kw, end, target.stops, start.date())


def _target(columns: NamedColumns, cells: Cells, content: str, place: Message) -> _Target:
    """Only a stop orders 0 MW (Circular 16/2025, Appendix III, Art. 40(2)(a)). Elsewhere a 0 is an empty cell."""
    intake = columns.body.intake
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
            intake.notice(place, _NO_MW.filled(ordered=ORDERED))
    elif reached and reached != target_kw:
        intake.notice(place, _NOT_REACHED.filled(ordered_mw=_mw(target_kw), reached_mw=_mw(reached)))
    elif target_kw and reached == 0 and (cut_short or content == CHANGE_POWER):
        intake.notice(place, _REACHED_ZERO.filled(reached=REACHED, ordered_mw=_mw(target_kw)))
    elif target_kw and cut_short:
        intake.notice(place, _REACHED_EMPTY.filled(reached=REACHED, ordered=ORDERED))
    return _Target(target_kw, stops)


def _mw(kw: int) -> Decimal:
    return Decimal(plain(kw, MILLI))


def _kw(columns: NamedColumns, name: str, cell: Cell) -> int:
    return columns.body.intake.numbers.scaled(cell, columns.measure(name, MW), 3)


def _number(cell: Cell) -> int:
    """G12345.2026.78 ends with a year and a serial number, and becomes 202600000078."""
    groups = re.findall(r"[0-9]+", text_of(cell))[-2:]
    if not groups or sum(map(len, groups)) > 18 or len(text_of(cell)) > 40:
        raise Unreadable(
            Message("dispatch_log.not_id", "{cell!r} is not an order's id, which ends in a number.", cell=excerpt(cell))
        )
    return int(groups[-1]) + (int(groups[0]) * _SERIALS_A_YEAR if len(groups) > 1 else 0)

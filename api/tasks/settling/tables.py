"""A result table as a CSV file, or a page of it as rows."""

import codecs
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from functools import partial
from tempfile import SpooledTemporaryFile
from typing import IO, Literal

from api.tasks.caller import Viewpoint
from api.tasks.charges import Charge
from api.tasks.settling.results import KEPT_DAYS
from api.writers.tables.charges import charges_csv, notices_csv
from api.writers.tables.periods import header_line, table_lines
from domain.exact import ABSENT, plain
from domain.market_time import Span
from ledger.settling.settlement import dispatch
from projections.settlement.tables import SCALES, DayTable

TableName = Literal[
    "prices", "unit_periods", "plant_periods", "buyer_periods", "customer_periods", "contract_periods",
    "wire_periods", "dispatch", "charges", "notices",
]  # fmt: skip
Row = dict[str, str | int | list[int] | None]


def _each_day(viewpoint: Viewpoint, span: Span, name: str, take: Callable[[DayTable], None]) -> None:
    if name == "dispatch":
        dispatch(
            viewpoint.context,
            span,
            lambda table: take(viewpoint.view.table(table) if viewpoint.view else table),
            viewpoint.position,
        )
    else:
        viewpoint.each_day(span, name, take)


def table_csv(viewpoint: Viewpoint, span: Span, name: TableName) -> bytes | IO[bytes]:
    """It is whole before its first byte is sent, so that a missing fact is an error and never a short file."""
    if name == "charges":
        return charges_csv(viewpoint.charges(span))
    if name == "notices":
        return notices_csv(viewpoint.notices(span), viewpoint.caller.wording)
    if viewpoint.party and name != "dispatch" and len(span) <= KEPT_DAYS:
        return viewpoint.remembered(("csv", span, name, viewpoint.scope), partial(_own_csv, viewpoint, span, name))
    return _periods_csv(viewpoint, span, name)


def _own_csv(viewpoint: Viewpoint, span: Span, name: TableName) -> bytes:
    """One participant's rows are few enough to be remembered."""
    with _periods_csv(viewpoint, span, name) as file:
        return file.read()


def _periods_csv(viewpoint: Viewpoint, span: Span, name: TableName) -> IO[bytes]:
    with ExitStack() as unless_sent:
        file, accented = unless_sent.enter_context(SpooledTemporaryFile(4 * 2**20)), False

        def write(table: DayTable) -> None:
            nonlocal accented
            accented |= not all(subject.isascii() for subject in table.subjects)
            file.write((b"" if file.tell() else codecs.BOM_UTF8 + header_line(table)) + table_lines(table))

        _each_day(viewpoint, span, name, write)
        file.seek(0 if accented else len(codecs.BOM_UTF8))
        unless_sent.pop_all()
    return file


def page_of_rows(viewpoint: Viewpoint, span: Span, name: TableName, offset: int, limit: int) -> tuple[list[Row], int]:
    """Some rows, and the count of all of them."""
    if name in ("charges", "notices"):
        listed = _charge_rows(viewpoint, span) if name == "charges" else _notice_rows(viewpoint, span)
        return listed[offset : offset + limit], len(listed)
    rows: list[Row] = []
    total = 0

    def take(table: DayTable) -> None:
        nonlocal total
        count = next(iter(table.columns.values())).size
        rows.extend(_rows(table, range(count)[max(offset - total, 0) : max(offset + limit - total, 0)]))
        total += count

    _each_day(viewpoint, span, name, take)
    return rows, total


def _charge_rows(viewpoint: Viewpoint, span: Span) -> list[Row]:
    return [charge.model_dump() for charge in Charge.all_of(viewpoint.charges(span))]


def _notice_rows(viewpoint: Viewpoint, span: Span) -> list[Row]:
    return [
        {
            "subject": n.subject or None,
            "date": str(n.day or "") or None,
            "periods": [*n.periods],
            "notice": viewpoint.caller.wording(n.message),
        }
        for n in viewpoint.notices(span)
    ]


def _rows(table: DayTable, cells: range) -> Iterator[Row]:
    periods = next(iter(table.columns.values())).shape[1]
    columns = {name: values.ravel()[cells.start : cells.stop].tolist() for name, values in table.columns.items()}
    for at, cell in enumerate(cells):
        row: Row = {table.subject: table.subjects[cell // periods]} if table.subject else {}
        row |= {"date": str(table.day), "period": cell % periods + 1}
        row |= {name: _exact(values[at], SCALES.get(name)) for name, values in columns.items()}
        yield (row | {"rulebook": table.rulebook}) if table.subject else row


def _exact(value: int, scale: int | None) -> str | int | None:
    return None if value == ABSENT else plain(value, scale) if scale else value

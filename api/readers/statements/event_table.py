"""A table of Form 15 or 17."""

import re
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from api.language.names import EVENT_KINDS
from api.layouts.forms import events as layouts
from api.layouts.forms.events import Entry, EventTable
from api.readers.cells.dates import Dates, read_clock
from api.readers.cells.words import Unreadable, excerpt, fold, plain_words, text_of
from api.readers.grid import Row
from api.readers.statements.header import header_at
from api.readers.statements.sheet import Sheet, cell_at
from api.readers.statements.words import is_passed_over, spellings
from domain.messages import Message
from projections.reconcile.theirs import TheirEvent, TheirEvents

_NO_START = Message("statement.no_start", "this row has no start.")
_HALF_A_TIME = Message("statement.half_a_time", "{cell!r} needs both its date and its time of day.")


@dataclass
class _Columns:
    of: dict[Entry, list[int]] = field(default_factory=dict)  # for a time, its date's and its clock's
    placed: set[int] = field(default_factory=set)

    def text(self, row: Row, holds: str) -> str:
        return next((text_of(cell_at(row, at[0])) for entry, at in self.of.items() if entry.holds == holds), "")


def read_events(sheet: Sheet, layout: EventTable) -> None:
    title_at = sheet.at - 1
    header = header_at(sheet.rows, sheet.at)
    columns = _Columns()
    for heading in header.headings:
        name = fold(heading.path[0]).replace("datdau", "batdau")  # Tables 9 and 15 are misprinted so
        entry = next((entry for entry in layout.entries if name in spellings(entry.heading)), None)
        if entry:
            columns.of.setdefault(entry, []).append(heading.column)
        if entry or is_passed_over(name):
            columns.placed.add(heading.column)
    if not any(entry.holds == "start" for entry in columns.of):
        return
    sheet.at = header.end
    table = TheirEvents(sheet.found.heading, layout.kinds, layout in layouts.OUTAGES, sheet.place(title_at))
    sheet.found.events.append((table, sheet.grid))
    for at, row in sheet.body():
        try:
            table.events += _events(sheet, at, layout, columns)
        except Unreadable as fault:
            sheet.refuse_row(at, row, fault.cause)
        else:
            sheet.beyond(at, row, columns.placed, title_at)


def _events(sheet: Sheet, at: int, layout: EventTable, columns: _Columns) -> list[TheirEvent]:
    """A row of Table 2 may hold both a stop and a start."""
    row = sheet.rows[at]
    by_kind: dict[str, dict[str, datetime | None]] = {}
    for entry, own in columns.of.items():
        if entry.is_time and entry.holds:
            by_kind.setdefault(entry.kind or _kind(layout, row, columns), {})[entry.holds] = _moment(row, own)
    timed = {kind: times for kind, times in by_kind.items() if any(times.values())}
    if not timed or not all(times.get("start") for times in timed.values()):
        raise Unreadable(_NO_START)
    subject = columns.text(row, "subject")
    subject = "" if fold(subject) in spellings(layouts.WHOLE_MARKET) else subject
    note = columns.text(row, "note")
    number = sheet.grid.first_row + at
    return [TheirEvent(kind, subject, times, note, sheet.place(at), number) for kind, times in timed.items()]


def _kind(layout: EventTable, row: Row, columns: _Columns) -> str:
    """Empty for Table 4, which holds no kind of event."""
    if "agc_test" in layout.kinds and re.search(r"\bagc\b", plain_words(columns.text(row, "note"))):
        return "agc_test"
    if layout is not layouts.OTHERS:
        return next(iter(layout.kinds), "")
    named = columns.text(row, "kind")
    for kind in layout.kinds:
        if fold(named) in spellings(EVENT_KINDS[kind]):
            return kind
    raise Unreadable(
        Message("statement.unknown_kind", "{cell!r} is not a kind of event of this table.", cell=excerpt(named))
    )


def _moment(row: Row, columns: list[int]) -> datetime | None:
    cells = [cell_at(row, column) for column in columns[:2]]
    if not any(map(text_of, cells)):
        return None
    if len(cells) == 1:
        return Dates().moment(cells[0]).replace(second=0)
    if not all(map(text_of, cells)):
        raise Unreadable(_HALF_A_TIME.filled(cell=excerpt(max(map(text_of, cells)))))
    day = Dates().day(cells[0])
    hours, minutes = map(int, read_clock(cells[1]).split(":"))
    return datetime(day.year, day.month, day.day) + timedelta(hours=hours, minutes=minutes)

"""Goes down each sheet of a file, and hands each table to its reader. Any number left over is not understood."""

from collections.abc import Sequence
from contextlib import suppress

from api.layouts.forms import monthly, supplements
from api.layouts.forms.fields import Layout
from api.readers.cells.words import Unreadable, excerpt, filled
from api.readers.grid import Grid
from api.readers.intake import Intake
from api.readers.statements.by_line import Accounts, Listing, Summary
from api.readers.statements.by_time import Bands, ByTime, PeriodsAcross
from api.readers.statements.columns import Columns, columns_of
from api.readers.statements.event_table import read_events
from api.readers.statements.form_rows import FormRows
from api.readers.statements.header import header_at, measures_stated
from api.readers.statements.linking import link
from api.readers.statements.opening import OpeningLine, opening_line, span_in
from api.readers.statements.result_headings import is_result_header
from api.readers.statements.result_table import read_result_table
from api.readers.statements.sheet import FormTable, Found, Sheet
from api.readers.statements.titles import title_in
from api.readers.statements.words import holds_data, is_blank, numbers_in
from domain.market_time import Span
from domain.messages import Message
from projections.reconcile.theirs import Heading

_UNKNOWN_TABLE = Message("statement.unknown_table", "the numbers under {title!r} are in no table that is known here.")
_NO_TABLE = Message("statement.no_table", "these numbers have no heading.")
_OTHER_SPAN = Message(
    "statement.other_span", "this is a statement for {stated}, and not for {span}. Give {stated} as the span."
)
_READERS: dict[str, type[FormRows]] = {"bands": Bands, "charges": Accounts, "items": Listing, "invoices": Listing}


def scan(grids: Sequence[Grid], intake: Intake, span: Span | None) -> Found:
    found = Found(span)
    for grid in grids:
        with intake.at(grid):
            _scan(Sheet(grid, intake, found))
    link(found.tables)
    return found


def _scan(sheet: Sheet) -> None:
    words_from = 0  # the first of the rows of words just above, which may title a table
    while (at := sheet.at) < len(sheet.rows):
        row = sheet.rows[at]
        sheet.at += 1
        if is_blank(row):
            words_from += words_from == at
        elif title := title_in(row):
            if isinstance(title.layout, Layout):
                _read_form(sheet, title.layout, title.names)
            else:
                read_events(sheet, title.layout)
            words_from = sheet.at if sheet.at > at + 1 else at
        elif is_result_header(row):
            read_result_table(sheet, words_from)
            words_from = sheet.at if sheet.at > at + 1 else words_from
        elif line := opening_line(row):
            _take(line, sheet, at)
            words_from = sheet.at
        elif holds_data(row):
            _pass_over(sheet, at, words_from)
        else:
            sheet.measures = measures_stated(row) or sheet.measures
            words_from = at if at and holds_data(sheet.rows[at - 1]) else words_from


def _pass_over(sheet: Sheet, at: int, words_from: int) -> None:
    above = filled(sheet.rows[words_from]) if words_from < at and not holds_data(sheet.rows[words_from]) else []
    why = _UNKNOWN_TABLE.filled(title=excerpt(" ".join(above))) if above else _NO_TABLE
    sheet.not_understood(at, why, numbers_in(sheet.rows[at]), words_from)


def _take(line: OpeningLine, sheet: Sheet, at: int) -> None:
    found = sheet.found
    if line.says == "participant":
        found.heading = Heading(line.value)
    elif line.says == "plant":
        found.heading = found.heading._replace(plant=line.value)
    elif line.says == "span" and line.value:
        try:
            stated = span_in(line.value)
        except Unreadable as fault:
            sheet.not_understood(at, fault.cause, 1, at)
        else:
            _is_for(stated, found)


def _is_for(stated: Span, found: Found) -> None:
    """A longer span may hold daily statements, but a month's totals are those of just that month."""
    asked_for = found.asked_for
    if asked_for and stated != asked_for and not (len(stated) == 1 and stated.first in asked_for):
        raise Unreadable(_OTHER_SPAN.filled(stated=stated, span=asked_for))
    found.span = stated
    found.spans.append(stated)


def _read_form(sheet: Sheet, layout: Layout, names: dict[str, str]) -> None:
    """It reads nothing if the headings are not the form's, since they may be those of a result table."""
    if layout in monthly.PERIODS_ACROSS:
        _read_across(sheet, layout, names)
        return
    found = sheet.found
    header = header_at(sheet.rows, sheet.at)
    columns = columns_of(layout, header, sheet.measures)
    if not columns.by_unit or (columns.has_others and is_result_header(sheet.rows[header.end - 1], wholly=True)):
        return
    if columns.plant and not found.heading.plant:
        found.name_the_plant(columns.plant)
    heading = found.heading
    if len(buyer := names.get("buyer", "")) > 1 and (heading.plant or not heading.participant.startswith(buyer)):
        heading = Heading(buyer)  # a single letter is the blank form's own
    table = FormTable(layout, heading, found.day, sheet.grid)
    found.tables.append(table)
    sheet.at = header.end
    reader = _READERS.get(layout.table, ByTime)
    if layout.table == "summary":
        reader = Summary if len(layout.fields) == 1 else Listing
    elif layout in (supplements.BY_FORWARD, supplements.BY_WIRE):
        reader = Listing
    reader(sheet, table, columns, names).read()


def _read_across(sheet: Sheet, layout: Layout, names: dict[str, str]) -> None:
    stated = None
    with suppress(Unreadable):
        stated = span_in(names["month"])
    if stated:
        _is_for(stated, sheet.found)
    header = header_at(sheet.rows, sheet.at)
    if header.end == len(sheet.rows) or not holds_data(sheet.rows[header.end]):
        return
    sheet.measures = header.measures or sheet.measures
    table = FormTable(layout, sheet.found.heading, sheet.found.day, sheet.grid)
    reader = PeriodsAcross(sheet, table, Columns(), names)
    sheet.at = header.end + 1
    if reader.read_header(header.end, sheet.rows[header.end]):
        sheet.found.tables.append(table)
        reader.read()

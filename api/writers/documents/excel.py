"""Writes a document as a workbook: a front sheet, and a sheet with frozen headings for each long table."""

import io
import re
from collections.abc import Sequence
from datetime import datetime
from typing import Any

from api.writers.documents.cells import NOTICES, PAGE, Measure, measures, shown
from api.writers.documents.model import Document, Fact, Lang, Table
from api.writers.documents.worksheet import SMALL_PRINT, Styles, Worksheet, stops_of
from domain.errors import Refusal
from domain.messages import Message, Text, joined, label

MOST_ROWS = 1_000_000  # Excel's own limit is a little higher
_FRONT = label("Summary")
_TOO_LONG = Message(
    "document.table_has_over",
    "A table has over {rows:,} rows, which is more than a sheet holds. Ask for a shorter span.",
)
_FRONT_WIDTH = 104  # in letters
_LABEL_WIDTH = 30
_PORTRAIT_WIDTH = 140
_A4 = 9
_ROWS_ON_A_PAGE = {False: 75, True: 55}  # upright and turned; so many are shrunk to fit on one
_CENTRED = {"align": "center"}


def xlsx(document: Document) -> bytes:
    import xlsxwriter

    if any(len(table.rows) > MOST_ROWS for part in document.parts() for table in part.tables):
        raise Refusal(_TOO_LONG.filled(rows=MOST_ROWS))
    written = io.BytesIO()
    with xlsxwriter.Workbook(written, {"in_memory": True, "remove_timezone": True}) as book:
        # A fixed date, so that the same document is the same bytes.
        book.set_properties({"title": shown(document.title, document.lang), "created": datetime(2000, 1, 1)})
        styles = Styles(book)
        for part in document.parts():
            _front(book.add_worksheet(free_name(book, shown(part.sheet or _FRONT, part.lang))), styles, part)
            for table in (table for table in part.tables if table.sheet):
                _own_sheet(book.add_worksheet(free_name(book, shown(table.sheet, part.lang))), styles, part, table)
    return written.getvalue()


def free_name(book: Any, wanted: str) -> str:
    """Excel allows 31 UTF-16 units, not every character, and no name twice in any case."""
    taken = {"history", *(sheet.name.lower() for sheet in book.worksheets())}
    stem = re.sub(r"[\[\]:*?/\\'\n\U00010000-\U0010ffff]", "_", wanted)
    names = (stem[:31] if count == 1 else f"{stem[:24]} ({count})" for count in range(1, len(taken) + 2))
    return next(name for name in names if name.lower() not in taken)


def _own_sheet(sheet: Any, styles: Styles, document: Document, table: Table) -> None:
    stops = stops_of(measures(table.headings(), table.body(), document.lang), 60)
    page = Worksheet(sheet, styles, document.lang, stops)
    first = page.table(table, stops)
    sheet.freeze_panes(first, 1 if stops[1] < _LABEL_WIDTH else 0)
    sheet.repeat_rows(0, first - 1)
    _print_layout(page, document)


def _front(sheet: Any, styles: Styles, document: Document) -> None:
    short = [table for table in document.tables if not table.sheet]
    tables = [(table, _measured_alike(table, short, document.lang)) for table in short]
    width = max([_FRONT_WIDTH, *(stops_of(measured)[-1] for _, measured in tables)])
    table_stops = [stops_of(measured, width) for _, measured in tables]
    stops = [0, width, *(stop for own in table_stops for stop in own)]
    label_stop, count = _near(stops, _LABEL_WIDTH, 4), len(document.signatures)
    signing = [0, *(_near(stops, width * at // count, 10) for at in range(1, count)), width]
    middle = _near(stops, width // 2, width // 3) if document.issuer else width
    page = Worksheet(sheet, styles, document.lang, [*stops, label_stop, middle, *signing])
    _head(page, document, middle)
    _facts(page, document.facts, label_stop, {})
    _paragraphs(page, document.opening)
    for (table, _), own in zip(tables, table_stops, strict=True):
        page.next_row()
        page.table(table, own)
    _paragraphs(page, document.closing)
    _paragraphs(page, [joined(["•", notice]) for notice in document.notices], NOTICES)
    _signatures(page, document, signing)
    _facts(page, document.provenance, label_stop, SMALL_PRINT)
    _print_layout(page, document)


def _measured_alike(table: Table, tables: Sequence[Table], lang: Lang) -> list[Measure]:
    """Tables with the same headings share their columns."""
    alike = (other for other in tables if other.headings() == table.headings())
    return measures(table.headings(), [row for other in alike for row in other.body()], lang)


def _near(stops: Sequence[int], wanted: int, leeway: int) -> int:
    """A stop that is there already saves splitting a column."""
    return next((stop for stop in stops if abs(stop - wanted) <= leeway), wanted)


def _head(page: Worksheet, document: Document, middle: int) -> None:
    for at, line in enumerate(document.masthead):
        if document.issuer and not at:
            page.put(document.issuer, 0, middle, _CENTRED | {"bold": True})
        page.put(line, middle if document.issuer else 0, page.width, _CENTRED | {"bold": True})
        page.next_row()
    page.line(document.title, _CENTRED | {"bold": True, "font_size": 15}, 36)
    page.sheet.freeze_panes(page.row, 0)
    page.line(document.subtitle, _CENTRED | {"italic": True})
    page.line(document.heading, {"bold": True}, 22)


def _facts(page: Worksheet, facts: Sequence[Fact], label_stop: int, style: dict[str, Any]) -> None:
    page.row += bool(facts)
    for name, value in facts:
        page.put(name, 0, label_stop, style)
        page.put(value, label_stop, page.width, style | {"align": "left"})
        page.next_row()


def _paragraphs(page: Worksheet, paragraphs: Sequence[Text], title: Text = "") -> None:
    if paragraphs:
        page.next_row()
        page.line(title, {"bold": True})
    for paragraph in paragraphs:
        page.line(paragraph)


def _signatures(page: Worksheet, document: Document, stops: Sequence[int]) -> None:
    page.row += bool(document.signatures)
    looks: tuple[dict[str, Any], ...] = {"bold": True}, {"italic": True, "valign": "top"}, {}
    for texts, look, least_pt in zip(zip(*document.signatures, strict=True), looks, (0, 60, 0), strict=False):
        for at, text in enumerate(texts):
            page.put(text, stops[at], stops[at + 1], _CENTRED | look)
        page.next_row(least_pt)


def _print_layout(page: Worksheet, document: Document) -> None:
    sheet = page.sheet
    sheet.set_paper(_A4)
    if wide := page.width > _PORTRAIT_WIDTH:
        sheet.set_landscape()
    sheet.fit_to_pages(1, 1 if page.row <= _ROWS_ON_A_PAGE[wide] else 0)
    sheet.center_horizontally()
    sheet.set_margins(0.5, 0.5, 0.6, 0.8)
    sheet.hide_gridlines(2)
    # In a footer "&" begins a code, and XlsxWriter looks for "&[" and "&G" even after a doubled one.
    footer = shown(document.footer, document.lang)[:200].replace("&", "＆")
    sheet.set_footer(f"&L&8 {footer}&R&8 {shown(PAGE, document.lang)} &P/&N")

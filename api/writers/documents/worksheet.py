"""Puts cells on one worksheet, top to bottom. Text is always written as text, and a figure is never rounded."""

from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from itertools import accumulate, pairwise
from typing import Any

from api.writers.documents.cells import NO_ROWS, Measure, heading_cells, measures, places_of, shown
from api.writers.documents.model import Cell, Lang, Table
from domain.messages import Message, Text

EXCEL_DIGITS = 15
_LINE_PT, _TALLEST_ROW_PT = 15, 409
_GRID = {"border": 1, "border_color": "#999999"}
_HEADING = _GRID | {"bold": True, "align": "center", "bg_color": "#DDE5EE"}
_ROW_STYLES: dict[str, dict[str, Any]] = {
    "plain": _GRID,
    "minor": _GRID | {"italic": True},
    "strong": _GRID | {"bold": True, "bg_color": "#F5F5F5"},
    "marked": _GRID | {"bg_color": "#FFF2CC"},
}
SMALL_PRINT = {"font_size": 9, "font_color": "#595959"}


def fits_excel(figure: int | Decimal) -> bool:
    return len("".join(map(str, Decimal(figure).as_tuple().digits)).strip("0")) <= EXCEL_DIGITS


def stops_of(measured: Sequence[Measure], width: int = 0) -> list[int]:
    """Where each column begins, in letters from the left, and where the last ends. The widest stretches to `width`."""
    widths = [max(column.width + 3, 7) for column in measured]
    widths[widths.index(max(widths))] += max(width - sum(widths), 0)
    return [0, *accumulate(widths)]


class Styles:
    def __init__(self, book: Any) -> None:
        self._book = book
        self._known: dict[frozenset[tuple[str, Any]], Any] = {}

    def get(self, style: dict[str, Any]) -> Any:
        if (key := frozenset(style.items())) not in self._known:
            self._known[key] = self._book.add_format({"valign": "vcenter", **style})
        return self._known[key]


class Worksheet:
    """Cells are placed between `stops`, so that parts with different columns can share a sheet."""

    def __init__(self, sheet: Any, styles: Styles, lang: Lang, stops: Sequence[int]) -> None:
        self.sheet, self._styles, self._lang = sheet, styles, lang
        self._column = {stop: at for at, stop in enumerate(sorted(set(stops)))}
        self.width, self.row, self._lines = max(stops), 0, 1
        for at, (left, right) in enumerate(pairwise(self._column)):
            sheet.set_column(at, at, right - left)

    def put(self, cell: Cell, left: int, right: int, style: dict[str, Any], places: int = 0, rows: int = 1) -> None:
        if isinstance(cell, Message):
            cell = shown(cell, self._lang)
        first, last = self._column[left], self._column[right] - 1
        look = self._styles.get(self._look(cell, places) | style)
        if last > first or rows > 1:
            self.sheet.merge_range(self.row, first, self.row + rows - 1, last, "", look)
        if isinstance(cell, date):
            self.sheet.write_datetime(self.row, first, cell, look)
        elif isinstance(cell, int | Decimal) and fits_excel(cell):
            self.sheet.write_number(self.row, first, cell, look)
        elif text := shown(cell, self._lang, places):
            self._write_text(first, text, look)
            room = (right - left) * 11 // style.get("font_size", 11)
            self._lines = max(self._lines, -(-_lines(text, room) // rows))
        else:
            self.sheet.write_blank(self.row, first, None, look)

    def _write_text(self, column: int, text: str, look: Any) -> None:
        # XlsxWriter takes a string of this shape for rich text that it has built itself, and does not escape it.
        if text.startswith("<r>") and text.endswith("</r>"):
            self.sheet.write_rich_string(self.row, column, text[0], text[1], text[2:], look)
        else:
            self.sheet.write_string(self.row, column, text, look)

    def _look(self, cell: Cell, places: int) -> dict[str, Any]:
        if isinstance(cell, int | Decimal):
            places = max(places, places_of(cell))
            return {"num_format": f"#,##0.{'0' * places}".rstrip("."), "align": "right"}
        if isinstance(cell, date):
            clock = (" hh:mm:ss" if cell.second else " hh:mm") if isinstance(cell, datetime) else ""
            return {"num_format": ("dd/mm/yyyy" if self._lang == "vi" else "yyyy-mm-dd") + clock, "align": "center"}
        # The quote prefix keeps "=1+1" text even after someone edits the cell.
        return {"text_wrap": True, "quote_prefix": bool(isinstance(cell, str) and cell.startswith(tuple("=+-@")))}

    def next_row(self, least_pt: int = 0) -> None:
        """Excel does not fit a row to merged cells, so its height is estimated here."""
        if self._lines > 1 or least_pt:
            self.sheet.set_row(self.row, min(max(self._lines * _LINE_PT + 2, least_pt), _TALLEST_ROW_PT))
        self.row, self._lines = self.row + 1, 1

    def line(self, text: Text, style: dict[str, Any] | None = None, least_pt: int = 0) -> None:
        if shown(text, self._lang):
            self.put(text, 0, self.width, style or {})
            self.next_row(least_pt)

    def table(self, table: Table, stops: Sequence[int]) -> int:
        """Returns the first row below the headings."""
        self.line(table.title, {"bold": True}, 22)
        headings, rows = heading_cells(table.headings(), self._lang), table.body()
        for level in range(headings[-1].row + 1):
            for text, _, at, deep, wide in (cell for cell in headings if cell.row == level):
                self.put(text, stops[at], stops[at + wide], _HEADING, rows=deep)
            self.next_row()
        first, measured = self.row, measures(table.headings(), rows, self._lang)
        for row in rows:
            for at, cell in enumerate(row.cells):
                self.put(cell, stops[at], stops[at + 1], _ROW_STYLES[row.style], measured[at].places)
            self.next_row()
        self.line("" if rows else NO_ROWS, {"italic": True})
        self.line(table.note, SMALL_PRINT)
        return first


def _lines(text: str, room: int) -> int:
    """How many lines the text takes when it wraps at spaces."""
    count = 0
    for paragraph in text.split("\n"):
        count, used = count + 1, -1
        for word in paragraph.split():
            if used + 1 + len(word) > room:
                count, used = count + (used > 0) + (len(word) - 1) // room, -1
            used += 1 + (len(word) - 1) % room + 1
    return count

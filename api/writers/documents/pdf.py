"""Writes a document as PDF, with the fonts built into typst, so that it looks the same on every machine."""

import json
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from importlib.resources import files
from itertools import groupby
from typing import Any

from api.writers.documents.cells import NO_ROWS, NOTICES, PAGE, Measure, heading_cells, is_text, measures, shown
from api.writers.documents.model import Cell, Document, Lang, Row, Table
from domain.errors import Refusal
from domain.messages import Message

MOST_CELLS = 150_000  # some 400 pages
_TOO_MANY = Message(
    "document.cells_are_too", "{cells:,} cells are too many for a PDF, which holds {most:,}. Ask for .xlsx instead."
)
_MOST_ACROSS = 13  # columns; a table with more runs on in another
_PAGE = {False: (504, 50), True: (751, 33)}  # by `landscape`: its width in points, and the rows it is sure to hold
_LETTER_EM, _PADDING = 0.47, 3  # a digit's width, and a cell's margins in letters
_WRAPPED, _SMALLEST_UPRIGHT_PT = 22, 7  # the narrowest column of prose, and the type below which a page is turned


def pdf(document: Document) -> bytes:
    import typst

    tables = [table for part in document.parts() for table in part.tables]
    if (cells := sum(len(table.rows) * len(table.columns) for table in tables)) > MOST_CELLS:
        raise Refusal(_TOO_MANY.filled(cells=cells, most=MOST_CELLS))
    layout = files(__package__).joinpath("page.typ").read_bytes()
    inputs = {"parts": json.dumps([_content(part) for part in document.parts()])}
    written = typst.compile(layout, format="pdf", sys_inputs=inputs, ignore_system_fonts=True, pdf_tags=False)
    assert isinstance(written, bytes)
    return written


def _content(document: Document) -> dict[str, Any]:
    """Where there are signatures, the long tables come after them, so that the first page stands alone."""
    lang = document.lang
    tables = [part for table in document.tables for part in _within_a_page(table)]
    details = [table for table in tables if table.sheet and document.signatures]
    return {
        "lang": lang,
        "landscape": document.landscape,
        "page": shown(PAGE, lang),
        "notices_title": shown(NOTICES, lang),
        "tables": [_table(t, lang, document.landscape, False) for t in tables if not (t.sheet and details)],
        "details": [_table(table, lang, document.landscape, True) for table in details],
        **{part: shown(getattr(document, part), lang) for part in ("issuer", "title", "subtitle", "heading", "footer")},
        **{
            part: [shown(line, lang) for line in getattr(document, part)]
            for part in ("masthead", "opening", "closing", "notices")
        },
        **{
            part: [[shown(cell, lang) for cell in entry] for entry in getattr(document, part)]
            for part in ("facts", "signatures", "provenance")
        },
    }


def _within_a_page(table: Table) -> list[Table]:
    """A table with a column for each period, or a group for each of many units, repeats its first column in parts."""
    columns = table.headings()
    if len(columns) <= _MOST_ACROSS or not table.sheet:
        return [table]
    keys = next((at for at, column in enumerate(columns) if column.top), 1)
    parts: list[list[int]] = [[]]
    for _, run in groupby(range(keys, len(columns)), key=lambda at: columns[at].group or at):
        group = list(run)
        if parts[-1] and keys + len(parts[-1]) + len(group) > _MOST_ACROSS:
            parts.append([])
        parts[-1] += group
    return [_only(table, [*range(keys), *part]) for part in parts]


def _only(table: Table, kept: Sequence[int]) -> Table:
    rows = [Row([row.cells[at] for at in kept], row.style) for row in table.body()]
    return replace(table, columns=[table.columns[at] for at in kept], rows=rows, total=())


def _table(table: Table, lang: Lang, landscape: bool, may_turn: bool) -> dict[str, Any]:
    rows, (width_pt, most_rows) = table.body(), _PAGE[landscape]
    measured = measures(table.headings(), rows, lang)
    size, widths = _fitted(measured, width_pt, 9 if len(rows) > 20 else 9.5)
    if size < _SMALLEST_UPRIGHT_PT and may_turn and not landscape:
        return _table(table, lang, True, False) | {"turned": True}
    lines = sum(
        max(len(shown(cell, lang)) // _WRAPPED + 1 if is_text(cell) else 1 for cell in row.cells) for row in rows
    )
    return {
        "title": shown(table.title, lang),
        "note": shown(table.note, lang),
        "no_rows": shown(NO_ROWS, lang),
        "size": size,
        "widths": widths,
        "whole": lines <= most_rows,
        "turned": False,
        "headings": heading_cells(table.headings(), lang),
        "rows": [
            (row.style, [(_kind(c), shown(c, lang, m.places)) for c, m in zip(row.cells, measured, strict=True)])
            for row in rows
        ],
    }


def _fitted(measured: Sequence[Measure], width_pt: int, largest_pt: float) -> tuple[float, list[float]]:
    """The type's size and the columns' shares. Text wraps before type shrinks, and a figure is never cut."""
    least = [(min(column.width, _WRAPPED) if column.wraps else column.width) + _PADDING for column in measured]
    size = min(largest_pt, width_pt / (sum(least) * _LETTER_EM))
    spare = width_pt / (size * _LETTER_EM) - sum(least)
    wanted = [column.width + _PADDING - width for column, width in zip(measured, least, strict=True)]
    granted = min(1, spare / (sum(wanted) or 1))
    return size, [width + more * granted for width, more in zip(least, wanted, strict=True)]


def _kind(cell: Cell) -> str:
    return "text" if cell is None or is_text(cell) else "date" if isinstance(cell, date) else "figure"

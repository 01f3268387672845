"""Writes a document as PDF, with the fonts built into typst, so that it looks the same on every machine."""

import json
from datetime import date
from importlib.resources import files
from typing import Any

from api.documents.cells import NO_ROWS, NOTICES, PAGE, heading_cells, measures, printable, shown
from api.documents.model import Cell, Document, Lang, Table
from domain.errors import Refusal

MOST_CELLS = 150_000  # some 400 pages
_PAGE_WIDTH_PT = {False: 504, True: 751}  # by `landscape`
_LETTER_EM, _PADDING = 0.47, 3  # a digit's width, and a cell's margins in letters


def pdf(document: Document) -> bytes:
    import typst

    tables = [table for part in document.parts() for table in part.tables]
    if (cells := sum(len(table.rows) * len(table.columns) for table in tables)) > MOST_CELLS:
        raise Refusal(f"{cells:,} cells are too many for a PDF, which holds {MOST_CELLS:,}. Ask for .xlsx instead.")
    layout = files(__package__).joinpath("page.typ").read_bytes()
    inputs = {"parts": json.dumps([_content(part) for part in document.parts()])}
    written = typst.compile(layout, format="pdf", sys_inputs=inputs, ignore_system_fonts=True, pdf_tags=False)
    assert isinstance(written, bytes)
    return written


def _content(document: Document) -> dict[str, Any]:
    lang = document.lang
    return {
        "lang": lang,
        "landscape": document.landscape,
        "page": PAGE(lang),
        "notices_title": NOTICES(lang),
        "tables": [_table(table, lang, _PAGE_WIDTH_PT[document.landscape]) for table in document.tables],
        **{part: printable(getattr(document, part)) for part in ("title", "subtitle", "footer")},
        **{
            part: [printable(line) for line in getattr(document, part)]
            for part in ("masthead", "opening", "closing", "notices")
        },
        **{
            part: [[shown(cell, lang) for cell in entry] for entry in getattr(document, part)]
            for part in ("facts", "signatures", "provenance")
        },
    }


def _table(table: Table, lang: Lang, page_width_pt: int) -> dict[str, Any]:
    """Text gives way first, and then the type gets smaller, since a figure can be neither cut nor wrapped."""
    rows = table.body()
    measured = measures(table.headings(), rows)
    least = [(min(column.width, 22) if column.wraps else column.width) + _PADDING for column in measured]
    size = min(9.5, page_width_pt / (sum(least) * _LETTER_EM))
    spare = page_width_pt / (size * _LETTER_EM) - sum(least)
    wanted = [column.width + _PADDING - width for column, width in zip(measured, least, strict=True)]
    granted = min(1, spare / (sum(wanted) or 1))
    return {
        "title": printable(table.title),
        "note": printable(table.note),
        "no_rows": NO_ROWS(lang),
        "size": size,
        "widths": [width + more * granted for width, more in zip(least, wanted, strict=True)],
        "headings": heading_cells(table.headings()),
        "rows": [
            (row.style, [(_kind(c), shown(c, lang, m.places)) for c, m in zip(row.cells, measured, strict=True)])
            for row in rows
        ],
    }


def _kind(cell: Cell) -> str:
    return "text" if cell is None or isinstance(cell, str) else "date" if isinstance(cell, date) else "figure"

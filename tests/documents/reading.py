"""Reads documents back, with other libraries than those that wrote them."""

from decimal import Decimal
from pathlib import Path

import openpyxl
from pypdf import PdfReader

SCENARIOS = Path(__file__).parents[1] / "scenarios"


def _exact(value):
    return Decimal(repr(value)) if isinstance(value, float) else value


def sheets(path):
    """Each sheet's rows, without their empty cells."""
    book = openpyxl.load_workbook(path)
    rows = {sheet.title: ([_exact(cell) for cell in row if cell is not None] for row in sheet.values) for sheet in book}
    return {name: [row for row in own if row] for name, own in rows.items()}


def beside(rows, label):
    """The cells to the right of the first cell that begins with the label."""
    for row in rows:
        for at, cell in enumerate(row):
            if isinstance(cell, str) and cell.startswith(label) and row[at + 1 :]:
                return row[at + 1 :]
    raise AssertionError(f"no row has {label!r}: {rows}")


def text(path):
    """All that a PDF or a workbook says, on one line."""
    if path.suffix == ".pdf":
        return " ".join(" ".join(page.extract_text() for page in PdfReader(path).pages).split())
    return " ".join(str(cell) for rows in sheets(path).values() for row in rows for cell in row)


def statement(vwem, span, party, *options, ending="xlsx", lang="en"):
    path = vwem.files() / f"statement.{ending}"
    vwem("statement", span, "--for", party, "--out", path, "--lang", lang, *options)
    return path


def invoice(vwem, number, *options, ending="xlsx", lang="en"):
    path = vwem.files() / f"invoice.{ending}"
    vwem("invoice", number, "--out", path, "--lang", lang, *options)
    return path


def scenario(vwem, name):
    vwem("import", SCENARIOS / name / "input")
    return vwem

"""CSV for people who open it in Excel: text stays text, and accents survive."""

import codecs
import csv
import io
from collections.abc import Iterable, Sequence

from api.language.direction import in_reading_order
from api.layouts.formula_guard import guarded


def as_text(value: str) -> str:
    return guarded(in_reading_order(value))


def csv_lines(rows: Iterable[Sequence[object]]) -> bytes:
    """Give numbers as numbers: a string is taken to be someone's text."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerows([as_text(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    return text.getvalue().encode()


def csv_file(rows: Iterable[Sequence[object]]) -> bytes:
    """Excel reads UTF-8 only after a byte-order mark, and some scripts trip on one, so it is there only if needed."""
    content = csv_lines(rows)
    return content if content.isascii() else codecs.BOM_UTF8 + content

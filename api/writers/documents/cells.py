"""How cells read on paper, and how much room a table's columns need."""

import re
import unicodedata
from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from api.language.direction import in_reading_order
from api.writers.documents.model import Cell, Column, Lang, Row, Words

NOTICES = Words("Lưu ý", "Notices")
PAGE = Words("Trang", "Page")
NO_ROWS = Words("Không phát sinh.", "None.")
WIDEST_COLUMN = 60  # letters; longer text wraps
_VIETNAMESE_MARKS = str.maketrans(",.", ".,")
_UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    return unicodedata.normalize("NFC", _UNPRINTABLE.sub(" ", in_reading_order(text)))


def places_of(cell: Cell) -> int:
    return max(-int(cell.as_tuple().exponent), 0) if isinstance(cell, Decimal) else 0


def shown(cell: Cell, lang: Lang, places: int = 0) -> str:
    """A figure is padded to `places`, and never rounded."""
    if isinstance(cell, int | Decimal):
        text = f"{Decimal(cell):,.{max(places, places_of(cell))}f}"
        return text.translate(_VIETNAMESE_MARKS) if lang == "vi" else text
    if isinstance(cell, date):
        clock = (" %H:%M:%S" if cell.second else " %H:%M") if isinstance(cell, datetime) else ""
        return cell.strftime(("%d/%m/%Y" if lang == "vi" else "%Y-%m-%d") + clock)
    return printable(cell or "")


class Measure(NamedTuple):
    """Of one column. Widths are in letters."""

    places: int
    width: int
    wraps: bool


def measures(columns: Sequence[Column], rows: Sequence[Row]) -> list[Measure]:
    return [_measure(column, [row.cells[at] for row in rows]) for at, column in enumerate(columns)]


def _letters(text: str) -> int:
    """A capital is half as wide again as a digit."""
    return len(text) + sum(map(str.isupper, text)) // 2


def _measure(column: Column, cells: Sequence[Cell]) -> Measure:
    places = max(map(places_of, cells), default=0)
    longest = max((_letters(shown(cell, "en", places)) for cell in cells), default=0)
    heading = max([len(column.heading) // 3, *map(_letters, column.heading.split())])
    wraps = any(isinstance(cell, str) and len(cell) > 24 for cell in cells)
    return Measure(places, min(max(longest, heading, 3), WIDEST_COLUMN), wraps)


class Heading(NamedTuple):
    text: str
    row: int
    column: int
    rows: int = 1
    columns: int = 1


def heading_cells(columns: Sequence[Column]) -> list[Heading]:
    """Row by row. Where some columns have a group, the others' headings are two rows deep."""
    depth, cells = 1 + any(column.group for column in columns), []
    for group, run in groupby(enumerate(columns), key=lambda item: item[1].group):
        members = list(run)
        if group:
            cells.append(Heading(printable(group), 0, members[0][0], columns=len(members)))
        cells += [Heading(printable(c.heading), int(bool(group)), at, 1 if group else depth) for at, c in members]
    return sorted(cells, key=lambda cell: (cell.row, cell.column))

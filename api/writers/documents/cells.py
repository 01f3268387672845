"""How cells read on paper, and how much room a table's columns need."""

import re
import unicodedata
from collections.abc import Sequence
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from api.language.direction import in_reading_order
from api.language.wording import PaperLanguage
from api.writers.documents.model import Cell, Column, Lang, Row
from domain.messages import Message, label

NOTICES = label("Notices")
PAGE = label("Page")
NO_ROWS = Message("document.none", "None.")
WIDEST_COLUMN = 60  # letters; longer text wraps
_UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    return unicodedata.normalize("NFC", _UNPRINTABLE.sub(" ", in_reading_order(text)))


def places_of(cell: Cell) -> int:
    return max(-int(cell.as_tuple().exponent), 0) if isinstance(cell, Decimal) else 0


def shown(cell: Cell, lang: Lang, places: int = 0) -> str:
    """A figure is padded to `places`, and never rounded."""
    if isinstance(cell, int | Decimal):
        return PaperLanguage(lang).marks(f"{Decimal(cell):,.{max(places, places_of(cell))}f}")
    return printable(PaperLanguage(lang)(cell or ""))


class Measure(NamedTuple):
    """Of one column. Widths are in letters."""

    places: int
    width: int
    wraps: bool


def measures(columns: Sequence[Column], rows: Sequence[Row], lang: Lang) -> list[Measure]:
    return [_measure(column, [row.cells[at] for row in rows], lang) for at, column in enumerate(columns)]


def _letters(text: str) -> int:
    """A capital is half as wide again as a digit."""
    return len(text) + sum(map(str.isupper, text)) // 2


def _measure(column: Column, cells: Sequence[Cell], lang: Lang) -> Measure:
    places = max(map(places_of, cells), default=0)
    texts = [shown(cell, lang, places) for cell in cells]
    heading = shown(column.heading, lang)
    width = max([3, len(heading) // 3, *map(_letters, heading.split()), *map(_letters, texts)])
    wraps = any(is_text(cell) and len(text) > 24 for cell, text in zip(cells, texts, strict=True))
    return Measure(places, min(width, WIDEST_COLUMN), wraps)


def is_text(cell: Cell) -> bool:
    return isinstance(cell, str | Message)


class Heading(NamedTuple):
    text: str
    row: int
    column: int
    rows: int = 1
    columns: int = 1


def heading_cells(columns: Sequence[Column], lang: Lang) -> list[Heading]:
    """Row by row. A column with fewer headings above it than others have has a taller one of its own."""
    paths = [[*(shown(text, lang) for text in (top, group) if text), shown(own, lang)] for own, group, top in columns]
    depth = max(map(len, paths))
    cells = [Heading(path[-1], len(path) - 1, at, rows=depth - len(path) + 1) for at, path in enumerate(paths)]
    for level in range(depth - 1):
        above = [path[: level + 1] if level < len(path) - 1 else [] for path in paths]
        for shared, run in groupby(range(len(paths)), key=above.__getitem__):
            members = list(run)
            if shared:
                cells.append(Heading(shared[-1], level, members[0], columns=len(members)))
    return sorted(cells, key=lambda cell: (cell.row, cell.column))

"""A sheet or a text file as rows of cells, before anything is known about what it holds."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from api.readers.limits import MOST_ROWS_ABOVE_HEADER
from domain.event import Source
from domain.messages import Message, Text, verbatim

Cell = str | float
"""A float is a workbook's own number, which needs no convention. Its dates and times are turned into ISO text."""
Row = list[Cell]


@dataclass
class Grid:
    source: Source
    rows: Callable[[], Iterator[Row]]
    separator: str = ""  # empty for a workbook's sheet
    first_row: int = 1
    plain_text: bytes | None = None  # its UTF-8, if every line is a row and every separator parts two cells

    @cached_property
    def head(self) -> list[Row]:
        """Enough rows to hold the header and the two below it."""
        return list(islice(self.rows(), MOST_ROWS_ABOVE_HEADER + 3))

    def numbered(self, skip: int = 0) -> Iterator[tuple[int, Row]]:
        return islice(enumerate(self.rows(), self.first_row), skip, None)

    def at(self, *rows: int) -> Source:
        return Source(file=self.source.file, digest=self.source.digest, sheet=self.source.sheet, rows=rows)

    def place(self, row: int | None = None, column: Text = "") -> Message:
        return place_of(self.source if row is None else self.at(row), column)


_ROW = Message("place.row", "{file}, row {row}")
_CELL = Message("place.cell", "{file}, row {row}, column {column}")
_SHEET = Message("place.sheet", "{file}, sheet {sheet}")
_SHEET_ROW = Message("place.sheet_row", "{file}, sheet {sheet}, row {row}")
_SHEET_CELL = Message("place.sheet_cell", "{file}, sheet {sheet}, row {row}, column {column}")


def place_of(source: Source, column: Text = "") -> Message:
    """With the file, sheet, row and column as values, as far as they are known."""
    if not source.rows:
        return _SHEET.filled(file=source.file, sheet=source.sheet) if source.sheet else verbatim(source.file)
    if source.sheet:
        place = (_SHEET_CELL if column else _SHEET_ROW).filled(sheet=source.sheet)
    else:
        place = _CELL if column else _ROW
    place = place.filled(file=source.file, row=source.rows[0])
    return place.filled(column=column) if column else place


def at_place(place: Text, cause: Text) -> Message:
    return Message("file.at", "{place}: {cause}", place=place, cause=cause)


def column_letter(index: int) -> str:
    """A, B … Z, AA, as a spreadsheet names the column at this index from 0."""
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)

"""The rows below a header, and which of them hold no data."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from api.readers.cells.measures import measure_of
from api.readers.cells.words import Unreadable, excerpt, filled, fold, plain_words, text_of
from api.readers.grid import Cell, Grid, Row, column_letter
from api.readers.intake import Intake
from api.readers.tables.header import Header, misspelling
from api.readers.tables.stated_units import check_date_format, is_units_row, measures_above, stated_measure
from domain.messages import Message, Text

_CHUNK = 1_000  # rows; small enough to stay in the processor's cache
_TOTAL = re.compile(r"((grand |sub ?)?totals?|sum|tong( cong| so)?|cong|average|trung binh)( (?!ty|cong ty).*)?:?")
_FOOTNOTE = re.compile(r"#(?![a-z/0-9]+[!?]?$).*|```.*|\x1a|(ghi chu|notes?|nguon|source) ?:.*|nguoi lap.*|\(?ky[ ,].*")
_ROWS_ABOVE = Message("rows.above_header", "this is the header. Rows above it were not read.")
_SKIPPED_TOTAL = Message("rows.total", "skipped as a total, as is any other such row.")
_SKIPPED_NOTE = Message("rows.note", "skipped as a note, as is any other such row.")
_SHORT_ROW = Message("rows.short", "it has fewer cells than the header. The last columns were taken as empty.")
LONG_ROW = Message(
    "rows.long",
    "it has more cells than the header, from {cell!r} on. A number or text "
    "with {separator!r} in it needs quotation marks.",
)
_NO_HEADING = Message("rows.no_heading", "{cell!r} has no heading")
REPEATED_COLUMN = Message("header.repeated", "more than one column stands for {column}. Keep one of them.")
FOREIGN_COLUMN = Message("header.foreign", "column {column!r} is not part of {table}")
UNIT_IN_A_COLUMN = Message(
    "unit.in_column",
    "it gives the unit {unit!r}. Put that in the heading of its numbers, in brackets.",
)


def is_total(cell: Cell) -> bool:
    return bool(_TOTAL.fullmatch(plain_words(cell)))


class Body:
    def __init__(self, grid: Grid, header_index: int, titles: Row, intake: Intake) -> None:
        self.grid = grid
        self.intake = intake
        self.titles = titles
        below = grid.head[header_index + 1 : header_index + 2]
        has_units = bool(below) and is_units_row(below[0])
        self.units: Row = [*(below[0] if has_units else []), *[""] * len(titles)]
        self.above = measures_above(grid, header_index)
        self.start = header_index + 1 + has_units
        self._noted: set[str] = set()
        if any(_looks_like_data(row, len(titles)) for row in grid.head[: max(header_index, 0)]):
            self.note_once("above", grid.first_row + header_index, _ROWS_ABOVE)

    def chunks(self) -> Iterator[tuple[int, list[Row]]]:
        """The number of a row, and some rows from it on, each as wide as the header."""
        return self.fitted(self.grid.first_row + self.start, islice(self.grid.rows(), self.start, None))

    def fitted(self, first: int, rows: Iterator[Row]) -> Iterator[tuple[int, list[Row]]]:
        while chunk := list(islice(rows, _CHUNK)):
            if set(map(len, chunk)) != {len(self.titles)}:
                chunk = [self._fitted(number, row) for number, row in enumerate(chunk, first)]
            yield first, chunk
            first += len(chunk)

    def rows(self) -> Iterator[tuple[int, Row]]:
        for first, chunk in self.chunks():
            yield from ((number, row) for number, row in enumerate(chunk, first) if any(map(text_of, row)))

    def is_filler(self, number: int, row: Row, labelled: list[int]) -> bool:
        """Asked only of a row that cannot be read as data. `labelled` are columns where a total's label may stand."""
        texts = filled(row)
        if not texts or list(map(fold, row)) == list(map(fold, self.titles)) or _is_column_numbering(texts):
            return True
        labels = [*(texts[:1] if len(texts) < len(row) else ()), *(row[index] for index in labelled)]
        if any(map(is_total, labels)):
            self.note_once("total", number, _SKIPPED_TOTAL)
        elif _FOOTNOTE.fullmatch(plain_words(texts[0])) and (len(texts) == 1 or not re.search(r"\d", "".join(texts))):
            self.note_once("note", number, _SKIPPED_NOTE)
        else:
            return False
        return True

    def _fitted(self, number: int, row: Row) -> Row:
        width = len(self.titles)
        if len(row) < width:
            if self.grid.separator and len(filled(row)) > 1:
                self.note_once("short", number, _SHORT_ROW)
            return row + [""] * (width - len(row))
        if (beyond := filled(row[width:])) and self.grid.separator:
            cause = LONG_ROW.filled(cell=excerpt(beyond[0]), separator=self.grid.separator)
            self.intake.problem(self.grid.place(number), cause)
            return [""] * width
        if beyond and "beyond" not in self._noted:
            self._noted.add("beyond")
            self.intake.ignore_column(self.grid.place(number), _NO_HEADING.filled(cell=excerpt(beyond[0])))
        return row[:width]

    def note_once(self, kind: str, number: int, text: Text) -> None:
        if kind not in self._noted:
            self._noted.add(kind)
            self.intake.notice(self.grid.place(number), text)


def _looks_like_data(row: Row, width: int) -> bool:
    texts = filled(row)
    return len(texts) >= max(3, width - 1) and any(text[0].isdigit() for text in texts)


def _is_column_numbering(texts: list[str]) -> bool:
    """Official forms number their columns (1), (2), (3) below the header."""
    return len(texts) > 1 and texts == [f"({number})" for number in range(1, len(texts) + 1)]


def body_of(grid: Grid, header: Header, intake: Intake) -> Body | None:
    """Settles each field's unit. None if the header has problems."""
    body = Body(grid, header.index, header.cells, intake)
    before = len(intake.problems)
    number = grid.first_row + header.index
    counts = Counter(field.column for field in header.fields)
    for field in header.fields:
        title = header.cells[field.index]
        below = body.units[field.index]
        with intake.at(grid, number, field.title):
            if counts[field.column] > 1:
                raise Unreadable(REPEATED_COLUMN.filled(column=field.column.name))
            if field.column.is_numeric:
                below = "" if _is_column_numbering(filled(body.units)) else below
                field.measure = stated_measure(title, below, body.above, field.column.measure, intake.given)
            elif field.column.kind in ("day", "moment"):
                check_date_format(title, below)
    for index in header.unexplained():
        with intake.at(grid, number, text_of(header.cells[index])[:60] or column_letter(index)):
            _ignore(body, header, index)
    return body if len(intake.problems) == before else None


def _ignore(body: Body, header: Header, index: int) -> None:
    title = header.cells[index]
    sample = filled([row[index] for row in body.grid.head[body.start :] if index < len(row)])
    if header.table.name == "bids" and re.fullmatch(r"(mw|price)\d+", fold(title)):
        raise Unreadable(Message("bid.too_many_bands", "a bid has at most ten bands, numbered from 1."))
    used = {field.measure.base: field.measure for field in header.fields if field.measure}
    for text in sample:
        if (measure := measure_of(text)) and used.get(measure.base, measure) != measure:
            raise Unreadable(UNIT_IN_A_COLUMN.filled(unit=excerpt(text)))
    if text_of(title) or sample:
        cause = FOREIGN_COLUMN.filled(column=excerpt(title) or column_letter(index), table=header.table.name)
        body.intake.ignore_column(body.grid.place(), cause, misspelling(header, index))

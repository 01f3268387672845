"""A text file as a grid, whatever separates its fields."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import cast

from api.layouts.formula_guard import without_guard
from api.readers.grid import Grid, Row, at_place, place_of
from api.readers.limits import MOST_LINE_BYTES, MOST_ROWS, MOST_ROWS_ABOVE_HEADER
from api.readers.tables.headings import is_known_heading
from domain.errors import Refusal
from domain.event import Source
from domain.messages import Message

_SEPARATORS = ",;\t|"
_GUARD = re.compile(rb"'\x00*[-=+@\t]")  # the apostrophe that keeps text from being run as a formula
_LONE_NUMBER = re.compile(r" *[-0-9.]*(,[0-9]+)?\s*")
_NOT_TABLES = {b"%PDF": "PDF", b"Rar!": "RAR", b"7z\xbc": "7-Zip", b"\x1f\x8b": "gzip"}
_MARKUP = re.compile(rb"(\xef\xbb\xbf)?\s*<(\?xml|html|!doctype|table)", re.IGNORECASE)


def check_is_text(name: str, data: bytes) -> None:
    if cause := _why_no_table(data):
        raise Refusal(at_place(name, cause))


def _why_no_table(data: bytes) -> Message | None:
    if kind := next((kind for start, kind in _NOT_TABLES.items() if data.startswith(start)), None):
        return Message(
            "file.not_table",
            "it is a {kind} file. Save its table as .xlsx or CSV; an archive must be a zip file.",
            kind=kind,
        )
    if _MARKUP.match(data[:200]):
        return Message("file.markup", "it is a web page or XML, whatever its name. Save its table as .xlsx or CSV.")
    if data.count(b"\n" if b"\n" in data else b"\r") > MOST_ROWS:
        return Message("file.too_many_rows", "it is past the limit of {most:,} rows. Split it.", most=MOST_ROWS)
    for at in range(0, len(data) - MOST_LINE_BYTES, MOST_LINE_BYTES):
        if all(data.find(end, at, at + MOST_LINE_BYTES) < 0 for end in (b"\n", b"\r")):
            return Message(
                "file.long_line",
                "a line is past the limit of {most} MB, so this is not a table.",
                most=MOST_LINE_BYTES >> 20,
            )
    return None


def text_grid(source: Source, data: bytes, encoding: str, separator: str = "") -> Grid:
    def lines() -> io.TextIOWrapper:
        return io.TextIOWrapper(io.BytesIO(data), encoding, newline="")

    separator = separator or _separator([line[:20_000] for line in islice(lines(), MOST_ROWS_ABOVE_HEADER + 3)])
    guarded = bool(_GUARD.search(data))

    def rows() -> Iterator[Row]:
        reader = csv.reader(lines(), delimiter=separator, skipinitialspace=True, strict=True)
        try:
            yield from cast(Iterator[Row], ([*map(without_guard, row)] for row in reader) if guarded else reader)
        except csv.Error:
            row = _whole_rows(csv.reader(lines(), reader.dialect)) + 1
            cause = Message(
                "file.open_quote",
                "a quotation mark is not closed or has text after it, or a cell is far "
                "too long. Mend the row, or save the file again.",
            )
            raise Refusal(at_place(place_of(Source(file=source.file, rows=(row,))), cause)) from None

    return Grid(source, rows, separator, plain_text=data if _is_plain(data, encoding) and not guarded else None)


def _is_plain(data: bytes, encoding: str) -> bool:
    if encoding not in ("utf-8", "utf-8-sig") or b'"' in data or b"\0" in data:
        return False
    return b"\r" not in data or data.count(b"\r") == data.count(b"\r\n")


def _whole_rows(reader: Iterator[list[str]]) -> int:
    count = 0
    with suppress(csv.Error):
        for _ in reader:
            count += 1
    return count


def _separator(lines: list[str]) -> str:
    """The one that splits some line into the most names of columns; failing that, the commonest."""
    if stated := re.fullmatch(r'"?sep=([,;\t|])"?\s*', lines[0] if lines else "", re.IGNORECASE):
        return stated[1]
    text = "".join(lines)
    present = [separator for separator in _SEPARATORS if separator in text]
    if present == [","] and "," not in lines[0] and all(map(_LONE_NUMBER.fullmatch, lines[1:])):
        return ";"  # one column, whose commas are decimal marks
    if len(present) <= 1:
        return present[0] if present else "\t"  # one column shows nothing of its decimal mark, and nor do tabs

    def merit(separator: str) -> tuple[int, int]:
        names = (
            sum(is_known_heading(cell.strip().strip('"')) for cell in line.split(separator)[:60]) for line in lines
        )
        return max(names), text.count(separator)

    return max(present, key=merit)

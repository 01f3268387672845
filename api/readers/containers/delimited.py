"""A text file as a grid, whatever separates its fields."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import cast

from api.layouts.formula_guard import without_guard
from api.readers.grid import Grid, Row
from api.readers.limits import MOST_LINE_BYTES, MOST_ROWS, MOST_ROWS_ABOVE_HEADER
from api.readers.tables.headings import is_known_heading
from domain.errors import Refusal
from domain.event import Source

_SEPARATORS = ",;\t|"
_GUARD = re.compile(rb"'\x00*[-=+@\t]")  # the apostrophe that keeps text from being run as a formula
_NOT_TABLES = {b"%PDF": "a PDF", b"Rar!": "a RAR archive", b"7z\xbc": "a 7-Zip archive", b"\x1f\x8b": "a gzip archive"}


def check_is_text(name: str, data: bytes) -> None:
    kind = next((kind for start, kind in _NOT_TABLES.items() if data.startswith(start)), None)
    if re.match(rb"(\xef\xbb\xbf)?\s*<(\?xml|html|!doctype|table)", data[:200], re.IGNORECASE):
        kind = "a web page or XML, whatever its name"
    if kind:
        raise Refusal(f"{name}: it is {kind}. Save its table as .xlsx or CSV; an archive must be a zip file.")
    if data.count(b"\n" if b"\n" in data else b"\r") > MOST_ROWS:
        raise Refusal(f"{name}: it is past the limit of {MOST_ROWS:,} rows. Split it.")
    for at in range(0, len(data) - MOST_LINE_BYTES, MOST_LINE_BYTES):
        if all(data.find(end, at, at + MOST_LINE_BYTES) < 0 for end in (b"\n", b"\r")):
            raise Refusal(f"{name}: a line is past the limit of {MOST_LINE_BYTES >> 20} MB, so this is not a table.")


def text_grid(source: Source, data: bytes, encoding: str) -> Grid:
    def lines() -> io.TextIOWrapper:
        return io.TextIOWrapper(io.BytesIO(data), encoding, newline="")

    separator = _separator([line[:20_000] for line in islice(lines(), MOST_ROWS_ABOVE_HEADER + 3)])
    guarded = bool(_GUARD.search(data))

    def rows() -> Iterator[Row]:
        reader = csv.reader(lines(), delimiter=separator, skipinitialspace=True, strict=True)
        try:
            yield from ([*map(without_guard, row)] for row in reader) if guarded else cast(Iterator[Row], reader)
        except csv.Error:
            row = _whole_rows(csv.reader(lines(), reader.dialect)) + 1
            cause = "a quotation mark is not closed or has text after it, or a cell is far too long"
            raise Refusal(f"{source.file}, row {row}: {cause}. Mend the row, or save the file again.") from None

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
    if len(present) <= 1:
        return present[0] if present else ","

    def merit(separator: str) -> tuple[int, int]:
        names = (
            sum(is_known_heading(cell.strip().strip('"')) for cell in line.split(separator)[:60]) for line in lines
        )
        return max(names), text.count(separator)

    return max(present, key=merit)

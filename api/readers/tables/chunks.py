"""Some rows of a series, from which a column is taken at a time.

Text with no quotation marks is cut into cells as an array of bytes, which is several times quicker than making a
string of each. Any cell that is not plain digits still goes to its Coder, so both ways give the same codes.
"""

import csv
from collections.abc import Iterator
from datetime import date
from typing import cast

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from api.readers.grid import Row
from api.readers.tables.body import Body
from api.readers.tables.coding import Coder, NumberCoder
from domain.exact import ABSENT, Ints, Mask
from domain.market_time import FIRST_DAY, LAST_DAY, midnight_s

_BLOCK_BYTES = 2**19
_LONGEST_CELL = 128
_NEWLINE, _ZERO = ord("\n"), ord("0")
_MOMENT = np.frombuffer(b"0000-00-00 00:00:00", np.uint8)
_UNIX_ZERO_S = midnight_s(date(1970, 1, 1))


class RowChunk:
    def __init__(self, rows: list[Row]) -> None:
        self.size, self._rows, self._columns = len(rows), rows, list(zip(*rows, strict=True))

    def row(self, at: int) -> Row:
        return self._rows[at]

    def codes(self, index: int, coder: Coder) -> Ints:
        return coder.codes(self._columns[index])


class ByteChunk:
    def __init__(self, block: bytes, separator: str, width: int) -> None:
        self._block = block
        self._bytes = np.frombuffer(block + bytes(_LONGEST_CELL), np.uint8)
        ends = np.flatnonzero((self._bytes == ord(separator)) | (self._bytes == _NEWLINE))
        self.size = block.count(b"\n")
        self.is_regular = len(ends) == self.size * width and (self._bytes[ends[width - 1 :: width]] == _NEWLINE).all()
        if self.is_regular:
            starts = np.r_[0, ends[:-1] + 1]
            self._starts, self._lengths = starts.reshape(-1, width), (ends - starts).reshape(-1, width)
            self.is_regular = self._lengths.max() <= _LONGEST_CELL

    def row(self, at: int) -> Row:
        cells = zip(self._starts[at].tolist(), self._lengths[at].tolist(), strict=True)
        return [self._block[start : start + length].decode().lstrip(" ") for start, length in cells]

    def codes(self, index: int, coder: Coder) -> Ints:
        lengths = self._lengths[:, index].astype(np.uint8)
        longest = max(int(lengths.max()), 1)
        cells = sliding_window_view(self._bytes, longest)[self._starts[:, index]]
        if coder.column.kind == "moment" and (seconds := _standard_moments(cells, lengths)) is not None:
            return seconds
        if not isinstance(coder, NumberCoder):
            return _by_spelling(cells, lengths, coder)
        codes, plain = _plain_numbers(np.ascontiguousarray(cells.T), lengths, coder)
        if not plain.all():
            codes[~plain] = _by_spelling(cells[~plain], lengths[~plain], coder)
        return codes


def _by_spelling(cells: NDArray[np.uint8], lengths: NDArray[np.uint8], coder: Coder) -> Ints:
    """Ids and dates come in runs and periods repeat, so few of them need looking up."""
    width = cells.shape[1]
    texts = (cells * (np.arange(width, dtype=np.uint8) < lengths[:, None])).view(f"S{width}")[:, 0]
    opens = np.flatnonzero(np.r_[True, texts[1:] != texts[:-1]])
    firsts = texts[opens].astype("S8").view(np.uint64) if width <= 8 else texts[opens]
    _, examples, spelling = np.unique(firsts, return_index=True, return_inverse=True)
    in_turn = np.argsort(examples)  # so that the coder meets them in the file's order
    codes = np.empty(len(examples), np.int64)
    codes[in_turn] = coder.codes([text.decode().lstrip(" ") for text in texts[opens[examples[in_turn]]].tolist()])
    return np.repeat(codes[spelling], np.diff(np.r_[opens, len(texts)]))


def _standard_moments(cells: NDArray[np.uint8], lengths: NDArray[np.uint8]) -> Ints | None:
    """In seconds, if every cell is written like 2026-10-31 23:59:59."""
    if (lengths != len(_MOMENT)).any() or (np.where(cells - np.uint8(_ZERO) < 10, _ZERO, cells) != _MOMENT).any():
        return None
    try:
        seconds = cells.view(f"S{len(_MOMENT)}")[:, 0].astype("datetime64[s]").astype(np.int64) + _UNIX_ZERO_S
    except ValueError:
        return None
    return seconds if midnight_s(FIRST_DAY) <= seconds.min() and seconds.max() < midnight_s(LAST_DAY) else None


def _plain_numbers(letters: NDArray[np.uint8], lengths: NDArray[np.uint8], coder: NumberCoder) -> tuple[Ints, Mask]:
    """The codes of cells that are empty, or digits with at most one decimal mark, and which cells those are."""
    inside = np.arange(len(letters), dtype=np.uint8)[:, None] < lengths
    digits = letters - np.uint8(_ZERO)
    is_digit, is_mark = (digits < 10) & inside, (letters == ord(coder.numbers.mark)) & inside
    value, decimals = np.zeros(len(lengths), np.int64), np.zeros_like(lengths)
    marks, count = np.zeros_like(lengths), is_digit.sum(axis=0, dtype=np.uint8)
    for step, digit, counts, mark in zip(is_digit * np.uint8(9) + 1, digits * is_digit, is_digit, is_mark, strict=True):
        value *= step  # may wrap, but only in a cell that is too long to count as plain
        value += digit
        decimals += counts & (marks > 0)
        marks += mark
    plain = (count + marks == lengths) & (count > 0) & (marks <= int(coder.trusts_mark))
    plain &= (decimals < len(coder.scales)) & (count - decimals <= coder.most_digits)
    value *= np.array(coder.scales or [0], np.int64).take(decimals, mode="clip")
    value[lengths == 0] = ABSENT
    return value, plain | (lengths == 0)


def chunks_of(body: Body) -> Iterator[tuple[int, RowChunk | ByteChunk]]:
    """Each chunk, with the number of its first row."""
    grid = body.grid
    if grid.plain_text is None:
        yield from ((first, RowChunk(rows)) for first, rows in body.chunks())
        return
    first = grid.first_row + body.start
    for block in _blocks(grid.plain_text, body.start):
        chunk = ByteChunk(block, grid.separator, len(body.titles))
        if chunk.is_regular:
            yield first, chunk
        else:
            rows = csv.reader(block.decode().split("\n")[:-1], delimiter=grid.separator, skipinitialspace=True)
            yield from ((n, RowChunk(fitted)) for n, fitted in body.fitted(first, cast(Iterator[Row], rows)))
        first += chunk.size


def _blocks(text: bytes, skip: int) -> Iterator[bytes]:
    """Whole lines, each ending in a line feed, after the first `skip`."""
    start = 0
    for _ in range(skip):
        start = text.find(b"\n", start) + 1 or len(text)
    while start < len(text):
        end = text.find(b"\n", start + _BLOCK_BYTES) + 1 or len(text)
        block = text[start:end].replace(b"\r", b"")
        yield block if block.endswith(b"\n") else block + b"\n"
        start = end

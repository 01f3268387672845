"""The errors, merged cells and extent of an .xlsb workbook's sheets."""

import struct
from collections.abc import Iterator

from api.readers.containers.unseen import Extents, Unseen

# The types of record, as the format's specification numbers them.
_ROW = 0
_VALUES = range(2, 12)
_ERRORS = (3, 11)
_SHEET = 156
_MERGE = 176


def xlsb_links(workbook: bytes) -> list[str]:
    """The id of each sheet's relationship."""
    bodies = (body for kind, body in _records(workbook) if kind == _SHEET)
    return [body[12 : 12 + 2 * struct.unpack_from("<I", body, 8)[0]].decode("utf-16-le") for body in bodies]


def xlsb_unseen(sheet: bytes, extents: Extents) -> Unseen:
    unseen = Unseen()
    row = 0
    width = 0
    height = 0
    for kind, body in _records(sheet):
        if kind == _ROW:
            (row,) = struct.unpack_from("<I", body)
        elif kind in _VALUES:
            (column,) = struct.unpack_from("<I", body)
            width = max(width, column + 1)
            height = max(height, row + 1)
            if kind in _ERRORS:
                unseen.faults[row, column] = "#ERROR!"
        elif kind == _MERGE:
            top, bottom, left, right = struct.unpack_from("<4I", body)
            unseen.merges.append(((top, left), (bottom, right)))
    extents.add(width, height)
    return unseen


def _records(stream: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(stream):
        kind, at = _number(stream, at)
        size, at = _number(stream, at)
        yield kind, stream[at : at + size]
        at += size


def _number(stream: bytes, at: int) -> tuple[int, int]:
    """Seven bits to a byte, the lowest first. Also gives where it ends."""
    number = 0
    for place in range(4):
        number |= (stream[at + place] & 0x7F) << 7 * place
        if stream[at + place] < 0x80:
            return number, at + place + 1
    raise ValueError("a record's number is too long")

"""The cells of an .xls workbook that hold an error, or a formula that was never worked out."""

import io
import struct
from collections.abc import Iterator

from api.readers.cells.words import UNCALCULATED
from api.readers.containers.unseen import Faults

# The types of record, as the format's specification names them.
_BOF = 0x0809
_EOF = 0x000A
_BOUNDSHEET = 0x0085
_RECALC_ID = 0x01C1
_FORMULA = 0x0006
_BOOL_ERR = 0x0205
_ERROR_RESULT = 2
_EMPTY_RESULT = 3
_COLUMNS = 256


def xls_faults(data: bytes) -> dict[int, Faults]:
    """For each sheet, by its place in the workbook's own list, in which chart sheets count too."""
    stream = _workbook_stream(data)
    heading = list(_records(stream))
    # A spreadsheet says which engine worked its formulas out. Without that, an empty result is no result.
    calculated = any(kind == _RECALC_ID for kind, _ in heading)
    offsets = [struct.unpack_from("<I", body)[0] for kind, body in heading if kind == _BOUNDSHEET]
    if len(set(offsets)) < len(offsets):
        raise ValueError("two sheets share their records")
    ends = dict(zip(sorted(offsets), [*sorted(offsets)[1:], len(stream)], strict=False))
    return {index: _sheet_faults(stream[start : ends[start]], calculated) for index, start in enumerate(offsets)}


def _workbook_stream(data: bytes) -> bytes:
    from xlrd.compdoc import CompDoc

    document = CompDoc(data, logfile=io.StringIO(), ignore_workbook_corruption=True)
    return bytes(document.get_named_stream("Workbook") or document.get_named_stream("Book"))


def _records(stream: bytes) -> Iterator[tuple[int, bytes]]:
    """Those of its first part, without those of a chart inside it."""
    at = 0
    depth = 0
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        depth += (kind == _BOF) - (kind == _EOF)
        if depth <= 0:
            return
        if depth == 1:
            yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _sheet_faults(sheet: bytes, calculated: bool) -> Faults:
    faults: Faults = {}
    for kind, body in _records(sheet):
        if fault := _fault_in(kind, body, calculated):
            row, column = struct.unpack_from("<HH", body)
            if column < _COLUMNS:
                faults[row, column] = fault
    return faults


def _fault_in(kind: int, body: bytes, calculated: bool) -> str:
    if kind == _BOOL_ERR and body[7]:
        return "#ERROR!"
    if kind == _FORMULA and body[12:14] == b"\xff\xff":  # its result is not a number
        if body[6] == _ERROR_RESULT:
            return "#ERROR!"
        if body[6] == _EMPTY_RESULT and not calculated:
            return UNCALCULATED
    return ""

"""A day's result table as CSV lines.

A national month holds twelve million numbers, too many to format one by one. So each line is built from four-byte
cells that are looked up for a whole column at once, and the padding is dropped at the end.
"""

from collections.abc import Iterable, Sequence
from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray

from api.writers.tables.csv_text import csv_lines
from domain.exact import ABSENT, MILLI, Ints
from projections.settlement.tables import SCALES, DayTable

Cells = NDArray[np.uint32]
_GROUP = 10_000


def _cells(texts: Iterable[bytes]) -> Cells:
    """A row of cells for each text."""
    listed = list(texts)
    width = -(-max(map(len, listed)) // 4)
    return np.array(listed, f"S{4 * width}").view(np.uint32).reshape(len(listed), width)


@cache
def _digit_groups() -> Cells:
    """A group of four digits: at the front of a number, after another group, and as the whole number."""
    bare = [b"%d" % group for group in range(_GROUP)]
    return _cells([b"", *bare[1:], *(group.zfill(4) for group in bare), *bare])[:, 0]


@cache
def _decimal_groups() -> Cells:
    """A group of three decimals: the first and last, the first of two, and the second."""
    full = [b"%03d" % group for group in range(MILLI)]
    alone = [b".".join((b"", group)).rstrip(b"0").rstrip(b".") for group in full]
    return _cells([*alone, *(b"." + group for group in full), *(group.rstrip(b"0") for group in full)])[:, 0]


_COMMA, _COMMA_MINUS, _COMMA_ZERO = _cells([b",", b",-", b",0"])[:, 0]


def _whole(values: Ints) -> list[Cells]:
    higher = values // _GROUP
    groups = [_digit_groups()[values - higher * _GROUP + np.where(higher, _GROUP, 2 * _GROUP)]]
    while higher.any():
        values, higher = higher, higher // _GROUP
        groups.append(_digit_groups()[values - higher * _GROUP + np.where(higher, _GROUP, 0)])
    return groups[::-1]


def _decimals(values: Ints, scale: int) -> list[Cells]:
    if scale == MILLI:
        return [_decimal_groups()[values]]
    first, second = np.divmod(values, MILLI)
    return [_decimal_groups()[first + np.where(second, MILLI, 0)], _decimal_groups()[second + 2 * MILLI]]


def _column(values: Ints, scale: int) -> Sequence[Cells | np.uint32]:
    lowest, highest = values.min(), values.max()
    if lowest == highest and lowest in (0, ABSENT):
        return [_COMMA if lowest else _COMMA_ZERO]
    absent = values == ABSENT
    size = values if lowest >= 0 else np.where(absent, 0, abs(values))
    digits = _whole(size) if scale == 1 else [*_whole(size // scale), *_decimals(size % scale, scale)]
    if lowest >= 0:
        return [_COMMA, *digits]
    return [np.where((values < 0) & ~absent, _COMMA_MINUS, _COMMA), *(group * ~absent for group in digits)]


@lru_cache(maxsize=16)
def _names(subjects: tuple[str, ...]) -> Cells:
    return _cells(csv_lines([[subject, ""]])[:-1] if subject else b"\0" for subject in subjects)


def header_line(table: DayTable) -> bytes:
    return csv_lines(
        [[*filter(None, [table.subject]), "date", "period", *table.columns, *["rulebook"][: _named(table)]]]
    )


def _named(table: DayTable) -> bool:
    """A period with no prices has nothing but its date and number, so the rulebook is named in the other tables."""
    return bool(table.subject)


def table_lines(table: DayTable) -> bytes:
    if not table.subjects:
        return b""
    shape = next(iter(table.columns.values())).shape
    periods = _cells(f"{table.day},{period}".encode() for period in range(1, shape[1] + 1))
    ending = _cells([f",{table.rulebook}\n".encode() if _named(table) else b"\n"])[0]
    cells = [
        *_names(tuple(table.subjects)).T[:, :, None],
        *periods.T,
        *(cell for name, values in table.columns.items() for cell in _column(values, SCALES.get(name, 1))),
        *ending,
    ]
    planes = np.empty((len(cells), *shape), np.uint32)
    for plane, cell in zip(planes, cells, strict=True):
        plane[:] = cell
    if table.periods is not None:
        planes = planes[:, :, table.periods]
    return planes.reshape(len(cells), -1).T.tobytes().translate(None, b"\0")

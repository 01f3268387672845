"""The rows of headings under a form's title, with their merged cells spread over the columns beneath."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from api.readers.cells.measures import Measure, measure_of
from api.readers.cells.words import filled, plain_words, text_of
from api.readers.grid import Row
from api.readers.statements.opening import opening_line
from api.readers.statements.titles import title_in
from api.readers.statements.words import holds_data, is_blank, is_total
from api.readers.tables.stated_units import is_units_row

_DEEPEST = 8  # rows, with any that are blank or state units
_UNITS_LINE = re.compile(r"\(?(?:don vi(?: tinh)?|dvt|units?) ?: ?(.+?)\)?")


class Heading(NamedTuple):
    column: int
    path: tuple[str, ...]  # from the top
    below: str = ""  # its unit, where a row of its own gives it


class Header(NamedTuple):
    headings: list[Heading]
    end: int  # the first row after it
    measures: list[Measure]  # that a line above the headings states


def measures_stated(row: Row) -> list[Measure]:
    """As in "Đơn vị tính: nghìn đồng"."""
    line = _UNITS_LINE.fullmatch(plain_words(" ".join(filled(row))))
    return [measure for text in re.split("[,;]", line[1] if line else "") if (measure := measure_of(text))]


def header_at(rows: Sequence[Row], start: int) -> Header:
    levels: list[Row] = []
    units: Row = []
    measures: list[Measure] = []
    end = start
    for row in rows[start : start + _DEEPEST]:
        if levels and not filled(rows[end - 1]) and filled(row[:1]):
            break  # after a gap, only lower headings go on, and they leave the first column empty
        if stated := measures_stated(row):
            measures += stated
        elif levels and is_units_row(row):
            units = row
        elif not is_blank(row):
            if holds_data(row) or title_in(row) or (levels and (is_total(row[0]) or opening_line(row))):
                break
            levels.append(row)
        end += 1
    return Header(_spread(levels, units), end, measures)


def _spread(levels: Sequence[Row], units: Row) -> list[Heading]:
    headings = []
    above = [""] * len(levels)
    for column in range(max(map(len, levels), default=0)):
        own = [text_of(row[column]) if column < len(row) else "" for row in levels]
        if written := [level for level, text in enumerate(own) if text]:
            path = [*above[: written[0]], *own[written[0] :]]
            above = [text if level < written[-1] else "" for level, text in enumerate(path)]
            below = text_of(units[column]) if column < len(units) else ""
            headings.append(Heading(column, tuple(dict.fromkeys(filter(None, path))), below))
    return headings

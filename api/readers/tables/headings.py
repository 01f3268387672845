"""What a header cell names: a column, by its own name or a Vietnamese one, perhaps with a unit."""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from api.layouts.inputs import RETRACT, Column, Table, input_tables
from api.readers.cells.measures import KVARH, KWH, Measure, measure_of
from api.readers.cells.words import fold, plain_words
from api.readers.grid import Cell

_OTHER_LAYOUTS = {"kwhgiao", "kwhnhan", "idlenh", "thoigian", "giabienht", "series", "pmin", "line", "seller"}
_BRACKETED = re.compile(r"(.*?) ?[(\[](.*)[)\]][ *:]*")


class Heading(NamedTuple):
    whole: str
    stem: str  # without its unit, or whatever else is in brackets
    measure: Measure | None = None
    remark: str = ""  # what is in brackets, if that is no unit


@lru_cache(maxsize=20_000)
def heading_of(cell: Cell) -> Heading:
    words = plain_words(cell)
    if bracketed := _BRACKETED.fullmatch(words):
        measure = measure_of(bracketed[2])
        return Heading(fold(words), fold(bracketed[1]), measure, "" if measure else bracketed[2])
    for cut in [0, *(found.end() for found in re.finditer(r"[ ,_]+", words[:100]))]:
        if (measure := measure_of(words[cut:])) and not words.endswith("hop dong"):  # a contract, not money
            return Heading(fold(words), fold(words[:cut]), measure)
    return Heading(fold(words), fold(words))


@cache
def names_in(table_name: str) -> dict[str, Column]:
    """A table's columns by each of their folded names. Its own names come before any translation."""
    columns = [*input_tables()[table_name].columns, RETRACT]
    labelled = {fold(label): column for column in reversed(columns) for label in column.headings}
    return labelled | {fold(column.name): column for column in columns}


def column_named(table: Table, heading: Heading) -> Column | None:
    names = names_in(table.name)
    if heading.measure:
        for column in table.values:
            own = heading_of(column.name)  # so that export_mwh is export_kwh in another unit
            if own.measure and own.stem == heading.stem and (own.stem or own.measure.base == heading.measure.base):
                return None if {own.measure.base, heading.measure.base} == {KWH.base, KVARH.base} else column
    found = names.get(heading.whole) or names.get(heading.stem)
    is_number = found and (found.kind in ("number", "integer") or found.name == "value")
    return found if is_number or not heading.measure or heading.whole in names else None


@cache
def _every_name() -> frozenset[str]:
    return frozenset(_OTHER_LAYOUTS).union(*map(names_in, input_tables()))


def is_known_heading(cell: Cell) -> bool:
    if isinstance(cell, str) and not cell[:1].isdigit():
        return not _every_name().isdisjoint(heading_of(cell)[:2])
    return False

"""What each column of a form's table holds, for which unit, and in what measure."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from api.layouts.forms.fields import DAY, ESTIMATED, ESTIMATED_PERIODS, PERIOD, WHOLE_PLANT, Field, Layout
from api.readers.cells.measures import DONG, KWH, MW, PRICE, Measure, measure_of
from api.readers.cells.words import fold, plain_words
from api.readers.statements.header import Header, Heading
from api.readers.statements.result_headings import column_named
from api.readers.statements.words import LANGUAGES, is_passed_over, is_total, spellings, stems
from api.readers.tables.headings import heading_of

_READ_AS = {"reserve_price": "can"}


class FigureColumn(NamedTuple):
    at: int
    name: str
    measure: Measure | None
    is_price: bool


@dataclass
class Columns:
    keys: dict[str, int] = field(default_factory=dict)
    by_unit: dict[str | None, list[FigureColumn]] = field(default_factory=dict)  # None is the whole plant, or party
    plant: str = ""  # as the headings name it
    has_others: bool = False  # headings that are not the form's
    placed: set[int] = field(default_factory=set)  # with those that hold no figures


def columns_of(layout: Layout, header: Header, measures: Sequence[Measure]) -> Columns:
    found = Columns()
    for heading in header.headings:
        if (key := _key(layout, heading)) is not None and key not in found.keys:
            found.keys |= {key: heading.column} if key else {}
            found.placed.add(heading.column)
        elif own := _field(layout, heading.path[-1]):
            _add(found, layout, own, heading, [*header.measures, *measures])
        else:
            found.has_others = True
    if layout.table == "summary" and "line" in found.keys:
        found.placed |= set(range(found.keys["line"]))  # its numerals have no heading
    return found


def _key(layout: Layout, heading: Heading) -> str | None:
    stem = heading_of(heading.path[0]).stem
    for key in (*layout.keys, ESTIMATED, ESTIMATED_PERIODS):
        if stem and stem in stems(key.heading) and (len(heading.path) == 1 or not _field(layout, heading.path[-1])):
            return key.name
    by_time = not layout.keys or layout.keys[0].name in (PERIOD.name, DAY.name)
    if by_time and (name := column_named(stem)) in (PERIOD.name, DAY.name):
        return name
    return "" if is_passed_over(heading.path[0]) else None


def _tidied(text: str) -> str:
    """Without a symbol's indices, as in Qm1(l,i). The forms price capacity by the kW, for an hour."""
    unindexed = re.sub(r"(?<=\w)\([a-z](, ?[a-z])*\)", "", plain_words(text))
    return re.sub(r"/ ?([km])w\b", r"/\1wh", unindexed)


def _field(layout: Layout, text: str) -> Field | None:
    symbols = re.findall(r"[a-z]+\d?", plain_words(text))
    stem = heading_of(_tidied(text)).stem
    for own in layout.fields:
        if own.symbol in symbols or stem in {heading_of(_tidied(each(own.heading))).stem for each in LANGUAGES}:
            return own
    return None


def _add(found: Columns, layout: Layout, own: Field, heading: Heading, stated: Sequence[Measure]) -> None:
    """A column that is left out has numbers that are not understood."""
    groups = [text for text in heading.path[:-1] if not own.group or heading_of(text).stem not in stems(own.group)]
    unit = groups[-1] if groups and not (is_total(groups[-1]) or fold(groups[-1]) in spellings(WHOLE_PLANT)) else None
    name = _READ_AS.get(own.column, own.column)
    is_repeated = any(column.name == name for column in found.by_unit.get(unit, []))
    if is_repeated or (unit and layout.table not in ("plant_periods", "bands")):
        return
    measure = _measure(own, heading, stated)
    if own.unit.measure and measure is None:
        return
    found.plant = groups[0] if len(groups) > 1 else found.plant
    is_price = not own.unit.adds_up and own.unit.measure != MW
    found.by_unit.setdefault(unit, []).append(FigureColumn(heading.column, name, measure, is_price))
    found.placed.add(heading.column)


def _measure(own: Field, heading: Heading, stated: Sequence[Measure]) -> Measure | None:
    """That of its own heading, else of one above it, of a line above the table, or of the form."""
    usual = own.unit.measure
    leaf = heading_of(_tidied(heading.path[-1]))
    if usual is None or leaf.remark or (heading.below and not measure_of(_tidied(heading.below))):
        return None
    above = [*(heading_of(text).measure for text in heading.path[:-1]), *stated]
    alike = (measure for measure in above if measure and measure.base == usual.base)
    measure = measure_of(_tidied(heading.below)) or leaf.measure or next(alike, usual)
    if (measure.base, usual.base) == (DONG.base, PRICE.base):
        return Measure(PRICE.base, measure.power)
    if own.column == "capacity_mw" and measure.base == KWH.base:  # the amounts will show that it is energy
        return Measure(MW.base, measure.power - 3)
    return measure if measure.base == usual.base else None

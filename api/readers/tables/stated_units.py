"""The unit that a file states for each column: in its heading, in a row below it, or in a title above it."""

import re

from api.readers.cells.measures import FRACTION, Measure, measure_of
from api.readers.cells.words import DASHES, Unreadable, excerpt, filled, fold, plain_words, text_of
from api.readers.grid import Cell, Grid, Row
from api.readers.options import GivenMeasure
from api.readers.tables.headings import Heading, heading_of, is_known_heading
from domain.messages import Message, Text, label

_IN_A_TITLE = re.compile(r"[(\[]([^()\[\]]+)[)\]]|\b(?:don vi(?: tinh)?|dvt|units?|in)\b ?:? ?([^,;()]+)")
_UNIT_LIKE = re.compile(r"[(\[].*[)\]]|[dmyhs]{2,4}([-/.: ][dmyhs]{2,4})+|don vi( tinh)?:?|dvt:?|units?:?|text|id")
_NAMES_ITS_UNIT = re.compile(r"mw\d+")
_HARMLESS_REMARK = re.compile(r"optional|required|tuy chon|bat buoc|neu co|\*|\d{1,2}|pu")
UNKNOWN_UNIT = Message("unit.unknown", "the unit {unit!r} is not understood. Write one such as kWh, MWh, MW or đ/kWh.")


def is_units_row(row: Row) -> bool:
    """Every cell of it is a unit, a date's format or a dash. One such cell is not enough: Đông is also a name."""
    return bool(texts := filled(row)) and all(
        text in DASHES or measure_of(text) or _UNIT_LIKE.fullmatch(plain_words(text)) for text in texts
    )


def measures_above(grid: Grid, header_index: int) -> set[Measure]:
    return measures_in(grid.head[:header_index])


def measures_in(titles: list[Row]) -> set[Measure]:
    found: set[Measure | None] = set()
    for row in titles:
        texts = filled(row)
        stated = _IN_A_TITLE.findall(plain_words(", ".join(texts).replace(":,", ":")))
        found |= {measure_of(text) for text in [*texts, *map("".join, stated)]}
    return {measure for measure in found if measure}


def stated_measure(
    title: Cell, below: Cell, above: set[Measure], own: Measure | None, given: GivenMeasure | None = None
) -> Measure | None:
    """The unit of a column of numbers whose table has it in `own`."""
    heading = heading_of(title)
    beneath = measure_of(below)
    if own is None:
        if (stated := beneath or heading.measure) and stated.power:
            raise Unreadable(
                Message(
                    "unit.not_convertible",
                    "this column cannot be converted from a multiple or a percentage. Give plain numbers.",
                )
            )
        return None
    _check_remark(heading, title)
    if text_of(below) and not beneath and fold(below) and not _HARMLESS_REMARK.fullmatch(fold(below)):
        raise Unreadable(UNKNOWN_UNIT.filled(unit=excerpt(below)))
    titled = [measure for measure in above if measure.base == own.base]
    if beneath and heading.measure not in (None, beneath):
        raise Unreadable(
            Message(
                "unit.below_disagrees",
                "its heading and the unit below it, {unit!r}, disagree. Keep one of them.",
                unit=excerpt(below),
            )
        )
    stated = beneath or heading.measure
    if not stated and len(titled) > 1:
        raise Unreadable(
            Message(
                "unit.several", "the titles above name more than one unit. Put the unit in the heading, like (kWh)."
            )
        )
    if stated and titled and stated not in titled:
        raise Unreadable(
            Message("unit.title_disagrees", "its heading and a title above it name different units. Keep one of them.")
        )
    stated = stated or next(iter(titled), own if _NAMES_ITS_UNIT.fullmatch(heading.whole) else None)
    stated = (given.instead_of(stated, own, title) if given else stated) or own
    if stated.base != own.base and (stated.base, own.base) != ("đồng", "đ/kWh"):
        raise Unreadable(
            Message(
                "unit.other_kind",
                "its unit is {stated} or a multiple, but this column is in {own}.",
                stated=_name_of(stated),
                own=_name_of(own),
            )
        )
    return Measure(own.base, stated.power)


def _name_of(measure: Measure) -> Text:
    return label("a fraction") if measure.base == FRACTION.base else measure.base


def _check_remark(heading: Heading, title: Cell) -> None:
    remark = heading.remark
    if remark and not _HARMLESS_REMARK.fullmatch(remark) and not is_known_heading(remark):
        raise Unreadable(
            Message(
                "unit.unknown_in_heading",
                "the unit in {heading!r} is not understood. Write one such as kWh, MWh, MW or đ/kWh.",
                heading=excerpt(title),
            )
        )


def check_date_format(*texts: Cell) -> None:
    for words in map(plain_words, texts):
        if re.search(r"(?<!y[-/.])\bm+[-/.]d+[-/.]y", words):
            raise Unreadable(
                Message(
                    "date.heading_month_first",
                    "it says that the month comes first, and dates are read day first. Save it as 2026-10-31.",
                )
            )
        if re.search(r"\b(utc|gmt)\b(?! ?\+ ?0?7)", words):
            raise Unreadable(
                Message(
                    "date.other_zone",
                    "it names another time zone. Write market time (UTC+7), or give each time its offset.",
                )
            )

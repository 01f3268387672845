"""The lines above a form's tables, which say whose statement it is, and for when."""

import re
from contextlib import suppress
from typing import NamedTuple

from api.language.names import COLUMNS
from api.layouts.forms import heads
from api.readers.cells.dates import Dates
from api.readers.cells.words import Unreadable, filled, fold, plain_words
from api.readers.grid import Row
from api.readers.statements.words import spellings
from domain.errors import Refusal
from domain.market_time import Span
from domain.messages import Message

_NUMBERED = re.compile(r"\d[.)] ?")
_OF_EVENTS = re.compile(r"bang xac nhan su kien (thang \d+ nam \d+)")
_DATED = re.compile(r"(thang |tu |ngay )*\d")
_DAYS = re.compile(r"(?:tu )?(.+?) (?:den|to|–) (.+)")
_SAYS: list[tuple[str, Message]] = [
    *(("participant", name) for name in heads.PARTICIPANTS.values()),
    *(("plant", name) for name in (heads.PLANT, COLUMNS["plant"])),
    *(("span", name) for name in (heads.TRADING_DAY, heads.SETTLEMENT_PERIOD)),
    *(("", name) for name in heads.SMALL_PRINT),
]


class OpeningLine(NamedTuple):
    says: str  # participant, plant or span; empty for small print
    value: str


def opening_line(row: Row) -> OpeningLine | None:
    """The value follows a colon, or stands in the next cell."""
    if not 0 < len(texts := list(dict.fromkeys(filled(row)))) <= 2:
        return None
    if month := _OF_EVENTS.fullmatch(plain_words(texts[0])):
        return OpeningLine("span", month[1])
    numbered = _NUMBERED.match(texts[0])
    name, colon, rest = texts[0][numbered.end() if numbered else 0 :].partition(":")
    if not colon and (dated := re.fullmatch(r"(\D+) (\d[\d/.-]+)", name)):
        name, rest = dated.groups()
    value = (rest.strip() or "".join(texts[1:])).strip(" _…")
    is_plain = {"plant": colon or numbered, "span": colon or numbered or _DATED.match(plain_words(value))}
    for says, known in _SAYS:
        if fold(name) in spellings(known) and is_plain.get(says, True):
            return OpeningLine(says, value)
    return None


def span_in(text: str) -> Span:
    """A day, a month or a run of days."""
    dates = Dates()
    if days := _DAYS.fullmatch(plain_words(text)):
        with suppress(Refusal):
            return Span.parse(f"{dates.day(days[1])}..{dates.day(days[2])}")
    try:
        return Span.of_day(dates.day(text))
    except Unreadable:
        return Span.parse(dates.month(text))

"""The amounts, dates and references in a statement."""

import re
from contextlib import suppress
from datetime import date

from api.readers.cells.dates import Dates
from api.readers.cells.words import DASHES, Unreadable, excerpt, plain_words, refuse_sheet_error, text_of
from api.readers.grid import Cell
from domain.facts.values import MOST_MONEY
from domain.messages import Message

_DONG = re.compile(
    r"(?P<sign>[-+]?) ?(?P<digits>[0-9]{1,18}|[1-9][0-9]{0,2}(?P<mark>[., '])[0-9]{3}(?:(?P=mark)[0-9]{3}){0,5})"
    r"(?:[.,]0{1,2}|[.,]0{4,})?(?P<after>-?)"
)
_POWER = re.compile(r"(-?[1-9])[.,]([0-9]+)e\+?([0-9]{1,2})")
_CURRENCY = re.compile(r"^(vnd|₫) ?| ?(vnd|dong|d|₫)$")
_DATE = re.compile(r"(?<![0-9.])([0-9]{1,4})([-/.])([0-9]{1,2}|[A-Za-z]{3})\2([0-9]{4}|[0-9]{2})(?![0-9])")
_CLOCK = re.compile(r"[0-9]{1,2}:[0-9]{2}(:[0-9]{2}(\.[0-9]+)?)?( ?[AP]M\b| ?SA\b| ?CH\b)?", re.IGNORECASE)
_SHORTENED = re.compile(r"[0-9]([.,][0-9]+)?[Ee]\+[0-9]+")
_NOT_DONG = Message("bank.not_dong", "{cell!r} is not a whole number of đồng. Only an account in đồng can be read.")
_LONGEST_REFERENCE = 100


def read_dong(cell: Cell) -> int | None:
    """None for an empty cell. Đồng have no decimals, so a mark before three digits can only group thousands."""
    text = _CURRENCY.sub("", plain_words(cell).replace("−", "-").replace("’", "'"))
    if not text or text in DASHES:
        return None
    if (power := _POWER.fullmatch(text)) and len(power[2]) == int(power[3]):  # no digit was cut
        text = power[1] + power[2]
    text = f"-{text[1:-1].strip()}" if text[0] == "(" and text[-1] == ")" else text
    found = _DONG.fullmatch(text) if isinstance(cell, str) or cell == int(cell) else None
    if not found or (size := int(re.sub("[^0-9]", "", found["digits"]))) > MOST_MONEY:
        refuse_sheet_error(text_of(cell))
        raise Unreadable(_NOT_DONG.filled(cell=excerpt(cell)))
    return -size if "-" in (found["sign"], found["after"]) else size


def dong_if_any(cell: Cell) -> int | None:
    with suppress(Unreadable):
        return read_dong(cell)
    return None


def read_day(cell: Cell, dates: Dates) -> tuple[date, str]:
    """The day, and the reference if it stands in the same cell."""
    text = text_of(cell)
    found = _DATE.search(text)
    try:
        return dates.moment(cell).date(), ""
    except Unreadable:
        if not found:
            raise
    rest = _CLOCK.sub("", text[: found.start()] + " " + text[found.end() :])
    return dates.moment(found[0]).date(), read_reference(rest.strip(" \r\n/-"))


def looks_dated(cell: Cell) -> bool:
    return bool(_DATE.match(text_of(cell)))


def read_reference(cell: Cell) -> str:
    """One that a spreadsheet has shortened would be shared by other lines, so it is dropped."""
    text = " ".join("".join(letter if letter.isprintable() else " " for letter in text_of(cell)).split())
    return "" if _SHORTENED.fullmatch(text) else text[:_LONGEST_REFERENCE]

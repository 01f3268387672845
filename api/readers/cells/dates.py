"""Dates and times in market time. The day comes before the month unless the year comes first."""

import re
from datetime import date, datetime, timedelta

from api.readers.cells.words import Unreadable, excerpt, plain_words, refuse_sheet_error, text_of
from api.readers.grid import Cell
from domain.market_time import DAY_S, FIRST_DAY, LAST_DAY, MARKET_ZONE
from domain.messages import Message

_MONTH_NAMES = "january february march april may june july august september october november december"
_MONTHS = {name[:size]: n for n, name in enumerate(_MONTH_NAMES.split(), 1) for size in (3, 4, 9)}
_SERIAL_ZERO = datetime(1899, 12, 30)
_CLOCK = (
    r"(?P<hour>\d\d?)[:h](?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,](?P<fraction>\d+))?)? ?(?P<half>am|pm|sa|ch)? ?"
    r"(?P<zone>z|utc|gmt|ict|(?:utc|gmt)? ?(?P<sign>[-+])(?P<hours>\d\d?)(?::?(?P<minutes>[0-5]\d))?)?"
)
_DATE_THEN_CLOCK = re.compile(rf"(?P<date>.+?)(?:,? |t){_CLOCK}", re.ASCII)
_CLOCK_THEN_DATE = re.compile(rf"{_CLOCK},? (?P<date>.+)", re.ASCII)
_DATE_FORMS = [
    re.compile(form, re.ASCII)
    for form in (
        r"(?P<y>\d{4})([-/.])(?P<m>\d\d?)\2(?P<d>\d\d?)",
        r"(?P<y>\d{4})(?P<m>\d\d)(?P<d>\d\d)",
        r"(?:ngay )?(?P<d>\d\d?)(?P<either>[-/.])(?P<m>\d\d?)(?P=either)(?P<y>\d{4}|\d\d)",
        r"(?:ngay )?(?P<d>\d\d?)[- ](?:thang|thg) ?(?P<m>\d\d?),?[- ](?:nam )?(?P<y>\d{4}|\d\d)",
        r"(?P<d>\d\d?)[- /](?P<m>[a-z]+),?[- /](?P<y>\d{4}|\d\d)",
        r"(?P<m>[a-z]+) (?P<d>\d\d?),? (?P<y>\d{4})",
    )
]
_MONTH_FORMS = [
    re.compile(form, re.ASCII)
    for form in (
        r"(?P<y>\d{4})[-/]?(?P<m>\d\d)",
        r"(?P<y>\d{4})[-/](?P<m>\d)",
        r"(?:thang |t)?(?P<m>\d\d?)(?:[-/]| nam )(?P<y>\d{4})",
        r"(?:thg ?)?(?P<m>[a-z]+|(?<=thg)\d\d?)[- ](?P<y>\d{4}|\d\d)",
    )
]


class Dates:
    """Reads a file's dates, and keeps whether any of them shows that the day does come first."""

    def __init__(self) -> None:
        self.doubt: tuple[Cell, date] | None = None
        self.shows_day_first = False

    def moment(self, cell: Cell) -> datetime:
        try:
            moment = _standard(cell) or self._moment(cell)
        except Unreadable:
            raise
        except (ValueError, OverflowError):
            raise Unreadable(
                Message("date.not_in_calendar", "{cell!r} is no date or time in the calendar.", cell=excerpt(cell))
            ) from None
        if not FIRST_DAY.year <= moment.year <= LAST_DAY.year:
            raise Unreadable(
                Message(
                    "date.out_of_range",
                    "{cell!r} is not between {first} and {last}.",
                    cell=excerpt(cell),
                    first=FIRST_DAY.year,
                    last=LAST_DAY.year,
                )
            )
        return moment

    def day(self, cell: Cell) -> date:
        moment = self.moment(cell)
        if moment.hour or moment.minute or moment.second or re.search(r"[ T]24[:h]00", text_of(cell)):
            raise Unreadable(
                Message(
                    "date.has_time",
                    "{cell!r} has a time of day, and this column takes a date alone.",
                    cell=excerpt(cell),
                )
            )
        return moment.date()

    def month(self, cell: Cell) -> str:
        """A spreadsheet turns 2026-10 into the first of the month, so that is taken too."""
        try:
            form = next(filter(None, (form.fullmatch(plain_words(cell)) for form in _MONTH_FORMS)), None)
            day = date(_year(form["y"]), _month(form["m"]), 1) if form else Dates().day(cell)
        except ValueError:
            day = None
        if day is None or day.day != 1 or not FIRST_DAY <= day <= LAST_DAY:
            raise Unreadable(
                Message("date.not_month", "{cell!r} is not a month. Write it like 2026-10.", cell=excerpt(cell))
            )
        return f"{day:%Y-%m}"

    def _moment(self, cell: Cell) -> datetime:
        text = plain_words(cell)
        if re.fullmatch(r"[0-9]{5}([.,][0-9]+)?", text):
            return _SERIAL_ZERO + timedelta(seconds=round(float(text.replace(",", ".")) * DAY_S))
        timed = _DATE_THEN_CLOCK.fullmatch(text) or _CLOCK_THEN_DATE.fullmatch(text)
        day = self._date(timed["date"] if timed else text, cell)
        return datetime(day.year, day.month, day.day) + (_since_midnight(timed) if timed else timedelta())

    def _date(self, text: str, cell: Cell) -> date:
        form = next(filter(None, (form.fullmatch(text) for form in _DATE_FORMS)), None)
        if form is None:
            refuse_sheet_error(text_of(cell))
            raise Unreadable(
                Message(
                    "date.not_date",
                    "{cell!r} is not a date. Write it like 2026-10-31 or 31/10/2026, then any time.",
                    cell=excerpt(cell),
                )
            )
        day = int(form["d"])
        month = _month(form["m"])
        either = "either" in form.groupdict()
        if either and day <= 12 < month <= 31:
            raise Unreadable(
                Message(
                    "date.month_first",
                    "{cell!r} has the month first, and dates are read day first. Save"
                    " the column as 2026-10-31 or 31/10/2026.",
                    cell=excerpt(cell),
                )
            )
        found = date(_year(form["y"]), month, day)
        if either and day != month:
            self.shows_day_first |= day > 12
            self.doubt = self.doubt or (cell, found)
        return found


def read_clock(cell: Cell) -> str:
    """A time of day to the minute, from 00:00 to 24:00."""
    text = plain_words(cell)
    clock = re.fullmatch(_CLOCK, f"{text}00" if text.endswith("h") and text[:-1].isdigit() else text, re.ASCII)
    try:
        if re.fullmatch(r"0([.,][0-9]+)?", text):  # a spreadsheet's fraction of a day
            seconds = round(float(text.replace(",", ".")) * DAY_S)
        else:
            seconds = int(_since_midnight(clock).total_seconds()) if clock and not clock["zone"] else -1
    except ValueError:
        seconds = -1
    if seconds < 0 or seconds % 60:
        raise Unreadable(
            Message(
                "date.not_clock", "{cell!r} is not a time of day. Write it like 09:30, up to 24:00.", cell=excerpt(cell)
            )
        )
    return f"{seconds // 3600:02d}:{seconds // 60 % 60:02d}"


def _standard(cell: Cell) -> datetime | None:
    if isinstance(cell, str) and len(cell) == 19 and cell[4:17:3] == "-- ::" and cell[11:13] != "24":
        return datetime.fromisoformat(cell)
    return None


def _year(text: str) -> int:
    return int(text) if len(text) == 4 else int(text) + (1900 if int(text) >= FIRST_DAY.year % 100 else 2000)


def _month(text: str) -> int:
    return _MONTHS.get(text) or int(text)


def _since_midnight(clock: re.Match[str]) -> timedelta:
    hour = int(clock["hour"])
    minute = int(clock["minute"])
    second = int(clock["second"] or 0)
    if minute > 59 or second > 59 or (hour, minute, second) > (24, 0, 0) or (clock["half"] and hour > 12):
        raise ValueError(clock[0])
    if clock["half"]:
        hour = hour % 12 + (12 if clock["half"] in ("pm", "ch") else 0)
    fraction = float(f"0.{clock['fraction'] or 0}")
    if 0.002 < fraction < 0.998:
        raise Unreadable(
            Message("date.split_second", "it has a fraction of a second, and times are exact to the second. Round it.")
        )
    return timedelta(hours=hour, minutes=minute, seconds=second + round(fraction)) + _to_market_time(clock)


def _to_market_time(clock: re.Match[str]) -> timedelta:
    if clock["zone"] in (None, "ict"):
        return timedelta()
    offset = timedelta(hours=int(clock["hours"] or 0), minutes=int(clock["minutes"] or 0))
    if offset > timedelta(hours=14):
        raise ValueError(clock[0])
    return MARKET_ZONE.utcoffset(None) - (-offset if clock["sign"] == "-" else offset)

"""Market time (UTC+7 all year), spans of trading days, and the periods that divide them."""

from __future__ import annotations

import calendar
import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta, timezone
from typing import TYPE_CHECKING

from domain.errors import Refusal
from domain.messages import Message

if TYPE_CHECKING:
    from domain.exact import Ints

MARKET_ZONE = timezone(timedelta(hours=7))
HOUR_S = 3_600
DAY_S = 24 * HOUR_S
INTERVALS = 48  # meters read half-hourly whatever the period's length
INTERVAL_S = DAY_S // INTERVALS
FIRST_DAY = date(1990, 1, 1)
LAST_DAY = date(2099, 12, 31)
ONE_DAY = timedelta(days=1)
NEVER_S = (LAST_DAY.toordinal() + 366) * DAY_S  # the end of something that is still running
LONGEST_SPAN_DAYS = 3_660


def market_time(moment: datetime) -> datetime:
    """The moment on the market's wall clock. One with no offset is already that."""
    return moment.astimezone(MARKET_ZONE).replace(tzinfo=None) if moment.tzinfo else moment


def second_of(moment: datetime) -> int:
    """Market time as a count of seconds, which is how the engine holds it."""
    return moment.toordinal() * DAY_S + moment.hour * HOUR_S + moment.minute * 60 + moment.second


def midnight_s(day: date) -> int:
    return day.toordinal() * DAY_S


def day_at(second: int) -> date:
    return date.fromordinal(second // DAY_S)


def moment_at(second: int) -> datetime:
    return datetime.fromordinal(second // DAY_S) + timedelta(seconds=second % DAY_S)


@dataclass(frozen=True, order=True)
class Span:
    """Whole trading days, the last one included."""

    first: date
    last: date

    @classmethod
    def parse(cls, text: str | Span) -> Span:
        if isinstance(text, Span):
            return text
        try:
            ends = [cls._month_or_day(part.strip()) for part in text.split("..", 1)]
        except ValueError:
            raise Refusal(
                Message(
                    "span.unreadable",
                    "{text!r} is not a span. Write 2026-10, 2026-10-05 or 2026-10-05..2026-10-09.",
                    text=text[:60],
                )
            ) from None
        span = cls(ends[0].first, ends[-1].last)
        if not FIRST_DAY <= span.first <= span.last <= LAST_DAY or len(span) > LONGEST_SPAN_DAYS:
            raise Refusal(
                Message(
                    "span.out_of_range",
                    "The span {text} must run forwards, between 1990 and 2099, for at most ten years.",
                    text=text,
                )
            )
        return span

    @classmethod
    def parse_month(cls, text: str | Span) -> Span:
        span = cls.parse(text)
        if not span.is_month:
            raise Refusal(Message("span.not_month", "{span} is not one whole month. Write it like 2026-10.", span=span))
        return span

    @classmethod
    def _month_or_day(cls, text: str) -> Span:
        if re.fullmatch(r"\d{4}-\d\d", text):
            return cls.month_of(date.fromisoformat(f"{text}-01"))
        if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
            return cls.of_day(date.fromisoformat(text))
        raise ValueError(text)

    @classmethod
    def of_day(cls, day: date) -> Span:
        return cls(day, day)

    @classmethod
    def month_of(cls, day: date) -> Span:
        return cls(day.replace(day=1), day.replace(day=calendar.monthrange(day.year, day.month)[1]))

    @property
    def is_month(self) -> bool:
        return self == Span.month_of(self.first)

    def overlaps(self, other: Span) -> bool:
        return self.first <= other.last and other.first <= self.last

    def __len__(self) -> int:
        return (self.last - self.first).days + 1

    def __iter__(self) -> Iterator[date]:
        return (self.first + timedelta(days=offset) for offset in range(len(self)))

    def __contains__(self, day: date) -> bool:
        return self.first <= day <= self.last

    def __str__(self) -> str:
        if self.is_month:
            return f"{self.first:%Y-%m}"
        return str(self.first) if self.first == self.last else f"{self.first}..{self.last}"


ALWAYS = Span(FIRST_DAY, LAST_DAY)


@dataclass(frozen=True)
class TradingDay:
    """A day and its periods, which are the columns of the engine's arrays. Column 0 is period 1."""

    day: date
    period_minutes: int

    @property
    def period_s(self) -> int:
        return self.period_minutes * 60

    @property
    def per_hour(self) -> int:
        """1/h, which is a whole number where h is not."""
        return 60 // self.period_minutes

    @property
    def periods(self) -> int:
        return 24 * self.per_hour

    @property
    def start_s(self) -> int:
        return midnight_s(self.day)

    def starts_s(self) -> Ints:
        import numpy as np  # a command that only reads a date need not load it

        return np.arange(self.start_s, self.start_s + DAY_S, self.period_s, dtype=np.int64)

    def touched(self, start_s: int, end_s: int) -> slice:
        """The columns that share any time with a window, which includes its start and not its end."""
        start_s = max(start_s - self.start_s, 0)
        end_s = min(end_s - self.start_s, DAY_S)
        return slice(start_s // self.period_s, -(-end_s // self.period_s)) if start_s < end_s else slice(0, 0)

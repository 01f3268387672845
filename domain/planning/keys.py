"""What the planning tables share: their keys, and the kinds of value that only they hold."""

from datetime import date, timedelta
from typing import Annotated, ClassVar

from pydantic import AfterValidator, Field

from domain.errors import Invalid
from domain.facts.fact import Record
from domain.facts.series import Series
from domain.facts.values import Amount, Day, Id, Month, SignedPrice
from domain.market_time import FIRST_DAY, LAST_DAY, Span
from domain.messages import Message


def year_span(year: int) -> Span:
    return Span(date(year, 1, 1), date(year, 12, 31))


def span_name(span: Span) -> str:
    """As a `vwem plan` command takes it."""
    return str(year_or_span(span))


def year_or_span(span: Span) -> int | Span:
    """For a message."""
    return span.first.year if span == year_span(span.first.year) else span


def months_of(year: int) -> list[Span]:
    return [Span.month_of(date(year, month, 1)) for month in range(1, 13)]


def week_of(day: date) -> Span:
    """Monday to Sunday."""
    monday = day - timedelta(days=day.weekday())
    return Span(monday, min(monday + timedelta(days=6), LAST_DAY))


def _a_monday(day: date) -> date:
    if day.weekday():
        raise Invalid(
            Message(
                "week.not_monday", "a week is named by its Monday, which here is {monday}", monday=week_of(day).first
            )
        )
    return day


Year = Annotated[int, Field(ge=FIRST_DAY.year, le=LAST_DAY.year)]
Monday = Annotated[Day, AfterValidator(_a_monday)]
AboveZero = Annotated[Amount, Field(gt=0)]
Multiple = Annotated[Amount, Field(le=5)]
Hours = Annotated[Amount, Field(le=100_000)]
SignedShare = Annotated[SignedPrice, Field(gt=-1, le=1)]


class OfPlant(Record):
    REFERS: ClassVar = {"plant": ("plant",)}

    plant: Id


class OfPlantYear(OfPlant):
    KEY = ("plant", "year")

    year: Year

    def market_days(self) -> Span:
        return year_span(self.year)


class OfPlantMonth(OfPlant):
    KEY = ("plant", "month")

    month: Month

    def market_days(self) -> Span:
        return Span.parse(self.month)


class OfPlantWeek(OfPlant):
    KEY = ("plant", "week")

    week: Monday

    def market_days(self) -> Span:
        return week_of(self.week)


class OfPlantFrom(OfPlant):
    """It holds from `valid_from` until the plant's next row."""

    KEY = ("plant", "valid_from")

    valid_from: Day

    def market_days(self) -> Span:
        return Span(self.valid_from, LAST_DAY)


class OfMonth(Record):
    KEY = ("month",)

    month: Month

    def about(self) -> str:
        return ""

    def market_days(self) -> Span:
        return Span.parse(self.month)


class PlantSeries(Series):
    SUBJECT = "plant"
    REFERS: ClassVar = {"subject": ("plant",)}

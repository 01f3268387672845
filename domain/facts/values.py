"""The kinds of value that a fact can hold, with their precision and limits."""

from datetime import date, datetime
from decimal import Decimal
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, Field, PlainSerializer, StringConstraints

from domain.errors import Invalid
from domain.free_text import MOST_LETTERS as MOST_LETTERS
from domain.free_text import on_one_line, printable
from domain.free_text import one_line as one_line
from domain.free_text import without_direction_controls as without_direction_controls
from domain.market_time import FIRST_DAY, LAST_DAY, market_time
from domain.messages import Message

# Far above real use, and low enough for the engine's integers.
MOST_MW = 20_000
MOST_PRICE = 100_000  # đ/kWh
MOST_KWH = 10**9  # in one period
MOST_MONEY = 10**15


def _identifier(text: str) -> str:
    if "|" in text:
        raise Invalid(Message("id.bar", "an id cannot hold '|'"))
    return printable(text)


def _market_second(moment: datetime) -> datetime:
    if not FIRST_DAY <= moment.date() <= LAST_DAY:
        raise Invalid(Message("moment.year", "the year must be from 1990 to 2099"))
    if moment.microsecond:
        raise Invalid(Message("moment.fraction", "times are exact to the second"))
    return market_time(moment)


def _no_float(value: object) -> object:
    if isinstance(value, float):
        raise Invalid(Message("number.float", "give a Decimal, an integer or text, because a float is not exact"))
    return value


def require_in_order(record: object, first: str, last: str) -> None:
    """For two fields that hold days or times, either of which may be empty."""
    start = getattr(record, first)
    end = getattr(record, last)
    if start and end and end < start:
        raise Invalid(Message("record.backwards", "{last} is before {first}", first=first, last=last))


def canonical(value: Decimal) -> str:
    """One spelling for each number, so that equal facts have equal bytes."""
    return format(value.normalize() + 0, "f")


Id = Annotated[str, StringConstraints(min_length=1, max_length=100, strip_whitespace=True), AfterValidator(_identifier)]
OptionalId = Annotated[str, StringConstraints(max_length=100, strip_whitespace=True), AfterValidator(_identifier)]
Text = Annotated[str, StringConstraints(max_length=MOST_LETTERS), AfterValidator(on_one_line)]
Day = Annotated[date, Field(ge=FIRST_DAY, le=LAST_DAY)]
Month = Annotated[str, StringConstraints(pattern=r"^(199[0-9]|20[0-9]{2})-(0[1-9]|1[0-2])$")]
Moment = Annotated[datetime, AfterValidator(_market_second)]
ClockTime = Annotated[str, StringConstraints(pattern=r"^(([01][0-9]|2[0-3]):[0-5][0-9]|24:00)$")]

_EXACT = BeforeValidator(_no_float), PlainSerializer(canonical, return_type=str, when_used="json")
Power = Annotated[Decimal, Field(gt=0, le=MOST_MW, decimal_places=3), *_EXACT]
Price = Annotated[Decimal, Field(ge=0, le=MOST_PRICE, decimal_places=6), *_EXACT]
SignedPrice = Annotated[Decimal, Field(ge=-MOST_PRICE, le=MOST_PRICE, decimal_places=6), *_EXACT]
UncappedPrice = Annotated[Decimal, Field(ge=-(10**12), le=10**12, decimal_places=6), *_EXACT]  # a penalty may set it
Share = Annotated[Decimal, Field(ge=0, le=1, decimal_places=6), *_EXACT]
LossFactor = Annotated[Decimal, Field(ge=Decimal("0.1"), le=10, decimal_places=6), *_EXACT]
MeterFactor = Annotated[Decimal, Field(ge=-(10**6), le=10**6, decimal_places=6), *_EXACT]
Energy = Annotated[Decimal, Field(ge=0, le=10**13, decimal_places=3), *_EXACT]
Amount = Annotated[Decimal, Field(ge=0, le=MOST_MONEY, decimal_places=6), *_EXACT]
Money = Annotated[int, Field(ge=-MOST_MONEY, le=MOST_MONEY)]

"""The operator's public feed of marginal prices, in which each is stamped with the end of its period."""

from datetime import date, datetime, time, timedelta
from functools import partial
from typing import NamedTuple

from api.readers.cells.measures import PRICE
from api.readers.cells.numbers import is_gap
from api.readers.forms.named_columns import Cells, NamedColumns, header_with, needed
from api.readers.grid import Grid, at_place
from api.readers.intake import NO_VALUES, Intake
from api.readers.register import Register
from domain.errors import Refusal
from domain.facts.fact import Entry
from domain.facts.series import PricesPublished
from domain.messages import Message, some_of

_END = "thoiGian"
_SYSTEM_PRICE = "giaBienHT"
_LAST_HOURLY_DAY = date(2020, 8, 31)
_NOON = time(12)
_UNCONFIRMED = Message(
    "feed.unconfirmed",
    "{column} of the public price feed was read as smp. It is not confirmed to be "
    "the settlement price, and the feed also writes 0 for a period not yet settled. "
    "Periods at 0: {zeros}; with no price: {gaps}.",
)
_IN_HOURS = Message(
    "feed.in_hours",
    "on {days} the feed is in hours: the stamps 00:30 to 12:00 were read as periods "
    "1 to 24 of 60 minutes, and any later zeros were dropped.",
)


class _Quote(NamedTuple):
    row: int
    end: datetime
    price: int | None


def price_feed_header(grid: Grid) -> int | None:
    return header_with(grid, _END, _SYSTEM_PRICE)


def read_price_feed(grid: Grid, header: int, intake: Intake) -> None:
    columns = NamedColumns(grid, header, (_END, _SYSTEM_PRICE), intake)
    read_price = partial(intake.numbers.scaled, measure=columns.measure(_SYSTEM_PRICE, PRICE), places=6)

    def quote(number: int, cells: Cells) -> _Quote:
        end = needed(cells, _END, intake.dates.moment)
        return _Quote(number, end, None if is_gap(cells[_SYSTEM_PRICE]) else needed(cells, _SYSTEM_PRICE, read_price))

    intake.waiting.append(partial(_add_prices, grid, intake, list(columns.read(quote))))


def _add_prices(grid: Grid, intake: Intake, quotes: list[_Quote], register: Register) -> None:
    by_day: dict[date, list[_Quote]] = {}
    for quote in quotes:
        by_day.setdefault((quote.end - timedelta(seconds=1)).date(), []).append(quote)
    hourly = sorted(day for day, of_day in by_day.items() if _is_in_hours(day, of_day))
    prices: list[int | None] = []
    for day, of_day in by_day.items():
        by_period = (_by_hour if day in hourly else _by_period)(grid, day, of_day, register.period_minutes(day))
        prices += [quote.price for quote in by_period.values()]
        if priced := sorted((period, q.price, q.row) for period, q in by_period.items() if q.price is not None):
            slots, values, rows = zip(*priced, strict=True)
            sheet = PricesPublished(subject="smp", day=day, slots=slots, values=values)
            intake.entries.append(Entry(sheet, grid.at(*rows)))
    unconfirmed = _UNCONFIRMED.filled(column=_SYSTEM_PRICE, zeros=prices.count(0), gaps=prices.count(None))
    intake.notice(grid.place(), unconfirmed if prices else NO_VALUES)
    if hourly:
        intake.notice(grid.place(), _IN_HOURS.filled(days=some_of(hourly)))


def _is_in_hours(day: date, quotes: list[_Quote]) -> bool:
    """While periods lasted an hour, the feed put a day's 24 prices under its first 24 half-hourly stamps."""
    stamped_by_halves = any(quote.end.minute for quote in quotes)
    priced_after_noon = any(quote.price and quote.end > datetime.combine(day, _NOON) for quote in quotes)
    return day <= _LAST_HOURLY_DAY and stamped_by_halves and not priced_after_noon


def _by_hour(grid: Grid, day: date, quotes: list[_Quote], minutes: int | None) -> dict[int, _Quote]:
    if minutes == 30:
        cause = Message(
            "feed.hours_on_half_hours",
            "on {day} it has no price after 12:00, so its 24 prices are for hours, but period_minutes "
            "is 30 then. Record period_minutes as 60 for the days up to {last}.",
            day=day,
            last=_LAST_HOURLY_DAY,
        )
        raise Refusal(at_place(grid.place(), cause))
    return _by_period(grid, day, [quote for quote in quotes if quote.end <= datetime.combine(day, _NOON)], 30)


def _by_period(grid: Grid, day: date, quotes: list[_Quote], minutes: int | None) -> dict[int, _Quote]:
    if minutes is None and not any(quote.end.minute for quote in quotes):
        cause = Message(
            "feed.no_length", "its times do not show a period's length on {day}. Record period_minutes.", day=day
        )
        raise Refusal(at_place(grid.place(), cause))
    length = timedelta(minutes=minutes or 30)
    by_period: dict[int, _Quote] = {}
    for quote in quotes:
        period, rest = divmod(quote.end - datetime(day.year, day.month, day.day), length)
        if rest:
            cause = Message(
                "feed.mid_period",
                "{time} is not the end of a period: on {day} period_minutes is {minutes}.",
                time=f"{quote.end:%H:%M:%S}",
                day=day,
                minutes=minutes or 30,
            )
            raise Refusal(at_place(grid.place(quote.row, _END), cause))
        if (first := by_period.setdefault(period, quote)).price != quote.price:
            cause = Message(
                "feed.two_prices",
                "it and row {row} give two prices for {time}. Keep one.",
                row=first.row,
                time=quote.end,
            )
            raise Refusal(at_place(grid.place(quote.row), cause))
    return by_period

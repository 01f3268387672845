"""The operator's public feed of marginal prices, in which each is stamped with the end of its period."""

from datetime import date, datetime, timedelta
from functools import partial
from typing import NamedTuple

from api.readers.cells.measures import PRICE
from api.readers.cells.numbers import is_gap
from api.readers.forms.named_columns import Cells, NamedColumns, header_with, needed
from api.readers.forms.register import Register
from api.readers.grid import Grid
from api.readers.reading import Reading
from domain.errors import Refusal
from domain.facts.fact import Entry
from domain.facts.series import PricesPublished

_END, _SYSTEM_PRICE = "thoiGian", "giaBienHT"


class _Quote(NamedTuple):
    row: int
    end: datetime
    price: int | None


def price_feed_header(grid: Grid) -> int | None:
    return header_with(grid, _END, _SYSTEM_PRICE)


def read_price_feed(grid: Grid, header: int, reading: Reading) -> None:
    columns = NamedColumns(grid, header, (_END, _SYSTEM_PRICE), reading)
    read_price = partial(reading.numbers.scaled, measure=columns.measure(_SYSTEM_PRICE, PRICE), places=6)

    def quote(number: int, cells: Cells) -> _Quote:
        end = needed(cells, _END, reading.dates.moment)
        return _Quote(number, end, None if is_gap(cells[_SYSTEM_PRICE]) else needed(cells, _SYSTEM_PRICE, read_price))

    quotes = list(columns.read(quote))
    zeros, gaps = (sum(quote.price == value for quote in quotes) for value in (0, None))
    reading.notice(
        grid.place(),
        f"{_SYSTEM_PRICE} of the public price feed was read as smp. It is not confirmed to be the settlement price, "
        f"and the feed also writes 0 for a period not yet settled. Periods at 0: {zeros}; with no price: {gaps}.",
    )
    reading.waiting.append(partial(_entries, grid, quotes))


def _entries(grid: Grid, quotes: list[_Quote], register: Register) -> list[Entry]:
    by_day: dict[date, list[_Quote]] = {}
    for quote in quotes:
        by_day.setdefault((quote.end - timedelta(seconds=1)).date(), []).append(quote)
    entries = []
    for day, of_day in by_day.items():
        by_period = _by_period(grid, day, of_day, register.period_minutes(day))
        if priced := sorted((period, q.price, q.row) for period, q in by_period.items() if q.price is not None):
            slots, values, rows = zip(*priced, strict=True)
            entries.append(Entry(PricesPublished(subject="smp", day=day, slots=slots, values=values), grid.at(*rows)))
    return entries


def _by_period(grid: Grid, day: date, quotes: list[_Quote], minutes: int | None) -> dict[int, _Quote]:
    if minutes is None and not any(quote.end.minute for quote in quotes):
        raise Refusal(f"{grid.place()}: its times do not show a period's length on {day}. Record period_minutes.")
    length = timedelta(minutes=minutes or 30)
    by_period: dict[int, _Quote] = {}
    for quote in quotes:
        period, rest = divmod(quote.end - datetime(day.year, day.month, day.day), length)
        if rest:
            cause = f"{quote.end:%H:%M:%S} is not the end of a period: on {day} period_minutes is {minutes or 30}"
            raise Refusal(f"{grid.place(quote.row, _END)}: {cause}.")
        if (first := by_period.setdefault(period, quote)).price != quote.price:
            raise Refusal(f"{grid.place(quote.row)}: it and row {first.row} give two prices for {quote.end}. Keep one.")
    return by_period

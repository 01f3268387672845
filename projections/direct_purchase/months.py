"""The twelve months from which a yearly figure is worked."""

from collections.abc import Iterator
from datetime import date

from domain.market_time import ONE_DAY, Span


def twelve_months_from(first: date) -> Iterator[Span]:
    for _ in range(12):
        month = Span.month_of(first)
        yield month
        first = month.last + ONE_DAY

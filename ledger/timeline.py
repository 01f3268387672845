"""The store as a timeline: what lies between two positions, found from the index alone."""

from bisect import bisect_right
from collections.abc import Iterator
from datetime import date
from functools import lru_cache
from typing import Any

from sqlalchemy import select

from domain.errors import DamagedLedger
from domain.event import Recorded
from domain.market_time import Span
from ledger.store import Store
from ledger.store.chain import Header
from ledger.store.schema import index
from projections.dependencies.timeline import Heading
from projections.facts.reader import EventReader


@lru_cache(maxsize=4_096)
def _days(first: str, last: str) -> Span:
    try:
        return Span(date.fromisoformat(first), date.fromisoformat(last))
    except (ValueError, TypeError):
        raise DamagedLedger("An event is filed under a day that is no date. Run `vwem audit`.") from None


def heading_of(header: Header) -> Heading:
    return Heading(header.position, header.kind, header.subject, header.key, _days(header.first_day, header.last_day))


class StoreTimeline:
    def __init__(self, store: Store) -> None:
        self._store = store

    def reader(self, position: int) -> EventReader:
        return self._store.reader(position)

    def headings(self, kind: str, ending_in: Span, after: int, until: int) -> Iterator[Heading]:
        # "+ 0" keeps the planner on the index by kind.
        query = select(index).where(index.c.kind == kind, (index.c.position + 0).between(after + 1, until))
        query = query.where(index.c.last_day.between(str(ending_in.first), str(ending_in.last)))
        return (heading_of(Header(*row)) for row in self._store.rows(query))

    def event(self, position: int) -> Recorded[Any]:
        return self._store.event(position)

    def transaction_end(self, position: int, until: int) -> int:
        later, batch = range(position + 1, until + 1), self.event(position).stamp.batch
        return position + bisect_right(later, batch, key=lambda other: self.event(other).stamp.batch)

    def days_with(self, kind: str) -> list[date]:
        query = select(index.c.last_day).where(index.c.kind == kind).distinct()
        return sorted(_days(day, day).first for (day,) in self._store.rows(query))

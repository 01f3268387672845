"""Reads events through the index. Reads are not snapshots, so each is pinned to a position."""

from collections.abc import Collection, Iterator, Sequence
from datetime import date
from typing import Any

from sqlalchemy import ColumnElement, Row, Select, select

from domain.market_time import ALWAYS, Span
from ledger.store.database import Database
from ledger.store.mapper import decode
from ledger.store.schema import events, index, state
from projections.facts.reader import Events

_NAMES_PER_QUERY = 900  # under every SQLite's limit on parameters
# An outer join, so that an event removed from under its index row is an error and not a gap.
_INDEXED = select(index.c.position, events.c.topic, state).outerjoin_from(
    index, events, events.c.id == index.c.position
)


def _in_chunks(column: ColumnElement[str], names: Collection[str]) -> Iterator[ColumnElement[bool]]:
    listed = sorted(set(names))
    return (column.in_(listed[at : at + _NAMES_PER_QUERY]) for at in range(0, len(listed), _NAMES_PER_QUERY))


class StoreReader:
    """The store's `EventReader`."""

    def __init__(self, database: Database, position: int) -> None:
        self._database, self.position = database, position

    def _rows(self, query: Select[Any], kind: str) -> Sequence[Row[Any]]:
        # "+ 0" keeps the planner on the index by kind, and off a scan of every position up to the pin.
        pinned = query.where(index.c.kind == kind, index.c.position + 0 <= self.position)
        return self._database.rows(pinned)

    def _read(self, kind: str, *alternatives: ColumnElement[bool]) -> Events:
        found = [decode(*row) for wanted in alternatives for row in self._rows(_INDEXED.where(wanted), kind)]
        return sorted(found, key=lambda recorded: recorded.position)

    def ending_in(self, kind: str, span: Span, subjects: Collection[str] | None = None) -> Events:
        in_span = index.c.last_day.between(str(span.first), str(span.last))
        if subjects is None:
            return self._read(kind, in_span)
        return self._read(kind, *(in_span & named for named in _in_chunks(index.c.subject, subjects)))

    def streams_touching(self, kind: str, span: Span) -> Events:
        if span == ALWAYS:
            return self.ending_in(kind, span)
        touching = select(index.c.key).where(index.c.last_day >= str(span.first), index.c.first_day <= str(span.last))
        return self.streams(kind, [key for (key,) in self._rows(touching, kind)])

    def streams(self, kind: str, keys: Collection[str]) -> Events:
        return self._read(kind, *_in_chunks(index.c.key, keys))

    def days_before(self, kind: str, subject: str, day: date, limit: int) -> list[date]:
        earlier = select(index.c.last_day).where(index.c.subject == subject, index.c.last_day < str(day)).distinct()
        rows = self._rows(earlier.order_by(index.c.last_day.desc()).limit(limit), kind)
        return [date.fromisoformat(found) for (found,) in rows]

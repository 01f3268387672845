"""Reads events through the index. Reads are not snapshots, so each is pinned to a position."""

from collections.abc import Collection, Iterator, Sequence
from datetime import date
from itertools import starmap
from operator import attrgetter
from typing import Any

from sqlalchemy import BigInteger, Row, Select, bindparam, func, select

from domain.errors import DamagedLedger
from domain.market_time import ALWAYS, Span
from domain.messages import Action, Message
from ledger.store.chain import filed_days
from ledger.store.database import Database
from ledger.store.mapper import decode
from ledger.store.schema import events, index, state
from projections.dependencies.headings import Heading
from projections.facts.reader import Events

_NAMES_PER_QUERY = 900  # under every SQLite's limit on parameters

# Queries are built once, since building one takes longer than running it.
# "+ 0" keeps the planner on the index by kind, and off a scan of every position up to the pin.
_PINNED = (index.c.kind == bindparam("kind")) & (index.c.position + 0 <= bindparam("pin", type_=BigInteger))
_FIRST = bindparam("first", type_=index.c.last_day.type)
_LAST = bindparam("last", type_=index.c.last_day.type)
# An outer join, so that an event removed from under its index row is an error and not a gap.
_EVENTS = (
    select(index.c.position, events.c.topic, state)
    .outerjoin_from(index, events, events.c.id == index.c.position)
    .where(_PINNED)
)
_ENDING_IN = _EVENTS.where(index.c.last_day.between(_FIRST, _LAST))
_OF_SUBJECTS = _ENDING_IN.where(index.c.subject.in_(bindparam("names", expanding=True)))
_OF_KEYS = _EVENTS.where(index.c.key.in_(bindparam("names", expanding=True)))
_KEYS_TOUCHING = select(index.c.key).where(_PINNED, index.c.last_day >= _FIRST, index.c.first_day <= _LAST)
_LAST_OF_EACH_DAY = (
    select(func.max(index.c.position), index.c.last_day)
    .where(_PINNED, index.c.last_day.between(_FIRST, _LAST))
    .group_by(index.c.last_day)
)
_DAYS_BEFORE = (
    select(index.c.last_day)
    .where(_PINNED, index.c.subject == bindparam("subject"), index.c.last_day < _FIRST)
    .distinct()
    .order_by(index.c.last_day.desc())
    .limit(bindparam("most"))
)


def _in_chunks(names: Collection[str]) -> Iterator[list[str]]:
    listed = sorted(set(names))
    return (listed[at : at + _NAMES_PER_QUERY] for at in range(0, len(listed), _NAMES_PER_QUERY))


def _ends(span: Span) -> dict[str, str]:
    return {"first": str(span.first), "last": str(span.last)}


def _decoded(rows: Sequence[Row[Any]]) -> Events:
    return sorted(starmap(decode, rows), key=attrgetter("position"))


class StoreReader:
    """The store's `EventReader`."""

    def __init__(self, database: Database, position: int) -> None:
        self._database = database
        self.position = position

    def _rows(self, query: Select[Any], kind: str, **values: object) -> Sequence[Row[Any]]:
        return self._database.rows(query, {"kind": kind, "pin": self.position, **values})

    def _named(self, query: Select[Any], kind: str, names: Collection[str], **values: str) -> Events:
        return _decoded([row for some in _in_chunks(names) for row in self._rows(query, kind, names=some, **values)])

    def ending_in(self, kind: str, span: Span, subjects: Collection[str] | None = None) -> Events:
        if subjects is None:
            return _decoded(self._rows(_ENDING_IN, kind, **_ends(span)))
        return self._named(_OF_SUBJECTS, kind, subjects, **_ends(span))

    def streams_touching(self, kind: str, span: Span) -> Events:
        if span == ALWAYS:
            return self.ending_in(kind, span)
        return self.streams(kind, [key for (key,) in self._rows(_KEYS_TOUCHING, kind, **_ends(span))])

    def streams(self, kind: str, keys: Collection[str]) -> Events:
        return self._named(_OF_KEYS, kind, keys)

    def last_of_each_day(self, kind: str, span: Span) -> list[Heading]:
        """For a kind whose events are each about one day. They have no subject or key."""
        rows = self._rows(_LAST_OF_EACH_DAY, kind, **_ends(span))
        return [Heading(position, kind, "", "", filed_days(day, day)) for position, day in rows]

    def days_before(self, kind: str, subject: str, day: date, limit: int) -> list[date]:
        rows = self._rows(_DAYS_BEFORE, kind, subject=subject, first=str(day), most=limit)
        try:
            return [date.fromisoformat(found) for (found,) in rows]
        except (ValueError, TypeError):
            raise DamagedLedger(
                Message(
                    "index.damaged",
                    "The ledger's index is damaged. Run {audit}, then {reindex}.",
                    audit=Action("audit"),
                    reindex=Action("reindex"),
                )
            ) from None

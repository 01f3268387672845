"""Opens a ledger's database and hands out readers and writers."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import UTC, datetime
from typing import Any, NamedTuple

from sqlalchemy import Row, Select, inspect, select

from domain.errors import DamagedLedger, NotFound, StoreFailure
from domain.event import Recorded
from ledger.store import schema
from ledger.store.application import Market
from ledger.store.chain import GENESIS, Frame, Head, Header
from ledger.store.database import connect, lock_for_writing, plain_errors
from ledger.store.mapper import Envelope, decode, stream_id
from ledger.store.reader import StoreReader
from ledger.store.writer import Signature, Writer

_PAGE = 2_000


class StoredRow(NamedTuple):
    """An event as the database holds it, trusted in nothing."""

    position: int
    topic: str
    state: bytes


class Store:
    def __init__(self, location: str) -> None:
        self.location = location
        self.engine = connect(location)
        self._market = Market(self.engine)
        self._events = self._market.table
        with plain_errors():
            self._prepare()

    def _prepare(self) -> None:
        if self._events.name not in inspect(self.engine).get_table_names():
            self._create()
        ((version,),) = self._rows(select(schema.ledger_format.c.version))
        if version > schema.FORMAT_VERSION:
            raise StoreFailure(f"This ledger has format {version}, which a newer release wrote. Upgrade vwem-ledger.")
        if schema.index.name not in inspect(self.engine).get_table_names():
            self.rebuild_index()

    def _create(self) -> None:
        with self.engine.begin() as connection:
            if connection.dialect.name == "sqlite":
                connection.exec_driver_sql("PRAGMA journal_mode=WAL")
            lock_for_writing(connection)
            if not inspect(connection).has_table(self._events.name):
                schema.create(connection, self._events)

    def close(self) -> None:
        self.engine.dispose()

    def _rows(self, query: Select[Any]) -> Sequence[Row[Any]]:
        with plain_errors(), self.engine.connect() as connection:
            return connection.execute(query).all()

    def head(self, position: int | None = None) -> Head:
        """The last position and its hash, or the hash at an earlier position."""
        query = select(self._events.c.id, self._events.c.state).order_by(self._events.c.id.desc()).limit(1)
        rows = self._rows(query if position is None else query.where(self._events.c.id <= position))
        return Head(rows[0].id, bytes(rows[0].state[:64]).decode(errors="replace")) if rows else Head(0, GENESIS)

    def reader(self, position: int) -> StoreReader:
        return StoreReader(self.engine, self._events, position)

    def event(self, position: int) -> Recorded[Any]:
        for row in self.scan(position, position):
            return decode(*row)
        raise NotFound(f"There is no event at position {position}.")

    def stream(self, kind: str, key: str, position: int) -> list[Recorded[Any]]:
        """One fact's history, or one aggregate's events, up to a position."""
        with plain_errors():
            envelopes = list(self._market.events.get(stream_id(kind, key), lte=position))
        return [envelope.recorded for envelope in envelopes if isinstance(envelope, Envelope)]

    def scan(self, first: int, last: int) -> Iterator[StoredRow]:
        """The stored rows between two positions, both included, a page at a time."""
        events = self._events
        query = select(events.c.id, events.c.topic, events.c.state).order_by(events.c.id).limit(_PAGE)
        while rows := self._rows(query.where(events.c.id.between(first, last))):
            yield from (StoredRow(*row) for row in rows)
            first = rows[-1].id + 1

    def headers(
        self, first: int = 1, last: int | None = None, kind: str | None = None, subject: str | None = None
    ) -> Iterator[Header]:
        """The index's rows, in order."""
        index = schema.index
        query = select(index).order_by(index.c.position).limit(_PAGE)
        query = query if last is None else query.where(index.c.position <= last)
        query = query if kind is None else query.where(index.c.kind == kind)
        query = query if subject is None else query.where(index.c.subject == subject)
        while rows := self._rows(query.where(index.c.position >= first)):
            yield from (Header(*row) for row in rows)
            first = rows[-1].position + 1

    def position_at(self, moment: datetime) -> int:
        """The last position recorded by then. Recording times never go backwards, so a bisection finds it."""
        positions = range(1, self.head().position + 1)
        return bisect_right(positions, moment, key=lambda position: self.event(position).stamp.recorded_at)

    def signature(self, head: Head, recorder: str, reason: str) -> Signature:
        now = datetime.now(UTC)
        previous = self.event(head.position).stamp.recorded_at if head.position else now
        return Signature(max(now, previous), recorder, reason, head.position + 1)

    @contextmanager
    def writing(self, recorder: str, reason: str = "") -> Iterator[Writer]:
        """One transaction under the write lock. It commits when the block ends, and any error undoes all of it."""
        with plain_errors(), self._market.sessions.begin() as session:
            lock_for_writing(session.connection())
            head = self.head()
            yield Writer(self._market, session, head, self.signature(head, recorder, reason))

    def rebuild_index(self) -> None:
        with plain_errors(), self.engine.begin() as connection:
            lock_for_writing(connection)
            schema.index.drop(connection, checkfirst=True)
            schema.index.create(connection)
            last = self.head().position
            for first in range(1, last + 1, _PAGE):
                if headers := [_header(row)._asdict() for row in self.scan(first, first + _PAGE - 1)]:
                    connection.execute(schema.index.insert(), headers)


def _header(row: StoredRow) -> Header:
    try:
        return Header.parse(Frame.parse(row.state).header)
    except (ValueError, TypeError):
        raise DamagedLedger(f"The event at position {row.position} has no readable header.") from None

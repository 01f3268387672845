"""Opens a ledger's database and hands out readers and writers."""

from __future__ import annotations

import threading
from bisect import bisect_right
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, date, datetime
from typing import TYPE_CHECKING, Any

from sqlalchemy import func, select

from domain.errors import DamagedLedger, NotFound, Refusal
from domain.market_time import Span
from domain.messages import Action, Message
from ledger.scratch import Scratch, scratch_folder
from ledger.store import lookups, schema
from ledger.store.chain import GENESIS, Head, Header, filed_days, heading_of
from ledger.store.database import Database, no_ledger
from ledger.store.fetches import FetchLog, create_fetches
from ledger.store.rows import STORED, StoredRow, paged, rebuild_index
from ledger.store.schema import events, index
from projections.dependencies.headings import Heading

if TYPE_CHECKING:
    from domain.event import Recorded
    from ledger.store.application import Market
    from ledger.store.reader import StoreReader
    from ledger.store.writer import Signature, Writer

__all__ = ["Store", "StoredRow"]

_MOST_POSITION = 2**63 - 1
_constructing = threading.Lock()


def _within(position: int) -> int:
    return max(0, min(position, _MOST_POSITION))


class Store:
    def __init__(self, location: str, create: bool = True) -> None:
        self._database = Database(location, create)
        self.engine = self._database.engine
        self.rows = self._database.rows
        self.name = self._database.name  # safe to show
        self.location = self.name if self._database.is_file else location  # opens it again; may hold a password
        self.scratch = Scratch(scratch_folder(self.name))
        self.fetches = FetchLog(self._database)
        self._application: Market | None = None
        self._index_fault: Refusal | None = None
        try:
            self._prepare(create)
        except BaseException:
            self.close()
            raise

    def _prepare(self, create: bool) -> None:
        with self._database.plain_errors(), self.engine.connect() as connection:
            tables = schema.checked_tables(connection, self.name)
        if not tables:
            self._create(create)
        elif index.name not in tables or self._index_lead() < 0:
            try:
                self.rebuild_index()
            except Refusal as fault:
                self._index_fault = fault  # the chain can still be read, and so an audit can name the damage

    def _create(self, allowed: bool) -> None:
        if not allowed:
            raise no_ledger(self.name)
        with self._database.locked() as connection:
            if not schema.checked_tables(connection, self.name):
                schema.create(connection)
                if not self._database.is_file:  # there, only the owner may make a table
                    create_fetches(connection)

    def _index_lead(self) -> int:
        """How far the index runs past the last event. In a sound ledger it ends there."""
        ends = (select(func.max(column)).scalar_subquery() for column in (index.c.position, events.c.id))
        ((indexed, recorded),) = self.rows(select(*ends))
        return int(indexed or 0) - int(recorded or 0)

    def _require_index(self) -> None:
        if self._index_fault:
            raise DamagedLedger(
                Message(
                    "index.incomplete",
                    "The ledger's index is incomplete, and could not be rebuilt. {cause}",
                    cause=self._index_fault.message,
                )
            )

    def require_whole(self) -> None:
        """A chain cut short is still a chain. Only the index shows that it once went further."""
        if not self._index_fault and self._index_lead() > 0:
            raise DamagedLedger(
                Message(
                    "chain.tail_removed",
                    "Events after position {position} have been removed. Run {audit}.",
                    position=self.head().position,
                    audit=Action("audit"),
                )
            )

    def _market(self) -> Market:
        # The library's adapter loads SQLAlchemy's ORM, a quarter of the start-up time, which a replay never uses.
        with _constructing:
            from ledger.store.application import Market

            self._application = self._application or Market(self.engine)
            return self._application

    def close(self) -> None:
        self.fetches.flush()
        self.scratch.close()
        self.engine.dispose()

    def head(self, position: int | None = None) -> Head:
        """The last position and its hash, or the hash at an earlier position."""
        query = select(events.c.id, func.substr(schema.state, 1, len(GENESIS))).order_by(events.c.id.desc()).limit(1)
        rows = self.rows(query if position is None else query.where(events.c.id <= _within(position)))
        return Head(rows[0][0], bytes(rows[0][1] or b"").decode(errors="replace")) if rows else Head(0, GENESIS)

    def reader(self, position: int) -> StoreReader:
        from ledger.store.reader import StoreReader

        self._require_index()
        return StoreReader(self._database, _within(position))

    def event(self, position: int) -> Recorded[Any]:
        from ledger.store.mapper import decode

        for row in self.scan(position, position):
            return decode(*row)
        raise NotFound(Message("position.no_event", "There is no event at position {position}.", position=position))

    def scan(self, first: int, last: int) -> Iterator[StoredRow]:
        """The stored rows between two positions, both included, a page at a time."""
        query = STORED.where(events.c.id <= _within(last))
        return (StoredRow(*row) for row in paged(self.rows, query, events.c.id, _within(first)))

    def headers(
        self, first: int = 1, last: int | None = None, kind: str | None = None, subject: str | None = None
    ) -> Iterator[Header]:
        """The index's rows, in order."""
        self._require_index()
        query = select(index)
        query = query if last is None else query.where(index.c.position <= _within(last))
        query = query if kind is None else query.where(index.c.kind == kind)
        query = query if subject is None else query.where(index.c.subject == subject)
        return (Header(*row) for row in paged(self.rows, query, index.c.position, _within(first)))

    def headings(self, kind: str, ending_in: Span, after: int, until: int) -> Iterator[Heading]:
        # "+ 0" keeps the planner on the index by kind.
        query = select(index).where(index.c.kind == kind, (index.c.position + 0).between(after + 1, until))
        query = query.where(index.c.last_day.between(str(ending_in.first), str(ending_in.last)))
        return (heading_of(Header(*row)) for row in self.rows(query))

    def days_with(self, kind: str) -> list[date]:
        query = select(index.c.last_day).where(index.c.kind == kind).distinct()
        return sorted(filed_days(day, day).first for (day,) in self.rows(query))

    def transaction_end(self, position: int, until: int) -> int:
        later = range(position + 1, until + 1)
        batch = self.event(position).stamp.batch
        return position + bisect_right(later, batch, key=lambda other: self.event(other).stamp.batch)

    def misfiled(self, last: int) -> Iterator[int]:
        """Positions whose stream columns disagree with the index. No hash covers them, yet a follower goes by them."""
        from ledger.store.mapper import stream_id

        self._require_index()
        query = select(events.c.id, events.c.originator_id, events.c.originator_version, index.c.kind, index.c.key)
        query = query.join_from(events, index, index.c.position == events.c.id).where(events.c.id <= _within(last))
        for position, stream, version, kind, key in paged(self.rows, query, events.c.id, 1):
            if version != position or getattr(stream, "bytes", stream) != stream_id(kind, key).bytes:
                yield position

    def before_start(self, with_index: bool, limit: int) -> Iterator[tuple[int, str]]:
        """The position and table of each row that lies before the chain's start, where no walk would meet it."""
        for column in (events.c.id, index.c.position) if with_index else (events.c.id,):
            for (position,) in self.rows(select(column).where(column < 1).limit(limit)):
                yield position, column.table.name

    def file_damage(self) -> str:
        """What SQLite finds wrong with its own file, if anything."""
        if not self._database.is_file:
            return ""
        problems = self.rows(select(func.pragma_integrity_check(3).table_valued("integrity_check")))
        said = "; ".join(problem for (problem,) in problems)
        return "" if said == "ok" else said

    def false_lookups(self, last: int) -> list[str]:
        """PostgreSQL's indexes that disagree with their tables."""
        if self._database.is_file:
            return []
        with self._database.plain_errors(), self.engine.connect() as connection:
            return lookups.false_lookups(connection, _within(last))

    def _recorded_at(self, position: int) -> datetime:
        try:
            return self.event(position).stamp.recorded_at
        except (ValueError, NotFound):
            raise DamagedLedger(
                Message(
                    "chain.event_damaged",
                    "The event at position {position} is missing or damaged. Run {audit}.",
                    position=position,
                    audit=Action("audit"),
                )
            ) from None

    def position_at(self, moment: datetime) -> int:
        """The last position recorded by then. Recording times never go backwards, so a bisection finds it."""
        return bisect_right(range(1, self.head().position + 1), moment, key=self._recorded_at)

    def _signature(self, head: Head, recorder: str, reason: str) -> Signature:
        from ledger.store.writer import Signature

        now = datetime.now(UTC)
        previous = self._recorded_at(head.position) if head.position else now
        # A terminal in another encoding hands over lone surrogates, which UTF-8 cannot hold.
        recorder, reason = (text.encode(errors="replace").decode() for text in (recorder, reason))
        return Signature(max(now, previous), recorder, reason, head.position + 1)

    @contextmanager
    def writing(self, recorder: str, reason: str = "") -> Iterator[Writer]:
        """One transaction under the write lock. It commits when the block ends, and any error undoes all of it."""
        from ledger.store.writer import Writer

        self._require_index()
        market = self._market()
        with self._database.locked() as connection:
            head = self.head()
            self.require_whole()
            yield Writer(market, connection, head, self._signature(head, recorder, reason))

    def rebuild_index(self) -> None:
        with self._database.locked() as connection:
            rebuild_index(connection)
        self._index_fault = None

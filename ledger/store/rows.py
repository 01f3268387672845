"""Events as the database holds them, and the index that is a copy of their headers."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple, TypeVar

from sqlalchemy import ColumnElement, Connection, Row, Select, Table, select

from domain.errors import DamagedLedger
from domain.messages import Message
from ledger.store.chain import Frame, Header
from ledger.store.schema import events, index, state

PAGE = 2_000
T = TypeVar("T")
Fetch = Callable[[Select[Any]], Sequence[Row[Any]]]
STORED = select(events.c.id, events.c.topic, state)


class StoredRow(NamedTuple):
    """An event as the database holds it, trusted in nothing."""

    position: int
    topic: str
    state: bytes

    def header(self) -> Header:
        try:
            header = Header.parse(Frame.parse(self.state).header)
        except (ValueError, TypeError, RecursionError):
            raise DamagedLedger(
                Message(
                    "chain.header_unreadable",
                    "The event at position {position} has no readable header.",
                    position=self.position,
                )
            ) from None
        if (header.position, header.topic) != (self.position, self.topic):
            raise DamagedLedger(
                Message(
                    "chain.header_of_another",
                    "The event at position {position} has another event's header.",
                    position=self.position,
                )
            )
        return header


def paged(fetch: Fetch, query: Select[Any], position: ColumnElement[int], first: int) -> Iterator[Row[Any]]:
    """The rows from a position on, a page at a time. The position is the query's first column."""
    query = query.order_by(position).limit(PAGE)
    while True:
        rows = fetch(query.where(position >= first))
        yield from rows
        if len(rows) < PAGE:
            return
        first = rows[-1][0] + 1


def in_pages(items: Iterable[T]) -> Iterator[list[T]]:
    remaining = iter(items)
    while page := list(islice(remaining, PAGE)):
        yield page


def insert(connection: Connection, table: Table, rows: Iterable[tuple[Any, ...]]) -> None:
    """Straight to the driver, which is twice as quick. Each row has the table's columns in order."""
    marks = ", ".join(["?" if connection.dialect.name == "sqlite" else "%s"] * len(table.columns))
    for page in in_pages(rows):
        connection.exec_driver_sql(f"INSERT INTO {table.name} VALUES ({marks})", page)


def rebuild_index(connection: Connection) -> None:
    # Emptied and not dropped, so that it keeps its grants and PostgreSQL's readers never see it missing.
    index.create(connection, checkfirst=True)
    for lookup in index.indexes:
        lookup.create(connection, checkfirst=True)
    connection.execute(index.delete())
    rows = paged(lambda query: connection.execute(query).all(), STORED, events.c.id, 1)
    insert(connection, index, (StoredRow(*row).header() for row in rows))

"""Extends the chain. A writer exists only while the write lock is held."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from sqlalchemy import Connection

from domain.event import Event, Recorded, Source, Stamp
from ledger.store.chain import Frame, Head, Header, broken_chain
from ledger.store.envelopes import Envelope, stored_event
from ledger.store.rows import StoredRow, in_pages, insert
from ledger.store.schema import index

if TYPE_CHECKING:
    from ledger.store.application import Market

Sourced = tuple[Event, Source | None, bool]


class Signature(NamedTuple):
    """What all the events of one transaction share."""

    recorded_at: datetime
    recorder: str
    reason: str
    batch: int

    def stamped(self, position: int, event: Event, source: Source | None, corrects: bool) -> Recorded[Event]:
        origin = f',"source":{source.model_dump_json(exclude_defaults=True)}' if source else ""
        return Recorded(position, event, f"{_open_stamp(self, corrects)}{origin}}}".encode())


@lru_cache(maxsize=8)
def _open_stamp(signature: Signature, corrects: bool) -> str:
    """A stamp up to its source, which is its last field and the only one that differs from event to event."""
    return Stamp(**signature._asdict(), corrects=corrects).model_dump_json(exclude_defaults=True).removesuffix("}")


class Writer:
    """Nothing appended is visible to another thread or store until the transaction ends without an error."""

    def __init__(self, market: "Market", connection: Connection, head: Head, signature: Signature) -> None:
        self._recorder = market.recorder
        self._connection = connection
        self.signature = signature
        self.base = head  # the head when the lock was taken: read facts as of here
        self.head = head

    def append(self, *events: Event) -> None:
        self.append_sourced((event, None, False) for event in events)

    def append_sourced(self, events: Iterable[Sourced]) -> None:
        """Appends (event, where it was read, whether it corrects something on record)."""
        self._insert(self._framed(events))

    def append_stored(self, rows: Iterable[StoredRow]) -> None:
        """Appends another ledger's events byte for byte, if each one continues this chain."""
        self._insert(self._checked(rows))

    def _framed(self, events: Iterable[Sourced]) -> Iterator[tuple[Header, Frame]]:
        for sourced in events:
            yield Envelope(self.signature.stamped(self.head.position + 1, *sourced), self.head.hash).framed()

    def _checked(self, rows: Iterable[StoredRow]) -> Iterator[tuple[Header, Frame]]:
        for row in rows:
            header = row.header()
            frame = Frame.parse(row.state)
            expected = self.head.position + 1
            if row.position != expected or frame != Frame.after(self.head.hash, frame.header, frame.body):
                raise broken_chain(expected)
            yield header, frame

    def _advancing(self, links: Iterable[tuple[Header, Frame]]) -> Iterator[tuple[Header, Frame]]:
        for header, frame in links:
            self.head = Head(header.position, frame.hash.decode())
            yield header, frame

    def _insert(self, links: Iterable[tuple[Header, Frame]]) -> None:
        for page in in_pages(self._advancing(links)):
            self._recorder.insert_events([stored_event(*link) for link in page], connection=self._connection)
            insert(self._connection, index, (header for header, _ in page))

"""Extends the chain. A writer exists only while the write lock is held."""

from collections.abc import Iterable
from datetime import datetime
from itertools import islice
from typing import NamedTuple

from sqlalchemy.orm import Session

from domain.event import Event, Recorded, Source, Stamp
from ledger.store.application import Market
from ledger.store.chain import Head
from ledger.store.mapper import Envelope
from ledger.store.schema import index

_EVENTS_PER_INSERT = 2_000


class Signature(NamedTuple):
    """What all the events of one transaction share."""

    recorded_at: datetime
    recorder: str
    reason: str
    batch: int

    def stamped(self, position: int, event: Event, source: Source | None, corrects: bool) -> Recorded[Event]:
        stamp = Stamp(**self._asdict(), source=source, corrects=corrects)
        return Recorded(position, event, stamp.model_dump_json(exclude_defaults=True).encode())


class Writer:
    """Nothing appended is visible, even to this process's readers, until the transaction ends without an error."""

    def __init__(self, market: Market, session: Session, head: Head, signature: Signature) -> None:
        self._market, self._session, self.signature = market, session, signature
        self.base = head  # the head when the lock was taken: read facts as of here
        self.head = head

    def append(self, *events: Event) -> None:
        self.append_sourced((event, None, False) for event in events)

    def append_sourced(self, events: Iterable[tuple[Event, Source | None, bool]]) -> None:
        """Appends (event, where it was read, whether it corrects something on record)."""
        remaining = iter(events)
        while chunk := list(islice(remaining, _EVENTS_PER_INSERT)):
            stored, headers = [], []
            for sourced in chunk:
                envelope = Envelope(self.signature.stamped(self.head.position + 1, *sourced), self.head.hash)
                stored.append(self._market.mapper.to_stored_event(envelope))
                headers.append(envelope.header()._asdict())
                self.head = Head(envelope.originator_version, stored[-1].state[:64].decode())
            self._market.recorder.insert_events(stored, session=self._session)
            self._session.execute(index.insert(), headers)

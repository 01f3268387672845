"""Events as the eventsourcing library sees them. Only a writer or a follower loads it."""

from dataclasses import dataclass
from typing import Any
from uuid import UUID

from eventsourcing.domain import DomainEventProtocol
from eventsourcing.persistence import JSONTranscoder, Mapper, StoredEvent

from domain.event import Recorded
from ledger.store.chain import GENESIS, Frame, Header
from ledger.store.mapper import decode, stream_id, topic_of


@dataclass(frozen=True)
class Envelope:
    """An event as the library sees it. A stream's versions are ledger positions, so a version is also an as-of."""

    recorded: Recorded[Any]
    previous_hash: str = GENESIS

    @property
    def originator_id(self) -> UUID:
        return stream_id(self.recorded.event.stream_kind(), self.recorded.event.key())

    @property
    def originator_version(self) -> int:
        return self.recorded.position

    def framed(self) -> tuple[Header, Frame]:
        event = self.recorded.event
        header = Header.of(event, self.recorded.position, topic_of(type(event)))
        body = self.recorded.stamp_json + b"\n" + event.model_dump_json().encode()
        return header, Frame.after(self.previous_hash, header.line(), body)


def stored_event(header: Header, frame: Frame) -> StoredEvent:
    return StoredEvent(stream_id(header.kind, header.key), header.position, header.topic, frame.state())


class StrictMapper(Mapper[UUID]):
    def __init__(self) -> None:
        super().__init__(JSONTranscoder())

    def to_stored_event(self, domain_event: DomainEventProtocol[UUID]) -> StoredEvent:
        assert isinstance(domain_event, Envelope)
        return stored_event(*domain_event.framed())

    def to_domain_event(self, stored_event: StoredEvent) -> Envelope:
        return Envelope(decode(stored_event.originator_version, stored_event.topic, stored_event.state))

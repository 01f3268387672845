"""Between events and stored bytes.

The library's own mapper skips validation and imports whatever a stored topic names. This one knows only the
allow-list, validates what it reads, and runs upcasters itself.
"""

import json
from dataclasses import dataclass
from typing import Any
from uuid import UUID, uuid5

from eventsourcing.domain import DomainEventProtocol
from eventsourcing.persistence import JSONTranscoder, Mapper, StoredEvent

from domain.catalogue import EVENT_TYPES
from domain.errors import DamagedLedger
from domain.event import Event, Recorded
from domain.messages import Action, Message
from ledger.store.chain import GENESIS, Frame, Header

_STREAMS = UUID("5b0f6c1e-7a54-4c57-9d0e-3f1c2a8e6b41")


def stream_id(kind: str, key: str) -> UUID:
    return uuid5(_STREAMS, f"{kind}|{key}".encode(errors="replace").decode())


def topic_of(event_type: type[Event]) -> str:
    if EVENT_TYPES.get(event_type.__name__) is not event_type:
        raise TypeError(f"{event_type.__name__} is not on the allow-list of event types")
    return f"{event_type.__name__}.v{event_type.VERSION}"


def _event(topic: str, fields: bytes) -> Event:
    name, _, version = topic.partition(".v")
    event_type = EVENT_TYPES[name]
    if int(version) == event_type.VERSION:
        return event_type.model_validate_json(fields)
    if not 0 < int(version) < event_type.VERSION:
        raise KeyError(topic)
    values = json.loads(fields)
    for older in range(int(version), event_type.VERSION):
        values = event_type.upcast(older, values)
    return event_type.model_validate_json(json.dumps(values))


def decode(position: int, topic: str, state: bytes | None) -> Recorded[Any]:
    if state is None:
        raise DamagedLedger(
            Message(
                "chain.event_removed",
                "The event at position {position} has been removed. Run {audit}.",
                position=position,
                audit=Action("audit"),
            )
        )
    try:
        _, _, stamp_json, fields = state.split(b"\n", 3)
        return Recorded(position, _event(topic, fields), stamp_json)
    except KeyError:
        damage = Message(
            "chain.event_type_unknown",
            "The event at position {position} has a type that this release does not know ({topic!r}). Upgrade "
            "vwem-ledger, or run {audit}.",
        )
    except (ValueError, TypeError, RecursionError):
        damage = Message(
            "chain.event_unreadable",
            "The event at position {position} cannot be read. To find the damage, run {audit}.",
        )
    raise DamagedLedger(damage.filled(position=position, topic=topic[:60], audit=Action("audit")))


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

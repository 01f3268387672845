"""From stored bytes to events.

The library's own mapper skips validation and imports whatever a stored topic names. This one knows only the
allow-list, validates what it reads, and runs upcasters itself.
"""

import json
from functools import lru_cache
from typing import Any
from uuid import UUID, uuid5

from domain.catalogue import EVENT_TYPES
from domain.errors import DamagedLedger
from domain.event import Event, Recorded
from domain.messages import Action, Message

_STREAMS = UUID("5b0f6c1e-7a54-4c57-9d0e-3f1c2a8e6b41")


def stream_id(kind: str, key: str) -> UUID:
    return uuid5(_STREAMS, f"{kind}|{key}".encode(errors="replace").decode())


def topic_of(event_type: type[Event]) -> str:
    if EVENT_TYPES.get(event_type.__name__) is not event_type:
        raise TypeError(f"{event_type.__name__} is not on the allow-list of event types")
    return f"{event_type.__name__}.v{event_type.VERSION}"


def _event(topic: str, fields: bytes) -> Event:
    name, version = _name_and_version(topic)
    event_type = EVENT_TYPES[name]
    if version == event_type.VERSION:
        event: Event = event_type.__pydantic_validator__.validate_json(fields)  # without the model's slow wrapper
        return event
    if not 0 < version < event_type.VERSION:
        raise KeyError(topic)
    values = json.loads(fields)
    for older in range(version, event_type.VERSION):
        values = event_type.upcast(older, values)
    return event_type.model_validate_json(json.dumps(values))


@lru_cache(maxsize=512)
def _name_and_version(topic: str) -> tuple[str, int]:
    name, _, version = topic.partition(".v")
    if name not in EVENT_TYPES:
        raise KeyError(topic)
    return name, int(version)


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

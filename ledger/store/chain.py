"""The stored bytes of an event, and the SHA-256 chain over them.

An event is four lines: its hash, its header, its stamp and its fields. The hash covers the previous hash, the header
and a digest of the last two lines. So a party can be shown that an event it is not given was about something else.
"""

from __future__ import annotations

import hashlib
import json
from datetime import date
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple, Self

from domain.errors import DamagedLedger
from domain.market_time import Span
from domain.messages import Action, Message
from projections.dependencies.headings import Heading

if TYPE_CHECKING:
    from domain.event import Event

GENESIS = "0" * 64
_COMPACT = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"))


class Head(NamedTuple):
    position: int
    hash: str


class Header(NamedTuple):
    """What an event is about. The index is nothing but a copy of the headers."""

    position: int
    topic: str
    kind: str
    subject: str
    key: str
    first_day: str
    last_day: str

    @classmethod
    def of(cls, event: Event, position: int, topic: str) -> Self:
        days = event.market_days()
        return cls(position, topic, event.stream_kind(), event.about(), event.key(), str(days.first), str(days.last))

    @classmethod
    def parse(cls, line: bytes) -> Self:
        """Raises ValueError if the line is not a header."""
        fields = json.loads(line)
        if not isinstance(fields, list) or list(map(type, fields)) != [int] + [str] * 6:
            raise ValueError("not a header")
        return cls(*fields)

    def line(self) -> bytes:
        return _COMPACT.encode(self).encode()


@lru_cache(maxsize=4_096)
def filed_days(first: str, last: str) -> Span:
    try:
        return Span(date.fromisoformat(first), date.fromisoformat(last))
    except (ValueError, TypeError):
        raise DamagedLedger(
            Message(
                "chain.day_unreadable",
                "An event is filed under a day that is no date. Run {audit}.",
                audit=Action("audit"),
            )
        ) from None


def heading_of(header: Header) -> Heading:
    days = filed_days(header.first_day, header.last_day)
    return Heading(header.position, header.kind, header.subject, header.key, days)


class Frame(NamedTuple):
    hash: bytes
    header: bytes
    body: bytes  # the stamp's line and the fields' line

    @classmethod
    def parse(cls, state: bytes) -> Self:
        """Raises ValueError if the bytes are not a frame."""
        link, header, body = state.split(b"\n", 2)
        return cls(link, header, body)

    @classmethod
    def after(cls, previous_hash: str, header: bytes, body: bytes) -> Self:
        return cls(link_hash(previous_hash, header, body_digest(body)).encode(), header, body)

    def state(self) -> bytes:
        return b"\n".join(self)


def broken_chain(position: int) -> DamagedLedger:
    return DamagedLedger(
        Message(
            "chain.broken",
            "The chain is broken at position {position}. Run {audit}.",
            position=position,
            audit=Action("audit"),
        )
    )


def body_digest(body: bytes) -> str:
    return hashlib.sha256(body).hexdigest()


def link_hash(previous_hash: str, header: bytes, digest: str) -> str:
    return hashlib.sha256(b"\n".join((previous_hash.encode(), header, digest.encode()))).hexdigest()

"""What an event is about, and the ledger at any position. Opening a ledger needs no more than this."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple, Protocol, Self

from domain.market_time import Span

if TYPE_CHECKING:
    from domain.event import Event, Recorded
    from projections.facts.reader import EventReader


class Heading(NamedTuple):
    """What an event is about, which is known without reading it."""

    position: int
    kind: str
    subject: str
    key: str
    days: Span

    @classmethod
    def of(cls, recorded: Recorded[Event]) -> Self:
        event = recorded.event
        return cls(recorded.position, event.stream_kind(), event.about(), event.key(), event.market_days())


class Timeline(Protocol):
    def reader(self, position: int) -> EventReader: ...

    def headings(self, kind: str, ending_in: Span, after: int, until: int) -> Iterable[Heading]:
        """Of the events past position `after` whose last market day lies in the span."""

"""A bundle's events, found as a store's index would find them."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

from domain.errors import NotInBundle
from domain.event import Recorded
from domain.market_time import Span
from domain.messages import Message
from ledger.store.chain import Header
from ledger.store.mapper import decode
from projections.dependencies.timeline import Heading
from projections.facts.reader import EventReader, Events


class BundledEvent(NamedTuple):
    heading: Heading
    header: Header
    state: bytes | None  # None where the bundle has only the header

    def read(self) -> Recorded[Any]:
        if self.state is None:
            raise NotInBundle(
                Message(
                    "bundle.lacks_event",
                    "The answer needs the event at position {position} ({kind}), which this bundle does not hold. A "
                    "bundle covers one month: ask about that month, or use the ledger itself.",
                    position=self.header.position,
                    kind=self.header.kind,
                )
            )
        return decode(self.header.position, self.header.topic, self.state)


class BundledEvents:
    """A `Timeline` of the events that are added to it. They stay as bytes until they are asked for."""

    def __init__(self) -> None:
        self.by_position: dict[int, BundledEvent] = {}
        self.by_day: dict[str, dict[date, list[BundledEvent]]] = defaultdict(dict)
        self.by_key: dict[tuple[str, str], list[BundledEvent]] = {}
        self.by_subject: dict[tuple[str, str], list[BundledEvent]] = {}

    def add(self, event: BundledEvent) -> None:
        heading = event.heading
        self.by_position[heading.position] = event
        self.by_day[heading.kind].setdefault(heading.days.last, []).append(event)
        self.by_key.setdefault((heading.kind, heading.key), []).append(event)
        self.by_subject.setdefault((heading.kind, heading.subject), []).append(event)

    def ending_in(self, kind: str, span: Span) -> Iterator[BundledEvent]:
        return (event for day, events in self.by_day[kind].items() if day in span for event in events)

    def reader(self, position: int) -> EventReader:
        return _Reader(self, position)

    def headings(self, kind: str, ending_in: Span, after: int, until: int) -> Iterator[Heading]:
        return (event.heading for event in self.ending_in(kind, ending_in) if after < event.heading.position <= until)


@dataclass(frozen=True)
class _Reader:
    events: BundledEvents
    position: int

    def _pinned(self, events: Iterable[BundledEvent]) -> list[BundledEvent]:
        recorded = (event for event in events if event.heading.position <= self.position)
        return sorted(recorded, key=lambda event: event.heading.position)

    def _read(self, events: Iterable[BundledEvent]) -> Events:
        return [event.read() for event in self._pinned(events)]

    def ending_in(self, kind: str, span: Span, subjects: Collection[str] | None = None) -> Events:
        named = None if subjects is None else set(subjects)
        found = self.events.ending_in(kind, span)
        return self._read(event for event in found if named is None or event.heading.subject in named)

    def streams_touching(self, kind: str, span: Span) -> Events:
        events = self._pinned(event for events in self.events.by_day[kind].values() for event in events)
        return self.streams(kind, [event.heading.key for event in events if event.heading.days.overlaps(span)])

    def streams(self, kind: str, keys: Collection[str]) -> Events:
        return self._read(event for key in set(keys) for event in self.events.by_key.get((kind, key), ()))

    def days_before(self, kind: str, subject: str, day: date, limit: int) -> list[date]:
        days = {event.heading.days.last for event in self._pinned(self.events.by_subject.get((kind, subject), ()))}
        return sorted((earlier for earlier in days if earlier < day), reverse=True)[:limit]

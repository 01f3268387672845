"""A bundle's events, answering the same questions as a store."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from domain.market_time import Span
from ledger.store.chain import Header
from ledger.store.mapper import decode
from projections.dependencies.timeline import Heading
from projections.facts.reader import EventReader, Events


class HeldEvent(NamedTuple):
    heading: Heading
    header: Header
    state: bytes


class Held:
    """A `Timeline`. Events stay as bytes until they are asked for."""

    def __init__(self) -> None:
        self.by_position: dict[int, HeldEvent] = {}
        self.by_day: dict[str, dict[date, list[HeldEvent]]] = defaultdict(dict)
        self.by_key: dict[tuple[str, str], list[HeldEvent]] = {}
        self.by_subject: dict[tuple[str, str], list[HeldEvent]] = {}

    def add(self, event: HeldEvent) -> None:
        heading = event.heading
        self.by_position[heading.position] = event
        self.by_day[heading.kind].setdefault(heading.days.last, []).append(event)
        self.by_key.setdefault((heading.kind, heading.key), []).append(event)
        self.by_subject.setdefault((heading.kind, heading.subject), []).append(event)

    def ending_in(self, kind: str, span: Span) -> Iterator[HeldEvent]:
        return (event for day, events in self.by_day[kind].items() if day in span for event in events)

    def reader(self, position: int) -> EventReader:
        return _HeldReader(self, position)

    def headings(self, kind: str, ending_in: Span, after: int, until: int) -> Iterator[Heading]:
        return (event.heading for event in self.ending_in(kind, ending_in) if after < event.heading.position <= until)


@dataclass(frozen=True)
class _HeldReader:
    held: Held
    position: int

    def _pinned(self, events: Iterable[HeldEvent]) -> list[HeldEvent]:
        return sorted((e for e in events if e.heading.position <= self.position), key=lambda e: e.heading.position)

    def _read(self, events: Iterable[HeldEvent]) -> Events:
        return [decode(event.heading.position, event.header.topic, event.state) for event in self._pinned(events)]

    def ending_in(self, kind: str, span: Span, subjects: Collection[str] | None = None) -> Events:
        named = None if subjects is None else set(subjects)
        return self._read(e for e in self.held.ending_in(kind, span) if named is None or e.heading.subject in named)

    def streams_touching(self, kind: str, span: Span) -> Events:
        events = self._pinned(event for events in self.held.by_day[kind].values() for event in events)
        return self.streams(kind, [event.heading.key for event in events if event.heading.days.overlaps(span)])

    def streams(self, kind: str, keys: Collection[str]) -> Events:
        return self._read(event for key in set(keys) for event in self.held.by_key.get((kind, key), ()))

    def days_before(self, kind: str, subject: str, day: date, limit: int) -> list[date]:
        days = {event.heading.days.last for event in self._pinned(self.held.by_subject.get((kind, subject), ()))}
        return sorted((earlier for earlier in days if earlier < day), reverse=True)[:limit]

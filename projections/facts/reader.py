"""What a projection needs from a store, and a way to see events that are not recorded yet."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from datetime import date
from typing import Any, Protocol

from domain.event import Event, Recorded
from domain.market_time import Span

Events = list[Recorded[Any]]


class EventReader(Protocol):
    """Events up to `position`, always in the order in which they were recorded."""

    @property
    def position(self) -> int: ...

    def ending_in(self, kind: str, span: Span, subjects: Collection[str] | None = None) -> Events:
        """Events whose last market day lies in the span."""

    def streams_touching(self, kind: str, span: Span) -> Events:
        """Every event of each key that has ever touched the span, since a correction can move a fact's dates."""

    def streams(self, kind: str, keys: Collection[str]) -> Events:
        """Every event of the given keys."""

    def days_before(self, kind: str, subject: str, day: date, limit: int) -> list[date]:
        """The latest days before `day` on which the subject has an event, latest first."""


class Overlay:
    """A reader as it would be if more events were recorded: for dry runs and proposals."""

    def __init__(self, base: EventReader, pending: Iterable[Recorded[Event]]) -> None:
        self._base = base
        self._pending: dict[str, Events] = defaultdict(list)
        self.position = base.position
        for recorded in pending:
            self._pending[recorded.event.stream_kind()].append(recorded)
            self.position = recorded.position

    def _added(self, kind: str, wanted: Callable[[Event], bool]) -> Events:
        return [recorded for recorded in self._pending.get(kind, ()) if wanted(recorded.event)]

    def ending_in(self, kind: str, span: Span, subjects: Collection[str] | None = None) -> Events:
        added = self._added(
            kind, lambda e: e.market_days().last in span and (subjects is None or e.about() in subjects)
        )
        return self._base.ending_in(kind, span, subjects) + added

    def streams_touching(self, kind: str, span: Span) -> Events:
        recorded = self._base.streams_touching(kind, span)
        keys = {r.event.key() for r in recorded}
        arriving = {r.event.key() for r in self._added(kind, lambda e: e.market_days().overlaps(span))} - keys
        recorded = sorted(recorded + self._base.streams(kind, arriving), key=lambda r: r.position)
        keys |= arriving
        return recorded + self._added(kind, lambda e: e.key() in keys)

    def streams(self, kind: str, keys: Collection[str]) -> Events:
        wanted = set(keys)
        return self._base.streams(kind, wanted) + self._added(kind, lambda e: e.key() in wanted)

    def days_before(self, kind: str, subject: str, day: date, limit: int) -> list[date]:
        added = (r.event.market_days().last for r in self._added(kind, lambda e: e.about() == subject))
        days = {*self._base.days_before(kind, subject, day, limit), *(other for other in added if other < day)}
        return sorted(days, reverse=True)[:limit]

"""Folds each fact's history, with its corrections and retractions, into what is in force."""

from collections.abc import Collection, Iterator
from datetime import date
from typing import Any, TypeVar

from domain.engines import EngineVersion
from domain.event import Event, Recorded
from domain.facts.fact import FactRetracted, Record, Sheet
from domain.market_time import ALWAYS, Span
from projections.facts.reader import EventReader, Events

R = TypeVar("R", bound=Record)
S = TypeVar("S", bound=Sheet)


def by_key(events: Events) -> dict[str, Events]:
    histories: dict[str, Events] = {}
    for recorded in events:
        histories.setdefault(recorded.event.key(), []).append(recorded)
    return histories


def latest(history: Events) -> Recorded[Any] | None:
    """The record in force, if there is one."""
    return history[-1] if history and not isinstance(history[-1].event, FactRetracted) else None


def cells_in_force(history: Events) -> dict[int, Any]:
    cells: dict[int, Any] = {}
    for recorded in history:
        if isinstance(recorded.event, FactRetracted):
            for slot in recorded.event.slots:
                cells.pop(slot, None)
        else:
            cells.update(recorded.event.cells())
    return cells


def _merged(history: Events) -> Any:
    if len(history) == 1:
        return history[0].event
    cells = cells_in_force(history)
    return history[0].event.with_cells(cells) if cells else None


class Facts:
    """The facts in force at one position. Records are remembered; sheets are many, so they are read when asked for."""

    def __init__(self, reader: EventReader, engine: EngineVersion) -> None:
        self.reader = reader
        self.engine = engine  # whose rules everything worked from these facts follows
        self.position = reader.position
        self._histories: dict[tuple[str, Span], dict[str, Events]] = {}

    def histories(self, kind: type[Event], span: Span = ALWAYS) -> dict[str, Events]:
        """Each stream of a kind that has ever touched the span, by key."""
        if (kind.KIND, span) not in self._histories:
            self._histories[kind.KIND, span] = by_key(self.reader.streams_touching(kind.KIND, span))
        return self._histories[kind.KIND, span]

    def recorded(self, table: type[R], span: Span = ALWAYS) -> list[Recorded[R]]:
        """The records in force that touch the span, in key order, each with its position and stamp."""
        in_force = (latest(history) for _, history in sorted(self.histories(table, span).items()))
        return [found for found in in_force if found and found.event.market_days().overlaps(span)]

    def records(self, table: type[R], span: Span = ALWAYS) -> list[R]:
        return [found.event for found in self.recorded(table, span)]

    def sheets(self, table: type[S], span: Span, subjects: Collection[str] | None = None) -> list[S]:
        """One sheet for each key, with all of its corrections applied."""
        found = self.reader.ending_in(table.KIND, span, subjects)
        if span.first == span.last and len({recorded.event.about() for recorded in found}) == len(found):
            return [recorded.event for recorded in found]  # one event for each subject, so nothing is corrected
        merged = map(_merged, by_key(found).values())
        return [sheet for sheet in merged if sheet is not None]

    def earlier_days(self, table: type[Sheet], subject: str, day: date) -> Iterator[date]:
        """The days before `day` on which there has been a sheet about the subject, latest first."""
        limit = 4
        while days := self.reader.days_before(table.KIND, subject, day, limit):
            yield from days
            if len(days) < limit:
                return
            day = days[-1]
            limit *= 4

    def origin(self, table: type[S], key: str, slot: int) -> Recorded[S] | None:
        """The event that put a slot's value in force."""
        for recorded in reversed(self.reader.streams(table.KIND, [key])):
            if slot in recorded.event.slots:
                return None if isinstance(recorded.event, FactRetracted) else recorded
        return None

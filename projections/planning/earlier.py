"""The plans as they stood when a figure was recorded."""

from collections.abc import Collection
from datetime import date

from domain.engines import engine_version
from domain.market_time import FIRST_DAY, ONE_DAY, Span
from domain.planning.workings import PlanWorked
from projections.facts.in_force import Facts
from projections.facts.reader import EventReader, Events
from projections.planning.book import PlanBook, once
from projections.planning.outputs import Working
from projections.planning.tasks import WORK


class _Earlier:
    """A reader that stops at an earlier position than the one it wraps."""

    def __init__(self, base: EventReader, position: int) -> None:
        self._base = base
        self.position = position

    def _cut(self, events: Events) -> Events:
        return [recorded for recorded in events if recorded.position <= self.position]

    def ending_in(self, kind: str, span: Span, subjects: Collection[str] | None = None) -> Events:
        return self._cut(self._base.ending_in(kind, span, subjects))

    def streams_touching(self, kind: str, span: Span) -> Events:
        return self._cut(self._base.streams_touching(kind, span))

    def streams(self, kind: str, keys: Collection[str]) -> Events:
        return self._cut(self._base.streams(kind, keys))

    def days_before(self, kind: str, subject: str, day: date, limit: int) -> list[date]:
        earlier = self.ending_in(kind, Span(FIRST_DAY, day - ONE_DAY), [subject])
        return sorted({recorded.event.market_days().last for recorded in earlier}, reverse=True)[:limit]


@once
def _book_at(book: PlanBook, position: int, version: int) -> PlanBook:
    return PlanBook(Facts(_Earlier(book.facts.reader, position), engine_version(version)))


def as_recorded(book: PlanBook, record: PlanWorked) -> Working:
    return WORK[record.task.calculation](_book_at(book, record.basis, record.engine_version), record.task)


def by_its_own_rules(book: PlanBook, record: PlanWorked) -> Working:
    """From today's plans, under the engine version that first worked it."""
    return WORK[record.task.calculation](_book_at(book, book.facts.position, record.engine_version), record.task)


@once
def worked_in(book: PlanBook, span: Span) -> list[PlanWorked]:
    """The latest record of each task that touches the span."""
    latest: list[PlanWorked] = [history[-1].event for history in book.facts.histories(PlanWorked, span).values()]
    return [record for record in latest if record.market_days().overlaps(span)]

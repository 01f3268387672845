"""What a piece of work has asked of the ledger."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date

from domain.market_time import ALWAYS, FIRST_DAY, Span
from projections.dependencies.headings import Heading as Heading
from projections.dependencies.headings import Timeline as Timeline
from projections.dependencies.kinds import READ_FOR_NOTICES
from projections.facts.reader import EventReader, Events


@dataclass
class _Asked:
    """The questions about one kind of event."""

    whole: set[Span] = field(default_factory=set)
    named: dict[str, set[Span]] = field(default_factory=lambda: defaultdict(set))
    touching: set[Span] = field(default_factory=set)
    keys: set[str] = field(default_factory=set)

    def covers(self, heading: Heading) -> bool:
        last = heading.days.last
        return (
            heading.key in self.keys
            or any(span.overlaps(heading.days) for span in self.touching)
            or any(last in span for span in self.whole)
            or any(last in span for span in self.named.get(heading.subject, ()))
        )

    def endings(self) -> Span:
        if self.touching or self.keys:
            return ALWAYS
        spans = self.whole.union(*self.named.values())
        return Span(min(span.first for span in spans), max(span.last for span in spans)) if spans else ALWAYS


class Questions:
    """All that some work has asked. The work is a function of the answers, so no other event can change it."""

    def __init__(self) -> None:
        self.by_kind: dict[str, _Asked] = defaultdict(_Asked)

    def cover(self, heading: Heading) -> bool:
        return heading.kind in self.by_kind and self.by_kind[heading.kind].covers(heading)

    def answered_anew(self, timeline: Timeline, after: int, until: int) -> Iterator[Heading]:
        for kind, asked in list(self.by_kind.items()) if after < until else ():
            yield from filter(asked.covers, timeline.headings(kind, asked.endings(), after, until))


class NotingReader:
    """An `EventReader` that notes each question before it passes it on. It serves figures, and not notices."""

    def __init__(self, base: EventReader, questions: Questions) -> None:
        self._base = base
        self._asked = questions.by_kind
        self.position = base.position

    def ending_in(self, kind: str, span: Span, subjects: Collection[str] | None = None) -> Events:
        if kind in READ_FOR_NOTICES:
            return []
        if subjects is None:
            self._asked[kind].whole.add(span)
        for subject in subjects or ():
            self._asked[kind].named[subject].add(span)
        return self._base.ending_in(kind, span, subjects)

    def streams_touching(self, kind: str, span: Span) -> Events:
        if kind in READ_FOR_NOTICES:
            return []
        self._asked[kind].touching.add(span)
        found = self._base.streams_touching(kind, span)
        self._asked[kind].keys.update(recorded.event.key() for recorded in found)
        return found

    def streams(self, kind: str, keys: Collection[str]) -> Events:
        self._asked[kind].keys.update(keys)
        return self._base.streams(kind, keys)

    def days_before(self, kind: str, subject: str, day: date, limit: int) -> list[date]:
        days = self._base.days_before(kind, subject, day, limit)
        self._asked[kind].named[subject].add(Span(days[-1] if len(days) == limit else FIRST_DAY, day))
        return days


class NotingTimeline:
    def __init__(self, base: Timeline) -> None:
        self._base = base
        self.questions = Questions()

    def reader(self, position: int) -> EventReader:
        return NotingReader(self._base.reader(position), self.questions)

    def headings(self, kind: str, ending_in: Span, after: int, until: int) -> Iterable[Heading]:
        return self._base.headings(kind, ending_in, after, until)

"""Follows a span's settlement along the ledger, and works again only the days that a new fact can reach."""

from collections.abc import Callable, Iterable, Mapping
from datetime import date
from itertools import takewhile

from domain.engines import EngineVersion
from domain.errors import DamagedLedger, Refusal, StoreFailure
from domain.market_time import Span
from projections.dependencies.affected_days import AffectedDays
from projections.dependencies.last_reaching import last_reaching
from projections.dependencies.timeline import Heading, NotingTimeline, Timeline
from projections.facts.in_force import Facts
from projections.facts.reader import EventReader
from projections.findings import Findings
from projections.settlement.day import Engine
from projections.settlement.inputs import complete_days
from projections.settlement.result import DayResult, day_result
from projections.settlement.span import Settlement, settle

Stored = Callable[[Facts, Span], Mapping[date, DayResult]]
"""Days that were settled before from the same facts. Whatever issues or audits passes none."""


class Follower:
    """It only moves forwards."""

    def __init__(
        self, timeline: Timeline, span: Span, position: int, engine: EngineVersion, digest: bool = False
    ) -> None:
        self.span = span
        self._unnoted = timeline
        self._timeline = NotingTimeline(timeline)
        self._digest = digest
        self.facts = Facts(self._timeline.reader(position), engine)
        self.days: dict[date, DayResult] = {}
        self.reworked: set[date] = set()

    def unnoted_reader(self) -> EventReader:
        """For questions that the settlement does not rest on."""
        return self._unnoted.reader(self.facts.position)

    def begin_from(self, stored: Stored, until: int) -> None:
        """Takes the stored days that nothing up to `until` reaches.

        The first and last are still worked, since what they ask about other days decides what counts as news.
        """
        if len(self.span) < 3 or not (found := stored(Facts(self.unnoted_reader(), self.facts.engine), self.span)):
            return
        start = self.facts.position
        later = Facts(self._unnoted.reader(until), self.facts.engine)
        last = last_reaching(self._unnoted.headings, later, self.span, start)
        self.days |= {day: found[day] for day in list(self.span)[1:-1] if day in found and last[day] == start}

    def news(self, after: int, until: int) -> list[Heading]:
        """The events between two positions that bear on what has been worked so far."""
        return sorted(self._timeline.questions.answered_anew(self._timeline, after, until))

    def move_to(self, position: int) -> list[Heading]:
        """Returns the news on the way."""
        assert position >= self.facts.position
        news = self.news(self.facts.position, position)
        if position > self.facts.position:
            self.facts = Facts(self._timeline.reader(position), self.facts.engine)
        affected = AffectedDays(Facts(self.unnoted_reader(), self.facts.engine), news)
        for days in set(map(affected.days, news)):
            reached = {day for day in self.span if days and day in days}
            self.reworked |= reached
            self.days = {day: totals for day, totals in self.days.items() if day not in reached}
        return news

    def work(self, days: Iterable[date], past_gaps: bool = False) -> bool:
        """Whether all of these days can be settled."""
        if not (wanted := [day for day in days if day not in self.days]):
            return True
        engine = Engine(self.facts)
        gaps = Findings()

        def result_of(day: date) -> DayResult:
            return day_result(engine.settle(day), engine.retail, digest=self._digest)

        until_a_gap = takewhile(lambda _: past_gaps or not gaps, wanted)
        self.days |= {result.day: result for result in complete_days(until_a_gap, result_of, gaps)}
        return not gaps

    def settlement(self, span: Span | None = None) -> Settlement:
        """Refuses as `settle` does."""
        self.work(span or self.span)
        return settle(self.facts, span or self.span, digest=self._digest, unchanged=self.days)

    def settlement_if_any(self, span: Span | None = None) -> Settlement | None:
        try:
            return self.settlement(span) if self.work(span or self.span) else None
        except (DamagedLedger, StoreFailure):
            raise
        except Refusal:
            return None

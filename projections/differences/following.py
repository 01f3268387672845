"""Follows a span's settlement along the ledger, and works again only the days that a new fact can reach."""

from collections.abc import Iterable
from contextlib import suppress
from datetime import date

from domain.engines import EngineVersion
from domain.errors import DamagedLedger, Refusal, StoreFailure
from domain.market_time import Span
from projections.dependencies.affected_days import AffectedDays
from projections.dependencies.timeline import Heading, NotingTimeline, Timeline
from projections.facts.in_force import Facts
from projections.facts.reader import EventReader
from projections.settlement.day import Engine
from projections.settlement.inputs import Incomplete
from projections.settlement.span import Settlement, settle
from projections.settlement.tables import day_digest
from projections.settlement.totals import DayTotals, day_totals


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
        self.days: dict[date, DayTotals] = {}
        self.reworked: set[date] = set()

    def unnoted_reader(self) -> EventReader:
        """For questions that the settlement does not rest on."""
        return self._unnoted.reader(self.facts.position)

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
        for day in wanted:
            with suppress(Incomplete):
                self.days[day] = self._totals(engine, day)
            if day not in self.days and not past_gaps:
                break
        return all(day in self.days for day in wanted)

    def _totals(self, engine: Engine, day: date) -> DayTotals:
        settled = engine.settle(day)
        totals = day_totals(settled, engine.retail)
        totals.digest = day_digest(settled) if self._digest else ""
        return totals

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

"""What facts that are not recorded yet would do to the charges."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date

from domain.billing.events import BILLING_TABLES
from domain.engines import LATEST
from domain.errors import DamagedLedger, Refusal, StoreFailure
from domain.event import Event, Recorded
from domain.facts.metering import MeterRead, ReactiveEnergyRead, ScadaSampled
from domain.invoices import Account
from domain.market_time import Span
from domain.planning.facts import PLANNING_TABLES
from projections.differences.figures import Reworked
from projections.differences.following import Follower
from projections.differences.lines import LineChange, gains, line_changes
from projections.differences.reach import Reach
from projections.differences.steps import Difference
from projections.differences.timeline import Heading, Timeline
from projections.facts.in_force import Facts
from projections.facts.reader import EventReader, Overlay
from projections.findings import runs, some_of
from projections.party_view import PartyView
from projections.settlement.span import LINES, Settlement, settle
from projections.settlement.totals import DayTotals

MOST_MONTHS = 12
NEVER_SETTLED = {table.KIND for table in PLANNING_TABLES + BILLING_TABLES}
NEVER_SETTLED |= {ReactiveEnergyRead.KIND, ScadaSampled.KIND}


@dataclass
class Effect:
    differences: list[Difference] = field(default_factory=list)  # each month, or run of days, that was compared
    notices: list[str] = field(default_factory=list)

    @property
    def lines(self) -> list[LineChange]:
        """Each line that changes, summed over the spans in which it does."""
        before, after = Counter[tuple[Account, str]](), Counter[tuple[Account, str]]()
        for line in (line for difference in self.differences for line in difference.lines):
            before[line[:2]] += line.before
            after[line[:2]] += line.after
        keys = sorted(before, key=lambda key: (key[0], LINES.index(key[1])))
        return [LineChange(*key, before[key], after[key]) for key in keys if before[key] != after[key]]

    def gains(self) -> dict[str, int]:
        return gains(self.lines)

    def narrowed(self, view: PartyView) -> "Effect":
        """A notice's later lines hold missing facts or totals, which may be anyone's."""
        notices = [notice.partition("\n")[0] for notice in self.notices]
        return Effect([difference.narrowed(view) for difference in self.differences], notices)


class Proposed:
    """The timeline as it would run on from a position."""

    def __init__(self, base: Timeline, position: int, events: Iterable[Event]) -> None:
        self._base, self.start = base, position
        self._pending = [Recorded(at, event, b"") for at, event in enumerate(events, position + 1)]
        self.news, self.end = [Heading.of(recorded) for recorded in self._pending], position + len(self._pending)

    def reader(self, position: int) -> EventReader:
        base = self._base.reader(self.start)
        return base if position == self.start else Overlay(base, self._pending)

    def headings(self, kind: str, ending_in: Span, after: int, until: int) -> Iterable[Heading]:
        return (h for h in self.news if h.kind == kind and h.days.last in ending_in and after < h.position <= until)


def effect(proposed: Proposed, metered_days: Iterable[date], within: Span | None = None) -> Effect:
    found = Effect()
    months = [month for month in _months_reached(proposed, metered_days) if not within or month.overlaps(within)]
    for month in sorted(months[:MOST_MONTHS]):
        try:
            _add_month(found, proposed, month)
        except (DamagedLedger, StoreFailure):
            raise
        except Refusal as refusal:
            found.notices.append(f"The effect on {month} cannot be worked out.\n{refusal}")
    if left := sorted(months[MOST_MONTHS:]):
        found.notices.append(f"These months may change too, and were not worked out: {some_of([*map(str, left)])}.")
    return found


def _months_reached(proposed: Proposed, metered_days: Iterable[date]) -> list[Span]:
    """Those that the facts are dated in come first, and then the latest."""
    news = [heading for heading in proposed.news if heading.kind not in NEVER_SETTLED]
    reach = Reach(Facts(proposed.reader(proposed.end), LATEST), news)
    reached = {reach.days(heading) or reach.ever_dated(heading) for heading in news}
    days = {*metered_days, *(heading.days.first for heading in news if heading.kind == MeterRead.KIND)}
    dated = {Span.month_of(day) for day in {heading.days.first for heading in news}}
    months = [month for month in {Span.month_of(day) for day in days} if any(map(month.overlaps, reached))]
    return sorted(months, key=lambda month: (month in dated, month), reverse=True)


def _add_month(found: Effect, proposed: Proposed, month: Span) -> None:
    follower = Follower(proposed, month, proposed.start, LATEST)
    follower.work(month, past_gaps=True)
    before, old = follower.facts, dict(follower.days)
    if not follower.move_to(proposed.end):
        return
    follower.work(month, past_gaps=True)
    days = old.keys(), follower.days.keys()
    for span in (span for own in (days[0] & days[1], days[0] - days[1], days[1] - days[0]) for span in _spans(own)):
        first = _settled(before, span, old) if span.first in old else None
        second = _settled(follower.facts, span, follower.days)
        if isinstance(first, Settlement) and isinstance(second, Settlement):
            reworked = Reworked(before, follower.facts, [day for day in span if day in follower.reworked])
            lines = line_changes(first.charges, second.charges)
            found.differences.append(Difference(span, proposed.start, proposed.end, lines, [], reworked))
        elif isinstance(first, Settlement):
            found.notices.append(f"{span} could no longer be settled.\n{second}")
        elif isinstance(second, Settlement):
            total = sum(sum(lines.values()) for lines in second.charges.values())
            found.notices.append(f"{span} could then be settled.\nIts charges would come to {total:,} đồng.")


def _settled(facts: Facts, span: Span, days: dict[date, DayTotals]) -> Settlement | Refusal:
    try:
        return settle(facts, span, unchanged=days)
    except (DamagedLedger, StoreFailure):
        raise
    except Refusal as refusal:
        return refusal


def _spans(days: Iterable[date]) -> Iterator[Span]:
    for first, last in runs(day.toordinal() for day in days):
        yield Span(date.fromordinal(first), date.fromordinal(last))

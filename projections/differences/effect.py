"""What facts that are not recorded yet would do to the charges."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

from domain.engines import LATEST
from domain.errors import DamagedLedger, Refusal, StoreFailure
from domain.event import Event, Recorded
from domain.invoices import Account
from domain.market_time import Span
from domain.messages import Message, Text, joined, some_of
from projections.access import Party
from projections.dependencies.kinds import Bearing, bearing_of
from projections.dependencies.months import months_affected
from projections.dependencies.timeline import Heading, Timeline
from projections.differences.figures import Reworked
from projections.differences.following import Follower, Stored
from projections.differences.lines import LineChange, VatChange, gains, line_changes
from projections.differences.steps import Difference
from projections.differences.vat import summed, vat_changes, vat_of
from projections.facts.in_force import Facts
from projections.facts.reader import EventReader, Overlay
from projections.findings import runs
from projections.settlement.result import DayResult
from projections.settlement.span import LINES, Settlement, settle

MOST_MONTHS = 12


@dataclass
class Effect:
    differences: list[Difference] = field(default_factory=list)  # each month, or run of days, that was compared
    notices: list[Text] = field(default_factory=list)
    headlines: list[Text] = field(default_factory=list, repr=False, compare=False)  # the notices, without details

    def note(self, headline: Message, detail: Message | None = None) -> None:
        self.notices.append(joined([headline, detail], "\n") if detail else headline)
        self.headlines.append(headline)

    @property
    def lines(self) -> list[LineChange]:
        """Each line that changes, summed over the spans in which it does."""
        before = Counter[tuple[Account, str]]()
        after = Counter[tuple[Account, str]]()
        for line in (line for difference in self.differences for line in difference.lines):
            before[line[:2]] += line.before
            after[line[:2]] += line.after
        keys = sorted(before, key=lambda key: (key[0], LINES.index(key[1])))
        return [LineChange(*key, before[key], after[key]) for key in keys if before[key] != after[key]]

    @property
    def vat(self) -> list[VatChange]:
        return summed(change for difference in self.differences for change in difference.vat)

    def gains(self) -> dict[str, int]:
        return gains(self.lines)

    def narrowed(self, view: Party) -> "Effect":
        """A notice's details hold missing facts or totals, which may be anyone's."""
        differences = [difference.narrowed(view) for difference in self.differences]
        return Effect(differences, list(self.headlines), list(self.headlines))


class Proposed:
    """The timeline as it would run on from a position."""

    def __init__(self, base: Timeline, position: int, events: Iterable[Event]) -> None:
        self._base = base
        self.start = position
        self.events = list(events)
        self._pending = [Recorded(at, event, b"") for at, event in enumerate(self.events, position + 1)]
        self.end = position + len(self._pending)

    @cached_property
    def news(self) -> list[Heading]:
        return [Heading.of(recorded) for recorded in self._pending]

    def reader(self, position: int) -> EventReader:
        base = self._base.reader(self.start)
        return base if position == self.start else Overlay(base, self._pending)

    def headings(self, kind: str, ending_in: Span, after: int, until: int) -> Iterable[Heading]:
        return (h for h in self.news if h.kind == kind and h.days.last in ending_in and after < h.position <= until)


def effect(
    proposed: Proposed, months: Iterable[Span], most_months: int | None = MOST_MONTHS, stored: Stored | None = None
) -> Effect:
    """On those of the months that the facts reach."""
    found = Effect()
    affected = _by_priority(proposed, months)
    chosen = affected[:most_months]
    for month in sorted(chosen):
        try:
            _add_month(found, proposed, month, stored)
        except (DamagedLedger, StoreFailure):
            raise
        except Refusal as refusal:
            found.note(
                Message("effect.unknown", "The effect on {month} cannot be worked out.", month=month), refusal.in_full()
            )
    if left := sorted(affected[len(chosen) :]):
        found.note(
            Message(
                "effect.more_months",
                "These months may change too, and were not worked out: {months}.",
                months=some_of(left),
            )
        )
    return found


def _by_priority(proposed: Proposed, months: Iterable[Span]) -> list[Span]:
    """Those that the facts are dated in come first, and then the latest."""
    affected = months_affected(Facts(proposed.reader(proposed.end), LATEST), proposed.events, months)
    dated = {Span.month_of(day) for day in {heading.days.first for heading in proposed.news}}
    return sorted(affected, key=lambda month: (month in dated, month), reverse=True)


def _add_month(found: Effect, proposed: Proposed, month: Span, stored: Stored | None) -> None:
    follower = Follower(proposed, month, proposed.start, LATEST)
    if stored:
        follower.begin_from(stored, proposed.end)
    follower.work(month, past_gaps=True)
    before = follower.facts
    old = dict(follower.days)
    follower.move_to(proposed.end)
    follower.work(month, past_gaps=True)
    new = follower.days
    for days in (old.keys() & new.keys(), old.keys() - new.keys(), new.keys() - old.keys()):
        for span in _spans(days):
            first = _settled(before, span, old) if span.first in old else None
            second = _settled(follower.facts, span, new)
            if isinstance(first, Settlement) and isinstance(second, Settlement):
                reworked = Reworked(before, follower.facts, [day for day in span if day in follower.reworked])
                lines = line_changes(first.charges, second.charges)
                vat = vat_changes(vat_of(before, first), vat_of(follower.facts, second)) if span.is_month else []
                found.differences.append(Difference(span, proposed.start, proposed.end, lines, [], reworked, vat))
            elif isinstance(first, Settlement) and isinstance(second, Refusal):
                found.note(
                    Message("effect.unsettles", "{span} could no longer be settled.", span=span), second.in_full()
                )
            elif isinstance(second, Settlement):
                total = sum(sum(lines.values()) for lines in second.charges.values())
                found.note(
                    Message("effect.settles", "{span} could then be settled.", span=span),
                    Message("effect.total", "Its charges would come to {total:,} đồng.", total=total),
                )
    if len(new) < len(month) and any(_counts_in_sums(heading, month) for heading in proposed.news):
        found.note(
            Message(
                "effect.month_lines_unknown",
                "{month} cannot be settled whole, so the effect on its month-level lines is not shown.",
                month=month,
            )
        )


def _counts_in_sums(heading: Heading, month: Span) -> bool:
    return bearing_of(heading.kind) is Bearing.MONTH_SUMS and heading.days.overlaps(month)


def _settled(facts: Facts, span: Span, days: dict[date, DayResult]) -> Settlement | Refusal:
    try:
        return settle(facts, span, unchanged=days)
    except (DamagedLedger, StoreFailure):
        raise
    except Refusal as refusal:
        return refusal


def _spans(days: Iterable[date]) -> Iterator[Span]:
    for first, last in runs(day.toordinal() for day in days):
        yield Span(date.fromordinal(first), date.fromordinal(last))

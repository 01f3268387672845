"""Splits the change between two positions among the transactions between them, in the order they were recorded."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from itertools import islice
from typing import Any, NamedTuple, Protocol

from domain.engines import EngineVersion
from domain.errors import MissingFacts
from domain.event import Recorded, Stamp
from domain.market_time import Span
from domain.messages import Action, Message
from projections.access import Party
from projections.dependencies.timeline import Timeline
from projections.differences.changed_facts import ChangedFact, changed_facts
from projections.differences.figures import FigureChange, Periods, Reworked
from projections.differences.following import Follower, Stored
from projections.differences.lines import LineChange, VatChange, gains, line_changes
from projections.differences.vat import Vat, summed, vat_changes, vat_of, whole_months
from projections.findings import some_of
from projections.settlement.span import Settlement

FACTS_KEPT = 500  # of each step; the rest are only counted
MOST_STEPS = 200  # each costs a settlement, so any further transactions share the last


class Transactions(Timeline, Protocol):
    def event(self, position: int) -> Recorded[Any]: ...

    def transaction_end(self, position: int, until: int) -> int: ...


@dataclass(frozen=True)
class Step:
    """One transaction's share; or that of several, if the span could not be settled between them."""

    first_position: int
    last_position: int
    recorded_at: datetime
    recorder: str
    reason: str
    facts: list[ChangedFact]  # those that bear on the span
    fact_count: int
    lines: list[LineChange]


@dataclass(frozen=True)
class Difference:
    span: Span
    since: int
    until: int
    lines: list[LineChange]
    steps: list[Step]
    reworked: Reworked = field(repr=False, compare=False)
    vat: list[VatChange] = field(default_factory=list)  # on the invoices of each whole month in the span

    def gains(self) -> dict[str, int]:
        return gains(self.lines)

    def figures(self) -> Iterator[FigureChange]:
        """Every cell of the result tables that changed. It reads the ledger, which must still be open."""
        return self.reworked.figures()

    def periods(self, limit: int = 20) -> Periods:
        """The rows of the result tables whose payments changed most. It reads the ledger too."""
        return self.reworked.periods(limit)

    def narrowed(self, view: Party) -> "Difference":
        """To one party's accounts and figures, and the steps that moved its charges or hold a fact it may see."""
        steps = (replace(step, lines=_own(step.lines, view)) for step in self.steps)
        kept = [step for step in steps if step.lines or step.facts]
        vat = [change for change in self.vat if view.has_account(change.account)]
        reworked = replace(self.reworked, view=view)
        return replace(self, lines=_own(self.lines, view), steps=kept, reworked=reworked, vat=vat)


def _own(lines: Sequence[LineChange], view: Party) -> list[LineChange]:
    return [line for line in lines if view.has_account(line.account)]


class Comparison(NamedTuple):
    span: Span
    since: int
    until: int
    engine: EngineVersion  # works both sides


def difference(
    ledger: Transactions, comparison: Comparison, seen_by: Party | None = None, stored: Stored | None = None
) -> Difference:
    span, since, until, engine = comparison
    follower = Follower(ledger, span, since, engine)
    if stored:
        follower.begin_from(stored, until)
    before = follower.facts
    first = settled = _settled(follower, since)
    vat_before = _monthly_vat(follower, first)
    steps: list[Step] = []
    for settlement, stamps in _settleable(ledger, follower, until):
        lines = line_changes(settled.charges, settlement.charges)
        steps.append(_step(follower, settled.position, stamps, lines, seen_by))
        settled = settlement
    reworked = Reworked(before, follower.facts, sorted(follower.reworked))
    by_month = map(vat_changes, vat_before, _monthly_vat(follower, settled))
    vat = summed(change for changes in by_month for change in changes)
    return Difference(span, since, until, line_changes(first.charges, settled.charges), steps, reworked, vat)


def _monthly_vat(follower: Follower, whole: Settlement) -> list[Vat]:
    months = [whole] if whole.span.is_month else map(follower.settlement_if_any, whole_months(whole.span))
    return [vat_of(follower.facts, month) if month else {} for month in months]


def _settled(follower: Follower, position: int) -> Settlement:
    try:
        return follower.settlement()
    except MissingFacts as missing:
        summary = Message(
            "difference.unsettled",
            "Cannot compare: {span} cannot be settled at position {position}. "
            "Choose a position at which its facts were complete; {action} lists the imports.",
            span=follower.span,
            position=position,
            action=Action("log"),
        )
        raise MissingFacts(summary, missing.details or [missing.message]) from None


def _settleable(ledger: Transactions, follower: Follower, until: int) -> Iterator[tuple[Settlement, list[Stamp]]]:
    stamps = list[Stamp]()
    count = 0
    while news := follower.news(follower.facts.position, until):
        stamps.append(ledger.event(news[0].position).stamp)
        count += 1
        follower.move_to(ledger.transaction_end(news[0].position if count < MOST_STEPS else news[-1].position, until))
        if settlement := follower.settlement_if_any():
            yield settlement, stamps
            stamps = []
    if stamps:
        follower.move_to(until)
        yield _settled(follower, until), stamps


def _step(follower: Follower, after: int, stamps: list[Stamp], lines: list[LineChange], seen_by: Party | None) -> Step:
    first = max(stamps[0].batch, after + 1)
    last = follower.facts.position
    headings = follower.news(first - 1, last)
    likely = (heading for heading in headings if not seen_by or seen_by.might_see(heading.kind, heading.subject))
    found = changed_facts(follower.unnoted_reader(), list(islice(likely, FACTS_KEPT)))
    facts = [fact for fact in found if not seen_by or seen_by.sees(fact.event)]
    recorders = some_of(list(dict.fromkeys(stamp.recorder for stamp in stamps)))
    reasons = "; ".join(dict.fromkeys(stamp.reason for stamp in stamps if stamp.reason))
    # A reason is free text, and may quote the figures that it corrects.
    return Step(first, last, stamps[-1].recorded_at, recorders, reasons if facts else "", facts, len(headings), lines)

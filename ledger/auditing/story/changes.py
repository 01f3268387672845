"""Each issue, and each transaction that changed the month or needed a reason."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import groupby, pairwise
from typing import Any

from domain.billing.payments import InterestWaived, PaymentReversed
from domain.errors import MissingFacts, NotInBundle
from domain.event import Recorded
from domain.facts.fact import Fact, FactRetracted
from domain.facts.metering import ReadingsEstimated
from domain.facts.registry import ParticipantRegistered
from domain.invoices import Document, InvoiceIssued, MonthIssued
from domain.market_time import Span, market_time
from domain.messages import Message, joined, label
from domain.scheduling.schedule import SchedulePublished
from domain.statements import StatementPublished
from ledger.auditing.story.month import Chapter, Ground, Look, Month, changing_hands
from ledger.settling.comparing import diff
from projections.access.cause_words import cause_reason
from projections.differences.lines import LineChange, gains
from projections.facts.wording import fact_label, first_few, only_slot

MOST_PRICED = 200  # transactions before the first issue; each costs two settlements of its days
FACTS_NAMED = 2
Transaction = Sequence[Recorded[Any]]


class Changes:
    def __init__(self, month: Month) -> None:
        self._month = month
        self.looks: list[Look] = []
        self._parties = {each.participant for each in month.facts.records(ParticipantRegistered)}

    def chapters(self) -> list[Chapter]:
        found = [*self._before_the_first_issue(), *self._between_issues(), *self._issues()]
        self.looks += self._forced_steps()
        return sorted(found, key=lambda chapter: chapter.position)

    def _issues(self) -> Iterator[Chapter]:
        for position, group in groupby(self._month.of_type(Document), lambda recorded: recorded.event.position):
            documents = list(group)
            last = documents[-1]
            invoices = [each.event for each in documents if isinstance(each.event, InvoiceIssued)]
            yield from _corrected_rules(invoices, position)
            what = label("Provisional invoices issued: {count:,}", count=len(invoices))
            if isinstance(last.event, MonthIssued):
                what = label(
                    "Revision {revision} issued. Invoices: {count:,}", revision=last.event.revision, count=len(invoices)
                )
            net = sum(invoice.net for invoice in invoices)
            yield Chapter("issue", last.position, last.event.issued_on, what, last.stamp.recorder, "", net)

    def _between_issues(self) -> Iterator[Chapter]:
        """From each issue to the next, and from the last to the position in view."""
        month = self._month
        marks = [(issue.event.position, issue.event.engine_version) for issue in month.issues]
        for (since, _), (until, engine) in pairwise([*marks, (month.position, month.facts.engine.number)]):
            with month.noting(label("the changes from position {since} to {until}", since=since, until=until)):
                for step in diff(month.context, month.span, since, until, engine=engine).steps:
                    named = [joined([fact.label, fact.change], ": ") for fact in step.facts[:FACTS_NAMED]]
                    first = month.context.source.event(step.facts[0].position if step.facts else step.last_position)
                    what = first_few(named, step.fact_count)
                    yield self._change(first, what, step.lines, is_after_final=True, reason=step.reason)

    def _before_the_first_issue(self) -> Iterator[Chapter]:
        """Ordinary imports are left out. The rest are valued on the days that their facts are dated."""
        month = self._month
        end = month.issues[0].event.position if month.issues else month.position
        facts = (each for each in month.events if each.position <= end and _is_fact(each))
        transactions = (list(group) for _, group in groupby(facts, lambda each: each.stamp.batch))
        finals = [each for each in month.of_type(StatementPublished) if each.event.stage == "final"]
        notable = (found for found in transactions if self._is_notable(found, finals))
        for count, found in enumerate(notable):
            lines = self._worth(found) if count < MOST_PRICED else None
            named = [fact_label(each.event, only_slot(each.event)) for each in found[:FACTS_NAMED]]
            what = first_few(named, len(found))
            yield self._change(found[0], what, lines, _follows(found, finals), found[0].stamp.reason)

    def _is_notable(self, found: Transaction, finals: Transaction) -> bool:
        stamp = found[0].stamp
        is_by_a_party = any(_is_recorder(party, stamp.recorder) for party in self._parties)
        return is_by_a_party or any(each.stamp.corrects for each in found) or _follows(found, finals)

    def _worth(self, found: Transaction) -> list[LineChange] | None:
        month = self._month
        spans = [each.event.market_days() for each in found]
        days = Span(max(min(span.first for span in spans), month.span.first), max(span.last for span in spans))
        since = found[0].stamp.batch - 1
        until = month.context.source.transaction_end(found[0].position, month.position)
        with suppress(MissingFacts, NotInBundle):  # it is then shown with no amount
            return diff(month.context, days, since, until, engine=month.facts.engine.number).lines
        return None

    def _change(
        self, first: Recorded[Any], what: Message, lines: list[LineChange] | None, is_after_final: bool, reason: str
    ) -> Chapter:
        stamp = first.stamp
        gainers = {party: gain for party, gain in gains(lines or ()).items() if gain > 0}
        may_gain = self._parties if lines is None else gainers
        grounds: dict[Ground, bool] = {
            "after_the_final_statement": is_after_final and lines != [],
            "recorded_by_the_party_who_gains": any(_is_recorder(party, stamp.recorder) for party in may_gain),
            "forced_with_a_reason": bool(reason) and not isinstance(first.event, ReadingsEstimated),
        }
        if met := tuple(ground for ground, is_met in grounds.items() if is_met):
            at_stake = None if lines is None else changing_hands(lines)
            self.looks.append(Look(met, _told(what, stamp.recorder, reason), at_stake, first.position))
        net = None if lines is None else sum(line.change for line in lines)
        gainer = next(iter(gainers), "")
        on = market_time(stamp.recorded_at).date()
        return Chapter("change", first.position, on, what, stamp.recorder, reason, net, gainer, gainers.get(gainer))

    def _forced_steps(self) -> Iterator[Look]:
        """Those that are no facts, and cannot be taken without a reason."""
        month = self._month
        amounts = {each.position: getattr(each.event, "amount", None) for each in month.events}
        for each in month.events:
            step = each.event
            if isinstance(step, InterestWaived):
                waived = label("Interest on {number} waived", number=step.invoice)
                yield _forced(each, waived, step.reason, step.amount)
            elif isinstance(step, PaymentReversed):
                undone = label("A payment on {number} reversed", number=step.invoice)
                yield _forced(each, undone, step.reason, amounts.get(step.payment))
            elif isinstance(step, SchedulePublished) and each.stamp.reason:
                yield _forced(each, step.schedule.run.name(), each.stamp.reason, None)


def _is_fact(recorded: Recorded[Any]) -> bool:
    return isinstance(recorded.event, Fact | FactRetracted)


def _is_recorder(party: str, recorder: str) -> bool:
    """By its token or sign-in link, or by the name given at the command line."""
    return recorder == party or f"participant {party} (" in recorder


def _follows(found: Transaction, finals: Transaction) -> bool:
    closed = {final.event.market_days() for final in finals if final.position < found[0].position}
    return any(days.overlaps(each.event.market_days()) for days in closed for each in found)


def _told(what: Message, recorder: str, reason: str) -> Message:
    told = label("{what}. Recorded by {recorder}.", what=what, recorder=recorder)
    return joined([told, label("Reason: {reason}", reason=reason) if reason else ""])


def _forced(step: Recorded[Any], what: Message, reason: str, amount: int | None) -> Look:
    at_stake = None if amount is None else abs(amount)
    return Look(("forced_with_a_reason",), _told(what, step.stamp.recorder, reason), at_stake, step.position)


def _corrected_rules(invoices: list[InvoiceIssued], position: int) -> Iterator[Chapter]:
    causes = [cause for invoice in invoices for cause in invoice.causes if cause.rules]
    for rules in dict.fromkeys(cause.rules for cause in causes):
        own = [cause for cause in causes if cause.rules == rules]
        what = joined([label("Corrected rule"), cause_reason(own[0])], ": ")
        yield Chapter("rule", position, invoices[0].issued_on, what, "", "", sum(cause.amount for cause in own))

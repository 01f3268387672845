"""What a dispute's proposal is worth, and which months its corrections leave to adjust."""

from dataclasses import replace

from domain.billing.disputes import Dispute
from domain.errors import MissingFacts
from domain.facts.fact import Batch
from domain.market_time import Span
from domain.messages import Message, joined
from ledger.billing.dispute_files import proposal_of
from ledger.billing.procedure import books_of
from ledger.context import AsOf, Context
from ledger.issuing import adjusting
from ledger.recording.what_if import admit
from projections.billing.overtaken import overtaken
from projections.billing.worth import Worth, lines_of, worth_lines
from projections.differences.lines import line_changes
from projections.facts.in_force import Facts
from projections.settlement.span import settle


def dispute_worth(context: Context, dispute: str, span: str | Span | None = None, as_of: AsOf = None) -> Worth:
    """Prices the proposal in every month that it reaches, or over one span. An ended one, as it stood at its end.

    It covers every account, so narrow it before showing it to one party.
    """
    books = books_of(context, as_of)
    found = books.dispute(dispute)
    facts = context.facts(found.positions[-1] - 1) if found.ended else books.facts
    proposal = proposal_of(facts, found)
    if span:
        worth = worth_of(context, proposal, span, facts.position)
    else:
        what_if = admit(context, facts, proposal)
        effect = what_if.effect(most_months=None)
        disputed = Span.parse(found.opened.span)
        lines = lines_of(effect)
        notices = effect.notices if lines or effect.notices else _if_unsettled(facts, disputed)
        worth = Worth(disputed, facts.position, what_if.in_words(), lines, notices)
    return worth if found.ended else replace(worth, overtaken=overtaking(facts, found))


def worth_of(context: Context, batch: Batch, span: str | Span, as_of: AsOf = None) -> Worth:
    """Prices corrections over one span, before VAT and before any dispute is opened. It records nothing."""
    facts = context.facts(as_of)
    days = Span.parse(span)
    what_if = admit(context, facts, batch)
    if not what_if.changes:
        return Worth(days, facts.position, [])
    before = settle(facts, days).charges
    after = settle(what_if.after, days).charges
    return Worth(days, facts.position, what_if.in_words(), worth_lines(days, line_changes(before, after)))


def months_reached(context: Context, dispute: str) -> list[str]:
    """The issued months that a dispute's accepted corrections leave to be issued again."""
    if not (corrections := books_of(context).dispute(dispute).corrections_at):
        return []
    return [
        str(found.month) for found in adjusting.months_to_adjust(context, corrections[-1], since=corrections[0] - 1)
    ]


def _if_unsettled(facts: Facts, span: Span) -> list[Message]:
    """A proposal that could not be priced must not look like one that is worth nothing."""
    try:
        settle(facts, span)
    except MissingFacts as missing:
        unpriced = Message("proposal.unpriced", "The proposal cannot be priced for {span}.", span=span)
        return [joined([unpriced, missing.message, *missing.details], "\n")]
    return []


def overtaking(facts: Facts, dispute: Dispute) -> list[Message]:
    """What has been recorded since the proposal was made, and stands against it."""
    if not dispute.proposal:
        return []
    return overtaken(facts, dispute.proposed_at, [entry.fact for entry in proposal_of(facts, dispute).entries])

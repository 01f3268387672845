"""What a dispute's versions and decisions are worth, and which months its corrections leave to adjust."""

from dataclasses import replace

from domain.billing.dispute_history import Decision
from domain.billing.dispute_steps import CorrectionsProposed
from domain.billing.disputes import Dispute
from domain.errors import MissingFacts
from domain.event import Source
from domain.facts.fact import Batch, Entry
from domain.market_time import Span
from domain.messages import Message, joined
from ledger.billing.dispute_files import proposal_of
from ledger.billing.procedure import books_of
from ledger.context import AsOf, Context
from ledger.issuing import adjusting
from ledger.recording.what_if import WhatIf, admit
from projections.billing.overtaken import overtaken
from projections.billing.setting_aside import in_place_of
from projections.billing.worth import Worth, lines_of, worth_lines
from projections.differences.lines import line_changes
from projections.facts.in_force import Facts
from projections.settlement.span import settle


def dispute_worth(context: Context, dispute: str, span: str | Span | None = None, as_of: AsOf = None) -> Worth:
    """Prices the claimant's version. It covers every account, so narrow it before showing it to one party."""
    books = books_of(context, as_of)
    found = books.dispute(dispute)
    return version_worth(context, books.facts, found, found.proposal, Span.parse(span) if span else None)


def version_worth(
    context: Context, facts: Facts, dispute: Dispute, version: CorrectionsProposed | None, span: Span | None = None
) -> Worth:
    """What accepting it would change, in every month or over one span. In an ended dispute, as it stood then."""
    if dispute.ended:
        facts = context.facts(_ended_at(dispute) - 1)
    what_if = admit(context, facts, accepting(context, facts, dispute, version))
    worth = _priced_over(what_if, span) if span else _priced(what_if, Span.parse(dispute.opened.span))
    return worth if dispute.ended else replace(worth, overtaken=overtaking(facts, dispute, version))


def _ended_at(dispute: Dispute) -> int:
    return dispute.decisions[-1].position if dispute.decisions else dispute.positions[-1]


def decision_worth(context: Context, dispute: Dispute, decision: Decision, span: Span | None = None) -> Worth:
    """What it changed when it was made."""
    facts = context.facts(decision.position - 1)
    disputed = Span.parse(dispute.opened.span)
    if not decision.corrections:
        return Worth(span or disputed, facts.position, [])
    recorded = map(context.source.event, decision.corrections)
    entries = [Entry(found.event, found.stamp.source or Source(file=dispute.id)) for found in recorded]
    what_if = WhatIf(context, facts, Batch(entries))
    return _priced_over(what_if, span) if span else _priced(what_if, disputed)


def worth_of(context: Context, batch: Batch, span: str | Span, as_of: AsOf = None) -> Worth:
    """Prices corrections over one span, before VAT and before any dispute is opened. It records nothing."""
    return _priced_over(admit(context, context.facts(as_of), batch), Span.parse(span))


def _priced_over(what_if: WhatIf, days: Span) -> Worth:
    if not what_if.changes:
        return _in_words(what_if, days)
    before = settle(what_if.before, days).charges
    after = settle(what_if.after, days).charges
    return replace(_in_words(what_if, days), lines=worth_lines(days, line_changes(before, after)))


def _priced(what_if: WhatIf, disputed: Span) -> Worth:
    effect = what_if.effect(most_months=None)
    lines = lines_of(effect)
    notices = effect.notices if lines or effect.notices else _if_unsettled(what_if.before, disputed)
    return replace(_in_words(what_if, disputed), lines=lines, notices=notices)


def _in_words(what_if: WhatIf, span: Span) -> Worth:
    facts = [change.event for change in what_if.changes for _ in range(len(change.corrections) or 1)]
    return Worth(span, what_if.before.position, what_if.in_words(), facts=facts)


def accepting(context: Context, facts: Facts, dispute: Dispute, version: CorrectionsProposed | None) -> Batch:
    """What to record for a version. One that was put before a decision takes that decision's place."""
    return setting_aside(context, facts, dispute, _displaced(facts, dispute, version), proposal_of(facts, version))


def setting_aside(context: Context, facts: Facts, dispute: Dispute, decided: range, accepted: Batch) -> Batch:
    if not decided:
        return accepted
    return in_place_of(facts, [*map(context.source.event, decided)], accepted, Source(file=dispute.id))


def _displaced(facts: Facts, dispute: Dispute, version: CorrectionsProposed | None) -> range:
    for decision in dispute.decisions:
        if version and dispute.position_of(version) < decision.position <= facts.position:
            return decision.corrections
    return range(0)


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


def overtaking(facts: Facts, dispute: Dispute, version: CorrectionsProposed | None) -> list[Message]:
    """What has been recorded since the version was put, and stands against it."""
    if not version:
        return []
    proposed = [entry.fact for entry in proposal_of(facts, version).entries]
    return overtaken(facts, dispute.position_of(version), proposed, _displaced(facts, dispute, version))

"""The decision in a dispute, and the regulator's ruling on appeal."""

from dataclasses import replace
from datetime import date

from domain.billing.dispute_steps import CorrectionsProposed, DisputeStep
from domain.billing.disputes import Dispute
from domain.catalogue import TABLES
from domain.errors import IllegalMove, Refusal
from domain.facts.fact import Batch
from domain.facts.values import one_line
from domain.messages import Message, Option, Term, label
from ledger.billing import dispute_pricing as pricing
from ledger.billing.disputing import after_step, for_a_step, next_step_day, to_move, withdraw_dispute
from ledger.billing.procedure import books_of, deciding
from ledger.context import Context
from ledger.recording.approval import Approved, View, account_name, require_as_seen, signed_amount
from ledger.recording.what_if import admit
from projections.billing.books import Books
from projections.billing.dispute_notices import steps_in_words
from projections.facts.in_force import Facts

_NO_CORRECTIONS = Message("dispute.no_corrections", "A dispute that is {outcome} records no corrections.")
_BOTH = Message(
    "dispute.version_and_rows",
    "Accept either a version ({version}) or other corrections ({accept}), not both.",
    version=Option("version"),
    accept=Option("accept"),
)
_NO_OUTCOME = Message(
    "dispute.say_outcome",
    "Give the outcome ({outcome}), or the party whose version is accepted ({version}).",
    outcome=Option("outcome"),
    version=Option("version"),
)
_WHICH_PART = Message(
    "dispute.which_part",
    "To uphold part of dispute {dispute}, give the corrections that were accepted ({accept}), "
    "or the party whose version is accepted ({version}).",
).filled(accept=Option("accept"), version=Option("version"))
_OVERTAKEN = Message(
    "dispute.overtaken",
    "Nothing was recorded: the record has been corrected since the proposal in dispute {dispute} was made. "
    "Give the corrections that are accepted ({option}), or have {claimant} propose again.",
).filled(option=Option("accept"))
_NOTHING_DECIDED = Message("dispute.nothing_to_set_aside", "Dispute {dispute} has no earlier decision to set aside.")
_TO_ADJUST = Message(
    "dispute.months_to_adjust", "Its corrections change months already issued: {months}. Issue each again to adjust it."
)


def resolve_dispute(
    context: Context,
    dispute: str,
    outcome: str,
    on: date | None = None,
    by: str = "",
    note: str = "",
    corrections: Batch | None = None,
    seen: int | None = None,
    *,
    version: str = "",
    set_aside: bool = False,
) -> Dispute:
    """Records `corrections`, or the `version` of that party; upholding with neither records the claimant's.

    A ruling that is to `set_aside` the decision under appeal also undoes that decision's corrections.
    """
    outcome = outcome.strip().lower().replace("-", "_").replace(" ", "_")
    if outcome == "withdrawn":
        if corrections is not None or version or set_aside:
            raise Refusal(_NO_CORRECTIONS.filled(outcome=Term(outcome)))
        return withdraw_dispute(context, dispute, on, by, note, seen)
    if version and corrections is not None:
        raise Refusal(_BOTH)
    if not (outcome or version):
        raise Refusal(_NO_OUTCOME)
    note = one_line(note, label("The note"))
    found = for_a_step(books_of(context), dispute)
    outcome = outcome or found.outcome_of(found.version_of(version))
    # Whoever sees a corrected fact sees its reason, so it holds nobody's words.
    with deciding(context, f"Dispute {found.id} {outcome[:20].replace('_', ' ')}") as (books, writer):
        found = for_a_step(books, found.id)
        step = found.resolve(next_step_day(context, found, on), by, note, outcome)
        accepted = None if corrections is not None else _version_accepted(found, outcome, version)
        require_as_seen(context, books.facts, seen, _to_accept(context, accepted) if accepted else to_move(found.id))
        batch = _rows_of(context, books.facts, found, accepted) if accepted else corrections or Batch()
        if set_aside:
            if not found.decisions:
                raise IllegalMove(_NOTHING_DECIDED.filled(dispute=found.id))
            batch = pricing.setting_aside(context, books.facts, found, found.corrections_at, batch)
        what_if = admit(context, books.facts, batch)
        number = accepted.proposal if accepted else 0
        writer.append(step.model_copy(update={"corrections": len(what_if.changes), "version": number}))
        what_if.append_to(writer)
    resolved = after_step(context, found.id)
    if months := pricing.months_reached(context, found.id):
        return replace(resolved, notices=(_TO_ADJUST.filled(months=months), *resolved.notices))
    return resolved


def _version_accepted(dispute: Dispute, outcome: str, by: str) -> CorrectionsProposed | None:
    """A ruling that repeats a partial decision needs no rows of its own."""
    if by:
        return dispute.version_of(by)
    if outcome == "partly_upheld" and dispute.versions and not dispute.corrections_at:
        raise Refusal(_WHICH_PART.filled(dispute=dispute.id))
    if outcome != "upheld" or _confirms_other_rows(dispute):
        return None
    return dispute.proposal


def _confirms_other_rows(dispute: Dispute) -> bool:
    """Upholding again what was upheld with other rows than the claimant's leaves those rows as they are."""
    return any(
        decision.step.outcome == "upheld" and dispute.before(decision.step).proposal is dispute.proposal
        for decision in dispute.decisions
    )


def _rows_of(context: Context, facts: Facts, dispute: Dispute, version: CorrectionsProposed) -> Batch:
    if against := pricing.overtaking(facts, dispute, version):
        raise IllegalMove(_OVERTAKEN.filled(dispute=dispute.id, claimant=version.by), against)
    return pricing.accepting(context, facts, dispute, version)


def _to_accept(context: Context, version: CorrectionsProposed) -> Approved:
    def view(facts: Facts) -> View:
        dispute = Books(facts).dispute(version.dispute)
        parts = steps_in_words(dispute)
        shown = next((each for each in dispute.versions if each.by == version.by), None)
        worth = pricing.version_worth(context, facts, dispute, shown)
        for account, _, with_vat in worth.totals():
            parts[label("Its worth with VAT to {account}", account=account_name(account))] = signed_amount(with_vat)
        return parts | dict.fromkeys(worth.corrections, label("proposed"))

    return Approved(label("dispute {dispute}", dispute=version.dispute), view, {DisputeStep.KIND, *TABLES})

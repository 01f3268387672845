"""Disputes, from opening to outcome. `by` names the party that takes a step, and is checked when it is given."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date

from domain.billing.dispute_steps import DisputeOpened, DisputeStep, EvidenceFile
from domain.billing.disputes import Dispute
from domain.catalogue import TABLES
from domain.errors import IllegalMove, NotFound, Refusal
from domain.event import Event
from domain.facts.fact import Batch, Fact
from domain.facts.values import one_line
from domain.invoices import InvoiceIssued
from domain.messages import Action, Message, Option, Term, label
from domain.procedure.dates import require_within_a_year
from ledger.billing import dispute_pricing
from ledger.billing.dispute_files import attached, evidence_bytes, proposal_of, proposed
from ledger.billing.dispute_pricing import overtaking
from ledger.billing.procedure import books_of, deciding, known_party, step_day
from ledger.context import AsOf, Context
from ledger.recording.approval import Approved, View, require_as_seen
from ledger.recording.what_if import admit
from projections.admission import Change
from projections.billing.books import Books
from projections.billing.claims import Claim, open_alike, opening, require_room
from projections.billing.dispute_notices import step_notices, steps_in_words
from projections.facts.in_force import Facts

_Move = Callable[[Books, Dispute, date, str], Sequence[Event]]


def open_dispute(
    context: Context,
    target: str,
    by: str,
    amount: int,
    reason: str,
    on: date | None = None,
    *,
    line: str = "",
    fact: int | None = None,
    proposal: Batch | None = None,
    evidence: Sequence[EvidenceFile] = (),
) -> Dispute:
    """`target` is an invoice's number or a statement's span. `fact` is the position of a fact that is disputed.

    The very same dispute, while it is open, is returned and not opened again.
    """
    target = target.strip()
    by = one_line(by, label("The party"))
    reason = one_line(reason, label("The reason"))
    require_within_a_year(on, context.today)
    with deciding(context) as (books, writer):
        disputed = books.facts.reader.streams(InvoiceIssued.KIND, [target])
        day = step_day(context, on, *(invoice.event.issued_on for invoice in disputed))
        if fact is not None and not isinstance(context.source.event(context.position(fact)).event, Fact):
            no_fact = Message(
                "dispute.no_fact", "The event at position {position} is not a market fact. {action} gives positions."
            )
            raise NotFound(no_fact.filled(position=fact, action=Action("history")))
        dispute = Dispute(opening(books, Claim(target, by, amount, reason, day, line, fact)))
        changes = [] if proposal is None else admit(context, books.facts, proposal).changes
        if earlier := _same_dispute(books, dispute.opened, changes):
            dispute = earlier
            day = max(day, earlier.steps[-1].on)
        else:
            require_room(books, by)
            writer.append(dispute.opened)
        writer.append(*attached(books.facts, dispute, evidence, day, by))
        if proposal is not None and not earlier:
            writer.append(*proposed(dispute, changes, day, by))
    if earlier:
        notice = Message(
            "dispute.repeated",
            "The same dispute is open already, as {dispute}. It was not opened again.",
            dispute=earlier.id,
        )
        return replace(books_of(context).dispute(earlier.id), notices=(notice,))
    return _after_step(context, dispute.id)


def accept_dispute(
    context: Context, dispute: str, on: date | None = None, by: str = "", note: str = "", seen: int | None = None
) -> Dispute:
    """The other party lets a time-barred dispute go on."""
    return _move(context, dispute, on, note, lambda _, found, day, text: [found.accept(day, by, text)], seen)


def answer_dispute(
    context: Context, dispute: str, answer: str, on: date | None = None, by: str = "", seen: int | None = None
) -> Dispute:
    return _move(context, dispute, on, answer, lambda _, found, day, text: [found.answer(day, by, text)], seen)


def extend_dispute(
    context: Context, dispute: str, until: date, on: date | None = None, by: str = "", note: str = ""
) -> Dispute:
    """Records the parties' agreement to talk for longer."""
    last = step_day(context, until)
    return _move(context, dispute, on, note, lambda _, found, day, text: [found.extend(day, by, text, last)])


def escalate_dispute(
    context: Context, dispute: str, on: date | None = None, by: str = "", note: str = "", seen: int | None = None
) -> Dispute:
    return _move(context, dispute, on, note, lambda _, found, day, text: [found.escalate(day, by, text)], seen)


def withdraw_dispute(
    context: Context, dispute: str, on: date | None = None, by: str = "", note: str = "", seen: int | None = None
) -> Dispute:
    return _move(context, dispute, on, note, lambda _, found, day, text: [found.withdraw(day, by, text)], seen)


def attach_evidence(
    context: Context, dispute: str, files: Sequence[EvidenceFile], on: date | None = None, by: str = ""
) -> Dispute:
    return _move(context, dispute, on, "", lambda books, found, day, _: attached(books.facts, found, files, day, by))


def propose_corrections(
    context: Context, dispute: str, proposal: Batch, on: date | None = None, by: str = ""
) -> Dispute:
    """Replaces the dispute's proposal. The one that stands, sent again, changes nothing and outdates no answer."""

    def propose(books: Books, found: Dispute, day: date, _: str) -> Sequence[Event]:
        changes = admit(context, books.facts, proposal).changes
        events = proposed(found, changes, day, by)
        return [] if _proposes(books.facts, found, changes) and not overtaking(books.facts, found) else events

    return _move(context, dispute, on, "", propose)


def resolve_dispute(
    context: Context,
    dispute: str,
    outcome: str,
    on: date | None = None,
    by: str = "",
    note: str = "",
    corrections: Batch | None = None,
    seen: int | None = None,
) -> Dispute:
    """Upholding records `corrections`, or else the proposal, with a reason that cites the dispute."""
    outcome = outcome.strip().lower().replace("-", "_").replace(" ", "_")
    if corrections is not None and outcome in ("rejected", "withdrawn"):
        raise Refusal(
            Message(
                "dispute.no_corrections", "A dispute that is {outcome} records no corrections.", outcome=Term(outcome)
            )
        )
    if outcome == "withdrawn":
        return withdraw_dispute(context, dispute, on, by, note, seen)
    note = one_line(note, label("The note"))
    name = books_of(context).dispute(dispute).id
    # Whoever sees a corrected fact sees its reason, so it holds nobody's words.
    with deciding(context, f"Dispute {name} {outcome[:20].replace('_', ' ')}") as (books, writer):
        found = books.dispute(name)
        step = found.resolve(_next_step_day(context, found, on), by, note, outcome)
        as_proposed = outcome == "upheld" and corrections is None
        require_as_seen(context, books.facts, seen, _to_uphold(context, name) if as_proposed else _to_move(name))
        what_if = admit(context, books.facts, _accepted(books, found, outcome, corrections))
        writer.append(step.model_copy(update={"corrections": len(what_if.changes)}))
        what_if.append_to(writer)
    resolved = _after_step(context, name)
    if months := dispute_pricing.months_reached(context, name):
        notice = Message(
            "dispute.months_to_adjust",
            "Its corrections change months already issued: {months}. Issue each again to adjust it.",
            months=months,
        )
        return replace(resolved, notices=(notice, *resolved.notices))
    return resolved


def dispute(context: Context, dispute: str, as_of: AsOf = None) -> Dispute:
    return books_of(context, as_of).dispute(dispute)


def disputes(context: Context, party: str | None = None, as_of: AsOf = None) -> list[Dispute]:
    """Those that a party raised or must answer, or all, in the order in which they were opened."""
    books = books_of(context, as_of)
    party = known_party(party, books)
    return [dispute for dispute in books.disputes.values() if not party or party in dispute.parties]


def dispute_evidence(context: Context, dispute: str, digest: str) -> EvidenceFile:
    books = books_of(context)
    for file in books.dispute(dispute).evidence:
        if file.digest == digest:
            return EvidenceFile(name=file.name, content=evidence_bytes(books.facts, digest))
    unknown = Message("evidence.unknown", "Dispute {dispute} holds no file with the digest {digest!r}.")
    raise NotFound(unknown.filled(dispute=dispute, digest=digest[:64]))


def _move(context: Context, dispute: str, on: date | None, text: str, move: _Move, seen: int | None = None) -> Dispute:
    text = one_line(text, label("The text"))
    with deciding(context) as (books, writer):
        found = books.dispute(dispute)
        events = move(books, found, _next_step_day(context, found, on), text)
        require_as_seen(context, books.facts, seen, _to_move(found.id))
        writer.append(*events)
    return _after_step(context, dispute) if events else found


def _next_step_day(context: Context, dispute: Dispute, on: date | None) -> date:
    require_within_a_year(on, context.today)
    return step_day(context, on, dispute.steps[-1].on)


def _after_step(context: Context, dispute: str) -> Dispute:
    found = books_of(context).dispute(dispute)
    return replace(found, notices=tuple(step_notices(found, context.today)))


def _to_uphold(context: Context, dispute: str) -> Approved:
    def view(facts: Facts) -> View:
        parts = steps_in_words(Books(facts).dispute(dispute))
        worth = dispute_pricing.dispute_worth(context, dispute, as_of=facts.position)
        for account, _, with_vat in worth.totals():
            part = label("Its worth with VAT to {account}", account=" / ".join(filter(None, account)))
            parts[part] = label("{amount:+,} đ", amount=with_vat)
        return parts | dict.fromkeys(worth.corrections, label("proposed"))

    return Approved(label("dispute {dispute}", dispute=dispute), view, {DisputeStep.KIND, *TABLES})


def _to_move(dispute: str) -> Approved:
    return Approved(
        label("dispute {dispute}", dispute=dispute),
        lambda facts: steps_in_words(Books(facts).dispute(dispute)),
        [DisputeStep.KIND],
    )


def _same_dispute(books: Books, opened: DisputeOpened, changes: Sequence[Change]) -> Dispute | None:
    alike = open_alike(books, opened)
    return next((dispute for dispute in alike if _proposes(books.facts, dispute, changes)), None)


def _proposes(facts: Facts, dispute: Dispute, changes: Sequence[Change]) -> bool:
    return [entry.fact for entry in proposal_of(facts, dispute).entries] == [change.event for change in changes]


def _accepted(books: Books, dispute: Dispute, outcome: str, corrections: Batch | None) -> Batch:
    if corrections is not None:
        return corrections
    if outcome == "partly_upheld" and dispute.proposal:
        which = Message(
            "dispute.which_part",
            "To uphold part of dispute {dispute}, give the corrections that were accepted. ({option})",
        )
        raise Refusal(which.filled(dispute=dispute.id, option=Option("accept")))
    if outcome != "upheld":
        return Batch()
    if against := overtaking(books.facts, dispute):
        overtaken = Message(
            "dispute.overtaken",
            "Nothing was recorded: the record has been corrected since the proposal in dispute {dispute} was made. "
            "Give the corrections that are accepted ({option}), or have {claimant} propose again.",
        )
        raise IllegalMove(
            overtaken.filled(dispute=dispute.id, option=Option("accept"), claimant=dispute.opened.by), against
        )
    return proposal_of(books.facts, dispute)

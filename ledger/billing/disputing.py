"""Disputes, from opening to appeal. `by` names the party that takes a step, and is checked when it is given."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date

from domain.billing.dispute_steps import CorrectionsProposed, DisputeOpened, DisputeStep, EvidenceFile
from domain.billing.disputes import Dispute
from domain.errors import NotFound
from domain.event import Event
from domain.facts.fact import Batch, Fact
from domain.facts.values import one_line
from domain.invoices import InvoiceIssued
from domain.market_time import Span
from domain.messages import Action, Message, label
from domain.procedure.dates import require_within_a_year
from ledger.billing.dispute_files import attached, evidence_bytes, proposal_of, proposed
from ledger.billing.dispute_pricing import overtaking
from ledger.billing.procedure import books_of, deciding, known_party, step_day
from ledger.context import AsOf, Context
from ledger.recording.approval import Approved, require_as_seen
from ledger.recording.what_if import admit
from projections.admission import Change
from projections.billing.books import Books
from projections.billing.claims import Claim, open_alike, opening, operator_of, require_room
from projections.billing.dispute_notices import step_notices, steps_in_words
from projections.facts.in_force import Facts
from projections.facts.registry import Registry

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
            writer.append(*proposed(dispute.propose(day, by, len(changes)), changes))
    if earlier:
        notice = Message(
            "dispute.repeated",
            "The same dispute is open already, as {dispute}. It was not opened again.",
            dispute=earlier.id,
        )
        return replace(books_of(context).dispute(earlier.id), notices=(notice,))
    return after_step(context, dispute.id)


def accept_dispute(
    context: Context, dispute: str, on: date | None = None, by: str = "", note: str = "", seen: int | None = None
) -> Dispute:
    """The other party lets a time-barred dispute go on."""
    return _move(context, dispute, on, note, lambda _, found, day, text: [found.accept(day, by, text)], seen)


def answer_dispute(
    context: Context, dispute: str, answer: str, on: date | None = None, by: str = "", seen: int | None = None
) -> Dispute:
    """Either party, as often as it likes. The very same answer, sent twice running, is recorded once."""

    def answered(_: Books, found: Dispute, day: date, text: str) -> Sequence[Event]:
        step = found.answer(day, by, text)
        return [] if step == found.steps[-1] else [step]

    return _move(context, dispute, on, answer, answered, seen)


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
    """Replaces that party's version. The one that stands, sent again, changes nothing and outdates no answer."""

    def propose(books: Books, found: Dispute, day: date, _: str) -> Sequence[Event]:
        changes = admit(context, books.facts, proposal).changes
        step = found.propose(day, by, len(changes))
        earlier = next((version for version in found.versions if version.by == step.by), None)
        is_repeated = earlier and _proposes(books.facts, earlier, changes) and not found.is_under_appeal
        return [] if is_repeated and not overtaking(books.facts, found, earlier) else proposed(step, changes)

    return _move(context, dispute, on, "", propose)


def dispute(context: Context, dispute: str, as_of: AsOf = None) -> Dispute:
    return books_of(context, as_of).dispute(dispute)


def disputes(context: Context, party: str | None = None, as_of: AsOf = None) -> list[Dispute]:
    """Those that a party raised or must answer, or all, in the order in which they were opened."""
    books = books_of(context, as_of)
    party = known_party(party, books)
    return [dispute for dispute in books.disputes.values() if not party or party in dispute.parties]


def disputes_about(context: Context, month: Span, as_of: AsOf = None) -> list[Dispute]:
    """It reads no other month's, so a bundle can answer it."""
    books = books_of(context, as_of)
    steps = books.facts.reader.ending_in(DisputeStep.KIND, month)
    return [books.dispute(name) for name in dict.fromkeys(step.event.key() for step in steps)]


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
        found = for_a_step(books, dispute)
        events = move(books, found, next_step_day(context, found, on), text)
        require_as_seen(context, books.facts, seen, to_move(found.id))
        writer.append(*events)
    return after_step(context, dispute) if events else found


def for_a_step(books: Books, dispute: str) -> Dispute:
    return replace(books.dispute(dispute), operator=operator_of(Registry(books.facts)))


def next_step_day(context: Context, dispute: Dispute, on: date | None) -> date:
    require_within_a_year(on, context.today)
    return step_day(context, on, dispute.steps[-1].on)


def after_step(context: Context, dispute: str) -> Dispute:
    found = books_of(context).dispute(dispute)
    return replace(found, notices=tuple(step_notices(found, context.today)))


def to_move(dispute: str) -> Approved:
    return Approved(
        label("dispute {dispute}", dispute=dispute),
        lambda facts: steps_in_words(Books(facts).dispute(dispute)),
        [DisputeStep.KIND],
    )


def _same_dispute(books: Books, opened: DisputeOpened, changes: Sequence[Change]) -> Dispute | None:
    alike = open_alike(books, opened)
    return next((dispute for dispute in alike if _proposes(books.facts, dispute.proposal, changes)), None)


def _proposes(facts: Facts, version: CorrectionsProposed | None, changes: Sequence[Change]) -> bool:
    return [entry.fact for entry in proposal_of(facts, version).entries] == [change.event for change in changes]

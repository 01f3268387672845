"""Reads what statements and invoices say, and records the steps of a statement's life."""

from collections.abc import Collection
from datetime import date
from typing import TypeVar

from domain.catalogue import TABLES
from domain.errors import IllegalMove, NotFound, Refusal
from domain.facts.values import one_line
from domain.invoices import MonthIssued
from domain.market_time import Span
from domain.messages import Message, Option, Term, Text, label
from domain.procedure.dates import require_within_a_year
from domain.statements import (
    SIGNED_PURPOSE,
    SigningKeyRegistered,
    Stage,
    StatementAccepted,
    StatementLife,
    StatementObjectedTo,
    StatementPublished,
    StatementStep,
)
from ledger.access.signing import Signed, is_signed, sign
from ledger.context import AsOf, Context
from ledger.issuing import invoicing
from ledger.recording.approval import Approved, View, require_as_seen
from ledger.store import Head
from projections.billing.issue_preview import IssuePreview, issue_preview
from projections.facts.in_force import Facts
from projections.statements.approval import edition_in_words, to_publish
from projections.statements.approval import passed_over as passed_over_in
from projections.statements.confirmed_events import ConfirmedEvents
from projections.statements.confirmed_events import confirmed_events as find_confirmed_events
from projections.statements.digests import figures_digests
from projections.statements.invoice_papers import InvoicePapers
from projections.statements.invoice_papers import invoice_papers as gather_invoice_papers
from projections.statements.invoice_schedule import RateGroup
from projections.statements.invoice_schedule import invoice_schedule as work_out_invoice_schedule
from projections.statements.life_cycles import answering, day_or_month, participant_of, published_lives
from projections.statements.life_cycles import statement_life as life_of
from projections.statements.statement import Statement, statement_as_published
from projections.statements.statement import statement as work_out_statement

A = TypeVar("A", bound=StatementAccepted)


def statement(
    context: Context, span: str | Span, party: str, as_of: AsOf = None, engine: int | None = None
) -> Statement:
    """The figures of a plant or a participant, whether or not they have been published.

    With no `engine`, figures that stand as they were published are worked under the version that published them.
    """
    facts = context.facts(as_of, engine)
    work = statement_as_published if engine is None else work_out_statement
    return work(facts, context.facts, context.source.head(facts.position).hash, Span.parse(span), party)


def confirmed_events(
    context: Context, span: str | Span, party: str, as_of: AsOf = None, engine: int | None = None
) -> ConfirmedEvents:
    """The events of a plant, or of each plant of an owner, that count in settlement."""
    facts = context.facts(as_of, engine)
    return find_confirmed_events(facts, context.source.head(facts.position).hash, Span.parse(span), party)


def invoice_papers(context: Context, number: str) -> InvoicePapers:
    """An invoice with its parties and earlier invoices, as they stood when it was issued."""
    invoice = invoicing.invoice(context, number)
    return gather_invoice_papers(context.facts(invoice.position), invoice)


def preview_issue(context: Context, month: str | Span, as_of: AsOf = None) -> IssuePreview:
    """What issuing the month would invoice, and what a check says of its readings. It records nothing."""
    return issue_preview(context.facts(as_of), Span.parse_month(month))


def invoice_schedule(context: Context, number: str) -> list[RateGroup]:
    """An invoice's quantities and amounts by day, replayed at its own position and engine version."""
    return work_out_invoice_schedule(invoice_papers(context, number), context.facts)


def statement_life(context: Context, span: str | Span, party: str, as_of: AsOf = None) -> StatementLife:
    facts = context.facts(as_of)
    span = day_or_month(span)
    return life_of(facts, span, participant_of(facts, party, span))


def statement_lives(
    context: Context, within: str | Span, party: str | None = None, as_of: AsOf = None
) -> list[StatementLife]:
    """The published statements that end within these days."""
    facts = context.facts(as_of)
    within = Span.parse(within)
    participant = participant_of(facts, party, within) if party else None
    return [life for life in published_lives(facts, within) if participant in (None, life.participant)]


def publish_statements(
    context: Context,
    span: str | Span,
    on: date | None = None,
    parties: Collection[str] = (),
    final: bool = False,
    seen: int | None = None,
) -> list[StatementPublished]:
    """For these parties, or for everyone. One whose figures are out already is passed over. All or nothing."""
    span = day_or_month(span)
    stage: Stage = "final" if final else "preliminary"
    require_within_a_year(on, context.today)
    with context.writing() as writer:
        facts = context.facts(writer.base.position)
        require_as_seen(context, facts, seen, _to_publish(span, parties))
        digests = _chosen(facts, span, parties)
        lives = [life_of(facts, span, participant) for participant in digests]
        due = [life for life in lives if not life.has_published(stage, digests[life.participant])]
        if not due:
            raise IllegalMove(
                Message(
                    "statement.all_published",
                    "The {stage} statements for {span} are out already, and no figure has changed.",
                    stage=Term(stage),
                    span=span,
                )
            )
        for life in due if final else ():
            life.require_answer_time_over(on or context.today, context.time_on(on or context.today))
        published = _published(due, digests, stage, on or context.today, writer.base)
        writer.append(*published)
    return published


def passed_over(context: Context, published: Collection[StatementPublished]) -> list[Text]:
    """Notices of the objections, and the unseen figures, in statements that were just made final."""
    finals = [step for step in published if step.stage == "final"]
    if not finals:
        return []
    before = context.facts(finals[0].position)
    notices: list[Text] = []
    for step in finals:
        notices += passed_over_in(life_of(before, step.market_days(), step.participant), step.figures_digest)
    return notices


def accept_statement(
    context: Context,
    span: str | Span,
    by: str,
    on: date | None = None,
    signature: str = "",
    *,
    private_key: bytes | None = None,
    passphrase: str = "",
    seen: int | None = None,
) -> StatementAccepted:
    """Accepts the figures last published. Give a `signature` made elsewhere, or the key to sign with here."""
    span = day_or_month(span)
    on = on or context.today
    require_within_a_year(on, context.today)
    with context.writing() as writer:
        facts = context.facts(writer.base.position)
        life = answering(facts, span, by)
        require_as_seen(context, facts, seen, _to_answer(life))
        signing = bool(signature) or private_key is not None
        accepted = life.accept(on, _published_digest(context, life, on), signing)
        if private_key is not None:
            signature = sign(private_key, SIGNED_PURPOSE, accepted.signed_text(), passphrase).signature
        if signing:
            accepted = with_signature(facts, accepted, signature)
        writer.append(accepted)
    return accepted


def object_to_statement(
    context: Context, span: str | Span, by: str, reason: str, on: date | None = None, seen: int | None = None
) -> StatementObjectedTo:
    """Reports an error in a preliminary statement."""
    span = day_or_month(span)
    reason = one_line(reason, label("The reason"))
    require_within_a_year(on, context.today)
    with context.writing(reason) as writer:
        facts = context.facts(writer.base.position)
        life = answering(facts, span, by)
        require_as_seen(context, facts, seen, _to_answer(life))
        objection = life.object_to(on or context.today, reason)
        writer.append(objection)
    return objection


def _published_digest(context: Context, life: StatementLife, on: date) -> str:
    edition = life.to_answer(on)
    if edition.figures_digest:
        return edition.figures_digest
    as_published = context.facts(edition.position, edition.engine_version)
    return _chosen(as_published, life.span, [life.participant])[life.participant]


def _to_answer(life: StatementLife) -> Approved:
    def view(facts: Facts) -> View:
        return {
            Message("approval.the_statement", "The statement"): edition_in_words(
                life_of(facts, life.span, life.participant)
            )
        }

    return Approved(
        Message("approval.statement", "the statement of {party} for {span}", party=life.participant, span=life.span),
        view,
        (StatementStep.KIND, MonthIssued.KIND),
    )


def _to_publish(span: Span, parties: Collection[str]) -> Approved:
    def view(facts: Facts) -> View:
        parts: dict[Text, Text] = {}
        for participant, digest in _chosen(facts, span, parties).items():
            parts |= to_publish(life_of(facts, span, participant), digest)
        return parts

    return Approved(
        Message("approval.publication", "what would be published for {span}", span=span),
        view,
        {*TABLES, StatementStep.KIND, MonthIssued.KIND},
    )


def _chosen(facts: Facts, span: Span, parties: Collection[str]) -> dict[str, str]:
    """The digest of each chosen participant's figures."""
    wanted = sorted({participant_of(facts, party, span) for party in parties})
    digests = figures_digests(facts, span)
    if idle := [participant for participant in wanted if participant not in digests]:
        raise NotFound(
            Message(
                "statement.idle_party",
                "There is no statement for {span} of a party with no plant, meter or contract then.",
                span=span,
            ),
            idle,
        )
    return {participant: digests[participant] for participant in wanted or digests}


def _published(
    lives: list[StatementLife], digests: dict[str, str], stage: Stage, on: date, head: Head
) -> list[StatementPublished]:
    published = []
    refused = []
    for life in lives:
        try:
            published.append(life.publish(stage, on, digests[life.participant], head))
        except IllegalMove as illegal:
            refused.append(illegal.message)
    if len(refused) == len(lives) == 1:
        raise IllegalMove(refused[0])
    if refused:
        raise IllegalMove(
            Message(
                "statement.some_refused",
                "Nothing was published. Publish for the others alone with {parties}.",
                parties=Option("for"),
            ),
            refused,
        )
    return published


def with_signature(facts: Facts, accepted: A, signature: str) -> A:
    who = accepted.participant
    on = accepted.on
    keys = [key for key in facts.records(SigningKeyRegistered) if key.participant == who and key.valid_from <= on]
    if not keys:
        raise Refusal(
            Message(
                "statement.no_key",
                "{party} has no public key in force on {on}. Import it in the table signing_keys.",
                party=who,
                on=on,
            )
        )
    signed = Signed(max(keys, key=lambda key: key.valid_from).public_key, signature.strip().lower())
    if not is_signed(signed, SIGNED_PURPOSE, accepted.signed_text()):
        raise Refusal(
            Message(
                "statement.wrong_signature",
                "The signature is not that of {party}'s key in force on {on}, over these figures and this date.",
                party=who,
                on=on,
            )
        )
    return accepted.model_copy(update=signed._asdict())

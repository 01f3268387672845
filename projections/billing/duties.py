"""What is due from whom on a day. A duty that has been met is no longer listed."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date

from domain.billing.confirmation_steps import ReviewStep
from domain.billing.confirmations import Confirmation, day_d
from domain.billing.interest import months_after
from domain.billing.working_days import WorkingDays
from domain.errors import MissingFacts
from domain.facts.metering import MeterRead
from domain.invoices import InvoiceIssued, MonthIssued
from domain.market_time import ALWAYS, Span
from domain.procedure.deadlines import ACCEPT_STATEMENT, CONFIRM_EVENTS, FINAL_STATEMENT, MONTHLY_STATEMENT
from domain.procedure.timetable import as_set_by
from projections.billing.books import Books
from projections.billing.claims import operator_of
from projections.billing.confirmations import EventRegister
from projections.dependencies.months import MonthToAdjust
from projections.facts.registry import Registry
from projections.invoices import issued
from projections.statements.lives import statement_lives

DAYS_OF_READINGS = 400  # how far back a month that was never issued is looked for


@dataclass(frozen=True)
class Duty:
    due_on: date
    due_at: str  # the hour, where the rules give one
    party: str
    counterparty: str
    kind: str  # such as pay, answer, confirm_event or issue
    about: str  # an invoice, dispute, event or span
    text: str
    amount: int | None = None
    working_days_late: int = 0
    overdue: bool = False


def payments_due(books: Books, invoices: list[InvoiceIssued], on: date) -> Iterator[Duty]:
    for invoice in invoices:
        try:
            balance = books.balance(invoice, on)
            owed, text = balance.total - balance.withheld, "Pay the invoice"
            amount: int | None = abs(owed)
        except MissingFacts:
            owed, amount, text = invoice.total, None, "Pay the invoice; its interest needs the parameter deposit_rate"
        if owed:
            payer, payee = (invoice.buyer, invoice.seller) if owed > 0 else (invoice.seller, invoice.buyer)
            yield Duty(invoice.due_on, "", payer, payee, "pay", invoice.number, text, amount)


def dispute_duties(books: Books, on: date) -> Iterator[Duty]:
    for dispute in (found.as_on(on) for found in books.disputes.values() if found.opened.on <= on):
        claimant, other = dispute.parties
        if dispute.status == "open":
            yield Duty(dispute.answer_by, "", other, claimant, "answer", dispute.id, "Answer the dispute")
        if dispute.status in ("open", "answered"):
            text = "Agree, extend the talks, or after this day escalate"
            yield Duty(dispute.talks_until, "", claimant, other, "talk", dispute.id, text)


def event_duties(books: Books, register: EventRegister, on: date) -> Iterator[Duty]:
    """Once its deadline passes, an event has a default outcome and nothing more is due."""
    operator = operator_of(register.registry)
    for confirmation in register.confirmations(ALWAYS):
        if (event := confirmation.latest) and (last := confirmation.deadline) and event.start.date() <= on <= last:
            yield _event_duty(confirmation, last, register.party_of(event), operator)
    for stream in books.facts.histories(ReviewStep).values():
        review = register.review(stream[0].event.plant, Span.parse(stream[0].event.month))
        if review.deadline and review.steps[0].on <= on and not review.closed:
            owner = register.registry.plants.nearest(review.plant, review.month.last).owner
            text = f"Finish the monthly review of {review.plant}'s events"
            yield Duty(review.deadline, "", operator, owner, "review_events", str(review.month), text)


def _event_duty(confirmation: Confirmation, last: date, party: str, operator: str) -> Duty:
    assert confirmation.latest
    name = confirmation.event
    if confirmation.status == "declared":
        due_on = CONFIRM_EVENTS.for_day(day_d(confirmation.latest))
        text = f"Confirm or determine the event; the declaration stays open until {last}"
        return Duty(due_on, CONFIRM_EVENTS.hour, operator, party, "confirm_event", name, text)
    if confirmation.status == "determined":
        return Duty(last, "", party, operator, "contest_event", name, "Contest the operator's version, or it stands")
    return Duty(last, "", operator, party, "agree_event", name, "Agree the contested event")


def statement_duties(books: Books, registry: Registry, on: date) -> Iterator[Duty]:
    """A day's statement is followed from when it is first published until it is final."""
    operator = operator_of(registry)
    for (span, party), life in statement_lives(books.facts, ALWAYS).items():
        sent, final = life.first_on("preliminary"), life.first_on("final")
        if len(span) == 1 and sent and sent <= on and not (final and final <= on):
            rulebook = registry.rulebook(span.first).name
            steps = [("finalise_statement", as_set_by(rulebook, FINAL_STATEMENT), operator, party)]
            if not any(answer.on <= on for answer in life.answers):
                steps.append(("answer_statement", as_set_by(rulebook, ACCEPT_STATEMENT), party, operator))
            for kind, step, *parties in steps:
                yield Duty(step.for_day(span.first), step.hour, parties[0], parties[1], kind, str(span), step.text)


def months_to_issue(books: Books, register: EventRegister, calendar: WorkingDays, on: date) -> Iterator[Duty]:
    """Each month that has ended, has meter readings and has no statement."""
    reader, first = books.facts.reader, on.replace(day=1)
    meters = register.registry.meters.by_id
    days = {day for meter in meters for day in reader.days_before(MeterRead.KIND, meter, first, DAYS_OF_READINGS)}
    done = {found.market_days() for found in issued(books.facts, MonthIssued, ALWAYS) if found.issued_on <= on}
    for month in {Span.month_of(day) for day in days} - done:
        step = as_set_by(register.registry.rulebook(month.last).name, MONTHLY_STATEMENT)
        operator = operator_of(register.registry)
        yield Duty(step.for_month(month, calendar), "", operator, "", "issue", str(month), step.text)


def adjustments_due(months: Iterable[MonthToAdjust], operator: str, party: str | None) -> Iterator[Duty]:
    """A month after its last issue (C45 Art. 106(1)). A party is told only of a month in which its accounts change."""
    for found in months:
        accounts = [change.account for change in (*found.lines, *found.vat)]
        if party and party != operator and not any(party in (each.seller, each.buyer) for each in accounts):
            continue
        text = "Supply the missing facts, and issue the month again" if found.obstacle else "Issue the month again"
        due_on = months_after(found.statement.issued_on, 1)
        yield Duty(due_on, "", operator, "", "adjust", str(found.month), text)

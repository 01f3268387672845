"""What is due from whom on a day. A duty that has been met is no longer listed."""

from collections.abc import Iterable, Iterator
from datetime import date

from domain.billing.confirmation_steps import ReviewStep
from domain.errors import MissingFacts
from domain.facts.metering import MeterRead
from domain.invoices import InvoiceIssued, MonthIssued
from domain.market_time import ALWAYS, Span
from domain.messages import label
from domain.procedure.articles import CIRCULAR_45, MODEL_CONTRACT, cite
from domain.procedure.dates import months_after
from domain.procedure.deadlines import MONTHLY_STATEMENT
from domain.procedure.life_cycle import Duty as Duty
from domain.procedure.timetable import article_of, as_set_by
from domain.procedure.working_days import WorkingDays
from projections.billing.books import Books
from projections.billing.claims import operator_of
from projections.billing.confirmations import EventRegister
from projections.dependencies.months import MonthToAdjust
from projections.facts.registry import Registry
from projections.invoices import issued
from projections.statements.life_cycles import statement_lives

DAYS_OF_READINGS = 400  # how far back a month that was never issued is looked for


_PAY = label("Pay the invoice")
_PAY_UNKNOWN_INTEREST = label("Pay the invoice; its interest needs the parameter deposit_rate")
_ISSUE_AGAIN = label("Issue the month again")
_MEND_AND_ISSUE_AGAIN = label("Supply the missing facts, and issue the month again")


def payments_due(books: Books, invoices: list[InvoiceIssued], on: date) -> Iterator[Duty]:
    article = cite(MODEL_CONTRACT, 8)
    for invoice in invoices:
        try:
            owed = books.balance(invoice, on).payable
            amount: int | None = abs(owed)
        except MissingFacts:
            owed = invoice.total
            amount = None
        if owed:
            payer, payee = (invoice.buyer, invoice.seller) if owed > 0 else (invoice.seller, invoice.buyer)
            text = _PAY if amount else _PAY_UNKNOWN_INTEREST
            yield Duty(invoice.due_on, "", payer, payee, "pay", invoice.number, text, amount, article=article)


def dispute_duties(books: Books, on: date) -> Iterator[Duty]:
    for dispute in books.disputes.values():
        if dispute.opened.on <= on:
            sides = {"claimant": dispute.opened.by, "respondent": dispute.opened.against}
            yield from dispute.as_on(on).duties(dispute.id, sides)


def event_duties(books: Books, register: EventRegister, on: date) -> Iterator[Duty]:
    """Once its deadline passes, an event has a default outcome and nothing more is due."""
    operator = operator_of(register.registry)
    for confirmation in register.confirmations(ALWAYS):
        event = confirmation.latest
        last_day = confirmation.deadline
        if event and last_day and event.start.date() <= on <= last_day:
            yield from confirmation.duties(event.event, {"operator": operator, "generator": register.party_of(event)})
    for stream in books.facts.histories(ReviewStep).values():
        opened = stream[0].event
        if opened.on <= on:
            review = register.review(opened.plant, Span.parse(opened.month))
            owner = register.registry.plants.nearest(review.plant, review.month.last).owner
            yield from review.duties(opened.month, {"operator": operator, "generator": owner})


def statement_duties(books: Books, registry: Registry, on: date) -> Iterator[Duty]:
    """A day's statement is followed from when it is first published until it is final."""
    operator = operator_of(registry)
    for (span, party), life in statement_lives(books.facts, ALWAYS).items():
        if len(span) == 1:
            then = life.as_on(on, registry.rulebook(span.first).name)
            yield from then.duties(str(span), {"operator": operator, "participant": party})


def months_to_issue(books: Books, register: EventRegister, calendar: WorkingDays, on: date) -> Iterator[Duty]:
    """Each month that has ended, has meter readings and has no statement."""
    registry = register.registry
    reader = books.facts.reader
    read_months = {
        Span.month_of(day)
        for meter in registry.meters.by_id
        for day in reader.days_before(MeterRead.KIND, meter, on.replace(day=1), DAYS_OF_READINGS)
    }
    done = {found.market_days() for found in issued(books.facts, MonthIssued, ALWAYS) if found.issued_on <= on}
    for month in read_months - done:
        rulebook = registry.rulebook(month.last).name
        step = as_set_by(rulebook, MONTHLY_STATEMENT)
        due_on = step.for_month(month, calendar)
        article = article_of(rulebook, step)
        yield Duty(due_on, "", operator_of(registry), "", "issue", str(month), step.text, article=article)


def adjustments_due(months: Iterable[MonthToAdjust], operator: str, party: str | None) -> Iterator[Duty]:
    """A month after its last issue. A party is told only of a month in which its accounts change."""
    for found in months:
        accounts = [line.account for line in found.lines] + [vat.account for vat in found.vat]
        if party and party != operator and not any(party in (each.seller, each.buyer) for each in accounts):
            continue
        text = _MEND_AND_ISSUE_AGAIN if found.obstacle else _ISSUE_AGAIN
        due_on = months_after(found.statement.issued_on, 1)
        yield Duty(due_on, "", operator, "", "adjust", str(found.month), text, article=cite(CIRCULAR_45, "106(1)"))

"""The month's deadlines that were missed: steps taken late, and duties that are still overdue."""

from collections import Counter
from collections.abc import Iterator

from domain.billing.confirmation_steps import ConfirmationStep
from domain.billing.dispute_steps import DisputeAnswered, DisputeStep
from domain.billing.payments import PaymentMade, PaymentReversed
from domain.invoices import InvoiceIssued
from domain.messages import Message, joined, label, some_of
from domain.procedure.deadlines import FINAL_STATEMENT, MONTHLY_STATEMENT
from domain.procedure.life_cycle import Duty
from domain.statements import StatementPublished
from ledger.auditing.story.month import Look, Month
from ledger.billing import calendar
from projections.billing.books import Books

_LATE = label("{step}: done on {day}, and due by {due}.")


def missed_deadlines(month: Month) -> list[Look]:
    found: list[Look] = []
    with month.noting(label("steps that were taken late")):
        found += [*_late_statements(month), *_late_steps(month), *_late_payments(month)]
    with month.noting(label("duties that are still overdue")):
        found += _overdue(month)
    return found


def _look(what: Message, at_stake: int | None = None, position: int | None = None) -> Look:
    return Look(("missed_deadline",), what, at_stake, position)


def _late_statements(month: Month) -> Iterator[Look]:
    deadlines = calendar.timetable(month.context, month.span, month.position)
    due = {(deadline.step, deadline.about): deadline.on for deadline in deadlines}
    for first in month.issues[:1]:
        if first.event.issued_on > (due_on := due[MONTHLY_STATEMENT.name, str(month.span)]):
            invoices = (each.event for each in month.of_type(InvoiceIssued))
            total = sum(abs(invoice.net) for invoice in invoices if invoice.number in first.event.invoices)
            what = _LATE.filled(step=MONTHLY_STATEMENT.text, day=first.event.issued_on, due=due_on)
            yield _look(what, total, first.position)
    finals = (each.event for each in month.of_type(StatementPublished))
    late_days = {
        final.market_days().first
        for final in finals
        if (final.stage, final.revision) == ("final", 1)
        and final.on > due.get((FINAL_STATEMENT.name, final.span), final.on)
    }
    if late_days:
        yield _look(label("{step}: done late for {days}.", step=FINAL_STATEMENT.text, days=some_of(sorted(late_days))))


def _late_steps(month: Month) -> Iterator[Look]:
    for invoice in month.of_type(InvoiceIssued):
        if invoice.event.late:
            what = label("Adjustment {number} came over a month after its invoice.", number=invoice.event.number)
            yield _look(what, abs(invoice.event.net), invoice.position)
    for step in month.of_type(ConfirmationStep):
        if step.event.late:
            what = label("A step on event {event} was taken late, on {day}.", event=step.event.event, day=step.event.on)
            yield _look(what, position=step.position)
    for answer in month.of_type(DisputeAnswered):
        dispute = Books(month.facts).dispute(answer.event.key())
        step_taken = next(taken for taken in dispute.taken(DisputeAnswered) if taken == answer.event)
        if dispute.is_late(step_taken):
            step_name = label("Answer to dispute {dispute}", dispute=dispute.id)
            what = _LATE.filled(step=step_name, day=answer.event.on, due=dispute.before(step_taken).answer_by)
            yield _look(what, abs(dispute.opened.amount), answer.position)


def _late_payments(month: Month) -> Iterator[Look]:
    due = {each.event.number: each.event.due_on for each in month.of_type(InvoiceIssued)}
    undone = {each.event.payment for each in month.of_type(PaymentReversed)}
    for paid in month.of_type(PaymentMade):
        payment = paid.event
        if paid.position not in undone and payment.on > due.get(payment.invoice, payment.on):
            step = label("Payment on {number}", number=payment.invoice)
            what = _LATE.filled(step=step, day=payment.on, due=due[payment.invoice])
            yield _look(what, abs(payment.amount), paid.position)


def _overdue(month: Month) -> Iterator[Look]:
    """One line for each kind of duty."""
    about = {str(month.span), *map(str, month.span)}
    about |= {
        each.event.key() for kind in (InvoiceIssued, DisputeStep, ConfirmationStep) for each in month.of_type(kind)
    }
    kinds: dict[Message, list[Duty]] = {}
    for duty in calendar.duties(month.context, as_of=month.position):
        if duty.overdue and duty.about in about:
            kinds.setdefault(duty.text, []).append(duty)
    for text, duties in kinds.items():
        parties = some_of([party for party, _ in Counter(duty.party for duty in duties).most_common()])
        overdue = label("Overdue duties: {count:,}, of {parties}", count=len(duties), parties=parties)
        amounts = [duty.amount for duty in duties if duty.amount is not None]
        yield _look(joined([text, overdue], ". "), sum(amounts) if len(amounts) == len(duties) else None)

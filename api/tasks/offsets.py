"""Changing what is owed with no money: offsets and waivers of interest."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Annotated

from api.layouts.view import Block, Cell, Table
from api.tasks.arguments import Argument, parse_dong
from api.tasks.caller import Caller
from api.tasks.common_arguments import DryRun, InvoiceNumber, Reason, StepDate
from api.tasks.denials import Forbidden
from api.tasks.roles import OPERATOR, PARTIES
from api.tasks.task import task
from domain.billing.payments import InterestWaived, InvoicesSetOff
from domain.errors import Refusal
from domain.messages import Message, Option, label
from ledger.billing import paying
from projections.billing.requests import PaymentRequest

OtherInvoice = Annotated[
    str | None,
    Argument(
        label("The other invoice"),
        label("To set off two invoices on which the same parties owe each other."),
        "OTHER",
        positional=True,
        widget="invoice",
    ),
]
_CLEARED = {
    "payment": label("Paid on {on}"),
    "offset": label("Offset against {other}"),
    "credit_in": label("Credit brought from {other}"),
    "waiver": label("Interest waived on {on}"),
}


@dataclass(frozen=True)
class Offsetting:
    recorded: bool
    set_offs: list[InvoicesSetOff]
    request: PaymentRequest | None = None


@task(
    "offset",
    label("Offset invoices"),
    label("Move earlier adjustments onto a month's invoice, so that one payment clears it; or set off two invoices."),
    "money",
    OPERATOR,
    records=True,
)
def offset(
    caller: Caller, number: InvoiceNumber, other: OtherInvoice = None, date: StepDate = None, dry_run: DryRun = False
) -> Offsetting:
    if other:
        return Offsetting(not dry_run, [paying.set_off(caller.context, number, other, date, dry_run)])
    if date:
        dated = Message("offset.dated", "Adjustments are offset on their new invoice's date. Leave out {option}.")
        raise Refusal(dated.filled(option=Option("date")))
    request = paying.payment_request(caller.context, number) if dry_run else paying.offset(caller.context, number)
    return Offsetting(not dry_run, list(request.set_offs), request)


@dataclass(frozen=True)
class Carried:
    adjustment: str
    principal: int
    interest: int


@dataclass(frozen=True)
class Offsets:
    recorded: bool
    set_offs: list[InvoicesSetOff]
    carried: list[Carried]
    total: int | None  # that the payment request still asks for
    due_on: date | None


@offset.sends
def send_offsets(done: Offsetting) -> Offsets:
    if (request := done.request) is None:
        return Offsets(done.recorded, done.set_offs, [], None, None)
    carried = [Carried(each.adjustment.number, each.principal, each.interest) for each in request.offsets]
    return Offsets(done.recorded, done.set_offs, carried, request.total, request.invoice.due_on)


@offset.shows
def show_offsets(done: Offsetting) -> Iterator[Block]:
    if done.recorded:
        words = Message("offset.set_off", "{amount:,} đ of {other} is set against {number}, on {on}.")
    else:
        words = Message("offset.would_set_off", "{amount:,} đ of {other} would be set against {number}, on {on}.")
    for step in done.set_offs:
        yield words.filled(amount=abs(step.amount), other=step.other, number=step.invoice, on=step.on)
    if request := done.request:
        columns = [label("Invoice"), label("Month"), label("With VAT (đồng)"), label("Interest"), label("Offset")]
        yield Table(columns, _rows(request))
        total = Message("offset.total", "The request comes to {total:,} đ, due {due_on}.")
        yield total.filled(total=request.total, due_on=request.invoice.due_on)


def _rows(request: PaymentRequest) -> list[list[Cell]]:
    invoice = request.invoice
    rows: list[list[Cell]] = [[invoice.number, invoice.market_days(), invoice.total, 0, ""]]
    for each in request.offsets:
        recorded = label("yes") if each.recorded else label("not yet")
        rows.append([each.adjustment.number, each.adjustment.market_days(), each.principal, each.interest, recorded])
    if request.late_interest:
        rows.append([label("Late interest"), "", 0, request.late_interest, ""])
    for paid in request.payments:
        rows.append([_CLEARED[paid.kind].filled(on=paid.on, other=paid.reference), "", -paid.amount, 0, ""])
    return rows


@task(
    "waive",
    label("Waive interest"),
    label("Give up interest on an invoice: all that has accrued, unless an amount is given."),
    "money",
    PARTIES,
    records=True,
)
def waive(
    caller: Caller,
    number: InvoiceNumber,
    reason: Reason,
    amount: Annotated[
        int | None, Argument(label("Amount"), label("In whole đồng."), "AMOUNT", positional=True, parse=parse_dong)
    ] = None,
    date: StepDate = None,
) -> InterestWaived:
    date = caller.dated(date)
    if party := caller.holder.participant:
        balance = paying.balance(caller.context, caller.at().invoice(number).number, date)
        if balance.total and party != (balance.invoice.seller if balance.total > 0 else balance.invoice.buyer):
            raise Forbidden(Message("waiver.not_creditor", "Only the party that is owed interest can waive it."))
    return paying.waive(caller.context, number, reason, amount, date)


@waive.shows
def show_waiver(waiver: InterestWaived) -> Iterator[Block]:
    waived = Message("waiver.recorded", "Waived {amount:,} đ of interest on {number}, as of {on}.")
    yield waived.filled(amount=abs(waiver.amount), number=waiver.invoice, on=waiver.on)

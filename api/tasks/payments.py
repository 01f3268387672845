"""Paying invoices, and what is owed on them."""

import datetime as dt
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Annotated, Any, Self

from pydantic import BaseModel, Field

from api.layouts.view import Block, Cell, Link, Notices, Table
from api.tasks.arguments import Argument
from api.tasks.caller import Caller, Viewpoint
from api.tasks.common_arguments import Amount, InvoiceNumber, Reason, ReportDate, StepDate
from api.tasks.roles import EVERY_ROLE, OPERATOR
from api.tasks.task import task
from domain.billing.movements import movements_of
from domain.billing.payments import MoneyStep
from domain.errors import MissingFacts
from domain.messages import Message, joined, label
from ledger.billing import paying
from projections.billing.books import Balance

Reference = Annotated[
    str, Argument(label("Reference"), label("The bank's reference. An invoice takes each only once."))
]
Also = Annotated[
    list[str] | None,
    Argument(
        label("Other invoices"),
        label("Another invoice that the same transfer pays. The oldest is paid first."),
        "NUMBER",
    ),
]
Credit = Annotated[
    bool, Argument(label("Keep the excess as credit"), label("What is left over goes to the payer's next invoice."))
]
PaymentNumber = Annotated[
    int,
    Argument(label("Payment"), label("Its number, as the invoice's balance shows it."), "PAYMENT", positional=True),
]


class Recorded(BaseModel):
    position: int = Field(description="The payment is known by it.")
    notices: list[Message] = Field([], description="Why it may be a slip.")
    invoice: str
    owed: Message | None = Field(None, exclude=True)


@task(
    "pay",
    label("Record a payment"),
    label("Record a payment on an invoice. It clears interest first."),
    "money",
    OPERATOR,
    records=True,
    route="POST /invoices/{number:path}/payments",
    status=201,
)
def pay(
    caller: Caller,
    number: InvoiceNumber,
    amount: Amount,
    date: StepDate = None,
    reference: Reference = "",
    also: Also = None,
    credit: Credit = False,
) -> Recorded:
    numbers = list(dict.fromkeys([number, *(also or ())]))
    position = paying.transfer(caller.context, numbers, amount, date, reference, credit)
    notices = paying.payment_notices(caller.context, position)
    try:
        owed = joined(_owed_in_words(paying.balance(caller.context, each, date)) for each in numbers)
    except MissingFacts as missing:
        return Recorded(position=position, invoice=number, notices=[*notices, missing.message, *missing.details])
    return Recorded(position=position, invoice=number, notices=notices, owed=owed)


@pay.shows
def show_payment(paid: Recorded) -> Iterator[Block]:
    yield Message("payment.recorded", "Recorded payment {position} on {invoice}.", **dict(paid))
    yield Notices(paid.notices)
    if paid.owed:
        yield paid.owed


@task(
    "reverse",
    label("Reverse a payment"),
    label("Undo a payment, an offset or a waiver that was recorded by mistake. Both stay in the ledger."),
    "money",
    OPERATOR,
    records=True,
    route="POST /payments/{position}/reversal",
)
def reverse_payment(caller: Caller, position: PaymentNumber, reason: Reason, date: StepDate = None) -> Recorded:
    reversal = paying.reverse_payment(caller.context, position, reason, date)
    return Recorded(position=reversal.payment, invoice=reversal.invoice)


@reverse_payment.shows
def show_reversal(undone: Recorded) -> Iterator[Block]:
    yield Message("payment.reversed", "Reversed payment {position} on {invoice}.", **dict(undone))


class Movement(BaseModel):
    position: int
    type: str
    date: dt.date
    amount: int

    @classmethod
    def all_of(cls, moved: Mapping[int, MoneyStep]) -> list[Self]:
        return [
            cls(position=at, type=type(step).__name__, date=step.on, amount=step.amount) for at, step in moved.items()
        ]


class Owed(BaseModel):
    """What the buyer owes at the end of a day. It is negative when the seller owes."""

    invoice: str
    date: dt.date
    due_on: dt.date
    principal: int
    interest: int
    withheld: int = Field(description="The part of the principal that is held back under an open dispute.")
    covered: int = Field(description="The part that is never due: an opposite adjustment covers it, or it is a credit.")
    left_over: int = Field(description="Paid beside it as credit, and not yet taken to a later invoice.")
    movements: list[Movement]
    later: list[Movement] = Field(description="Those dated after the day, which do not count yet.")


@task(
    "balance",
    label("An invoice's balance"),
    label("Show what is owed on an invoice on a day, and how its interest was worked."),
    "money",
    EVERY_ROLE,
    route="GET /invoices/{number:path}/balance",
)
def get_balance(viewpoint: Viewpoint, number: InvoiceNumber, date: ReportDate = None) -> Balance:
    return paying.balance(viewpoint.context, viewpoint.invoice(number).number, date, viewpoint.position)


@get_balance.sends
def send_balance(found: Balance) -> Owed:
    moved = {"movements": Movement.all_of(found.movements), "later": Movement.all_of(found.later)}
    about = {"invoice": found.invoice.number, "date": found.on, "due_on": found.invoice.due_on}
    return Owed.model_validate(vars(found) | about | moved)


@get_balance.prints
def print_balance(found: Balance) -> dict[str, int]:
    return {"principal": found.principal, "interest": found.interest}


@get_balance.shows
def show_balance(found: Balance) -> Iterator[Block]:
    invoice = found.invoice
    heading = label("{number}: {total:,} đ, dated {issued_on}, due {due_on}.")
    yield heading.filled(number=invoice.number, total=invoice.total, issued_on=invoice.issued_on, due_on=invoice.due_on)
    if rows := _movement_rows(found):
        yield Table([label("Payment"), label("Date"), label("Amount (đồng)"), label("Particulars")], rows)
    if found.later:
        yield label("Those dated after {day} do not count yet.", day=found.on)
    if found.accruals:
        columns = [
            label("After"),
            label("Up to"),
            label("Days"),
            label("On (đồng)"),
            label("A year"),
            label("Interest"),
        ]
        rows = [
            [each.since, each.until, each.days, each.balance, _percent(each.rate), each.interest]
            for each in found.accruals
        ]
        yield Table(columns, rows)
    yield _owed_in_words(found)
    if found.total:
        yield Link(label("Record a payment"), "pay", {"number": invoice.number})


def _percent(rate: Any) -> Message:
    return joined([Decimal(rate.numerator * 100) / rate.denominator, "%"], "")


def _movement_rows(found: Balance) -> list[list[Cell]]:
    later = (each for position, step in found.later.items() for each in movements_of(position, step))
    own = (each for each in (*found.history, *later) if each.invoice == found.invoice.number and each.kind != "invoice")
    return [[str(each.position or ""), each.on, each.amount, each.described(found.invoice)] for each in own]


def _owed_in_words(found: Balance) -> Message:
    notes = {
        Message("balance.withheld", "{amount:,} đ is withheld under a dispute."): found.withheld,
        Message(
            "balance.covered", "{amount:,} đ of it is not due: it is a credit, or a credit covers it."
        ): found.covered,
        Message("balance.left_over", "A further {amount:,} đ was paid, and awaits the next invoice."): found.left_over,
    }
    return joined([_who_owes(found), *(note.filled(amount=abs(amount)) for note, amount in notes.items() if amount)])


def _who_owes(found: Balance) -> Message:
    invoice = found.invoice
    if found.on < invoice.issued_on:
        return Message("balance.not_issued", "On {day} it had not been issued.", day=found.on)
    if not found.total:
        return Message("balance.cleared", "On {day} nothing is owed on {number}.", day=found.on, number=invoice.number)
    return Message(
        "balance.owed",
        "On {day} {payer} owes {payee} {total:,} đ: {principal:,} and {interest:,} of interest.",
        day=found.on,
        payer=invoice.buyer if found.total > 0 else invoice.seller,
        payee=invoice.seller if found.total > 0 else invoice.buyer,
        total=abs(found.total),
        principal=abs(found.principal),
        interest=abs(found.interest),
    )

"""Paying invoices, and what is owed on them."""

import datetime as dt
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass
from decimal import Decimal
from typing import Annotated, Any, Self

from pydantic import BaseModel, Field

from api.layouts.view import Block, Cell, Link, Notices, Table
from api.tasks.arguments import Argument
from api.tasks.caller import Caller, Viewpoint
from api.tasks.common_arguments import Amount, AnyParty, InvoiceNumber, Reason, ReportDate, StepDate
from api.tasks.roles import EVERY_ROLE, OPERATOR
from api.tasks.task import task
from domain.billing import receivable
from domain.billing.payments import PaymentMade
from domain.errors import MissingFacts
from domain.messages import Message, Text, joined, label, verbatim
from ledger.billing import paying
from projections.billing.ageing import ageing
from projections.billing.books import Balance

Reference = Annotated[
    str, Argument(label("Reference"), label("The bank's reference. An invoice takes each only once."))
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
    caller: Caller, number: InvoiceNumber, amount: Amount, date: StepDate = None, reference: Reference = ""
) -> Recorded:
    position = paying.pay(caller.context, number, amount, date, reference)
    notices = [verbatim(notice) for notice in paying.payment_notices(caller.context, position)]
    try:
        owed = _owed_in_words(paying.balance(caller.context, number, date))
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
    label("Undo a payment that was recorded by mistake. Both stay in the ledger."),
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
    def all_of(cls, moved: Mapping[int, receivable.Movement]) -> list[Self]:
        return [cls(position=at, type=type(m).__name__, date=m.on, amount=m.amount) for at, m in moved.items()]


class Owed(BaseModel):
    """What the buyer owes at the end of a day. It is negative when the seller owes."""

    invoice: str
    date: dt.date
    due_on: dt.date
    principal: int
    interest: int
    withheld: int = Field(description="The part of the principal that is held back under an open dispute.")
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
    if movements := found.movements | found.later:
        rows: list[list[Cell]] = [[str(at), move.on, move.amount, _reference(move)] for at, move in movements.items()]
        yield Table([label("Payment"), label("Date"), label("Amount (đồng)"), label("Reference")], rows)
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


def _reference(movement: receivable.Movement) -> Text:
    if isinstance(movement, PaymentMade):
        return movement.reference
    return label("{adjustment} offset onto {invoice}", adjustment=movement.adjustment, invoice=movement.invoice)


def _owed_in_words(found: Balance) -> Message:
    invoice = found.invoice
    if found.on < invoice.issued_on:
        return Message("balance.not_issued", "On {day} it had not been issued.", day=found.on)
    if not found.total:
        return Message("balance.cleared", "On {day} nothing is owed on {number}.", day=found.on, number=invoice.number)
    owed = Message(
        "balance.owed",
        "On {day} {payer} owes {payee} {total:,} đ: {principal:,} and {interest:,} of interest.",
        day=found.on,
        payer=invoice.buyer if found.total > 0 else invoice.seller,
        payee=invoice.seller if found.total > 0 else invoice.buyer,
        total=abs(found.total),
        principal=abs(found.principal),
        interest=abs(found.interest),
    )
    withheld = Message("balance.withheld", "{amount:,} đ is withheld under a dispute.", amount=abs(found.withheld))
    return joined([owed, withheld]) if found.withheld else owed


@dataclass(frozen=True)
class OpenInvoices:
    party: str | None
    balances: list[Balance]


@task(
    "balances",
    label("What is owed"),
    label("Show what each buyer owes each seller, by days overdue. For one party, list its open invoices too."),
    "money",
    EVERY_ROLE,
)
def list_balances(viewpoint: Viewpoint, party: AnyParty = None, date: ReportDate = None) -> OpenInvoices:
    party = viewpoint.whose(party)
    return OpenInvoices(party, paying.balances(viewpoint.context, party, date, viewpoint.position))


@list_balances.sends
def send_balances(found: OpenInvoices) -> list[Owed]:
    return [send_balance(each) for each in found.balances]


@list_balances.prints
def print_balances(found: OpenInvoices) -> list[dict[str, Any]]:
    return [asdict(row) | {"total": row.total} for row in ageing(found.balances)]


@list_balances.shows
def show_balances(found: OpenInvoices) -> Iterator[Block]:
    if not found.balances:
        yield label("Nothing is owed.")
        return
    if found.party:
        yield from _open_invoices(found.party, found.balances)
    columns: list[Text] = [
        label("Seller"),
        label("Buyer"),
        label("Not due"),
        "1-30",
        "31-60",
        "61-90",
        label("Over 90"),
    ]
    columns += [label("Withheld"), label("Interest"), label("Total")]
    rows: list[list[Cell]] = [
        [row.seller, row.buyer, *row.bands.values(), row.withheld, row.interest, row.total]
        for row in ageing(found.balances)
    ]
    yield Table(columns, rows, label("Owed by the buyer on {day}, in đồng, by days overdue", day=found.balances[0].on))


def _open_invoices(party: str, balances: list[Balance]) -> Iterator[Block]:
    """A plant stands for its seller."""
    to_pay = [each for each in balances if (each.invoice.buyer == party) == (each.total > 0)]
    to_receive = [each for each in balances if (each.invoice.buyer == party) != (each.total > 0)]
    columns = [label("Invoice"), label("Seller"), label("Buyer"), label("Due"), label("Principal"), label("Interest")]
    for title, own in ((label("To pay: {total:,} đ"), to_pay), (label("To receive: {total:,} đ"), to_receive)):
        if own:
            yield Table(columns, [_open_invoice(each) for each in own], title.filled(total=_sum(own)))
    if to_pay and to_receive:
        net = _sum(to_receive) - _sum(to_pay)
        words = label("Net, {party} is owed {net:,} đ.") if net >= 0 else label("Net, {party} owes {net:,} đ.")
        yield words.filled(party=party, net=abs(net))


def _sum(balances: list[Balance]) -> int:
    return sum(abs(each.total) for each in balances)


def _open_invoice(found: Balance) -> list[Cell]:
    invoice = found.invoice
    number = Link(invoice.number, "balance", {"number": invoice.number})
    return [number, invoice.seller, invoice.buyer, invoice.due_on, abs(found.principal), abs(found.interest)]

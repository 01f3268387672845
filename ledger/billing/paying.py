"""Payments, offsets, waivers and balances. An amount is what the buyer owes, so it is negative if the seller does."""

from collections.abc import Sequence
from datetime import date

from domain.billing import reliefs
from domain.billing.dealings import Dealings
from domain.billing.payments import InterestWaived, InvoicesSetOff, MoneyStep, PaymentMade, PaymentReversed
from domain.billing.room import overpays
from domain.billing.transfers import Transfer, payments_for
from domain.errors import IllegalMove, NotFound, Refusal
from domain.facts.values import one_line
from domain.messages import Action, Message, label
from domain.procedure.dates import require_within_a_year
from ledger.billing.procedure import books_of, deciding, known_party, step_day
from ledger.context import AsOf, Context
from projections.billing.ageing import Ageing
from projections.billing.ageing import ageing as by_age
from projections.billing.books import Balance, Books
from projections.billing.payment_notices import payment_notices as doubts_of_payment
from projections.billing.requests import PaymentRequest
from projections.billing.requests import payment_request as request_for

MOST_INVOICES = 500  # that one transfer names


def pay(context: Context, number: str, amount: int, on: date | None = None, reference: str = "") -> int:
    """Records a payment by whichever party owes, and returns its position, by which it is known."""
    return transfer(context, [number], amount, on, reference)


def transfer(
    context: Context,
    numbers: Sequence[str],
    amount: int,
    on: date | None = None,
    reference: str = "",
    credit: bool = False,
) -> int:
    """The same for several invoices, the oldest first. With `credit`, what is left over is the payer's credit."""
    sent = Transfer(numbers, amount, _dated(context, on), one_line(reference, label("The reference")), credit)
    with deciding(context) as (books, writer):
        position = writer.head.position + 1
        writer.append(*payments_for(_shared_dealings(books, numbers), sent, position))
        return position


def payment_notices(context: Context, payment: int) -> list[Message]:
    """Why a payment that was just recorded may be a slip."""
    made = context.source.event(context.position(payment)).event
    if not isinstance(made, PaymentMade):
        raise NotFound(_unknown_payment(payment))
    books = books_of(context, context.source.transaction_end(payment, context.position()))
    return doubts_of_payment(books.dealings(made.seller, made.buyer), payment, context.today)


def reverse_payment(context: Context, payment: int, reason: str, on: date | None = None) -> PaymentReversed:
    """Undoes a payment, an offset or a waiver that was recorded by mistake; of a transfer, every part."""
    on = step_day(context, on)
    reason = one_line(reason, label("The reason"))
    with deciding(context, reason) as (books, writer):
        mistake = context.source.event(payment).event if 0 < payment <= writer.base.position else None
        if not isinstance(mistake, MoneyStep):
            raise NotFound(_unknown_payment(payment))
        reversals = reliefs.reversals(books.dealings(mistake.seller, mistake.buyer), payment, reason, on, context.today)
        writer.append(*reversals)
        return reversals[0]


def waive(
    context: Context, number: str, reason: str, amount: int | None = None, on: date | None = None
) -> InterestWaived:
    """Gives up interest: by default, all that is owed."""
    on = _dated(context, on)
    reason = one_line(reason, label("The reason"))
    with deciding(context) as (books, writer):
        waiver = reliefs.waiver(_shared_dealings(books, [number]), number, amount, on, reason)
        writer.append(waiver)
        return waiver


def balance(context: Context, number: str, on: date | None = None, as_of: AsOf = None) -> Balance:
    books = books_of(context, as_of)
    return books.balance(books.invoice(number), step_day(context, on))


def balances(context: Context, party: str | None = None, on: date | None = None, as_of: AsOf = None) -> list[Balance]:
    """Every invoice on which something is owed: a participant's, a plant's or everyone's."""
    books = books_of(context, as_of)
    return books.balances(books.invoices_of(known_party(party, books)), step_day(context, on))


def ageing(context: Context, party: str | None = None, on: date | None = None, as_of: AsOf = None) -> list[Ageing]:
    return by_age(balances(context, party, on, as_of))


def payment_request(context: Context, number: str, as_of: AsOf = None) -> PaymentRequest:
    """A month's invoice with the earlier adjustments that are offset in it. It records nothing."""
    books = books_of(context, as_of)
    return request_for(books, books.invoice(number))


def offset(context: Context, number: str) -> PaymentRequest:
    """Sets each credit against its own invoice, and moves what is left onto this one, so that one payment clears it."""
    with deciding(context) as (books, writer):
        request = request_for(books, books.invoice(number))
        before = after = books.dealings_of(request.invoice)
        for step in request.to_record:
            after = after.with_step(step)
        if overpays(before, after, number):
            paid = Message(
                "offset.overpaid", "More has been paid on {number} than its request comes to. Pay each by itself."
            )
            raise IllegalMove(paid.filled(number=number))
        writer.append(*request.to_record)
    return payment_request(context, number)


def set_off(context: Context, number: str, other: str, on: date | None = None, dry_run: bool = False) -> InvoicesSetOff:
    """Pays two invoices with each other, as far as the smaller goes."""
    on = _dated(context, on)
    if dry_run:
        return _set_off(books_of(context), number, other, on)
    with deciding(context) as (books, writer):
        step = _set_off(books, number, other, on)
        writer.append(step)
        return step


def _set_off(books: Books, number: str, other: str, on: date) -> InvoicesSetOff:
    dealings = _shared_dealings(books, [number, other])
    are_issued = all(dealings.invoice(each).issued_on <= on for each in (number, other))
    if not are_issued or (step := reliefs.set_off(dealings, number, other, on)) is None:
        nothing = Message(
            "offset.nothing", "On {on} the parties do not owe each other on invoices {number} and {other}."
        )
        raise IllegalMove(nothing.filled(on=on, number=number, other=other))
    return step


def _dated(context: Context, on: date | None) -> date:
    on = step_day(context, on)
    require_within_a_year(on, context.today)
    return on


def _shared_dealings(books: Books, numbers: Sequence[str]) -> Dealings:
    if not 0 < len(numbers) <= MOST_INVOICES:
        raise Refusal(Message("payment.invoice_count", "Name from 1 to {most} invoices.", most=MOST_INVOICES))
    first, *others = map(books.invoice, numbers)
    dealings = books.dealings_of(first)
    for other in others:
        if other.number not in dealings.terms:
            strangers = Message(
                "payment.other_parties", "Invoices {number} and {other} are not between the same parties."
            )
            raise IllegalMove(strangers.filled(number=first.number, other=other.number))
    return dealings


def _unknown_payment(payment: int) -> Message:
    unknown = Message("payment.unknown", "There is no payment {payment}. {balance} lists an invoice's payments.")
    return unknown.filled(payment=payment, balance=Action("balance"))

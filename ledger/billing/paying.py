"""Payments, balances and the journal. Amounts are what the buyer owes, so they are negative when the seller does."""

from collections.abc import Sequence
from datetime import date

from domain.billing.payments import AdjustmentOffset, PaymentMade, PaymentReversed
from domain.errors import IllegalMove, NotFound
from domain.facts.values import one_line
from domain.market_time import Span
from domain.messages import Action, Message, Text, label
from domain.procedure.dates import require_within_a_year
from ledger.billing.procedure import books_of, deciding, known_party, step_day
from ledger.context import AsOf, Context
from projections.billing.ageing import Ageing
from projections.billing.ageing import ageing as by_age
from projections.billing.books import Balance
from projections.billing.journal import Posting
from projections.billing.journal import journal as postings_of
from projections.billing.payment_notices import payment_notices as doubts_of_payment
from projections.billing.requests import PaymentRequest
from projections.billing.requests import payment_request as request_for
from projections.facts.registry import Registry


def pay(context: Context, number: str, amount: int, on: date | None = None, reference: str = "") -> int:
    """Records a payment by whichever party owes, and returns its position, by which it is known."""
    on = step_day(context, on)
    reference = one_line(reference, label("The reference"))
    require_within_a_year(on, context.today)
    with deciding(context) as (books, writer):
        writer.append(books.receivable(books.invoice(number)).pay(amount, on, reference))
        return writer.head.position


def payment_notices(context: Context, payment: int) -> Sequence[Text]:
    """Why a payment that was just recorded may be a slip."""
    books = books_of(context, payment)
    made = context.source.event(payment).event
    if not isinstance(made, PaymentMade):
        raise NotFound(_unknown_payment(payment))
    return doubts_of_payment(books.receivable(books.invoice(made.invoice)), payment, context.today)


def reverse_payment(context: Context, payment: int, reason: str, on: date | None = None) -> PaymentReversed:
    """Undoes a payment or an offset that was recorded by mistake."""
    on = step_day(context, on)
    reason = one_line(reason, label("The reason"))
    with deciding(context, reason) as (books, writer):
        mistake = context.source.event(payment).event if 0 < payment <= writer.base.position else None
        if not isinstance(mistake, PaymentMade | AdjustmentOffset):
            raise NotFound(_unknown_payment(payment))
        reversal = books.receivable(books.invoice(mistake.invoice)).reverse(payment, reason, on, context.today)
        writer.append(reversal)
        return reversal


def _unknown_payment(payment: int) -> Message:
    return Message(
        "payment.unknown",
        "There is no payment {payment}. {balance} lists an invoice's payments.",
        payment=payment,
        balance=Action("balance"),
    )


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
    """Moves the request's adjustments onto its invoice, so that one payment clears them all."""
    with deciding(context) as (books, writer):
        request = request_for(books, books.invoice(number))
        receivable = books.receivable(request.invoice)
        for waiting in request.offsets:
            if not waiting.recorded:
                offset = receivable.offset(waiting.adjustment.number, waiting.total)
                receivable = receivable.with_movement(offset)
                writer.append(offset)
        if writer.head != writer.base and receivable.is_overpaid():
            raise IllegalMove(
                Message(
                    "offset.overpaid",
                    "More has been paid on {number} than its request comes to. Pay each by itself.",
                    number=number,
                )
            )
    return payment_request(context, number)


def journal(context: Context, party: str, span: str | Span, as_of: AsOf = None) -> list[Posting]:
    """A participant's postings that are dated in the span."""
    books = books_of(context, as_of)
    if known_party(party, books) not in Registry(books.facts).participants:
        raise NotFound(
            Message(
                "journal.not_a_participant",
                "A journal is a participant's, and {party!r} is not one. For a plant, name its owner.",
                party=party,
            )
        )
    return postings_of(books, party, Span.parse(span))

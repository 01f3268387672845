"""A transfer of money, shared among the invoices that it names."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from domain.billing.dealings import Dealings
from domain.billing.interest import part_of
from domain.billing.payments import InterestWaived, MoneyStep, PaymentMade
from domain.billing.room import room, step_fields
from domain.errors import IllegalMove, Refusal
from domain.facts.values import MOST_MONEY
from domain.invoices import InvoiceIssued
from domain.messages import Action, Message, Option

_BAD_AMOUNT = Message(
    "payment.bad_amount",
    "A payment is a whole number of đồng, from 1 to 10^15. To undo one, use {action}.",
    action=Action("reverse"),
)


@dataclass(frozen=True)
class Transfer:
    invoices: Sequence[str]
    amount: int  # paid by whichever party owes; where that is the seller, it may be given as negative
    on: date
    reference: str = ""
    credit: bool = False  # whether what is left over may be kept as the payer's credit


def payments_for(dealings: Dealings, transfer: Transfer, position: int) -> list[PaymentMade]:
    """It clears the oldest invoice first. `position` is where the first payment will be recorded."""
    if type(transfer.amount) is not int or not 0 < abs(transfer.amount) <= MOST_MONEY:
        raise Refusal(_BAD_AMOUNT)
    invoices = [terms.invoice for number, terms in dealings.terms.items() if number in transfer.invoices]
    for invoice in invoices:
        _require_new(dealings, invoice, transfer)
    _require_one_payer(dealings, invoices, transfer.on)
    if _is_refund(dealings, invoices, transfer):
        return [_refund(dealings, invoices[0], transfer)]
    so_far = dealings.without(lambda _, step: _comes_later(step, transfer))
    left = abs(transfer.amount)
    payments = []
    for invoice in invoices:
        sign = _sign(dealings, invoice, transfer.on)
        amount = part_of(sign * left, room(so_far, invoice.number, transfer.on))
        left -= abs(amount)
        if left:
            so_far.on(transfer.on, invoice.number).known()
        if left and invoice is invoices[-1] and not transfer.credit:
            raise IllegalMove(_too_much(so_far, invoices, transfer))
        left_over = sign * left if invoice is invoices[-1] else 0
        if amount or left_over:
            fields = step_fields(invoice, transfer.on)
            payments.append(PaymentMade(**fields, amount=amount, reference=transfer.reference, left_over=left_over))
    return [each.model_copy(update={"transfer": position}) for each in payments] if payments[1:] else payments


def _sign(dealings: Dealings, invoice: InvoiceIssued, on: date) -> int:
    return -1 if dealings.on(on, invoice.number).amount < 0 else 1


def _comes_later(step: MoneyStep, transfer: Transfer) -> bool:
    """A later payment may be the mistake, so it never stands in the way of an earlier one."""
    is_later = step.invoice in transfer.invoices and step.on > transfer.on
    return is_later and isinstance(step, PaymentMade | InterestWaived)


def _require_new(dealings: Dealings, invoice: InvoiceIssued, transfer: Transfer) -> None:
    if transfer.on < invoice.issued_on:
        too_early = Message(
            "payment.too_early", "A payment cannot be dated {on}: invoice {number} is dated {issued_on}."
        )
        raise IllegalMove(too_early.filled(on=transfer.on, number=invoice.number, issued_on=invoice.issued_on))
    reference = transfer.reference.casefold()
    for position, step in dealings.steps.items():
        if not isinstance(step, PaymentMade) or step.invoice != invoice.number:
            continue
        if reference and step.reference.casefold() == reference:
            repeated = Message(
                "payment.repeated", "The reference {reference!r} is already on payment {position} of invoice {number}."
            )
            raise IllegalMove(repeated.filled(reference=transfer.reference, position=position, number=invoice.number))


def _require_one_payer(dealings: Dealings, invoices: list[InvoiceIssued], on: date) -> None:
    payers = {invoice.buyer if _sign(dealings, invoice, on) > 0 else invoice.seller for invoice in invoices}
    if len(payers) > 1:
        both = Message(
            "payment.two_payers", "The parties owe each other on these invoices. Set them off first, with {action}."
        )
        raise IllegalMove(both.filled(action=Action("offset")))


def _is_refund(dealings: Dealings, invoices: list[InvoiceIssued], transfer: Transfer) -> bool:
    """A negative amount gives back a credit, unless it can be the seller paying what it owes."""
    first = dealings.on(transfer.on, invoices[0].number)
    return transfer.amount < 0 and (first.amount >= 0 or (len(invoices) == 1 and bool(first.credit)))


def _refund(dealings: Dealings, invoice: InvoiceIssued, transfer: Transfer) -> PaymentMade:
    credit = dealings.on(transfer.on, invoice.number).credit
    if not credit or len(set(transfer.invoices)) > 1:
        raise Refusal(_BAD_AMOUNT)
    if abs(transfer.amount) > abs(dealings.on(transfer.on, invoice.number).known().credit):
        too_much = Message("payment.refund_too_much", "On {on} the credit on invoice {number} is only {credit:,} đ.")
        raise IllegalMove(too_much.filled(on=transfer.on, number=invoice.number, credit=abs(credit)))
    left_over = transfer.amount if credit > 0 else -transfer.amount
    return PaymentMade(**step_fields(invoice, transfer.on), amount=0, reference=transfer.reference, left_over=left_over)


def _too_much(dealings: Dealings, invoices: list[InvoiceIssued], transfer: Transfer) -> Message:
    numbers = [invoice.number for invoice in invoices]
    receivables = [dealings.on(transfer.on, number) for number in numbers]
    if abs(transfer.amount) <= sum(abs(receivable.owed) for receivable in receivables):
        offset = Message(
            "payment.offset_later", "Invoice {number} was offset onto another after {on}, so this would overpay it."
        )
        return offset.filled(number=numbers, on=transfer.on)
    return Message(
        "payment.too_much",
        "{amount:,} đ is more than is owed on invoice {number} on {on}: "
        "{principal:,} đ and {interest:,} đ of interest. "
        "Name the other invoices that it pays ({also}), or keep the excess as the payer's credit ({credit}). "
        "To pay a whole payment request, run {offset} first.",
        amount=abs(transfer.amount),
        number=numbers,
        on=transfer.on,
        principal=sum(abs(receivable.principal) for receivable in receivables),
        interest=sum(abs(receivable.interest) for receivable in receivables),
        also=Option("also"),
        credit=Option("credit"),
        offset=Action("offset"),
    )

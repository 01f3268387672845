"""The payment request: a month's invoice, with the earlier adjustments that are offset in it.

Circular 45, Art. 106(2) and 107(3); PPA Art. 8(4). Each adjustment was taxed on its own invoice, and is not again.
"""

from dataclasses import dataclass, replace

from domain.billing.payments import PaymentMade
from domain.billing.receivable import Receivable
from domain.errors import Refusal
from domain.invoices import InvoiceIssued
from domain.market_time import ALWAYS
from projections.billing.books import Books


@dataclass(frozen=True)
class Offset:
    """What was owed on an adjustment on the request's date, VAT included."""

    adjustment: InvoiceIssued
    principal: int
    interest: int
    recorded: bool  # whether it has been moved onto the invoice

    @property
    def total(self) -> int:
        return self.principal + self.interest


@dataclass(frozen=True)
class PaymentRequest:
    invoice: InvoiceIssued
    offsets: tuple[Offset, ...]
    payments: tuple[PaymentMade, ...] = ()  # on the invoice itself, and not reversed
    late_interest: int = 0  # on the invoice, up to the last of those payments

    @property
    def total(self) -> int:
        """What is still asked for."""
        charged = self.invoice.total + sum(offset.total for offset in self.offsets) + self.late_interest
        return charged - sum(payment.amount for payment in self.payments)


def payment_request(books: Books, invoice: InvoiceIssued) -> PaymentRequest:
    if invoice.kind == "adjustment":
        raise Refusal(f"{invoice.number} is an adjustment. It is offset in the request for a later month's invoice.")
    sellers = books.facts.reader.ending_in(InvoiceIssued.KIND, ALWAYS, [invoice.seller])
    account = [recorded.event for recorded in sellers if recorded.event.account == invoice.account]
    adjustments = (other for other in account if other.kind == "adjustment")
    offsets = (_offset(books, other, invoice) for other in adjustments if _carrier(books, other, account) == invoice)
    receivable = books.receivable(invoice)
    payments = tuple(sorted(receivable.payments.values(), key=lambda payment: payment.on))
    owing = tuple(offset for offset in offsets if offset.total)
    return PaymentRequest(invoice, owing, payments, _late_interest(receivable, payments))


def _late_interest(receivable: Receivable, payments: tuple[PaymentMade, ...]) -> int:
    """A payment clears interest first, so without this a late one would seem to clear too much."""
    if not payments:
        return 0
    return receivable.owed(payments[-1].on).total + sum(payment.amount for payment in payments) - receivable.amount


def _carrier(books: Books, adjustment: InvoiceIssued, account: list[InvoiceIssued]) -> InvoiceIssued | None:
    """The invoice it was offset onto; or else the first for a later month that is not dated before it."""
    for offset in books.receivable(adjustment).offsets.values():
        return books.invoice(offset.invoice)
    later = (i for i in account if not i.adjusts and i.month > adjustment.month and i.issued_on >= adjustment.issued_on)
    return min(later, key=lambda invoice: (invoice.issued_on, invoice.month), default=None)


def _offset(books: Books, adjustment: InvoiceIssued, invoice: InvoiceIssued) -> Offset:
    receivable = books.receivable(adjustment)
    on = invoice.issued_on
    before = replace(receivable, movements=receivable.payments)
    if recorded := [offset.amount for offset in receivable.offsets.values()]:
        principal = before.owed(on).principal
        return Offset(adjustment, principal, recorded[0] - principal, recorded=True)
    if any(payment.on > on for payment in receivable.paid):
        return Offset(adjustment, 0, 0, recorded=False)  # the parties went on to pay it by itself
    owed = before.owed(on)
    return Offset(adjustment, owed.principal, owed.interest, recorded=False)

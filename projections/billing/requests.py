"""The payment request: a month's invoice, with the earlier adjustments that are offset in it.

Circular 45, Art. 106(2) and 107(3); PPA Art. 8(4). Each adjustment was taxed on its own invoice, and is not again.
"""

from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from domain.billing.dealings import Dealings, family_of
from domain.billing.interest import part_of
from domain.billing.payments import AdjustmentOffset, InvoicesSetOff
from domain.billing.reliefs import set_off
from domain.billing.room import known_room, step_fields
from domain.errors import Refusal
from domain.invoices import InvoiceIssued
from domain.messages import Message
from projections.billing.books import Books

_CLEARING = ("payment", "offset", "credit_in", "waiver")


@dataclass(frozen=True)
class Offset:
    """What the request carries of an adjustment, VAT included."""

    adjustment: InvoiceIssued
    principal: int
    interest: int
    recorded: bool  # whether it has been moved onto the invoice

    @property
    def total(self) -> int:
        return self.principal + self.interest


class Cleared(NamedTuple):
    """A payment on the invoice, or a set-off, credit or waiver that counts as one."""

    on: date
    amount: int
    reference: str  # the bank's, or the other invoice's number
    kind: str


@dataclass(frozen=True)
class PaymentRequest:
    invoice: InvoiceIssued
    offsets: tuple[Offset, ...]
    payments: tuple[Cleared, ...] = ()
    late_interest: int = 0  # on the invoice, up to the last of those payments
    set_offs: tuple[InvoicesSetOff, ...] = ()  # of its adjustments against their own invoices, recorded or not
    to_record: tuple[InvoicesSetOff | AdjustmentOffset, ...] = ()  # for one payment to clear it

    @property
    def total(self) -> int:
        """What is still asked for."""
        charged = self.invoice.total + sum(offset.total for offset in self.offsets) + self.late_interest
        return charged - sum(payment.amount for payment in self.payments)


def payment_request(books: Books, invoice: InvoiceIssued) -> PaymentRequest:
    if invoice.kind == "adjustment":
        refusal = Message(
            "request.of_adjustment",
            "{number} is an adjustment. It is offset in the request for a later month's invoice.",
        )
        raise Refusal(refusal.filled(number=invoice.number))
    dealings = books.dealings_of(invoice)
    on = invoice.issued_on
    account = [terms.invoice for terms in dealings.terms.values() if terms.invoice.account == invoice.account]
    adjustments = [each for each in account if each.adjusts and _carrier(dealings, each, account) == invoice.number]
    offsets = [offset for adjustment in adjustments for offset in _recorded(dealings, adjustment, on)]
    to_record: list[InvoicesSetOff | AdjustmentOffset] = []
    for adjustment in adjustments:
        for own in account:
            is_own = family_of(own) == adjustment.adjusts and own.issued_on <= on
            if is_own and (step := set_off(dealings, own.number, adjustment.number, on)):
                to_record.append(step)
                dealings = dealings.with_step(step)
    for adjustment in adjustments:
        if amount := known_room(dealings, adjustment.number, on):
            interest = part_of(amount, dealings.on(on, adjustment.number).interest)
            offsets.append(Offset(adjustment, amount - interest, interest, recorded=False))
            to_record.append(AdjustmentOffset(**step_fields(invoice, on), adjustment=adjustment.number, amount=amount))
    payments = _payments(_with_offsets(dealings, to_record), invoice)
    late_interest = books.dealings_of(invoice).on(payments[-1].on, invoice.number).known().charged if payments else 0
    numbers = {adjustment.number for adjustment in adjustments}
    steps = (step for step in dealings.steps.values() if isinstance(step, InvoicesSetOff) and step.on == on)
    set_offs = tuple(step for step in steps if step.other in numbers and step.invoice != invoice.number)
    return PaymentRequest(invoice, tuple(offsets), payments, late_interest, set_offs, tuple(to_record))


def _with_offsets(dealings: Dealings, steps: list[InvoicesSetOff | AdjustmentOffset]) -> Dealings:
    for step in steps:
        if isinstance(step, AdjustmentOffset):
            dealings = dealings.with_step(step)
    return dealings


def _payments(dealings: Dealings, invoice: InvoiceIssued) -> tuple[Cleared, ...]:
    last_day = max((movement.on for movement in dealings.recorded), default=invoice.issued_on)
    movements = dealings.until(max(last_day, invoice.issued_on)).movements
    return tuple(
        Cleared(each.on, -each.amount, each.other or each.reference, each.kind)
        for each in movements
        if each.invoice == invoice.number and each.kind in _CLEARING
    )


def _carrier(dealings: Dealings, adjustment: InvoiceIssued, account: list[InvoiceIssued]) -> str | None:
    """The invoice it was offset onto; or else the first for a later month that is not dated before it."""
    for offset in _offsets_of(dealings, adjustment).values():
        return offset.invoice
    later = (
        (invoice.issued_on, invoice.month, invoice.number)
        for invoice in account
        if not invoice.adjusts and invoice.month > adjustment.month and invoice.issued_on >= adjustment.issued_on
    )
    first = min(later, default=None)
    return first[-1] if first else None


def _offsets_of(dealings: Dealings, adjustment: InvoiceIssued) -> dict[int, AdjustmentOffset]:
    return {
        position: step
        for position, step in dealings.steps.items()
        if isinstance(step, AdjustmentOffset) and step.adjustment == adjustment.number
    }


def _recorded(dealings: Dealings, adjustment: InvoiceIssued, on: date) -> list[Offset]:
    """Like a payment, an offset takes the interest first."""
    if not (offsets := _offsets_of(dealings, adjustment)):
        return []
    amount = sum(offset.amount for offset in offsets.values())
    before = dealings.without(lambda position, _: position in offsets)
    interest = part_of(amount, before.on(on, adjustment.number).known().interest)
    return [Offset(adjustment, amount - interest, interest, recorded=True)]

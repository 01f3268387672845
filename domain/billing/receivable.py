"""One invoice as a debt: what is owed on it, and which payments it can take."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any, Self

from domain.billing.interest import Debt, DepositRate, Owed, Paid, owed_on, part_of
from domain.billing.payments import AccountStep, AdjustmentOffset, PaymentMade, PaymentReversed
from domain.errors import IllegalMove, Refusal
from domain.event import Recorded
from domain.facts.values import MOST_MONEY
from domain.invoices import InvoiceIssued

Movement = PaymentMade | AdjustmentOffset


def standing_movements(stream: Iterable[Recorded[AccountStep]]) -> dict[int, Movement]:
    """An account's payments and offsets that have not been reversed, by position."""
    movements: dict[int, Movement] = {}
    for recorded in stream:
        if isinstance(recorded.event, PaymentReversed):
            movements.pop(recorded.event.payment, None)
        elif isinstance(recorded.event, PaymentMade | AdjustmentOffset):
            movements[recorded.position] = recorded.event
    return movements


@dataclass(frozen=True)
class Receivable:
    invoice: InvoiceIssued
    deposit_rate: DepositRate
    movements: Mapping[int, Movement] = field(default_factory=dict)  # the whole account's
    backdated: tuple[Debt, ...] = ()  # the parts of an adjustment that were owed from an earlier invoice's due date

    @property
    def payments(self) -> dict[int, PaymentMade]:
        mine = ((at, move) for at, move in self.movements.items() if move.invoice == self.invoice.number)
        return {at: move for at, move in mine if isinstance(move, PaymentMade)}

    @property
    def offsets(self) -> dict[int, AdjustmentOffset]:
        """Those onto this invoice, and those that moved it onto another."""
        offsets = ((at, move) for at, move in self.movements.items() if isinstance(move, AdjustmentOffset))
        return {at: move for at, move in offsets if self.invoice.number in (move.invoice, move.adjustment)}

    @property
    def amount(self) -> int:
        """The invoice's total, with the adjustments that were offset onto it."""
        return self.invoice.total + sum(o.amount for o in self.offsets.values() if o.invoice == self.invoice.number)

    @property
    def debts(self) -> list[Debt]:
        return [*self.backdated, Debt(self.amount - sum(debt.amount for debt in self.backdated), self.invoice.due_on)]

    @property
    def paid(self) -> list[Paid]:
        moved = (offset for offset in self.offsets.values() if offset.adjustment == self.invoice.number)
        movements: list[Movement] = [*self.payments.values(), *moved]
        return [Paid(movement.on, movement.amount) for movement in movements]

    def owed(self, on: date) -> Owed:
        return owed_on(on, self.debts, self.paid, self.deposit_rate) if on >= self.invoice.issued_on else Owed()

    def is_overpaid(self) -> bool:
        paid = self.paid
        if part_of(total := sum(payment.amount for payment in paid), self.amount) == total:
            return False  # whatever the interest, so no deposit rate is needed
        return bool(self.owed(max(payment.on for payment in paid)).overpaid)

    def with_movement(self, movement: Movement) -> Self:
        return replace(self, movements={**self.movements, max(self.movements, default=0) + 1: movement})

    def pay(self, amount: int, on: date, reference: str = "") -> PaymentMade:
        """A positive amount is paid by whichever party owes. Where that is the seller, it may be given as negative."""
        number = self.invoice.number
        if type(amount) is not int or not 0 < abs(amount) <= MOST_MONEY or amount < 0 <= self.amount:
            raise Refusal("A payment is a whole number of đồng, from 1 to 10^15. To undo one, use `vwem reverse`.")
        if on < self.invoice.issued_on:
            raise IllegalMove(f"A payment cannot be dated {on}: invoice {number} is dated {self.invoice.issued_on}.")
        for position, earlier in self.payments.items():
            if reference and earlier.reference.casefold() == reference.casefold():
                raise IllegalMove(f"The reference {reference!r} is already on payment {position} of invoice {number}.")
        signed = -abs(amount) if self.amount < 0 else amount
        payment = PaymentMade(**self._step(on), amount=signed, reference=reference)
        if self._up_to(on).with_movement(payment).is_overpaid():
            raise IllegalMove(self._too_much(payment))
        return payment

    def _up_to(self, day: date) -> Self:
        """A later payment may be the mistake, so it never stands in the way of an earlier one."""
        later = {position for position, payment in self.payments.items() if payment.on > day}
        return replace(self, movements={at: move for at, move in self.movements.items() if at not in later})

    def _too_much(self, payment: PaymentMade) -> str:
        owed, number = self.owed(payment.on), self.invoice.number
        if part_of(payment.amount, owed.total) == payment.amount:
            return f"Invoice {number} was offset onto another after {payment.on}, so this would overpay it."
        return (
            f"{abs(payment.amount):,} đ is more than is owed on invoice {number} on {payment.on}: "
            f"{abs(owed.principal):,} đ and {abs(owed.interest):,} đ of interest. "
            "Record any excess against another invoice; to pay a whole payment request, run `vwem offset` first."
        )

    def offset(self, adjustment: str, amount: int) -> AdjustmentOffset:
        return AdjustmentOffset(**self._step(self.invoice.issued_on), adjustment=adjustment, amount=amount)

    def reverse(self, position: int, reason: str, on: date, today: date = date.max) -> PaymentReversed:
        if (movement := self.movements.get(position)) is None:
            raise IllegalMove(f"Payment {position} has already been reversed.")
        if not reason:
            raise Refusal("Say why the payment is reversed. (--reason)")
        if on < min(movement.on, today):  # a payment dated in the future can be undone today
            raise IllegalMove(f"A reversal cannot be dated {on}: payment {position} is dated {movement.on}.")
        rest = replace(self, movements={at: move for at, move in self.movements.items() if at != position})
        if isinstance(movement, AdjustmentOffset) and rest.is_overpaid():
            raise IllegalMove(f"Invoice {self.invoice.number} was paid with this offset. Reverse that payment first.")
        return PaymentReversed(**self._step(on), payment=position, reason=reason)

    def _step(self, on: date) -> dict[str, Any]:
        return {**self.invoice.account._asdict(), "invoice": self.invoice.number, "month": self.invoice.month, "on": on}

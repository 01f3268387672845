"""The one kind of change in what is owed. Balances, the journal and the debt confirmation are views of these."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from typing import Literal

from domain.billing.payments import (
    AccountStep,
    AdjustmentOffset,
    InterestWaived,
    MoneyStep,
    PaymentMade,
    PaymentReversed,
)
from domain.event import Recorded
from domain.invoices import InvoiceIssued
from domain.messages import Message, joined, label

MovementKind = Literal[
    "invoice",
    "interest",
    "payment",
    "left_over",  # of a transfer, which is the payer's credit
    "offset",
    "carried",  # what an offset added to the invoice that carries it
    "credit_out",  # a credit leaves the invoice on which it arose
    "credit_in",  # and pays the next
    "waiver",
]
_INVOICES = {
    "original": label("Original invoice for {month}"),
    "provisional": label("Provisional invoice for {month}"),
    "adjustment": label("Adjustment invoice for {month}"),
}


@dataclass(frozen=True)
class Movement:
    on: date
    kind: MovementKind
    invoice: str
    amount: int  # the change in what the invoice's buyer owes its seller
    entry: str  # shared by the movements that are one act
    other: str = ""  # the invoice at the other end of an offset or a credit
    reference: str = ""  # the bank's, or a waiver's reason
    position: int = 0  # of its step; 0 if it follows from the rules

    def described(self, invoice: InvoiceIssued) -> Message:
        match self.kind:
            case "invoice":
                return _INVOICES[invoice.kind].filled(month=invoice.market_days())
            case "interest":
                return label("Late interest")
            case "payment":
                return joined([label("Payment"), self.reference])
            case "left_over":
                return joined([label("Paid as credit, or refunded"), self.reference])
            case "offset":
                return label("Offset against {other}", other=self.other)
            case "carried":
                return label("Offset of {other}", other=self.other)
            case "credit_out":
                return label("Credit taken to {other}", other=self.other)
            case "credit_in":
                return label("Credit brought from {other}", other=self.other)
            case "waiver":
                return label("Interest waived: {reason}", reason=self.reference)


def standing_steps(steps: Iterable[Recorded[AccountStep]]) -> dict[int, MoneyStep]:
    """Those that have not been reversed, by position."""
    standing: dict[int, MoneyStep] = {}
    for recorded in steps:
        if isinstance(recorded.event, PaymentReversed):
            standing.pop(recorded.event.payment, None)
        elif isinstance(recorded.event, MoneyStep):
            standing[recorded.position] = recorded.event
    return standing


def movements_of(position: int, step: MoneyStep) -> list[Movement]:
    first = Movement(step.on, "offset", step.invoice, -step.amount, f"P{position}", position=position)
    if isinstance(step, PaymentMade):
        paid = replace(first, kind="payment", entry=f"P{step.transfer or position}", reference=step.reference)
        found = [paid, replace(paid, kind="left_over", amount=-step.left_over)]
    elif isinstance(step, InterestWaived):
        found = [replace(first, kind="waiver", reference=step.reason)]
    elif isinstance(step, AdjustmentOffset):
        carried = replace(first, kind="carried", amount=step.amount, other=step.adjustment)
        found = [carried, replace(first, invoice=step.adjustment, other=step.invoice)]
    else:
        other_side = replace(first, invoice=step.other, amount=-step.other_amount, other=step.invoice)
        found = [replace(first, other=step.other), other_side]
    return [movement for movement in found if movement.amount]

"""The steps that change a debt with no money: a set-off, a waiver of interest, and the reversal of any step."""

from datetime import date

from domain.billing.dealings import Dealings, direction
from domain.billing.interest import part_of
from domain.billing.payments import AdjustmentOffset, InterestWaived, InvoicesSetOff, PaymentMade, PaymentReversed
from domain.billing.room import known_room, overpays, step_fields
from domain.errors import IllegalMove, Refusal
from domain.messages import Message, Option


def set_off(dealings: Dealings, number: str, other: str, on: date) -> InvoicesSetOff | None:
    """All that the two invoices have in common, if the parties owe each other on them."""
    invoice = dealings.invoice(number)
    sign = -direction(dealings.invoice(other), invoice.seller)
    if not part_of(dealings.on(on, number).owed, sign * dealings.on(on, other).owed):
        return None
    amount = part_of(known_room(dealings, number, on), sign * known_room(dealings, other, on))
    if not amount:
        return None
    return InvoicesSetOff(**step_fields(invoice, on), amount=amount, other=other, other_amount=sign * amount)


def waiver(dealings: Dealings, number: str, amount: int | None, on: date, reason: str) -> InterestWaived:
    """With no amount, the unpaid interest; or all that is left, if only interest keeps the invoice open."""
    if not reason:
        raise Refusal(
            Message("waiver.no_reason", "Say why the interest is waived. ({option})", option=Option("reason"))
        )
    invoice = dealings.invoice(number)
    receivable = dealings.on(on, number).known()
    most = part_of(receivable.charged - receivable.waived, receivable.owed) if on >= invoice.issued_on else 0
    if amount is None:
        amount = abs(most if most == receivable.owed else part_of(receivable.interest, most))
        if not amount:
            none = Message("waiver.no_interest", "On {on} no interest is owed on invoice {number}.")
            raise IllegalMove(none.filled(on=on, number=number))
    if type(amount) is not int or not 0 < amount <= abs(most):
        wrong = Message(
            "waiver.bad_amount",
            "On {on} at most {most:,} đ of interest can be waived on invoice {number}. Give a positive whole number.",
        )
        raise IllegalMove(wrong.filled(on=on, most=abs(most), number=number))
    return InterestWaived(**step_fields(invoice, on), amount=amount if most > 0 else -amount, reason=reason)


def reversals(dealings: Dealings, position: int, reason: str, on: date, today: date) -> list[PaymentReversed]:
    """One for the step, and one for each other part of the same transfer."""
    if (step := dealings.steps.get(position)) is None:
        raise IllegalMove(
            Message("reversal.repeated", "Payment {position} has already been reversed.", position=position)
        )
    if not reason:
        raise Refusal(
            Message("reversal.no_reason", "Say why the payment is reversed. ({option})", option=Option("reason"))
        )
    if on < min(step.on, today):  # a payment dated in the future can be undone today
        too_early = Message(
            "reversal.too_early", "A reversal cannot be dated {on}: payment {position} is dated {dated}."
        )
        raise IllegalMove(too_early.filled(on=on, position=position, dated=step.on))
    if isinstance(step, AdjustmentOffset):
        rest = dealings.without(lambda at, _: at == position)
        if overpays(dealings, rest, step.invoice):
            paid = Message("reversal.paid", "Invoice {number} was paid with this offset. Reverse that payment first.")
            raise IllegalMove(paid.filled(number=step.invoice))
    parts = {position: step}
    if isinstance(step, PaymentMade) and step.transfer:
        parts |= {at: part for at, part in dealings.steps.items() if getattr(part, "transfer", 0) == step.transfer}
    return [
        PaymentReversed(**step_fields(dealings.invoice(part.invoice), on), payment=at, reason=reason)
        for at, part in parts.items()
    ]

"""What a clerk should know of a payment that was recorded all the same."""

from datetime import date

from domain.billing.dealings import Dealings
from domain.billing.payments import PaymentMade
from domain.messages import Message
from domain.procedure.dates import if_in_the_future

_REPEAT = Message(
    "payment.same_again",
    "Payment {earlier} on {number} has the same date and amount. Reverse this one if it is a repeat.",
)
_OVERPAID = Message(
    "payment.overpaid",
    "With the payments dated after this one ({later}), invoice {number} is overpaid. Reverse any that is a mistake.",
)
_PERHAPS_OVERPAID = Message(
    "payment.perhaps_overpaid",
    "With the payments dated after this one ({later}), invoice {number} may be overpaid. "
    "Reverse any that is a mistake.",
)


def payment_notices(dealings: Dealings, position: int, today: date) -> list[Message]:
    """Of every part of its transfer."""
    parts = [at for at, step in dealings.steps.items() if position in (at, getattr(step, "transfer", 0))]
    notices = [notice for part in parts for notice in _of_part(dealings, part)]
    return [*notices, *if_in_the_future(dealings.steps[position].on, today)]


def _of_part(dealings: Dealings, position: int) -> list[Message]:
    payment = dealings.steps[position]
    number = payment.invoice
    others = {
        at: step for at, step in dealings.steps.items() if isinstance(step, PaymentMade) and step.invoice == number
    }
    notices = [
        _REPEAT.filled(earlier=earlier, number=number)
        for earlier, other in others.items()
        if earlier < position and (other.on, other.amount) == (payment.on, payment.amount)
    ]
    if later := {at: other.on for at, other in others.items() if other.on > payment.on}:
        receivable = dealings.on(max(later.values()), number)
        if receivable.ever_overpaid:  # with no deposit rate, interest could account for the excess
            notices.append(
                (_PERHAPS_OVERPAID if receivable.missing else _OVERPAID).filled(later=[*later], number=number)
            )
    return notices

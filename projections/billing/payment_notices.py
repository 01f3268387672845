"""What a clerk should know of a payment that was recorded all the same."""

from datetime import date

from domain.billing.receivable import Receivable
from domain.errors import MissingFacts
from domain.procedure.dates import if_in_the_future


def payment_notices(receivable: Receivable, position: int, today: date) -> list[str]:
    payment = receivable.payments[position]
    notices = [
        f"Payment {earlier} on {payment.invoice} has the same date and amount. Reverse this one if it is a repeat."
        for earlier, other in receivable.payments.items()
        if earlier < position and (other.on, other.amount) == (payment.on, payment.amount)
    ]
    if later := [at for at, other in receivable.payments.items() if other.on > payment.on]:
        notices += _if_overpaid(receivable, later)
    return [*notices, *map(str, if_in_the_future(payment.on, today))]


def _if_overpaid(receivable: Receivable, later: list[int]) -> list[str]:
    try:
        if not receivable.is_overpaid():
            return []
        result = "is overpaid"
    except MissingFacts:  # only the interest, which needs a deposit rate, could account for the excess
        result = "may be overpaid"
    return [
        f"With the payments dated after this one ({', '.join(map(str, later))}), invoice {receivable.invoice.number} "
        f"{result}. Reverse any that is a mistake."
    ]

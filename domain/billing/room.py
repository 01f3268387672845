"""How much an invoice can still take on a day, given what is dated after it."""

from bisect import bisect_left
from datetime import date
from typing import Any

from domain.billing.dealings import Dealings
from domain.billing.payments import PaymentMade
from domain.invoices import InvoiceIssued


def step_fields(invoice: InvoiceIssued, on: date) -> dict[str, Any]:
    return {**invoice.account._asdict(), "invoice": invoice.number, "month": invoice.month, "on": on}


def room(dealings: Dealings, number: str, on: date) -> int:
    """The most that can be paid then and overpay nothing. If the interest is unknown, the least that it can be."""
    owed = dealings.on(on, number).owed
    if not owed or _last_day(dealings, number) <= on:
        return owed
    sign = 1 if owed > 0 else -1
    fields = step_fields(dealings.invoice(number), on)

    def is_too_much(size: int) -> bool:
        return overpays(dealings, dealings.with_step(PaymentMade(**fields, amount=sign * size)), number)

    if is_too_much(1):
        return 0
    return sign * bisect_left(range(1, abs(owed) + 1), True, key=is_too_much)


def known_room(dealings: Dealings, number: str, on: date) -> int:
    dealings.on(max(on, _last_day(dealings, number)), number).known()
    return room(dealings, number, on)


def overpays(before: Dealings, after: Dealings, number: str) -> bool:
    """Whether a change leaves more overpaid on the invoice."""
    day = max(_last_day(before, number), _last_day(after, number))
    return abs(after.on(day, number).ever_overpaid) > abs(before.on(day, number).ever_overpaid)


def _last_day(dealings: Dealings, number: str) -> date:
    own = (movement.on for movement in dealings.recorded if movement.invoice == number)
    return max(own, default=dealings.invoice(number).issued_on)

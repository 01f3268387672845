"""Dates that a step cannot have."""

import calendar
from collections.abc import Iterable
from datetime import date

from domain.errors import IllegalMove, Refusal
from domain.messages import Message


def months_after(day: date, months: int) -> date:
    """The same day of a later month, or that month's last."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    _, last_day = calendar.monthrange(year, month + 1)
    return date(year, month + 1, min(day.day, last_day))


def require_in_order(on: date, earlier: Iterable[date], whose: Message) -> None:
    """`whose` begins a sentence, as "Dispute DSP-0001" does."""
    last = max(earlier, default=on)
    if on < last:
        refusal = Message("step.out_of_order", "{whose} cannot take a step dated {on}: its last step is dated {last}.")
        raise IllegalMove(refusal.filled(whose=whose, on=on, last=last))


def require_within_a_year(on: date | None, today: date) -> None:
    """No step is dated before the last, so a mistyped year would block all later ones."""
    if on and on > months_after(today, 12):
        raise Refusal(
            Message("step.too_far", "This cannot be dated {on}, more than a year after today. Check the year.", on=on)
        )


def if_in_the_future(on: date, today: date) -> list[Message]:
    if on <= today:
        return []
    return [Message("step.in_the_future", "This step is dated {on}, which is after today. Check the date.", on=on)]

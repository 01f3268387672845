"""Dates that cannot be right. No step is dated before the last, so a mistyped year would block all later ones."""

from datetime import date

from domain.billing.interest import months_after
from domain.errors import Refusal


def require_within_a_year(on: date | None, today: date, step: str) -> None:
    if on and on > months_after(today, 12):
        raise Refusal(f"{step} cannot be dated {on}, more than a year after today. Check the year.")


def if_in_the_future(on: date, today: date, step: str) -> tuple[str, ...]:
    return (f"{step} is dated {on}, which is after today. Check the date.",) if on > today else ()

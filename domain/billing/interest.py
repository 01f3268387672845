"""Interest on late amounts (PPA Art. 8(3)): actual/365, added to the balance monthly and at each payment."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from typing import NamedTuple

from domain.exact import round_half_away
from domain.procedure.dates import months_after

MARGIN = Fraction(3, 100)
DAYS_A_YEAR = 365

DepositRate = Callable[[date], Fraction]
"""The yearly rate on a due date. It is asked for only when something is late."""


class Debt(NamedTuple):
    amount: int  # owed by the buyer; negative when the seller owes it
    due_on: date


class Paid(NamedTuple):
    on: date
    amount: int


class Accrual(NamedTuple):
    """One line of the workings: `interest` = R(`balance` × `rate` × days / 365), for the days after `since`."""

    since: date
    until: date
    balance: int
    rate: Fraction
    interest: int

    @property
    def days(self) -> int:
        return (self.until - self.since).days


@dataclass(frozen=True)
class Owed:
    principal: int = 0
    interest: int = 0
    overpaid: int = 0  # already taken off the principal
    accruals: tuple[Accrual, ...] = ()

    @property
    def total(self) -> int:
        return self.principal + self.interest


class _Running:
    def __init__(self, debt: Debt) -> None:
        self.principal, self.interest = debt.amount, 0
        self._due_on, self._reached, self._months = debt.due_on, debt.due_on, 1

    def accrue(self, day: date, deposit_rate: DepositRate) -> list[Accrual]:
        accruals = []
        while self._reached < day and (balance := self.principal + self.interest):
            anniversary = months_after(self._due_on, self._months)
            until, rate = min(anniversary, day), deposit_rate(self._due_on) + MARGIN
            interest = round_half_away(balance * rate * (until - self._reached).days / DAYS_A_YEAR)
            accruals.append(Accrual(self._reached, until, balance, rate, interest))
            self.interest += interest
            self._reached, self._months = until, self._months + (until == anniversary)
        return accruals


def part_of(amount: int, limit: int) -> int:
    """As much of `amount` as lies between zero and `limit`, whichever their signs."""
    return sorted((0, amount, limit))[1]


def _clear(debts: list[_Running], amount: int) -> int:
    """Interest first, then the oldest principal. Returns what is left over."""
    for debt in debts:
        taken = part_of(amount, debt.interest)
        debt.interest, amount = debt.interest - taken, amount - taken
    for debt in debts:
        taken = part_of(amount, debt.principal)
        debt.principal, amount = debt.principal - taken, amount - taken
    return amount


def owed_on(day: date, debts: Iterable[Debt], payments: Iterable[Paid], deposit_rate: DepositRate) -> Owed:
    """At the end of a day. One day's payments count as one, and an amount overpaid earns no interest."""
    running = [_Running(debt) for debt in sorted(debts, key=lambda debt: debt.due_on)]
    by_day = {day: 0}
    for payment in payments:
        if payment.on <= day:
            by_day[payment.on] = by_day.get(payment.on, 0) + payment.amount
    accruals: list[Accrual] = []
    overpaid = 0
    for on, amount in sorted(by_day.items()):
        accruals += [accrual for debt in running for accrual in debt.accrue(on, deposit_rate)]
        overpaid = _clear(running, amount + overpaid)
    principal = sum(debt.principal for debt in running) - overpaid
    return Owed(principal, sum(debt.interest for debt in running), overpaid, tuple(accruals))

"""Interest on late amounts (PPA Art. 8(3)): actual/365, added to the balance monthly and at each payment."""

from collections.abc import Callable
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
    """An invoice, or a part of one that has its own due date."""

    amount: int  # owed by the buyer; negative when the seller owes it
    due_on: date
    covers_from: date  # from when it and an opposite debt of the same month cover each other


class Accrual(NamedTuple):
    """One line of the workings: `interest` = `balance` × `rate` × days / 365, for the days after `since`."""

    since: date
    until: date
    balance: int
    rate: Fraction
    interest: int

    @property
    def days(self) -> int:
        return (self.until - self.since).days


def part_of(amount: int, limit: int) -> int:
    """As much of `amount` as lies between zero and `limit`, whichever their signs."""
    return sorted((0, amount, limit))[1]


class RunningDebt:
    """A debt as the days pass. Stopping to look at it changes nothing."""

    def __init__(self, debt: Debt) -> None:
        self.debt = debt
        self.principal = debt.amount
        self.interest = 0  # added to the balance, and unpaid
        self.accruing = 0  # since then
        self.covered = 0  # the part of the principal that bears none
        self.accruals: list[Accrual] = []
        self._exact = Fraction(0)  # `accruing`, before it is rounded
        self._reached = debt.due_on
        self._months = 1

    def accrue(self, day: date, deposit_rate: DepositRate) -> None:
        while self._reached < day and (self.principal or self.interest):
            anniversary = months_after(self.debt.due_on, self._months)
            until = min(anniversary, day)
            if balance := self.principal + self.interest - self.covered:
                self._charge(balance, deposit_rate(self.debt.due_on) + MARGIN, until)
            self._reached = until
            if until == anniversary:
                self._months += 1
                self.compound()

    def compound(self) -> None:
        self.interest += self.accruing
        self.accruing = 0
        self._exact = Fraction(0)

    def _charge(self, balance: int, rate: Fraction, until: date) -> None:
        line = Accrual(self._reached, until, balance, rate, 0)
        days = line.days
        if self._exact and (self.accruals[-1].until, self.accruals[-1].balance) == (line.since, balance):
            line = self.accruals.pop()._replace(until=until)
        self._exact += balance * rate * days / DAYS_A_YEAR
        more = round_half_away(self._exact) - self.accruing
        self.accruing += more
        self.accruals.append(line._replace(interest=line.interest + more))

"""One invoice as a debt, while the movements on it are played in the order of their dates."""

from dataclasses import dataclass
from datetime import date

from domain.billing.interest import Accrual, Debt, DepositRate, RunningDebt, part_of
from domain.errors import MissingFacts
from domain.invoices import InvoiceIssued


@dataclass(frozen=True)
class Terms:
    invoice: InvoiceIssued
    deposit_rate: DepositRate
    backdated: tuple[Debt, ...] = ()  # the parts of an adjustment that were owed from an earlier invoice's due date


class Receivable:
    """Amounts are what the buyer owes. `overpaid` and `left_over` are the payer's credit, and bear no interest."""

    def __init__(self, terms: Terms, carried: int = 0) -> None:
        self.invoice = terms.invoice
        self.amount = terms.invoice.total + carried  # with the adjustments that were offset onto it
        rest = self.amount - sum(debt.amount for debt in terms.backdated)
        debts = (*terms.backdated, Debt(rest, self.invoice.due_on, self.invoice.issued_on))
        self.debts = [RunningDebt(debt) for debt in sorted(debts, key=lambda debt: debt.due_on)]
        self.overpaid = 0
        self.left_over = 0
        self.ever_overpaid = 0  # with what has since gone to a later invoice
        self.waived = 0
        self.missing: MissingFacts | None = None  # the figures then leave out interest that cannot be worked
        self._deposit_rate = terms.deposit_rate

    @property
    def principal(self) -> int:
        return sum(debt.principal for debt in self.debts)

    @property
    def interest(self) -> int:
        return sum(debt.interest + debt.accruing for debt in self.debts)

    @property
    def owed(self) -> int:
        return self.principal + self.interest

    @property
    def covered(self) -> int:
        return sum(debt.covered for debt in self.debts)

    @property
    def credit(self) -> int:
        return self.overpaid + self.left_over

    @property
    def accruals(self) -> tuple[Accrual, ...]:
        return tuple(accrual for debt in self.debts for accrual in debt.accruals)

    @property
    def charged(self) -> int:
        """All its interest so far, paid or not."""
        return sum(accrual.interest for accrual in self.accruals)

    def known(self) -> "Receivable":
        if self.missing:
            raise self.missing
        return self

    def accrue(self, day: date) -> None:
        for debt in self.debts:
            try:
                debt.accrue(day, self._deposit_rate)
            except MissingFacts as missing:
                self.missing = missing

    def clear(self, amount: int) -> None:
        """Interest first, then the oldest principal."""
        for debt in self.debts:
            debt.compound()
            taken = part_of(amount, debt.interest)
            debt.interest -= taken
            amount -= taken
        for debt in self.debts:
            taken = part_of(amount, debt.principal)
            debt.principal -= taken
            amount -= taken
        self.overpaid += amount
        self.ever_overpaid += amount

    def waive(self, amount: int) -> int:
        """Returns what it gives up, which is less if a later correction has taken some of that interest away."""
        given_up = part_of(amount, self.charged - self.waived)
        self.waived += given_up
        self.clear(given_up)
        return given_up

    def add_credit(self, amount: int) -> None:
        """With the sign against the credit, it takes from it."""
        from_overpaid = part_of(-amount, self.overpaid)
        self.overpaid -= from_overpaid
        self.left_over += amount + from_overpaid

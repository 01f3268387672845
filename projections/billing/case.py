"""A dispute's whole case: its versions and decisions, each with what it is worth between the two parties."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from domain.billing.dispute_steps import CorrectionsProposed, DisputeResolved
from domain.billing.disputes import Dispute
from domain.billing.interest import Debt, RunningDebt
from domain.errors import MissingFacts
from domain.invoices import Account, InvoiceIssued
from domain.market_time import Span
from domain.messages import Message, Text
from projections.billing.books import Books
from projections.billing.worth import VAT, Worth

_NO_RATE = Message("case.no_rate", "Its interest cannot be worked out, since no parameter deposit_rate is in force.")
_PART_OF_A_MONTH = Message(
    "case.part_of_a_month", "Only part of a month can be settled yet, so no VAT is shown for {spans}."
)


class Stake(NamedTuple):
    """Whose debt is measured. Over a statement it is all that is owed to the claimant, by anyone."""

    creditor: str
    debtor: str = ""

    def sign(self, account: Account) -> int:
        """Turns an account's amounts into what the creditor is owed. It is 0 for someone else's account."""
        if account.seller == self.creditor and self.debtor in ("", account.buyer):
            return 1
        return -1 if account.buyer == self.creditor and self.debtor in ("", account.seller) else 0


@dataclass(frozen=True)
class Priced:
    """A version or a decision. A figure that cannot be worked out is None, and a notice says why."""

    worth: Worth | None = None
    months: dict[str, int] = field(default_factory=dict)  # before VAT
    net: int | None = None
    vat: int | None = None
    interest: int | None = None
    notices: Sequence[Text] = ()

    @property
    def total(self) -> int | None:
        return None if self.net is None or self.vat is None else self.net + self.vat

    @property
    def rows(self) -> Sequence[Text]:
        return self.worth.corrections if self.worth else ()


class Version(NamedTuple):
    step: CorrectionsProposed
    priced: Priced


class Decided(NamedTuple):
    step: DisputeResolved
    priced: Priced
    version_of: str  # whose version it accepted, if anyone's
    adjustments: list[InvoiceIssued]
    months_awaited: list[str]  # that it changes, and that have not been issued since


@dataclass(frozen=True)
class Case:
    dispute: Dispute
    position: int
    stake: Stake
    interest_until: date
    versions: list[Version]
    decisions: list[Decided]
    disputed_fact: Text = ""

    @property
    def adjustments(self) -> list[InvoiceIssued]:
        return list({each.number: each for decided in self.decisions for each in decided.adjustments}.values())

    @property
    def in_force(self) -> Priced | None:
        """What it comes to: its last decision, or until there is one the claimant's version."""
        if self.decisions:
            return self.decisions[-1].priced
        return next((version.priced for version in self.versions if version.step is self.dispute.proposal), None)

    @property
    def earlier_decisions(self) -> list[Decided]:
        """Those that are in the record against which the versions are priced."""
        return self.decisions[:-1] if self.dispute.ended else self.decisions

    @property
    def already_decided(self) -> int | None:
        nets = [decided.priced.net for decided in self.earlier_decisions]
        return None if None in nets else sum(filter(None, nets))


def stake_of(books: Books, dispute: Dispute) -> Stake:
    if not dispute.opened.invoice:
        return Stake(dispute.opened.by)
    invoice = books.invoice(dispute.opened.invoice)
    return Stake(invoice.seller, invoice.buyer)


def priced(books: Books, dispute: Dispute, worth: Worth, interest_until: date) -> Priced:
    stake = stake_of(books, dispute)
    own = [line for line in worth.lines if stake.sign(line.account)]
    if worth.notices and not own:
        return Priced(worth, notices=worth.notices)
    months: Counter[str] = Counter()
    vat = 0
    for line in own:
        change = line.change * stake.sign(line.account)
        vat += change if line.line == VAT else 0
        months[str(Span.month_of(line.span.first))] += 0 if line.line == VAT else change
    notices = list(worth.notices)
    if parts := sorted({line.span for line in own if not line.span.is_month}):
        notices.append(_PART_OF_A_MONTH.filled(spans=parts))
    try:
        interest = sum(_interest(books, dispute, worth, interest_until))
    except MissingFacts:
        interest = None
        notices.append(_NO_RATE)
    by_month = {month: net for month, net in sorted(months.items()) if net}
    return Priced(worth, by_month, months.total(), vat, interest, notices)


def _interest(books: Books, dispute: Dispute, worth: Worth, until: date) -> Iterator[int]:
    """What is won on the disputed account bears it from the due date of each month's invoice (PPA Art. 8(3)(b))."""
    stake = stake_of(books, dispute)
    disputed = books.invoice(dispute.opened.invoice) if dispute.opened.invoice else None
    won: Counter[tuple[Account, str]] = Counter()
    for line in worth.lines:
        if stake.sign(line.account) and (disputed is None or line.account == disputed.account):
            won[line.account, str(Span.month_of(line.span.first))] += line.change
    for (account, month), amount in won.items():
        all_terms = books.dealings(account.seller, account.buyer).terms.values()
        for terms in all_terms:
            invoice = terms.invoice
            if (invoice.account, invoice.month) == (account, month) and not invoice.adjusts:
                due_on = (disputed if disputed and disputed.month == month else invoice).due_on
                debt = RunningDebt(Debt(amount, due_on, due_on))
                debt.accrue(until, terms.deposit_rate)
                yield (debt.interest + debt.accruing) * stake.sign(account)

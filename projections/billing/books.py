"""Invoices with their movements and disputes. Two parties' dealings are read once, when they are first needed."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction
from functools import cached_property, partial
from typing import Any

from domain.billing.dealings import Dealings
from domain.billing.dispute_steps import DisputeStep
from domain.billing.disputes import Dispute
from domain.billing.interest import Accrual, part_of
from domain.billing.movements import Movement, standing_steps
from domain.billing.payments import AccountStep, InvoicesSetOff, MoneyStep
from domain.billing.receivable import Terms
from domain.errors import MissingFacts, NotFound
from domain.event import Recorded
from domain.facts.parameters import ParameterSet
from domain.invoices import InvoiceIssued
from domain.market_time import ALWAYS
from domain.messages import Action, Message
from projections.billing.backdating import backdated
from projections.facts.in_force import Facts
from projections.facts.reader import Events
from projections.facts.registry import Parameters
from projections.invoices import issued


@dataclass(frozen=True)
class Balance:
    """What the buyer owes on an invoice at the end of a day. It is negative when the seller owes."""

    invoice: InvoiceIssued
    on: date
    principal: int = 0
    interest: int = 0
    withheld: int = 0  # the part of the principal that is held back under an open dispute
    covered: int = 0  # the part that an opposite adjustment covers, or that is the payer's credit: it is never due
    left_over: int = 0  # paid beside it, and not yet taken to a later invoice; no part of the principal
    accruals: tuple[Accrual, ...] = ()
    history: tuple[Movement, ...] = ()  # up to that day, apart from interest
    movements: dict[int, MoneyStep] = field(default_factory=dict)  # the steps on record up to that day, by position
    later: dict[int, MoneyStep] = field(default_factory=dict)  # those dated after it, which do not count yet

    @property
    def total(self) -> int:
        return self.principal + self.interest

    @property
    def payable(self) -> int:
        return self.total - self.withheld - self.covered

    @property
    def days_overdue(self) -> int:
        return max((self.on - self.invoice.due_on).days, 0) if self.total - self.covered else 0


def dispute_of(stream: Events) -> Dispute:
    later = tuple(recorded.event for recorded in stream[1:])
    return Dispute(stream[0].event, later, tuple(recorded.position for recorded in stream))


class Books:
    def __init__(self, facts: Facts) -> None:
        self.facts = facts
        self._by_buyer: dict[tuple[str, str], dict[str, Events]] = {}
        self._dealings: dict[frozenset[str], Dealings] = {}

    def invoice(self, number: str) -> InvoiceIssued:
        for recorded in self.facts.reader.streams(InvoiceIssued.KIND, [number]):
            invoice: InvoiceIssued = recorded.event
            return invoice
        unknown = Message("invoice.not_listed", "There is no invoice {number!r}. {action} lists them.")
        raise NotFound(unknown.filled(number=number[:120], action=Action("invoices")))

    def invoices_of(self, party: str | None) -> list[InvoiceIssued]:
        """Those that a participant sends or gets, or those of a plant. With no party, all."""
        return [found for found in issued(self.facts, InvoiceIssued, ALWAYS) if not party or party in found.account]

    def counterparties(self, party: str) -> list[str]:
        own = (invoice for invoice in self.invoices_of(party) if party in (invoice.seller, invoice.buyer))
        return sorted({invoice.buyer if invoice.seller == party else invoice.seller for invoice in own})

    @cached_property
    def disputes(self) -> dict[str, Dispute]:
        return {name: dispute_of(stream) for name, stream in self.facts.histories(DisputeStep).items()}

    def dispute(self, name: str) -> Dispute:
        if stream := self.facts.reader.streams(DisputeStep.KIND, [name.strip().upper()]):
            return dispute_of(stream)
        unknown = Message("dispute.unknown", "There is no dispute {name!r}. {action} shows them.")
        raise NotFound(unknown.filled(name=name[:60], action=Action("dispute list")))

    def steps_between(self, one: str, other: str) -> list[Recorded[AccountStep]]:
        """With those that were reversed."""
        return self._between(AccountStep.KIND, one, other)

    def dealings(self, one: str, other: str) -> Dealings:
        """Whichever of them sells."""
        parties = frozenset((one, other))
        if parties not in self._dealings:
            invoices = {found.event.number: found.event for found in self._between(InvoiceIssued.KIND, one, other)}
            terms = {
                invoice.number: Terms(
                    invoice, partial(self._deposit_rate, invoice), backdated(invoice, invoices, self.disputes.values())
                )
                for invoice in sorted(invoices.values(), key=lambda invoice: invoice.issued_on)
            }
            self._dealings[parties] = Dealings(terms, standing_steps(self.steps_between(one, other)))
        return self._dealings[parties]

    def dealings_of(self, invoice: InvoiceIssued) -> Dealings:
        return self.dealings(invoice.seller, invoice.buyer)

    def balance(self, invoice: InvoiceIssued, on: date) -> Balance:
        dealings = self.dealings_of(invoice)
        steps = _steps_on(dealings, invoice.number)
        later = {position: step for position, step in steps.items() if step.on > on}
        if on < invoice.issued_on:
            return Balance(invoice, on, later=later)
        receivable = dealings.on(on, invoice.number).known()
        return Balance(
            invoice,
            on,
            principal=receivable.principal - receivable.overpaid,
            interest=receivable.interest,
            withheld=part_of(self._withheld(invoice, on), receivable.principal - receivable.covered),
            covered=receivable.covered - receivable.overpaid,
            left_over=receivable.left_over,
            accruals=receivable.accruals,
            history=tuple(each for each in dealings.until(on).movements if each.invoice == invoice.number),
            movements={position: step for position, step in steps.items() if step.on <= on},
            later=later,
        )

    def balances(self, invoices: Iterable[InvoiceIssued], on: date) -> list[Balance]:
        """Of those on which anything is owed. What a transfer left over has a line of its own, under its invoice."""
        found = []
        for invoice in (invoice for invoice in invoices if invoice.issued_on <= on):
            receivable = self.dealings_of(invoice).on(on, invoice.number).known()
            if receivable.owed or receivable.overpaid:
                found.append(self.balance(invoice, on))
            if receivable.left_over:
                found.append(Balance(invoice, on, principal=-receivable.left_over, covered=-receivable.left_over))
        return found

    def _between(self, kind: str, one: str, other: str) -> list[Recorded[Any]]:
        found = (each for seller, buyer in {(one, other), (other, one)} for each in self._sold(kind, seller)[buyer])
        return sorted(found, key=lambda recorded: recorded.position)

    def _sold(self, kind: str, seller: str) -> dict[str, Events]:
        if (kind, seller) not in self._by_buyer:
            by_buyer: dict[str, Events] = defaultdict(list)
            for recorded in self.facts.reader.ending_in(kind, ALWAYS, [seller]):
                by_buyer[recorded.event.buyer].append(recorded)
            self._by_buyer[kind, seller] = by_buyer
        return self._by_buyer[kind, seller]

    def _withheld(self, invoice: InvoiceIssued, on: date) -> int:
        amount = sum(
            dispute.opened.amount
            for dispute in self.disputes.values()
            if dispute.opened.invoice == invoice.number and dispute.withholds_on(on)
        )
        return amount if invoice.total > 0 else -amount

    @cached_property
    def _parameters(self) -> Parameters:
        return Parameters(self.facts.records(ParameterSet))

    def _deposit_rate(self, invoice: InvoiceIssued, due_on: date) -> Fraction:
        """The seller's own rate, else the buyer's own, else the market's."""
        found = [self._parameters.find("deposit_rate", due_on, party) for party in (invoice.seller, invoice.buyer)]
        if rates := sorted((rate for rate in found if rate), key=lambda rate: not rate.subject):
            return Fraction(rates[0].value)
        missing = Message(
            "interest.no_rate",
            "Invoice {number} bears interest after {due_on}, "
            "and no parameter deposit_rate is in force on that day. Import it.",
        )
        raise MissingFacts(missing.filled(number=invoice.number, due_on=due_on))


def _steps_on(dealings: Dealings, number: str) -> dict[int, MoneyStep]:
    """A set-off has the sign that it has on this invoice."""
    steps: dict[int, MoneyStep] = {}
    for position, step in dealings.steps.items():
        if number in (step.invoice, getattr(step, "adjustment", "")):
            steps[position] = step
        elif isinstance(step, InvoicesSetOff) and step.other == number:
            turned = {
                "invoice": number,
                "amount": step.other_amount,
                "other": step.invoice,
                "other_amount": step.amount,
            }
            steps[position] = step.model_copy(update=turned)
    return steps

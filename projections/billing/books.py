"""Invoices with their payments and disputes. Each account is read once, when it is first needed."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction
from functools import cached_property, partial

from domain.billing.dispute_steps import DisputeStep
from domain.billing.disputes import Dispute
from domain.billing.interest import Accrual, Debt, part_of
from domain.billing.payments import AccountStep
from domain.billing.receivable import Movement, Receivable, standing_movements
from domain.errors import MissingFacts, NotFound
from domain.event import Recorded
from domain.exact import round_half_away
from domain.facts.fact import join_key
from domain.facts.parameters import ParameterSet
from domain.invoices import Account, Cause, InvoiceIssued
from domain.market_time import ALWAYS
from projections.facts.in_force import Facts
from projections.facts.reader import Events
from projections.facts.registry import Parameters
from projections.invoices import issued


@dataclass(frozen=True)
class Balance:
    """What the buyer owes on an invoice at the end of a day. It is negative when the seller owes."""

    invoice: InvoiceIssued
    on: date
    principal: int
    interest: int
    withheld: int  # the part of the principal that is held back under an open dispute
    accruals: tuple[Accrual, ...]
    movements: dict[int, Movement]  # its payments and offsets up to that day, by position
    later: dict[int, Movement] = field(default_factory=dict)  # those dated after it, which do not count yet

    @property
    def total(self) -> int:
        return self.principal + self.interest

    @property
    def payable(self) -> int:
        return self.total - self.withheld

    @property
    def days_overdue(self) -> int:
        return max((self.on - self.invoice.due_on).days, 0) if self.total else 0


def dispute_of(stream: Events) -> Dispute:
    later = tuple(recorded.event for recorded in stream[1:])
    return Dispute(stream[0].event, later, tuple(recorded.position for recorded in stream))


class Books:
    def __init__(self, facts: Facts) -> None:
        self.facts = facts
        self._streams: dict[Account, list[Recorded[AccountStep]]] = {}

    def invoice(self, number: str) -> InvoiceIssued:
        for recorded in self.facts.reader.streams(InvoiceIssued.KIND, [number]):
            invoice: InvoiceIssued = recorded.event
            return invoice
        raise NotFound(f"There is no invoice {number[:120]!r}. `vwem invoices MONTH` lists them.")

    def invoices_of(self, party: str | None) -> list[InvoiceIssued]:
        """Those that a participant sends or gets, or those of a plant. With no party, all."""
        return [found for found in issued(self.facts, InvoiceIssued, ALWAYS) if not party or party in found.account]

    @cached_property
    def disputes(self) -> dict[str, Dispute]:
        return {name: dispute_of(stream) for name, stream in self.facts.histories(DisputeStep).items()}

    def dispute(self, name: str) -> Dispute:
        if stream := self.facts.reader.streams(DisputeStep.KIND, [name.strip().upper()]):
            return dispute_of(stream)
        raise NotFound(f"There is no dispute {name[:60]!r}. `vwem dispute list` shows them.")

    def stream(self, account: Account) -> list[Recorded[AccountStep]]:
        if account not in self._streams:
            self._streams[account] = self.facts.reader.streams(AccountStep.KIND, [join_key(*account)])
        return self._streams[account]

    def receivable(self, invoice: InvoiceIssued) -> Receivable:
        movements = standing_movements(self.stream(invoice.account))
        return Receivable(invoice, partial(self._deposit_rate, invoice), movements, self._backdated(invoice))

    def balance(self, invoice: InvoiceIssued, on: date) -> Balance:
        receivable = self.receivable(invoice)
        owed = receivable.owed(on)
        own: dict[int, Movement] = {**receivable.payments, **receivable.offsets}
        movements = {position: own[position] for position in sorted(own) if own[position].on <= on}
        later = {position: own[position] for position in sorted(own) if own[position].on > on}
        withheld = part_of(self._withheld(invoice, on), owed.principal)
        return Balance(invoice, on, owed.principal, owed.interest, withheld, owed.accruals, movements, later)

    def balances(self, invoices: Iterable[InvoiceIssued], on: date) -> list[Balance]:
        """Of those on which anything is owed."""
        balances = (self.balance(invoice, on) for invoice in invoices)
        return [balance for balance in balances if balance.principal or balance.interest]

    def _withheld(self, invoice: InvoiceIssued, on: date) -> int:
        objections = (d for d in self.disputes.values() if d.opened.invoice == invoice.number and d.opened.withholds)
        amount = sum(d.opened.amount for d in objections if d.opened.on <= on and not d.as_on(on).ended)
        return amount if invoice.total > 0 else -amount

    @cached_property
    def _parameters(self) -> Parameters:
        return Parameters(self.facts.records(ParameterSet))

    def _deposit_rate(self, invoice: InvoiceIssued, due_on: date) -> Fraction:
        """The seller's own rate, else the buyer's own, else the market's."""
        found = [self._parameters.find("deposit_rate", due_on, party) for party in (invoice.seller, invoice.buyer)]
        if rates := sorted((rate for rate in found if rate), key=lambda rate: not rate.subject):
            return Fraction(rates[0].value)
        raise MissingFacts(
            f"Invoice {invoice.number} bears interest after {due_on}, "
            "and no parameter deposit_rate is in force on that day. Import it."
        )

    def _backdated(self, invoice: InvoiceIssued) -> tuple[Debt, ...]:
        """PPA Art. 8(3)(b)-(c): what was won in a dispute, and the whole of an adjustment to a provisional invoice."""
        if invoice.adjusts is None:
            return ()
        first = self.invoice(invoice.adjusts)
        if first.kind == "provisional":
            return (Debt(invoice.total, first.due_on),)
        won: Counter[date] = Counter()
        for cause in invoice.causes:
            if due_dates := list(self._won_from(cause, first)):
                won[min(due_dates)] += cause.amount
        return _with_vat(won, invoice)

    def _won_from(self, cause: Cause, first: InvoiceIssued) -> Iterator[date]:
        """A correction can move other parties' invoices too, but they won nothing."""
        for opened in (dispute.opened for dispute in self.disputes.values() if dispute.brought_about(cause)):
            disputed = self.invoice(opened.invoice) if opened.invoice else first
            if disputed.account == first.account and opened.by in first.account[:2]:
                yield (disputed if disputed.month == first.month else first).due_on


def _with_vat(nets: Counter[date], adjustment: InvoiceIssued) -> tuple[Debt, ...]:
    """Other causes may pull the other way, so the parts are held within the adjustment's total."""
    debts, left = [], adjustment.total
    for due_on, net in sorted(nets.items()):
        gross = round_half_away(net * (1 + Fraction(adjustment.vat_rate)))
        debts.append(Debt(left if net and net == adjustment.net else part_of(gross, left), due_on))
        left -= debts[-1].amount
    return tuple(debts)

"""What a party and its counterparties owe each other, while a statement's payments are added one by one."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from domain.billing.bank import BankLine
from domain.billing.dealings import Dealings, direction
from domain.billing.payments import MoneyStep
from domain.errors import MissingFacts
from domain.invoices import InvoiceIssued
from projections.billing.books import Books
from projections.billing.requests import payment_request
from projections.facts.in_force import Facts


class Sum(NamedTuple):
    """An amount that a payer could have meant."""

    invoice: InvoiceIssued
    is_owed: bool  # it is exactly what is owed; otherwise it leaves out the interest, or what is withheld or covered
    offsets: Sequence[MoneyStep] = ()  # of a payment request, which must be recorded with its payment


class Debts(Books):
    def __init__(self, facts: Facts, party: str) -> None:
        super().__init__(facts)
        self.party = party
        self.others = self.counterparties(party)
        self.added: list[MoneyStep] = []
        self._sums: dict[str, dict[date, dict[int, list[Sum]]]] = defaultdict(dict)

    @property
    def next_position(self) -> int:
        return self.facts.position + len(self.added) + 1

    def other_in(self, invoice: InvoiceIssued) -> str:
        return invoice.buyer if invoice.seller == self.party else invoice.seller

    def with_steps(self, other: str, steps: Sequence[MoneyStep]) -> Dealings:
        dealings = self.dealings(self.party, other)
        return replace(dealings, steps={**dealings.steps, **dict(enumerate(steps, self.next_position))})

    def add(self, other: str, steps: Sequence[MoneyStep]) -> None:
        self._dealings[frozenset((self.party, other))] = self.with_steps(other, steps)
        self.added += steps
        self._sums.pop(other, None)

    def owed(self, invoice: InvoiceIssued, line: BankLine) -> int:
        """On the line's day, by whoever paid the line. It is 0 if that side owes nothing on the invoice."""
        if line.on < invoice.issued_on:
            return 0
        to_party = self.dealings_of(invoice).on(line.on, invoice.number).owed * direction(invoice, self.party)
        return abs(to_party) if to_party * line.amount > 0 else 0

    def sums_like(self, line: BankLine, others: Sequence[str]) -> list[Sum]:
        found: list[Sum] = []
        for other in others:
            if line.on not in self._sums[other]:
                by_amount: dict[int, list[Sum]] = defaultdict(list)
                for amount, meant in self._sums_on(other, line.on):
                    by_amount[amount * direction(meant.invoice, self.party)].append(meant)
                self._sums[other][line.on] = by_amount
            found += self._sums[other][line.on].get(line.amount, ())
        return found

    def _sums_on(self, other: str, day: date) -> Iterator[tuple[int, Sum]]:
        dealings = self.dealings(self.party, other)
        invoices = (terms.invoice for terms in dealings.terms.values() if terms.invoice.issued_on <= day)
        unpaid = [invoice for invoice in invoices if dealings.on(day, invoice.number).owed]
        adjusted = {invoice.account for invoice in unpaid if invoice.adjusts}
        for invoice in unpaid:
            receivable = dealings.on(day, invoice.number)
            yield receivable.owed, Sum(invoice, not receivable.missing)
            left_out = (0, receivable.covered, self._withheld(invoice, day))
            nearly = {whole - part for whole in (receivable.owed, receivable.principal) for part in left_out}
            yield from ((amount, Sum(invoice, False)) for amount in nearly - {receivable.owed})
            if invoice.account in adjusted and not invoice.adjusts:
                yield from self._requested(invoice, day, receivable.owed)

    def _requested(self, invoice: InvoiceIssued, day: date, without_offsets: int) -> Iterator[tuple[int, Sum]]:
        with suppress(MissingFacts):
            request = payment_request(self, invoice)
            owed = self.with_steps(self.other_in(invoice), request.to_record).on(day, invoice.number).known().owed
            for amount in {owed, request.total} - {without_offsets}:
                yield amount, Sum(invoice, amount == owed or bool(request.to_record), request.to_record)

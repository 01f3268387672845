"""Decides what each line of a statement is, and gives the payments to record."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Literal

from domain.billing.bank import BankLine
from domain.billing.bookkeeping import EInvoiceNumbered
from domain.billing.dealings import direction
from domain.billing.payments import MoneyStep, PaymentMade
from domain.billing.room import overpays
from domain.billing.transfers import Transfer, payments_for
from domain.errors import IllegalMove, MissingFacts, Refusal
from domain.invoices import InvoiceIssued
from domain.messages import Message, terms
from domain.procedure.dates import require_within_a_year
from projections.bank import reasons
from projections.bank.debts import Debts, Sum
from projections.bank.naming import Named, Numbers
from projections.bank.recorded import Recognition, paid_to, transfers_of
from projections.facts.in_force import Facts
from projections.facts.registry import Registry

LineStatus = Literal["matched", "already_recorded", "doubtful", "unmatched"]
_STATUSES = terms(LineStatus)
MOST_SUGGESTIONS = 5


@dataclass(frozen=True)
class Match:
    line: BankLine
    status: LineStatus
    reason: Message | None = None
    invoices: tuple[str, ...] = ()
    payment: int | None = None  # its position
    left_over: int = 0  # kept as the payer's credit
    suggestions: tuple[tuple[str, ...], ...] = ()  # each is the invoices of one way to record it


class Matching:
    """Lines that name their invoices go first, so that a mere amount never takes an invoice from one of them."""

    def __init__(self, facts: Facts, party: str, lines: Sequence[BankLine], today: date) -> None:
        self._debts = Debts(facts, party)
        self._party = party
        self._lines = sorted(lines, key=lambda line: line.on)
        self._today = today
        invoices = [each for each in self._debts.invoices_of(party) if party in (each.seller, each.buyer)]
        self._invoices = {invoice.number: invoice for invoice in invoices}
        numbers = Numbers(party, invoices, facts.records(EInvoiceNumbered), Registry(facts).participants)
        self._named = {line.number: numbers.named_in(line.description) for line in lines}
        self._recognition = Recognition(party, transfers_of(self._debts, party))
        self._returned = _returned(lines, self._named)

    @property
    def steps(self) -> list[MoneyStep]:
        return self._debts.added

    def match(self, confirmed: Mapping[int, Sequence[str]]) -> list[Match]:
        """`confirmed` has, by line, the invoices that a person says it pays."""
        named = {number: {each.number for each in found.sure} for number, found in self._named.items()}
        shown = self._recognition.recognise(self._lines, named | {line: {*own} for line, own in confirmed.items()})
        matches = []
        for line in sorted(self._lines, key=lambda line: not (named[line.number] or line.number in confirmed)):
            if transfers := shown.get(line.number):
                invoices = tuple(number for transfer in transfers for number in transfer.invoices)
                matches.append(Match(line, "already_recorded", None, invoices, transfers[0].position))
            elif line.number in confirmed:
                matches.append(self._as_confirmed(line, confirmed[line.number]))
            else:
                matches.append(self._by_name(line) if named[line.number] else self._by_amount(line))
        return sorted(matches, key=lambda match: match.line.number)

    def _as_confirmed(self, line: BankLine, numbers: Sequence[str]) -> Match:
        try:
            if unknown := [number for number in numbers if number not in self._invoices]:
                raise Refusal(reasons.NOT_OWN.filled(party=self._party, numbers=unknown))
            invoices = [self._invoices[number] for number in numbers]
            if len({*map(self._debts.other_in, invoices)}) != 1:
                raise Refusal(reasons.SEVERAL_PARTIES)
            return self._record(line, invoices, self._steps(line, invoices), reasons.CONFIRMED)
        except Refusal as refusal:
            raise Refusal(reasons.CANNOT_CONFIRM.filled(line=line.number, why=refusal.message)) from None

    def _by_name(self, line: BankLine) -> Match:
        named = self._named[line.number]
        unpaid = [invoice for invoice in named.invoices if self._debts.owed(invoice, line)]
        owed = sum(self._debts.owed(invoice, line) for invoice in unpaid)
        if len({*map(self._debts.other_in, named.invoices)}) > 1:
            return self._doubtful(line, reasons.SEVERAL_PARTIES, *([invoice] for invoice in unpaid))
        if not unpaid:
            return self._doubtful(line, reasons.NOT_OPEN.filled(numbers=[each.number for each in named.invoices]))
        if named.unknown and abs(line.amount) != owed:
            return self._doubtful(line, reasons.NOT_OWN.filled(party=self._party, numbers=named.unknown), unpaid)
        if abs(line.amount) != owed and any(invoice not in named.sure for invoice in unpaid):
            return self._doubtful(line, reasons.UNSURE_NUMBER, unpaid)
        if abs(line.amount) > owed and len(unpaid) < len(named.invoices) and not self._request(line, unpaid):
            closed = [each.number for each in named.invoices if each not in unpaid]
            return self._doubtful(line, reasons.NOT_OPEN.filled(numbers=closed), unpaid)
        return self._unless_in_doubt(line, unpaid, reasons.NAMED)

    def _by_amount(self, line: BankLine) -> Match:
        named = self._named[line.number]
        likely = [invoice for invoice in named.likely if self._debts.owed(invoice, line)]
        of_one_party = len({*map(self._debts.other_in, likely)}) == 1
        if named.unknown:
            return self._doubtful(line, reasons.NOT_OWN.filled(party=self._party, numbers=named.unknown))
        if of_one_party and abs(line.amount) == sum(self._debts.owed(invoice, line) for invoice in likely):
            return self._unless_in_doubt(line, likely, reasons.NAMED)
        sums = self._debts.sums_like(line, self._debts.others)
        meant = {each.invoice.number for each in sums}
        if chosen := [each for each in sums if each.invoice in likely and each.is_owed]:
            sums = chosen
            meant = {each.invoice.number for each in chosen}
        elif likely:
            return self._doubtful(
                line, reasons.UNSURE_NUMBER, *([likely] if of_one_party else [[each] for each in likely])
            )
        if len(meant) > 1:
            return self._doubtful(line, reasons.SEVERAL_AMOUNTS)
        if any(each.is_owed for each in sums):
            return self._unless_in_doubt(line, [sums[0].invoice], reasons.EXACT)
        return self._doubtful(line, reasons.NEARLY) if sums else Match(line, "unmatched")

    def _unless_in_doubt(self, line: BankLine, invoices: list[InvoiceIssued], reason: Message) -> Match:
        other = self._debts.other_in(invoices[0])
        if line.number in self._returned:
            return self._doubtful(line, reasons.RETURNED, invoices)
        if doubt := self._recognition.doubt(line, other, {invoice.number for invoice in invoices}):
            return self._doubtful(line, doubt, invoices)
        try:
            steps = self._steps(line, invoices)
        except (IllegalMove, MissingFacts) as refusal:
            return self._doubtful(line, refusal.message, invoices)
        before = self._debts.dealings(self._party, other)
        after = self._debts.with_steps(other, steps)
        if any(overpays(before, after, invoice.number) for invoice in invoices):
            return self._doubtful(line, reasons.PAID_LATER, invoices)
        return self._record(line, invoices, steps, reason)

    def _request(self, line: BankLine, invoices: list[InvoiceIssued]) -> Sum | None:
        """The payment request of one of these invoices, if the line is for its total."""
        sums = self._debts.sums_like(line, [self._debts.other_in(invoices[0])])
        if any(each.is_owed and not each.offsets and each.invoice in invoices for each in sums):
            return None
        return next((each for each in sums if each.offsets and each.invoice in invoices), None)

    def _steps(self, line: BankLine, invoices: list[InvoiceIssued]) -> list[MoneyStep]:
        try:
            require_within_a_year(line.on, self._today)
        except Refusal as refusal:
            raise IllegalMove(refusal.message) from None
        request = self._request(line, invoices)
        offsets = request.offsets if request else ()
        paid = [request.invoice] if request else invoices
        dealings = self._debts.with_steps(self._debts.other_in(paid[0]), offsets)
        amount = abs(line.amount) if self._debts.owed(paid[0], line) else line.amount * direction(paid[0], self._party)
        transfer = Transfer([invoice.number for invoice in paid], amount, line.on, credit=True)
        try:
            payments = payments_for(dealings, transfer, self._debts.next_position + len(offsets))
        except Refusal as refusal:
            raise IllegalMove(reasons.WRONG_WAY if type(refusal) is Refusal else refusal.message) from None
        if paid_to(self._party, payments) != line.amount:
            raise IllegalMove(reasons.WRONG_WAY)
        source = {"reference": line.reference, "statement_of": self._party}
        return [*offsets, *(payment.model_copy(update=source) for payment in payments)]

    def _record(self, line: BankLine, invoices: list[InvoiceIssued], steps: list[MoneyStep], reason: Message) -> Match:
        payments = [step for step in steps if isinstance(step, PaymentMade)]
        position = self._debts.next_position + len(steps) - len(payments)
        self._debts.add(self._debts.other_in(invoices[0]), steps)
        paid = Match(line, "matched", reason, tuple(payment.invoice for payment in payments), position)
        return replace(paid, left_over=sum(abs(payment.left_over) for payment in payments))

    def _doubtful(self, line: BankLine, reason: Message, *likely: Sequence[InvoiceIssued]) -> Match:
        by_amount = ([each.invoice] for each in self._debts.sums_like(line, self._debts.others))
        ways = dict.fromkeys(tuple(invoice.number for invoice in way) for way in (*likely, *by_amount) if way)
        return Match(line, "doubtful", reason, suggestions=tuple(ways)[:MOST_SUGGESTIONS])


def _returned(lines: Sequence[BankLine], named: Mapping[int, Named]) -> set[int]:
    """A transfer that bounced is there twice, once each way."""
    naming = [(line, invoice.number) for line in lines for invoice in named[line.number].sure]
    moved = {(line.amount, number) for line, number in naming}
    return {line.number for line, number in naming if (-line.amount, number) in moved}

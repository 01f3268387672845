"""The transfers that are on record, and which lines of a statement show one of them."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from domain.billing.bank import BankLine, reference_key
from domain.billing.payments import PaymentMade
from domain.messages import Message
from projections.billing.books import Books

IN_TRANSIT = timedelta(days=4)  # between two banks, over a long weekend
_ALIKE = Message(
    "bank.like_a_payment", "It may be payment {position}, of {amount:,} đ on {on}, which is on record already."
)
_REVERSED = Message("bank.reversed", "It was recorded as payment {position}, which was then reversed.")


@dataclass(frozen=True)
class OnRecord:
    position: int
    on: date
    amount: int  # paid to the party
    other: str
    invoices: tuple[str, ...]
    reference: str  # as a key
    statement_of: str
    stands: bool


def transfers_of(books: Books, party: str) -> list[OnRecord]:
    transfers = []
    for other in books.counterparties(party):
        parts: dict[int, list[PaymentMade]] = defaultdict(list)
        for recorded in books.steps_between(party, other):
            if isinstance(recorded.event, PaymentMade):
                parts[recorded.event.transfer or recorded.position].append(recorded.event)
        standing = books.dealings(party, other).steps
        for position, own in parts.items():
            amount = paid_to(party, own)
            invoices = tuple(part.invoice for part in own)
            key = reference_key(own[0].reference)
            transfers.append(
                OnRecord(position, own[0].on, amount, other, invoices, key, own[0].statement_of, position in standing)
            )
    return transfers


def paid_to(party: str, parts: Iterable[PaymentMade]) -> int:
    return sum((part.amount + part.left_over) * (1 if part.seller == party else -1) for part in parts)


class Recognition:
    """Each transfer on record is shown by at most one line. The two parties' banks give it different references."""

    def __init__(self, party: str, transfers: Iterable[OnRecord]) -> None:
        self._party = party
        self._unshown: dict[date, list[OnRecord]] = defaultdict(list)
        self._reversed: list[OnRecord] = []
        for transfer in transfers:
            (self._unshown[transfer.on] if transfer.stands else self._reversed).append(transfer)

    def recognise(self, lines: Sequence[BankLine], named: Mapping[int, set[str]]) -> dict[int, list[OnRecord]]:
        """By line. Those with better grounds choose first. `named` has each line's invoice numbers."""
        found: dict[int, list[OnRecord]] = {}
        for grounds in (self._by_reference, self._by_amount, self._by_parts):
            for line in sorted(lines, key=lambda line: not named[line.number]):
                if line.number not in found and (shown := grounds(line, named[line.number])):
                    found[line.number] = shown
                    self._unshown[line.on] = [each for each in self._unshown[line.on] if each not in shown]
        return found

    def _by_reference(self, line: BankLine, _: set[str]) -> list[OnRecord]:
        key = reference_key(line.reference)
        return [each for each in self._unshown[line.on] if key and (each.reference, each.amount) == (key, line.amount)][
            :1
        ]

    def _by_amount(self, line: BankLine, named: set[str]) -> list[OnRecord]:
        same = (each for each in self._same_day(line) if each.amount == line.amount)
        return [each for each in same if not named or named.intersection(each.invoices)][:1]

    def _by_parts(self, line: BankLine, named: set[str]) -> list[OnRecord]:
        """One transfer may have been entered as a payment on each of its invoices."""
        by_other: dict[str, list[OnRecord]] = defaultdict(list)
        for each in self._same_day(line):
            if not each.statement_of and (not named or named.intersection(each.invoices)):
                by_other[each.other].append(each)
        return next((parts for parts in by_other.values() if sum(each.amount for each in parts) == line.amount), [])

    def _same_day(self, line: BankLine) -> list[OnRecord]:
        return [each for each in self._unshown[line.on] if not self._is_another(each, line)]

    def _is_another(self, transfer: OnRecord, line: BankLine) -> bool:
        """The party's own bank would have given it this line's reference."""
        key = reference_key(line.reference)
        return (
            transfer.statement_of == self._party and "" not in (key, transfer.reference) and key != transfer.reference
        )

    def doubt(self, line: BankLine, other: str, invoices: set[str]) -> Message | None:
        """Why a line that shows nothing on record might still not be new money."""
        for each in self._reversed:
            if each.statement_of and (each.on, each.amount, each.other) == (line.on, line.amount, other):
                return _REVERSED.filled(position=each.position)
        days = (line.on + timedelta(days) for days in range(-IN_TRANSIT.days, IN_TRANSIT.days + 1))
        for each in (each for day in days for each in self._unshown[day] if each.other == other):
            if self._is_alike(each, line, invoices):
                return _ALIKE.filled(position=each.position, amount=abs(each.amount), on=each.on)
        return None

    def _is_alike(self, transfer: OnRecord, line: BankLine, invoices: set[str]) -> bool:
        if transfer.on == line.on:
            typed_in = not transfer.statement_of and not invoices.isdisjoint(transfer.invoices)
            return not self._is_another(transfer, line) and (transfer.amount == line.amount or typed_in)
        if transfer.amount != line.amount:
            return False
        arrives_later = (transfer.on < line.on) == (line.amount > 0)
        has_its_reference = bool(transfer.reference) and transfer.reference == reference_key(line.reference)
        return has_its_reference or (transfer.statement_of == transfer.other and arrives_later)

"""What two parties confirm that they owe each other (biên bản đối chiếu công nợ)."""

from dataclasses import dataclass
from datetime import date

from domain.billing.dealings import direction
from domain.facts.registry import ParticipantRegistered
from domain.market_time import Span
from domain.messages import Message
from projections.billing.books import Books
from projections.billing.journal import interest_days
from projections.facts.registry import Registry


@dataclass(frozen=True)
class ConfirmedMovement:
    date: date
    kind: str
    invoice: str
    description: Message
    amount: int
    balance: int  # after it


@dataclass(frozen=True)
class DebtConfirmation:
    """Amounts are what `other` owes `party`, interest included."""

    party: ParticipantRegistered
    other: ParticipantRegistered
    span: Span
    position: int
    opening: int
    movements: list[ConfirmedMovement]

    @property
    def closing(self) -> int:
        return self.movements[-1].balance if self.movements else self.opening

    @property
    def conclusion(self) -> Message:
        if not self.closing:
            return Message("confirmation.level", "At the end of {day} neither owes the other.", day=self.span.last)
        debtor, creditor = (self.other, self.party) if self.closing > 0 else (self.party, self.other)
        owes = Message("confirmation.owes", "At the end of {day} {debtor} owes {creditor} {amount:,} đ.")
        return owes.filled(day=self.span.last, debtor=debtor.name, creditor=creditor.name, amount=abs(self.closing))


def debt_confirmation(books: Books, party: str, other: str, span: Span) -> DebtConfirmation:
    dealings = books.dealings(party, other)
    opening = 0
    balance = 0
    movements = []
    for movement in dealings.movements(interest_days(span)):
        invoice = dealings.invoice(movement.invoice)
        amount = movement.amount * direction(invoice, party)
        balance += amount
        if movement.on < span.first:
            opening = balance
        elif amount:
            description = movement.described(invoice)
            movements.append(
                ConfirmedMovement(movement.on, movement.kind, invoice.number, description, amount, balance)
            )
    participants = Registry(books.facts).participants
    return DebtConfirmation(participants[party], participants[other], span, books.facts.position, opening, movements)

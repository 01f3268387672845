"""Payments, balances and the journal. Amounts are what the buyer owes, so they are negative when the seller does."""

from datetime import date

from domain.billing.dating import require_within_a_year
from domain.billing.payments import AdjustmentOffset, PaymentMade, PaymentReversed
from domain.errors import IllegalMove, NotFound
from domain.facts.values import one_line
from domain.market_time import Span
from ledger.base import AsOf
from ledger.billing.procedure import Procedure
from projections.billing.ageing import Ageing, ageing
from projections.billing.books import Balance
from projections.billing.journal import Posting, journal
from projections.billing.payment_notices import payment_notices
from projections.billing.requests import PaymentRequest, payment_request
from projections.facts.registry import Registry


class Paying(Procedure):
    def pay(self, number: str, amount: int, on: date | None = None, reference: str = "") -> int:
        """Records a payment by whichever party owes, and returns its position, by which it is known."""
        on, reference = self._day(on), one_line(reference, "The reference")
        require_within_a_year(on, self._today(), "A payment")
        with self._deciding() as (books, writer):
            writer.append(books.receivable(books.invoice(number)).pay(amount, on, reference))
            return writer.head.position

    def payment_notices(self, payment: int) -> list[str]:
        """Why a payment that was just recorded may be a slip."""
        books = self._books(payment)
        made = self._store.event(payment).event
        if not isinstance(made, PaymentMade):
            raise NotFound(f"There is no payment {payment}.")
        return payment_notices(books.receivable(books.invoice(made.invoice)), payment, self._today())

    def reverse_payment(self, payment: int, reason: str, on: date | None = None) -> PaymentReversed:
        """Undoes a payment or an offset that was recorded by mistake."""
        on, reason = self._day(on), one_line(reason, "The reason")
        with self._deciding(reason) as (books, writer):
            mistake = self._store.event(payment).event if 0 < payment <= writer.base.position else None
            if not isinstance(mistake, PaymentMade | AdjustmentOffset):
                raise NotFound(f"There is no payment {payment}. `vwem balance NUMBER` lists an invoice's payments.")
            reversal = books.receivable(books.invoice(mistake.invoice)).reverse(payment, reason, on, self._today())
            writer.append(reversal)
            return reversal

    def balance(self, number: str, on: date | None = None, as_of: AsOf = None) -> Balance:
        books = self._books(as_of)
        return books.balance(books.invoice(number), self._day(on))

    def balances(self, party: str | None = None, on: date | None = None, as_of: AsOf = None) -> list[Balance]:
        """Every invoice on which something is owed: a participant's, a plant's or everyone's."""
        books = self._books(as_of)
        return books.balances(books.invoices_of(self._known(party, books)), self._day(on))

    def ageing(self, party: str | None = None, on: date | None = None, as_of: AsOf = None) -> list[Ageing]:
        return ageing(self.balances(party, on, as_of))

    def payment_request(self, number: str, as_of: AsOf = None) -> PaymentRequest:
        """A month's invoice with the earlier adjustments that are offset in it. It records nothing."""
        books = self._books(as_of)
        return payment_request(books, books.invoice(number))

    def offset(self, number: str) -> PaymentRequest:
        """Moves the request's adjustments onto its invoice, so that one payment clears them all."""
        with self._deciding() as (books, writer):
            request = payment_request(books, books.invoice(number))
            receivable = books.receivable(request.invoice)
            for waiting in request.offsets:
                if not waiting.recorded:
                    offset = receivable.offset(waiting.adjustment.number, waiting.total)
                    receivable = receivable.with_movement(offset)
                    writer.append(offset)
            if writer.head != writer.base and receivable.is_overpaid():
                raise IllegalMove(f"More has been paid on {number} than its request comes to. Pay each by itself.")
        return self.payment_request(number)

    def journal(self, party: str, span: str | Span, as_of: AsOf = None) -> list[Posting]:
        """A participant's postings that are dated in the span."""
        books = self._books(as_of)
        if self._known(party, books) not in Registry(books.facts).participants:
            raise NotFound(f"A journal is a participant's, and {party!r} is not one. For a plant, name its owner.")
        return journal(books, party, Span.parse(span))

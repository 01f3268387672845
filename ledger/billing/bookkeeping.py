"""A participant's books: its journal, revenue, debt confirmations and VAT listing, and the closing of a month."""

from collections import Counter
from datetime import date
from functools import cache

from domain.billing.bookkeeping import BooksClosed
from domain.errors import IllegalMove, MissingFacts, NotFound, Refusal
from domain.facts.metering import MeterRead
from domain.invoices import Account, Charges, InvoiceIssued
from domain.market_time import ALWAYS, Span
from domain.messages import Message
from ledger.billing.procedure import books_of, deciding, known_party
from ledger.context import AsOf, Context
from ledger.issuing.adjusting import months_to_adjust
from projections.billing import debt_confirmation as confirming
from projections.billing import journal as journals
from projections.billing import revenue as revenues
from projections.billing import vat_listing as listings
from projections.billing.books import Books
from projections.billing.postings import Posting
from projections.facts.in_force import Facts
from projections.facts.registry import Registry
from projections.invoices import issued, issued_months
from projections.settlement.span import settle


def journal(context: Context, party: str, span: str | Span, as_of: AsOf = None) -> list[Posting]:
    """A participant's postings that are dated in the span."""
    return full_journal(context, party, span, as_of).postings


def full_journal(
    context: Context, party: str, span: str | Span, as_of: AsOf = None, accruals: bool = False
) -> journals.Journal:
    books = books_of(context, as_of)
    _require_participant(books, party)
    charges = _MonthsCharges(context) if accruals else None
    return journals.journal(books.facts, context.facts, party, Span.parse(span), charges)


def revenue(context: Context, party: str, span: str | Span, as_of: AsOf = None) -> revenues.Revenue:
    """Of a participant or a plant, for whole months."""
    books = books_of(context, as_of)
    months = Span.parse(span)
    if (months.first.day, months.last) != (1, Span.month_of(months.last).last):
        raise Refusal(Message("revenue.part_month", "Revenue goes by whole months, and {span} is not.", span=months))
    traded = _traded_months(context, books.facts)

    def fresh(month: Span) -> Charges | None:
        return _fresh(books.facts, month) if month in traded else None

    return revenues.revenue(books, known_party(party, books) or _require_participant(books, party), months, fresh)


def debt_confirmation(
    context: Context, party: str, other: str, span: str | Span, as_of: AsOf = None
) -> confirming.DebtConfirmation:
    books = books_of(context, as_of)
    if _require_participant(books, party) == _require_participant(books, other):
        raise Refusal(Message("confirmation.one_party", "A debt is confirmed between two different participants."))
    return confirming.debt_confirmation(books, party, other, Span.parse(span))


def vat_listing(context: Context, party: str, span: str | Span, as_of: AsOf = None) -> list[listings.VatLine]:
    books = books_of(context, as_of)
    return listings.vat_listing(books, _require_participant(books, party), Span.parse(span))


def close_books(context: Context, party: str, month: str | Span) -> BooksClosed:
    """Fixes the participant's journal up to the month's end. It cannot be undone."""
    month = Span.parse_month(month)
    if month.last >= context.today:
        raise IllegalMove(Message("closing.too_early", "{month} cannot be closed before it has ended.", month=month))
    with deciding(context) as (books, writer):
        _require_participant(books, party)
        for earlier in journals.closings(books.facts, party)[-1:]:
            if earlier.event.month >= str(month):
                closed = Message(
                    "closing.repeated", "The books of {party} are closed already, up to the end of {month}."
                )
                raise IllegalMove(closed.filled(party=party, month=earlier.event.market_days()))
        # A deposit rate that is missing now would be missing from the closed days for ever.
        journals.Period(books.facts, party, None).all_until(month.last)
        closing = BooksClosed(
            participant=party, month=str(month), on=context.today, engine_version=books.facts.engine.number
        )
        writer.append(closing)
        return closing


def _require_participant(books: Books, party: str) -> str:
    if known_party(party, books) not in Registry(books.facts).participants:
        refusal = Message(
            "books.not_a_participant",
            "Books are a participant's, and {party!r} is not one. For a plant, name its owner.",
        )
        raise NotFound(refusal.filled(party=party))
    return party


def _traded_months(context: Context, facts: Facts) -> set[Span]:
    """No other month can be settled, or has been."""
    return {Span.month_of(day) for day in context.source.days_with(MeterRead.KIND)} | issued_months(facts)


def _fresh(facts: Facts, month: Span) -> Charges | None:
    try:
        settlement = settle(facts, month)
    except MissingFacts:
        return None
    return None if settlement.unbilled else settlement.charges


class _MonthsCharges:
    """A month that needs no adjusting is worth what was invoiced, so years of them are not settled again."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._to_adjust = cache(lambda position: {each.month for each in months_to_adjust(context, position)})
        self._fresh = cache(_fresh)

    def __call__(self, facts: Facts, until: date) -> dict[Span, Charges | None]:
        up_to_date = issued_months(facts) - self._to_adjust(facts.position)
        invoiced: dict[Span, dict[Account, Counter[str]]] = {month: {} for month in up_to_date}
        for invoice in issued(facts, InvoiceIssued, ALWAYS):
            invoiced.get(invoice.market_days(), {}).setdefault(invoice.account, Counter()).update(invoice.lines)
        return {
            month: dict(invoiced[month]) if month in up_to_date else self._fresh(facts, month)
            for month in sorted(_traded_months(self._context, facts))
            if month.last <= until
        }

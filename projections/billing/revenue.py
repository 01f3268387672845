"""A party's sales and purchases by trading month, whenever they were invoiced."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

from domain.invoices import Account, Charges, InvoiceIssued
from domain.market_time import ONE_DAY, Span
from domain.messages import Message, terms
from projections.billing.books import Books

Side = Literal["sales", "purchases"]
SIDES = terms(Side)
FreshCharges = Callable[[Span], Charges | None]
"""A month's charges as they would be settled now, or None if they cannot be."""


@dataclass(frozen=True)
class RevenueLine:
    """In đồng before VAT. The three amounts add up to a fresh settlement."""

    month: str
    side: Side
    plant: str | None
    line: str
    invoiced: int  # on the first invoice
    adjusted: int  # on the later ones
    accrued: int | None  # not invoiced yet; None if the month cannot be settled


@dataclass(frozen=True)
class Revenue:
    party: str
    span: Span
    lines: list[RevenueLine]
    unsettled: list[Span]
    prior_period: list[InvoiceIssued]  # adjustments dated in the span, for trading months before it


def months_of(span: Span) -> Iterator[Span]:
    """Each month that it touches, whole."""
    day = span.first
    while day <= span.last:
        month = Span.month_of(day)
        yield month
        day = month.last + ONE_DAY


def sides_of(account: Account, party: str) -> list[Side]:
    """A plant stands for its seller."""
    sides: list[Side] = ["sales"] if party in (account.seller, account.plant) else []
    return [*sides, "purchases"] if party == account.buyer else sides


def unsettled_notice(months: Iterable[Span]) -> list[Message]:
    """It does not say which facts are missing, since they may be another party's."""
    notice = Message("revenue.unsettled", "These months cannot be settled, so their accruals are not known: {months}.")
    return [notice.filled(months=listed)] if (listed := sorted(months)) else []


def revenue(books: Books, party: str, span: Span, fresh: FreshCharges) -> Revenue:
    invoices = books.invoices_of(party)
    lines = []
    unsettled = []
    for month in months_of(span):
        if (charges := fresh(month)) is None:
            unsettled.append(month)
        lines += _of_month(party, month, [each for each in invoices if each.month == str(month)], charges)
    earlier = (each for each in invoices if each.adjusts and each.market_days().last < span.first)
    return Revenue(party, span, lines, unsettled, [each for each in earlier if each.issued_on in span])


def _of_month(party: str, month: Span, invoices: list[InvoiceIssued], charges: Charges | None) -> list[RevenueLine]:
    amounts = [(each.account, "adjusted" if each.adjusts else "invoiced", each.lines) for each in invoices]
    amounts += [(account, "fresh", lines) for account, lines in (charges or {}).items()]
    sums: dict[tuple[Side, str], dict[str, Counter[str]]] = defaultdict(lambda: defaultdict(Counter))
    for account, column, lines in amounts:
        for side in sides_of(account, party):
            for line, amount in lines.items():
                sums[side, account.plant][line][column] += amount
    return [
        RevenueLine(
            month=str(month),
            side=side,
            plant=plant or None,
            line=line,
            invoiced=own["invoiced"],
            adjusted=own["adjusted"],
            accrued=None if charges is None else own["fresh"] - own["invoiced"] - own["adjusted"],
        )
        for side, plant in sorted(sums, key=lambda key: (key[0] != "sales", key[1]))
        for line, own in sums[side, plant].items()
    ]

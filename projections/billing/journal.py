"""One participant's double-entry journal. Its receivable and payable accounts tie to the balances on any day."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from domain.billing.payments import AdjustmentOffset, PaymentMade
from domain.billing.receivable import Receivable
from domain.invoices import InvoiceIssued
from domain.market_time import ONE_DAY, Span
from projections.billing.books import Books

ACCOUNTS = {
    "112": "Tiền gửi ngân hàng",
    "131": "Phải thu của khách hàng",
    "1331": "Thuế GTGT được khấu trừ",
    "331": "Phải trả cho người bán",
    "33311": "Thuế GTGT đầu ra",
    "511": "Doanh thu bán hàng và cung cấp dịch vụ",
    "515": "Doanh thu hoạt động tài chính",
    "632": "Giá vốn hàng bán",
    "635": "Chi phí tài chính",
}
_SELLERS = {"owed": "131", "net": "511", "vat": "33311", "bank": "112", "late": "515", "late_refund": "635"}
_BUYERS = {"owed": "331", "net": "632", "vat": "1331", "bank": "112", "late": "635", "late_refund": "515"}

# An entry's date, name and description, and its (role, invoice, amount) with the seller's debits positive.
_Entry = tuple[date, str, str, list[tuple[str, str, int]]]


@dataclass(frozen=True)
class Posting:
    on: date
    entry: str  # the postings of one entry balance
    account: str
    debit: int
    credit: int
    counterparty: str
    invoice: str
    description: str


def journal(books: Books, party: str, span: Span) -> list[Posting]:
    postings: list[Posting] = []
    for invoice in books.invoices_of(party):
        if invoice.issued_on <= span.last:
            entries = [_invoiced(invoice), *_moved(books, invoice), *_interest(books.receivable(invoice), span)]
            postings += (posting for e in entries if e[0] in span for posting in _posted(e, invoice, party))
    return sorted(postings, key=lambda posting: posting.on)


def _posted(entry: _Entry, invoice: InvoiceIssued, party: str) -> Iterator[Posting]:
    on, name, description, lines = entry
    sides = (invoice.seller, invoice.buyer, _SELLERS, 1), (invoice.buyer, invoice.seller, _BUYERS, -1)
    for own, other, accounts, sign in sides:
        for role, number, amount in lines:
            if own == party and amount:
                debit, credit = max(sign * amount, 0), max(-sign * amount, 0)
                yield Posting(on, name, accounts[role], debit, credit, other, number, description)


def _invoiced(invoice: InvoiceIssued) -> _Entry:
    number = invoice.number
    lines = [("owed", number, invoice.total), ("net", number, -invoice.net), ("vat", number, -invoice.vat)]
    return invoice.issued_on, number, f"{invoice.kind.capitalize()} invoice for {invoice.month}", lines


def _moved(books: Books, invoice: InvoiceIssued) -> Iterator[_Entry]:
    """A reversal is posted on the date of what it undoes, since the balance treats that as never made."""
    standing, number = books.receivable(invoice).movements, invoice.number
    for recorded in books.stream(invoice.account):
        step, name = recorded.event, f"P{recorded.position}"
        if step.invoice == number and isinstance(step, PaymentMade | AdjustmentOffset):
            if isinstance(step, PaymentMade):
                what = f"Payment {step.reference}".strip()
                lines = [("bank", number, step.amount), ("owed", number, -step.amount)]
            else:
                what = f"Offset of {step.adjustment}"
                lines = [("owed", number, step.amount), ("owed", step.adjustment, -step.amount)]
            yield step.on, name, what, lines
            if recorded.position not in standing:
                yield step.on, f"{name}R", f"Reversed: {what}", [(role, on, -amount) for role, on, amount in lines]


def _interest(receivable: Receivable, span: Span) -> Iterator[_Entry]:
    """Posted at each month's end and at the span's, so that the journals of adjoining spans add up."""
    number = receivable.invoice.number
    charged = _charged(receivable, span.first - ONE_DAY)
    for day in span:
        if day == span.last or (day + ONE_DAY).day == 1:
            amount = _charged(receivable, day) - charged
            charged += amount
            role = "late" if receivable.amount > 0 else "late_refund"
            yield day, f"{number}/{day}", "Late interest", [("owed", number, amount), (role, number, -amount)]


def _charged(receivable: Receivable, day: date) -> int:
    return sum(accrual.interest for accrual in receivable.owed(day).accruals)

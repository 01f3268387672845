"""A participant's sales and purchases as its VAT return lists them: by the date of each e-invoice."""

from dataclasses import dataclass
from datetime import date

from domain.billing.bookkeeping import EInvoiceNumbered
from domain.market_time import Span
from projections.billing.books import Books
from projections.billing.revenue import Side, sides_of
from projections.facts.registry import Registry


@dataclass(frozen=True)
class VatLine:
    side: Side
    date: date  # the e-invoice's, or ours until that is recorded
    einvoice_series: str | None
    einvoice_number: str | None
    invoice: str
    month: str  # of trading
    counterparty: str
    name: str
    tax_code: str | None
    vat_rate: str
    net: int
    vat: int


def vat_listing(books: Books, party: str, span: Span) -> list[VatLine]:
    numbered = {row.invoice: row for row in books.facts.records(EInvoiceNumbered)}
    participants = Registry(books.facts).participants
    lines = []
    for invoice in books.invoices_of(party):
        einvoice = numbered.get(invoice.number)
        dated = einvoice.einvoice_date if einvoice else invoice.issued_on
        for side in sides_of(invoice.account._replace(plant=""), party) if dated in span else ():
            counterparty = invoice.buyer if side == "sales" else invoice.seller
            registered = participants.get(counterparty)
            line = VatLine(
                side=side,
                date=dated,
                einvoice_series=(einvoice and einvoice.einvoice_series) or None,
                einvoice_number=einvoice.einvoice_number if einvoice else None,
                invoice=invoice.number,
                month=invoice.month,
                counterparty=counterparty,
                name=registered.name if registered else counterparty,
                tax_code=(registered and registered.tax_code) or None,
                vat_rate=invoice.vat_rate,
                net=invoice.net,
                vat=invoice.vat,
            )
            lines.append(line)
    return sorted(lines, key=lambda line: (line.side != "sales", line.date))

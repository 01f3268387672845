"""Invoices, as any task that issues or lists them shows them."""

from collections.abc import Sequence

from api.layouts.view import Cell, Link, Table
from domain.invoices import InvoiceIssued
from domain.messages import Term, label


def invoice_table(invoices: Sequence[InvoiceIssued]) -> Table:
    columns = [label("Number"), label("Date"), label("Kind"), label("Buyer"), label("Plant")]
    columns += [label("Net (đồng)"), label("VAT"), label("Total"), label("Adjusts")]
    return Table(columns, [_row(invoice) for invoice in invoices])


def _row(invoice: InvoiceIssued) -> list[Cell]:
    kind = label("{kind}, late", kind=Term(invoice.kind)) if invoice.late else Term(invoice.kind)
    number = Link(invoice.number, "invoice", {"number": invoice.number})
    amounts = [invoice.net, invoice.vat, invoice.total]
    return [number, invoice.issued_on, kind, invoice.buyer, invoice.plant, *amounts, invoice.adjusts]

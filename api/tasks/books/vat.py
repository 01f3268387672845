"""The numbers that e-invoices were given, and the VAT listing that uses them."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated

from api.layouts.view import Block, Cell, Notices, Table
from api.tasks.arguments import Argument
from api.tasks.books.arguments import Bookholder, BookSpan, Workbook, named, write_workbook
from api.tasks.caller import Caller, Viewpoint
from api.tasks.common_arguments import InvoiceNumber, Reason
from api.tasks.denials import Forbidden
from api.tasks.files import SentFile
from api.tasks.roles import EVERY_ROLE, PARTIES
from api.tasks.task import task
from domain.billing.bookkeeping import EInvoiceNumbered
from domain.errors import Refusal
from domain.market_time import Span
from domain.messages import Message, joined, label, some_of
from ledger.billing import bookkeeping, own_records
from ledger.recording.importing import record
from projections.billing.vat_listing import VatLine

MOST_FILE_BYTES = 10 * 2**20
_SIDES = {"sales": label("Sales, in đồng"), "purchases": label("Purchases, in đồng")}


@task(
    "vat",
    label("VAT listing"),
    label("List a participant's sales and purchases by the date of each e-invoice, for its VAT return."),
    "money",
    EVERY_ROLE,
)
def list_vat(viewpoint: Viewpoint, span: BookSpan, party: Bookholder = None, out: Workbook = None) -> list[VatLine]:
    party = named(viewpoint.whose(party))
    lines = bookkeeping.vat_listing(viewpoint.context, party, span, viewpoint.position)
    title = label("VAT listing of {party}, {span}", party=party, span=span)
    write_workbook(out, f"vat-{party}-{span}", title, show_vat(lines))
    return lines


@list_vat.shows
def show_vat(lines: list[VatLine]) -> Iterator[Block]:
    if unnumbered := [line.invoice for line in lines if not line.einvoice_number]:
        notice = Message("vat.unnumbered", "These have no e-invoice on record, and are listed by our date: {numbers}.")
        yield Notices([notice.filled(numbers=some_of(unnumbered))])
    columns = [label("E-invoice series"), label("E-invoice number"), label("Date"), label("Invoice")]
    columns += [label("Trading month"), label("Counterparty"), label("Tax code"), label("VAT rate")]
    columns += [label("Before VAT"), label("VAT")]
    for side, title in _SIDES.items():
        if own := [line for line in lines if line.side == side]:
            total: list[Cell] = [label("Total"), *[None] * (len(columns) - 3)]
            total += [sum(line.net for line in own), sum(line.vat for line in own)]
            yield Table(columns, [_row(line) for line in own], title, total)
    if not lines:
        yield label("There are no sales or purchases to show.")


def _row(line: VatLine) -> list[Cell]:
    rate = joined([(Decimal(line.vat_rate) * 100).normalize(), "%"], "")
    invoice: list[Cell] = [line.einvoice_series, line.einvoice_number, line.date, line.invoice, Span.parse(line.month)]
    return [*invoice, line.name, line.tax_code, rate, line.net, line.vat]


@task(
    "einvoice",
    label("Record an e-invoice's number"),
    label("Record the number and date that the e-invoice provider gave an invoice."),
    "money",
    PARTIES,
    records=True,
)
def number_einvoice(
    caller: Caller,
    number: InvoiceNumber,
    einvoice_number: Annotated[str, Argument(label("E-invoice number"), None, "EINVOICE", positional=True)],
    date: Annotated[dt.date, Argument(label("E-invoice date"), None, "DATE")],
    series: Annotated[str, Argument(label("E-invoice series"), None, "TEXT")] = "",
    reason: Reason = "",
) -> EInvoiceNumbered:
    _require_seller(caller.at(), number)
    row = {"invoice": number, "einvoice_number": einvoice_number, "einvoice_date": date, "einvoice_series": series}
    return own_records.record_row(caller.context, EInvoiceNumbered, row, reason)


@number_einvoice.shows
def show_einvoice(row: EInvoiceNumbered) -> Iterator[Block]:
    numbered = Message("einvoice.recorded", "Invoice {invoice} is e-invoice {einvoice_number}, of {einvoice_date}.")
    yield numbered.filled(**vars(row))


@dataclass(frozen=True)
class Numbered:
    new: int
    corrected: int
    unchanged: int


@task(
    "einvoices",
    label("Record a table of e-invoice numbers"),
    label("Record the numbers and dates of several e-invoices, from the table einvoice_numbers."),
    "money",
    PARTIES,
    records=True,
)
def number_einvoices(
    caller: Caller,
    file: Annotated[SentFile, Argument(label("File"), None, "FILE", positional=True)],
    reason: Reason = "",
) -> Numbered:
    from api.readers import read_uploads

    if len(content := file.read(MOST_FILE_BYTES + 1)) > MOST_FILE_BYTES:
        raise Refusal(Message("einvoice.file_too_large", "A table of e-invoice numbers is a file of at most 10 MiB."))
    batch = read_uploads([(file.name, content)], caller.context)
    viewpoint = caller.at()
    for entry in batch.entries:
        if not isinstance(entry.fact, EInvoiceNumbered):
            other = Message("einvoice.other_table", "{name} holds rows other than new or corrected einvoice_numbers.")
            raise Refusal(other.filled(name=file.name))
        _require_seller(viewpoint, entry.fact.invoice)
    receipt = record(caller.context, batch, reason)
    return Numbered(*(sum(rows.values()) for rows in (receipt.new, receipt.corrected, receipt.unchanged)))


@number_einvoices.shows
def show_numbered(rows: Numbered) -> Iterator[Block]:
    counts = Message(
        "einvoice.counts", "E-invoice numbers: {new:,} new, {corrected:,} corrected, {unchanged:,} unchanged."
    )
    yield counts.filled(**vars(rows))


def _require_seller(viewpoint: Viewpoint, number: str) -> None:
    seller = viewpoint.invoice(number).seller
    if viewpoint.party not in ("", seller):
        raise Forbidden(
            Message("einvoice.not_seller", "Only the seller records the e-invoice of {number}.", number=number)
        )

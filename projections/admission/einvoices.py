"""An e-invoice's number must belong to an invoice on record, and to no other of the same seller."""

from collections.abc import Iterator, Sequence

from domain.billing.bookkeeping import EInvoiceNumbered
from domain.invoices import InvoiceIssued
from domain.market_time import ALWAYS
from domain.messages import Message, joined
from projections.admission.changes import Change
from projections.facts.in_force import Facts
from projections.invoices import issued

_UNKNOWN = Message("einvoice.no_invoice", "there is no invoice {number!r}")
_TOO_EARLY = Message("einvoice.too_early", "an e-invoice for {month} cannot be dated {on}")
_TAKEN = Message(
    "einvoice.taken", "invoice {other} has the e-invoice number {number!r} too, in the same series and year"
)


def einvoice_problems(after: Facts, changes: Sequence[Change]) -> Iterator[Message]:
    rows = [(change.event, change.source) for change in changes if isinstance(change.event, EInvoiceNumbered)]
    if not rows or not issued(
        after, InvoiceIssued, ALWAYS
    ):  # the templates' example row is for a ledger that has issued nothing
        return
    numbered = after.records(EInvoiceNumbered)
    found = after.reader.streams(InvoiceIssued.KIND, [row.invoice for row in numbered])
    invoices: dict[str, InvoiceIssued] = {recorded.event.number: recorded.event for recorded in found}
    holders: dict[tuple[object, ...], list[str]] = {}
    for row in numbered:
        if row.invoice in invoices:
            holders.setdefault(_identity(row, invoices[row.invoice]), []).append(row.invoice)
    for row, source in rows:
        if (invoice := invoices.get(row.invoice)) is None:
            cause = _UNKNOWN.filled(number=row.invoice[:120])
        elif row.einvoice_date < invoice.market_days().first:
            cause = _TOO_EARLY.filled(month=invoice.market_days(), on=row.einvoice_date)
        elif others := [other for other in holders.get(_identity(row, invoice), []) if other != row.invoice]:
            cause = _TAKEN.filled(other=others[0], number=row.einvoice_number)
        else:
            continue
        yield joined([source.where(), ": ", cause, "."], "")


def _identity(row: EInvoiceNumbered, invoice: InvoiceIssued) -> tuple[object, ...]:
    """A spreadsheet drops leading zeros, and the numbers start again each year."""
    return invoice.seller, row.einvoice_series.upper(), row.einvoice_date.year, row.einvoice_number.lstrip("0")

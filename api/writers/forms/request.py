"""The payment request: a month's invoice, with earlier adjustments offset against it (C45 Art. 106(2))."""

from dataclasses import replace

from api.language.names import STATUSES, name_of
from api.layouts.forms.heads import SETTLEMENT_PERIOD
from api.writers.documents.model import Cell, Document, Table
from api.writers.forms import phrases
from api.writers.forms.invoice import BUYER, SELLER, amount_in_words, dated, framed, party_facts, who_owes
from domain.invoices import InvoiceIssued
from domain.messages import Message, label
from projections.billing.requests import PaymentRequest
from projections.statements.invoice_papers import InvoicePapers

_TITLE = label("PAYMENT REQUEST")
_ASKS = Message("document.seller_asks_buyer", "The seller asks the buyer to pay invoice {invoice} as follows.")
_BUYER_ASKS = Message(
    "document.buyer_asks_seller",
    "The buyer asks the seller to pay invoice {invoice} as follows, with its signs reversed.",
)
_COLUMNS = label("Amount, with VAT"), label("Interest"), label("Sum")
_CLEARED = {
    "payment": label("Paid"),
    "offset": label("Offset"),
    "credit_in": label("Paid from credit"),
    "waiver": label("Interest waived"),
}
_SET_OFF = Message(
    "document.set_against_own",
    "{amount:,} đ of adjustment {other} is set against invoice {number}, and is not carried here.",
)
_LATE_INTEREST = label("Interest for late payment")
_TO_PAY = label("Requested")
_OFFSETS = Message(
    "document.each_adjustment_stands",
    "Each adjustment stands at what was owed on it on the invoice's date. It was taxed on its own invoice.",
)
_SELLER_OWES = Message("document.amount_negative_seller", "The amount is negative: the seller owes it to the buyer.")
_BUYER_OWES = Message("document.amount_negative_buyer", "The amount is negative: the buyer owes it to the seller.")
_BALANCES_AT = label("Balances at position")


def request_document(papers: InvoicePapers, request: PaymentRequest, position: int) -> Document:
    """`position` is where the adjustments' balances were read, since payments may be recorded after the invoice."""
    invoice = papers.invoice
    set_offs = [
        _SET_OFF.filled(amount=abs(each.amount), other=each.other, number=each.invoice) for each in request.set_offs
    ]
    if invoice.is_negative_month:  # whoever is owed does the asking
        sign = -1
        opening = [who_owes(papers), _BUYER_ASKS.filled(invoice=dated(invoice))]
        overpaid = _BUYER_OWES
        signature = phrases.signature(BUYER, papers.buyer.name)
    else:
        sign = 1
        opening = [_ASKS.filled(invoice=dated(invoice))]
        overpaid = _SELLER_OWES
        signature = phrases.signature(SELLER, papers.seller.name)
    asked = sign * request.total
    document = framed(
        papers,
        _TITLE,
        masthead=phrases.MASTHEAD,
        facts=[*party_facts(papers), (name_of("due_on"), invoice.due_on)],
        opening=opening,
        tables=[_amounts(request, sign)],
        closing=[amount_in_words(asked), *([overpaid] if asked < 0 else []), *set_offs],
    )
    provenance = [*document.provenance, (_BALANCES_AT, str(position))]
    return replace(document, signatures=[signature], provenance=provenance)


def _amounts(request: PaymentRequest, sign: int) -> Table:
    owed: list[tuple[list[Cell], int, int]] = [(_named(request.invoice), request.invoice.total, 0)]
    owed += [(_named(offset.adjustment), offset.principal, offset.interest) for offset in request.offsets]
    if request.late_interest:
        until = request.payments[-1].on
        owed.append(([request.invoice.number, _LATE_INTEREST, None, until], 0, request.late_interest))
    owed += [([paid.reference, _CLEARED[paid.kind], None, paid.on], -paid.amount, 0) for paid in request.payments]
    owed = [(named, sign * principal, sign * interest) for named, principal, interest in owed]
    rows = [[*named, principal, interest, principal + interest] for named, principal, interest in owed]
    columns = [name_of("number"), name_of("kind"), SETTLEMENT_PERIOD, name_of("issued_on")]
    columns += [phrases.in_dong(heading) for heading in _COLUMNS]
    total = [_TO_PAY, None, None, None, sum(row[1] for row in owed), sum(row[2] for row in owed), sign * request.total]
    return Table("", columns, rows, total, _OFFSETS if request.offsets else "")


def _named(invoice: InvoiceIssued) -> list[Cell]:
    return [
        invoice.number,
        STATUSES[invoice.kind],
        phrases.span_text(invoice.market_days()),
        invoice.issued_on,
    ]

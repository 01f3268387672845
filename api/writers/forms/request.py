"""The payment request: a month's invoice, with earlier adjustments offset against it (C45 Art. 106(2))."""

from dataclasses import replace

from api.writers.documents.labels import STATUSES, label
from api.writers.documents.model import Cell, Document, Lang, Table, Words
from api.writers.forms import phrases
from api.writers.forms.invoice import SELLER, amount_in_words, dated, framed, party_facts
from domain.invoices import InvoiceIssued
from projections.billing.requests import PaymentRequest
from projections.statements.invoice_papers import InvoicePapers

_TITLE = Words("ĐỀ NGHỊ THANH TOÁN", "PAYMENT REQUEST")
_ASKS = Words(
    "Bên bán đề nghị bên mua thanh toán theo hóa đơn {invoice} như sau.",
    "The seller asks the buyer to pay invoice {invoice} as follows.",
)
_COLUMNS = Words("Số tiền, gồm thuế", "Amount, with VAT"), Words("Tiền lãi", "Interest"), Words("Cộng", "Sum")
_PAID = Words("Đã thanh toán", "Paid")
_LATE_INTEREST = Words("Lãi chậm trả", "Interest for late payment")
_TO_PAY = Words("Đề nghị thanh toán", "Requested")
_OFFSETS = Words(
    "Mỗi khoản điều chỉnh được ghi theo số còn nợ vào ngày lập hóa đơn, và đã chịu thuế trên hóa đơn riêng của nó.",
    "Each adjustment stands at what was owed on it on the invoice's date. It was taxed on its own invoice.",
)
_SELLER_OWES = Words(
    "Số tiền âm: bên bán phải trả cho bên mua.", "The amount is negative: the seller owes it to the buyer."
)
_BALANCES_AT = Words("Số dư tại vị trí sổ cái", "Balances at position")


def request_document(papers: InvoicePapers, request: PaymentRequest, position: int, lang: Lang) -> Document:
    """`position` is where the adjustments' balances were read, since payments may be recorded after the invoice."""
    invoice = papers.invoice
    document = framed(
        papers,
        _TITLE(lang),
        lang,
        masthead=phrases.MASTHEAD,
        facts=[*party_facts(papers, lang), (label("due_on", lang), invoice.due_on)],
        opening=[_ASKS(lang, invoice=dated(invoice, lang))],
        tables=[_amounts(request, lang)],
        closing=[amount_in_words(request.total, lang), *([_SELLER_OWES(lang)] if request.total < 0 else [])],
    )
    provenance = [*document.provenance, (_BALANCES_AT(lang), str(position))]
    return replace(document, signatures=[phrases.signature(SELLER, lang, papers.seller.name)], provenance=provenance)


def _amounts(request: PaymentRequest, lang: Lang) -> Table:
    owed: list[tuple[list[Cell], int, int]] = [(_named(request.invoice, lang), request.invoice.total, 0)]
    owed += [(_named(offset.adjustment, lang), offset.principal, offset.interest) for offset in request.offsets]
    if request.late_interest:
        until = request.payments[-1].on
        owed.append(([request.invoice.number, _LATE_INTEREST(lang), None, until], 0, request.late_interest))
    owed += [([paid.reference, _PAID(lang), None, paid.on], -paid.amount, 0) for paid in request.payments]
    rows = [[*named, principal, interest, principal + interest] for named, principal, interest in owed]
    columns = [label("number", lang), label("kind", lang), phrases.PERIOD(lang), label("issued_on", lang)]
    columns += [f"{heading(lang)} ({phrases.DONG(lang)})" for heading in _COLUMNS]
    total = [_TO_PAY(lang), None, None, None, sum(row[1] for row in owed), sum(row[2] for row in owed), request.total]
    return Table("", columns, rows, total, _OFFSETS(lang) if request.offsets else "")


def _named(invoice: InvoiceIssued, lang: Lang) -> list[Cell]:
    return [
        invoice.number,
        STATUSES[invoice.kind](lang),
        phrases.span_text(invoice.market_days(), lang),
        invoice.issued_on,
    ]

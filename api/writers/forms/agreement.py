"""The written agreement that both parties must sign before an adjustment goes out (C91 Art. 10(1)(b))."""

from api.language.names import name_of
from api.writers.documents.model import Document, Row, Table
from api.writers.forms import phrases
from api.writers.forms.causes import cause_tables
from api.writers.forms.invoice import amount_in_words, dated, framed, party_facts
from domain.errors import Refusal
from domain.messages import Message, joined, label
from projections.statements.invoice_papers import InvoicePapers

_TITLE = label("AGREEMENT TO ADJUST AN INVOICE")
_SUBTITLE = label("A draft, under Article 10 of Circular 91/2026")
_SHEET = label("Agreement")
_AGREED = Message(
    "document.parties_agree_that",
    "The parties agree that invoice {original} is to be adjusted as follows, by invoice {adjustment}.",
)
_CHANGES = label("What changes")
_COLUMNS = (
    label("Invoiced so far"),
    label("Change"),
    label("Correct amount"),
)
_RISES = Message("document.buyer_pays_seller", "The buyer pays the seller {amount:,} VND more.")
_FALLS = Message("document.seller_returns_vnd", "The seller returns {amount:,} VND to the buyer.")
_LEVEL = Message("document.total_pay_does", "The total to pay does not change.")
_OFFSET = Message(
    "document.offset_in_next", "It is offset in the next month's payment request, and is not taxed there again."
)
_SIGNED_AT = label("Made at …………………… on ……………………")


def agreement_document(papers: InvoicePapers) -> Document:
    invoice, original = papers.invoice, papers.original
    if original is None:
        raise Refusal(
            Message(
                "document.not_adjustment_there",
                "{number} is not an adjustment, so there is nothing to agree.",
                number=invoice.number,
            )
        )
    owed = (_RISES if invoice.total > 0 else _FALLS).filled(amount=abs(invoice.total))
    outcome = [joined([owed, amount_in_words(abs(invoice.total))]), _OFFSET] if invoice.total else [_LEVEL]
    return framed(
        papers,
        _TITLE,
        masthead=phrases.MASTHEAD,
        subtitle=_SUBTITLE,
        facts=list(party_facts(papers)),
        opening=[_AGREED.filled(original=dated(original), adjustment=dated(invoice))],
        tables=[_changes(papers), *cause_tables(papers)],
        closing=[*outcome, _SIGNED_AT],
        sheet=_SHEET,
    )


def _changes(papers: InvoicePapers) -> Table:
    rows = [
        Row([name_of(name), *amounts], "strong" if name in ("net", "total") else "plain")
        for name, amounts in papers.changes().items()
    ]
    columns = [name_of("line"), *_COLUMNS]
    return Table(phrases.in_dong(_CHANGES), columns, rows)

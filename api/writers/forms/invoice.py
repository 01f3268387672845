"""An invoice for people to read: original, provisional or adjustment (C45 Art. 104-107; C91 Art. 10)."""

from collections.abc import Iterator, Sequence
from typing import Any

from api.language.names import name_of
from api.writers.documents.amount_words import in_words
from api.writers.documents.model import Cell, Document, Fact, Row, Table
from api.writers.documents.registration import Registration, dated_in_words, percent
from api.writers.forms import phrases
from api.writers.forms.causes import CAUSES_SHEET, cause_tables
from domain.invoices import InvoiceIssued
from domain.messages import Message, Text, joined, label
from projections.statements.billed import BY_THE_MONTH
from projections.statements.invoice_papers import InvoicePapers
from projections.statements.invoice_schedule import RateGroup

TITLES = {
    "original": label("VAT INVOICE"),
    "provisional": label("VAT INVOICE (PROVISIONAL)"),
    "adjustment": label("VAT INVOICE (ADJUSTMENT)"),
}
VAT_ONLY = label("Adjustment of VAT alone")
SELLER = label("SELLER")
BUYER = label("BUYER")
_SUBTITLE = label("Printed from the settlement ledger; it does not replace the signed electronic invoice")
_TAX_CODE = label("Tax code")
_ADDRESS = label("Address")
_ADJUSTS = label("Adjusts invoice")
_DATED = label("{number} of {on}")
DESCRIPTION = label("Description")
UNIT = Message("invoice.unit_of_measure", "Unit")
QUANTITY = label("Quantity")
_SERIES = label("Series, number in the year")
_NEW_RATE = Message(
    "document.rate_has_changed",
    "The rate has changed: what was invoiced is taken back at the old rate, and the correct amount is at the new.",
)
TO_PAY = label("Total to pay")
_IN_WORDS = Message("document.in_vietnamese_words", "In Vietnamese words: {words}.")
_PROVISIONAL = Message(
    "document.metered_energy_at",
    "This is metered energy at the contract price (Circular 45, Art. 107). The month's statement will adjust it.",
)
_SELLER_OWES = Message("document.negative_month", "This month's amount is negative: {seller} owes {buyer} {total:,} đ.")
_LACKS = Message("document.had_no_on", "{party} had no {what} on record when this was issued.")
_LATE = Message(
    "document.adjustment_comes_more",
    "This adjustment comes more than a month after the invoice (Circular 45, Art. 106).",
)
_STAND_IN = Message(
    "document.original_s_series",
    "The original's series and number are stand-ins for those of the electronic invoice that was sent.",
)


def invoice_document(papers: InvoicePapers, groups: Sequence[RateGroup], registration: Registration) -> Document:
    invoice, original = papers.invoice, papers.original
    facts: list[Fact] = [*numbering_facts(papers, registration), (name_of("due_on"), invoice.due_on)]
    facts += [(_ADJUSTS, dated(original))] if original else []
    return framed(
        papers,
        TITLES[invoice.kind],
        subtitle=_SUBTITLE,
        facts=[*facts, *party_facts(papers)],
        opening=[
            *([f"{registration.adjustment_wording(original, papers.tax_number(original))}."] if original else []),
            f"Kèm theo bảng kê số {papers.tax_number(invoice)}, {dated_in_words(invoice.issued_on)}.",
        ],
        tables=[_lines(invoice, groups), *cause_tables(papers, CAUSES_SHEET)],
        closing=[
            amount_in_words(invoice.total),
            *([who_owes(papers)] if invoice.is_negative_month else []),
            *([_PROVISIONAL] if invoice.kind == "provisional" else []),
        ],
        notices=invoice_notices(papers, registration),
    )


def framed(papers: InvoicePapers, title: Text, **parts: Any) -> Document:
    """A document that both parties sign, and that leads back to the invoice's place in the ledger."""
    invoice = papers.invoice
    return Document(
        title,
        signatures=[
            phrases.signature(BUYER, papers.buyer.name),
            phrases.signature(SELLER, papers.seller.name),
        ],
        provenance=[
            *phrases.provenance(invoice.position, invoice.head_hash, invoice.digest, invoice.rulebooks),
            *phrases.worked_under(invoice.engine_version, papers.interpretations),
        ],
        footer=phrases.footer(invoice.number, invoice.position, invoice.digest),
        **parts,
    )


def dated(invoice: InvoiceIssued) -> Message:
    return _DATED.filled(number=invoice.number, on=invoice.issued_on)


def who_owes(papers: InvoicePapers) -> Message:
    seller, buyer = (phrases.with_id(party.name, party.participant) for party in (papers.seller, papers.buyer))
    return _SELLER_OWES.filled(seller=seller, buyer=buyer, total=-papers.invoice.total)


def amount_in_words(dong: int) -> Message:
    return _IN_WORDS.filled(words=in_words(dong))


def numbering_facts(papers: InvoicePapers, registration: Registration) -> Iterator[Fact]:
    invoice = papers.invoice
    yield name_of("number"), invoice.number
    yield _SERIES, f"{registration.series_of(invoice)}, {papers.tax_number(invoice)}"
    yield name_of("issued_on"), invoice.issued_on


def party_facts(papers: InvoicePapers) -> Iterator[Fact]:
    for side, party in (("seller", papers.seller), ("buyer", papers.buyer)):
        yield name_of(side), phrases.with_id(party.name, party.participant)
        yield _TAX_CODE, party.tax_code
        yield _ADDRESS, party.address
    if plant := papers.invoice.plant:
        yield name_of("plant"), phrases.with_id(papers.plant.name if papers.plant else "", plant)
    yield phrases.span_fact(papers.invoice.market_days())


def invoice_notices(papers: InvoicePapers, registration: Registration) -> list[Message]:
    notices = [
        _LACKS.filled(party=party.participant, what=what)
        for party in (papers.seller, papers.buyer)
        for what, value in ((label("tax code"), party.tax_code), (label("address"), party.address))
        if not value
    ]
    unnamed = papers.original and not (registration.original_series and registration.original_number)
    return notices + [words for words, applies in ((_LATE, papers.invoice.late), (_STAND_IN, unnamed)) if applies]


def unit_of(line: str) -> str:
    """The tax office receives it, so it is not translated."""
    return "tháng" if line in BY_THE_MONTH else "kWh"


def _lines(invoice: InvoiceIssued, groups: Sequence[RateGroup]) -> Table:
    described: list[list[Cell]] = []
    for group in groups:
        rate = f"({percent(group.vat_rate)})" if len(groups) > 1 else ""
        described += [
            [joined([name_of(entry.line), rate]), unit_of(entry.line), entry.quantity, entry.amount]
            for entry in group.lines()
        ]
    described = described or [[VAT_ONLY, None, None, 0]]
    rows = [Row([str(at), *line]) for at, line in enumerate(described, 1)]
    rows.append(Row([None, name_of("net"), None, None, invoice.net], "strong"))
    rows += [Row([None, joined([name_of("vat"), f"({percent(own.vat_rate)})"]), None, None, own.vat]) for own in groups]
    columns = [phrases.NUMBER, DESCRIPTION, UNIT, QUANTITY, phrases.in_dong("amount")]
    note = _NEW_RATE if len(groups) > 1 else ""
    return Table("", columns, rows, [None, TO_PAY, None, None, invoice.total], note)

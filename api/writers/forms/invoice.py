"""An invoice for people to read: original, provisional or adjustment (C45 Art. 104-107; C91 Art. 10)."""

from collections.abc import Iterator, Sequence
from typing import Any

from api.writers.documents.amount_words import in_words
from api.writers.documents.cells import shown
from api.writers.documents.labels import label
from api.writers.documents.model import Cell, Document, Fact, Lang, Row, Table, Words
from api.writers.documents.registration import Registration, dated_in_words, percent
from api.writers.forms import phrases
from api.writers.forms.causes import CAUSES_SHEET, cause_tables
from domain.invoices import InvoiceIssued
from projections.statements.billed import BY_THE_MONTH
from projections.statements.invoice_papers import InvoicePapers
from projections.statements.invoice_schedule import RateGroup

TITLES = {
    "original": Words("HÓA ĐƠN GIÁ TRỊ GIA TĂNG", "VAT INVOICE"),
    "provisional": Words("HÓA ĐƠN GIÁ TRỊ GIA TĂNG (TẠM TÍNH)", "VAT INVOICE (PROVISIONAL)"),
    "adjustment": Words("HÓA ĐƠN GIÁ TRỊ GIA TĂNG (ĐIỀU CHỈNH)", "VAT INVOICE (ADJUSTMENT)"),
}
VAT_ONLY = Words("Điều chỉnh tiền thuế giá trị gia tăng", "Adjustment of VAT alone")
SELLER, BUYER = Words("BÊN BÁN", "SELLER"), Words("BÊN MUA", "BUYER")
_SUBTITLE = Words(
    "Bản in từ sổ cái thanh toán; không thay thế hóa đơn điện tử đã ký số",
    "Printed from the settlement ledger; it does not replace the signed electronic invoice",
)
_TAX_CODE, _ADDRESS = Words("Mã số thuế", "Tax code"), Words("Địa chỉ", "Address")
_ADJUSTS = Words("Điều chỉnh hóa đơn", "Adjusts invoice")
_DATED = Words("{number} ngày {on}", "{number} of {on}")
DESCRIPTION = Words("Tên hàng hóa, dịch vụ", "Description")
UNIT = Words("Đơn vị tính", "Unit")
QUANTITY = Words("Số lượng", "Quantity")
_SERIES = Words("Ký hiệu, số theo năm", "Series, number in the year")
_NEW_RATE = Words(
    "Thuế suất thay đổi: số đã lập hóa đơn được ghi giảm theo thuế suất cũ, và số đúng được ghi theo thuế suất mới.",
    "The rate has changed: what was invoiced is taken back at the old rate, and the correct amount is at the new.",
)
TO_PAY = Words("Tổng cộng tiền thanh toán", "Total to pay")
_IN_WORDS = Words("Số tiền viết bằng chữ: {words}.", "In Vietnamese words: {words}.")
_PROVISIONAL = Words(
    "Tạm tính theo sản lượng đo đếm và giá hợp đồng (Thông tư 45, Điều 107); sẽ được điều chỉnh theo bảng kê tháng.",
    "This is metered energy at the contract price (Circular 45, Art. 107). The month's statement will adjust it.",
)
_LACKS = Words(
    "Khi lập hóa đơn, {party} chưa có {what} trong sổ cái.", "{party} had no {what} on record when this was issued."
)
_LATE = Words(
    "Điều chỉnh này được lập sau hóa đơn gốc hơn một tháng (Thông tư 45, Điều 106).",
    "This adjustment comes more than a month after the invoice (Circular 45, Art. 106).",
)
_STAND_IN = Words(
    "Ký hiệu và số của hóa đơn gốc là giá trị tạm, cần thay bằng ký hiệu và số của hóa đơn điện tử đã gửi.",
    "The original's series and number are stand-ins for those of the electronic invoice that was sent.",
)


def invoice_document(
    papers: InvoicePapers, groups: Sequence[RateGroup], registration: Registration, lang: Lang
) -> Document:
    invoice, original = papers.invoice, papers.original
    facts = [*numbering_facts(papers, registration, lang), (label("due_on", lang), invoice.due_on)]
    facts += [(_ADJUSTS(lang), dated(original, lang))] if original else []
    return framed(
        papers,
        TITLES[invoice.kind](lang),
        lang,
        subtitle=_SUBTITLE(lang),
        facts=[*facts, *party_facts(papers, lang)],
        opening=[
            *([f"{registration.adjustment_wording(original, papers.tax_number(original))}."] if original else []),
            f"Kèm theo bảng kê số {papers.tax_number(invoice)}, {dated_in_words(invoice.issued_on)}.",
        ],
        tables=[_lines(invoice, groups, lang), *cause_tables(papers, lang, CAUSES_SHEET(lang))],
        closing=[
            amount_in_words(invoice.total, lang),
            *([_PROVISIONAL(lang)] if invoice.kind == "provisional" else []),
        ],
        notices=invoice_notices(papers, registration, lang),
    )


def framed(papers: InvoicePapers, title: str, lang: Lang, **parts: Any) -> Document:
    """A document that both parties sign, and that leads back to the invoice's place in the ledger."""
    invoice = papers.invoice
    return Document(
        title,
        lang,
        signatures=[
            phrases.signature(BUYER, lang, papers.buyer.name),
            phrases.signature(SELLER, lang, papers.seller.name),
        ],
        provenance=[
            *phrases.provenance(invoice.position, invoice.head_hash, invoice.digest, invoice.rulebooks, lang),
            *phrases.worked_under(invoice.engine_version, papers.interpretations, lang),
        ],
        footer=phrases.footer(invoice.number, invoice.position, invoice.digest, lang),
        **parts,
    )


def dated(invoice: InvoiceIssued, lang: Lang) -> str:
    return _DATED(lang, number=invoice.number, on=shown(invoice.issued_on, lang))


def amount_in_words(dong: int, lang: Lang) -> str:
    return _IN_WORDS(lang, words=in_words(dong))


def numbering_facts(papers: InvoicePapers, registration: Registration, lang: Lang) -> Iterator[Fact]:
    invoice = papers.invoice
    yield label("number", lang), invoice.number
    yield _SERIES(lang), f"{registration.series_of(invoice)}, {papers.tax_number(invoice)}"
    yield label("issued_on", lang), invoice.issued_on


def party_facts(papers: InvoicePapers, lang: Lang) -> Iterator[Fact]:
    for side, party in (("seller", papers.seller), ("buyer", papers.buyer)):
        yield label(side, lang), phrases.with_id(party.name, party.participant)
        yield _TAX_CODE(lang), party.tax_code
        yield _ADDRESS(lang), party.address
    if plant := papers.invoice.plant:
        yield label("plant", lang), phrases.with_id(papers.plant.name if papers.plant else "", plant)
    yield phrases.span_fact(papers.invoice.market_days(), lang)


def invoice_notices(papers: InvoicePapers, registration: Registration, lang: Lang) -> list[str]:
    notices = [
        _LACKS(lang, party=party.participant, what=what(lang).lower())
        for party in (papers.seller, papers.buyer)
        for what, value in ((_TAX_CODE, party.tax_code), (_ADDRESS, party.address))
        if not value
    ]
    unnamed = papers.original and not (registration.original_series and registration.original_number)
    return notices + [words(lang) for words, applies in ((_LATE, papers.invoice.late), (_STAND_IN, unnamed)) if applies]


def unit_of(line: str) -> str:
    """The tax office receives it, so it is not translated."""
    return "tháng" if line in BY_THE_MONTH else "kWh"


def _lines(invoice: InvoiceIssued, groups: Sequence[RateGroup], lang: Lang) -> Table:
    described: list[list[Cell]] = []
    for group in groups:
        rate = f" ({percent(group.vat_rate)})" if len(groups) > 1 else ""
        described += [
            [label(entry.line, lang) + rate, unit_of(entry.line), entry.quantity, entry.amount]
            for entry in group.lines()
        ]
    rows = [Row([str(at), *line]) for at, line in enumerate(described or [[VAT_ONLY(lang), None, None, 0]], 1)]
    rows.append(Row([None, label("net", lang), None, None, invoice.net], "strong"))
    rows += [Row([None, f"{label('vat', lang)} ({percent(own.vat_rate)})", None, None, own.vat]) for own in groups]
    columns = [phrases.NUMBER(lang), DESCRIPTION(lang), UNIT(lang), QUANTITY(lang), phrases.in_dong("amount", lang)]
    note = _NEW_RATE(lang) if len(groups) > 1 else ""
    return Table("", columns, rows, [None, TO_PAY(lang), None, None, invoice.total], note)

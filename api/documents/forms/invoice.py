"""An invoice for people to read: original, provisional or adjustment (C45 Art. 104-107; C91 Art. 10)."""

from collections.abc import Iterator
from typing import Any

from api.documents.amount_words import in_words
from api.documents.cells import shown
from api.documents.forms import phrases
from api.documents.labels import label
from api.documents.model import Document, Fact, Lang, Row, Table, Words
from api.documents.registration import Registration, vat_percent
from domain.invoices import Cause, InvoiceIssued
from projections.statements.invoice_papers import InvoicePapers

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
_DESCRIPTION = Words("Tên hàng hóa, dịch vụ", "Description")
_TO_PAY = Words("Tổng cộng tiền thanh toán", "Total to pay")
_IN_WORDS = Words("Số tiền viết bằng chữ: {words}.", "In Vietnamese words: {words}.")
_CAUSES = Words("Nguyên nhân điều chỉnh", "What caused the adjustment")
_CAUSES_SHEET = Words("Nguyên nhân", "Causes")
_CAUSE_COLUMNS = (
    Words("Vị trí sổ cái", "Ledger positions"),
    Words("Lý do", "Reason"),
    Words("Số liệu thay đổi", "Facts changed"),
)
_MORE = Words("và {count} số liệu khác", "and {count} more")
_OF_OTHERS = Words("Số liệu của đơn vị khác ({count})", "Facts of other parties ({count})")
_UNTRACED = Words("Chênh lệch khác", "Other differences")
_SETTLED = Words(
    "Quyết toán hóa đơn tạm tính theo bảng kê thanh toán tháng",
    "The month's settlement replaces the provisional amount",
)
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


def invoice_document(papers: InvoicePapers, registration: Registration, lang: Lang) -> Document:
    invoice, original = papers.invoice, papers.original
    facts = [(label(name, lang), getattr(invoice, name)) for name in ("number", "issued_on", "due_on")]
    facts += [(_ADJUSTS(lang), dated(original, lang))] if original else []
    return framed(
        papers,
        TITLES[invoice.kind](lang),
        lang,
        subtitle=_SUBTITLE(lang),
        facts=[*facts, *party_facts(papers, lang)],
        opening=[f"{registration.adjustment_wording(original)}."] if original else [],
        tables=[_lines(invoice, lang), *cause_tables(papers, lang, _CAUSES_SHEET(lang))],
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
        provenance=phrases.provenance(invoice.position, invoice.head_hash, invoice.digest, invoice.rulebooks, lang),
        footer=phrases.footer(invoice.number, invoice.position, invoice.digest, lang),
        **parts,
    )


def dated(invoice: InvoiceIssued, lang: Lang) -> str:
    return _DATED(lang, number=invoice.number, on=shown(invoice.issued_on, lang))


def amount_in_words(dong: int, lang: Lang) -> str:
    return _IN_WORDS(lang, words=in_words(dong))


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


def _lines(invoice: InvoiceIssued, lang: Lang) -> Table:
    described = [(label(line, lang), amount) for line, amount in invoice.lines.items()] or [(VAT_ONLY(lang), 0)]
    rows = [Row([str(at), *line]) for at, line in enumerate(described, 1)]
    rows.append(Row([None, label("net", lang), invoice.net], "strong"))
    rows.append(Row([None, f"{label('vat', lang)} ({vat_percent(invoice)})", invoice.vat]))
    columns = [phrases.NUMBER(lang), _DESCRIPTION(lang), phrases.in_dong("amount", lang)]
    return Table("", columns, rows, [None, _TO_PAY(lang), invoice.total])


def cause_tables(papers: InvoicePapers, lang: Lang, sheet: str = "") -> Iterator[Table]:
    """Whatever the recorded causes leave over has a row of its own, so that the table reaches the invoice's net."""
    invoice = papers.invoice
    if papers.original is None:
        return
    rows = [Row([_positions(cause), cause.reason, _facts(cause, lang), cause.amount]) for cause in invoice.causes]
    if rest := invoice.net - sum(cause.amount for cause in invoice.causes):
        rows.append(
            Row([None, (_SETTLED if papers.earlier[-1].kind == "provisional" else _UNTRACED)(lang), None, rest])
        )
    if rows:
        columns = [*(heading(lang) for heading in _CAUSE_COLUMNS), phrases.in_dong("net", lang)]
        yield Table(_CAUSES(lang), columns, rows, [label("total", lang), None, None, invoice.net], sheet=sheet)


def _positions(cause: Cause) -> str:
    return "-".join(map(str, dict.fromkeys((cause.first_position, cause.last_position))))


def _facts(cause: Cause, lang: Lang) -> str:
    if not cause.facts:
        return _OF_OTHERS(lang, count=cause.fact_count)
    unnamed = cause.fact_count - len(cause.facts)
    return "; ".join([*cause.facts, *([_MORE(lang, count=unnamed)] if unnamed > 0 else [])])

"""The written agreement that both parties must sign before an adjustment goes out (C91 Art. 10(1)(b))."""

from api.writers.documents.cells import shown
from api.writers.documents.labels import label
from api.writers.documents.model import Document, Lang, Row, Table, Words
from api.writers.forms import phrases
from api.writers.forms.causes import cause_tables
from api.writers.forms.invoice import amount_in_words, dated, framed, party_facts
from domain.errors import Refusal
from projections.statements.invoice_papers import InvoicePapers

_TITLE = Words("BIÊN BẢN THỎA THUẬN ĐIỀU CHỈNH HÓA ĐƠN", "AGREEMENT TO ADJUST AN INVOICE")
_SUBTITLE = Words("Dự thảo, theo Điều 10 Thông tư 91/2026/TT-BTC", "A draft, under Article 10 of Circular 91/2026")
_SHEET = Words("Thỏa thuận", "Agreement")
_AGREED = Words(
    "Hai bên thống nhất rằng hóa đơn {original} cần điều chỉnh như dưới đây, bằng hóa đơn {adjustment}.",
    "The parties agree that invoice {original} is to be adjusted as follows, by invoice {adjustment}.",
)
_CHANGES = Words("Nội dung điều chỉnh", "What changes")
_COLUMNS = (
    Words("Đã lập hóa đơn", "Invoiced so far"),
    Words("Chênh lệch", "Change"),
    Words("Số đúng", "Correct amount"),
)
_RISES = Words("Bên mua trả thêm cho bên bán {amount} VNĐ.", "The buyer pays the seller {amount} VND more.")
_FALLS = Words("Bên bán hoàn lại cho bên mua {amount} VNĐ.", "The seller returns {amount} VND to the buyer.")
_LEVEL = Words("Tổng số tiền thanh toán không đổi.", "The total to pay does not change.")
_OFFSET = Words(
    "Khoản này được bù trừ trong đề nghị thanh toán của tháng tiếp theo và không bị tính thuế lần nữa.",
    "It is offset in the next month's payment request, and is not taxed there again.",
)
_SIGNED_AT = Words("Lập tại ……………………, ngày …… tháng …… năm ………", "Made at …………………… on ……………………")


def agreement_document(papers: InvoicePapers, lang: Lang) -> Document:
    invoice, original = papers.invoice, papers.original
    if original is None:
        raise Refusal(f"{invoice.number} is not an adjustment, so there is nothing to agree.")
    owed = (_RISES if invoice.total > 0 else _FALLS)(lang, amount=shown(abs(invoice.total), lang))
    outcome = (
        [f"{owed} {amount_in_words(abs(invoice.total), lang)}", _OFFSET(lang)] if invoice.total else [_LEVEL(lang)]
    )
    return framed(
        papers,
        _TITLE(lang),
        lang,
        masthead=phrases.MASTHEAD,
        subtitle=_SUBTITLE(lang),
        facts=list(party_facts(papers, lang)),
        opening=[_AGREED(lang, original=dated(original, lang), adjustment=dated(invoice, lang))],
        tables=[_changes(papers, lang), *cause_tables(papers, lang)],
        closing=[*outcome, _SIGNED_AT(lang)],
        sheet=_SHEET(lang),
    )


def _changes(papers: InvoicePapers, lang: Lang) -> Table:
    rows = [
        Row([label(name, lang), *amounts], "strong" if name in ("net", "total") else "plain")
        for name, amounts in papers.changes().items()
    ]
    columns = [label("line", lang), *(heading(lang) for heading in _COLUMNS)]
    return Table(f"{_CHANGES(lang)} ({phrases.DONG(lang)})", columns, rows)

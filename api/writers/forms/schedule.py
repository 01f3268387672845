"""The schedule that goes with each invoice, in place of a unit price on its lines (N254 Appendix, 5(a.3)-(a.4))."""

from collections.abc import Sequence
from dataclasses import replace

from api.writers.documents.labels import label
from api.writers.documents.model import Cell, Document, Fact, Lang, Signature, Table, Words
from api.writers.documents.registration import Registration, dated_in_words, percent
from api.writers.forms import phrases
from api.writers.forms.invoice import (
    DESCRIPTION,
    QUANTITY,
    TO_PAY,
    UNIT,
    framed,
    numbering_facts,
    party_facts,
    unit_of,
)
from projections.statements.billed import Entry
from projections.statements.invoice_papers import InvoicePapers
from projections.statements.invoice_schedule import RateGroup, unit_price

_TITLE = Words("BẢNG KÊ HÀNG HÓA, DỊCH VỤ KÈM THEO HÓA ĐƠN", "SCHEDULE TO THE INVOICE")
_SHEET = Words("Bảng kê", "Schedule")
_NUMBER = Words("Số bảng kê", "Schedule number")
_RATE = Words("Thuế suất thuế GTGT", "VAT rate")
_AT_RATE = Words("Thuế suất {rate}", "At {rate}")
_UNIT_PRICE = Words("Đơn giá", "Unit price")
_WHOLE_MONTH = Words("Cả tháng", "Whole month")
_AUTHOR = Words("NGƯỜI LẬP BẢNG KÊ", "DRAWN UP BY")
_SIGN = Words("(Ký, ghi rõ họ tên)", "(Signature and full name)")
_PRICES = Words(
    "Đơn giá là thành tiền chia cho số lượng, làm tròn đến sáu chữ số thập phân.",
    "A unit price is the amount over the quantity, to six decimals.",
)


def schedule_document(
    papers: InvoicePapers, groups: Sequence[RateGroup], registration: Registration, lang: Lang
) -> Document:
    invoice = papers.invoice
    number = papers.tax_number(invoice)
    totals: list[Fact] = [(phrases.in_dong("net", lang), invoice.net)]
    for group in groups:
        totals += [(_RATE(lang), percent(group.vat_rate)), (phrases.in_dong("vat", lang), group.vat)]
    document = framed(
        papers,
        _TITLE(lang),
        lang,
        subtitle=f"Kèm theo hóa đơn số {number} {dated_in_words(invoice.issued_on)}",
        facts=[
            (_NUMBER(lang), str(number)),
            *numbering_facts(papers, registration, lang),
            *party_facts(papers, lang),
            *totals,
            (f"{TO_PAY(lang)} ({phrases.DONG(lang)})", invoice.total),
        ],
        tables=[_table(group, len(groups) > 1, lang) for group in groups],
        closing=[_PRICES(lang)],
        sheet=_SHEET(lang),
    )
    return replace(document, signatures=[Signature(_AUTHOR(lang), _SIGN(lang))])


def _table(group: RateGroup, is_titled: bool, lang: Lang) -> Table:
    columns = [label("date", lang), DESCRIPTION(lang), UNIT(lang), QUANTITY(lang)]
    columns += [f"{_UNIT_PRICE(lang)} ({phrases.DONG(lang)})", phrases.in_dong("amount", lang)]
    title = _AT_RATE(lang, rate=percent(group.vat_rate)) if is_titled else ""
    total = [None, label("net", lang), None, None, None, group.net] if group.entries else []
    return Table(title, columns, [_row(entry, lang) for entry in group.entries], total)


def _row(entry: Entry, lang: Lang) -> list[Cell]:
    what = [entry.day or _WHOLE_MONTH(lang), label(entry.line, lang), unit_of(entry.line)]
    return [*what, entry.quantity, unit_price(entry), entry.amount]

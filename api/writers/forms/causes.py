"""What caused an adjustment: facts that were recorded, and rules that were corrected."""

from collections.abc import Iterator

from api.writers.documents.labels import label
from api.writers.documents.model import Lang, Row, Table, Words
from api.writers.forms import phrases
from domain.invoices import Cause
from projections.statements.invoice_papers import InvoicePapers

_CAUSES = Words("Nguyên nhân điều chỉnh", "What caused the adjustment")
CAUSES_SHEET = Words("Nguyên nhân", "Causes")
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
_RULE = Words("Quy tắc tính toán được sửa", "Corrected rule")


def cause_tables(papers: InvoicePapers, lang: Lang, sheet: str = "") -> Iterator[Table]:
    """Whatever the recorded causes leave over has a row of its own, so that the table reaches the invoice's net."""
    invoice = papers.invoice
    if papers.original is None and not invoice.causes:
        return
    rows = [Row([_positions(cause), cause.reason, _facts(cause, lang), cause.amount]) for cause in invoice.causes]
    if rest := invoice.net - sum(cause.amount for cause in invoice.causes):
        was_provisional = papers.earlier and papers.earlier[-1].kind == "provisional"
        rows.append(Row([None, (_SETTLED if was_provisional else _UNTRACED)(lang), None, rest]))
    if rows:
        columns = [*(heading(lang) for heading in _CAUSE_COLUMNS), phrases.in_dong("net", lang)]
        yield Table(_CAUSES(lang), columns, rows, [label("total", lang), None, None, invoice.net], sheet=sheet)


def _positions(cause: Cause) -> str | None:
    if cause.rules:
        return None
    return "-".join(map(str, dict.fromkeys((cause.first_position, cause.last_position))))


def _facts(cause: Cause, lang: Lang) -> str:
    if cause.rules:
        return _RULE(lang)  # its reason is the rule's sentence and article
    if not cause.facts:
        return _OF_OTHERS(lang, count=cause.fact_count)
    unnamed = cause.fact_count - len(cause.facts)
    return "; ".join([*cause.facts, *([_MORE(lang, count=unnamed)] if unnamed > 0 else [])])

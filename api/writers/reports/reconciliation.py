"""A reconciliation as a workbook that can be attached to a complaint."""

from collections.abc import Iterator, Sequence

from api.writers.documents.labels import label
from api.writers.documents.model import Cell, Document, Fact, Lang, Row, Table, Words
from projections.reconcile import Mismatch, Reconciliation

MOST_LISTED = 20_000
_TITLE = Words("Bảng đối soát số liệu thanh toán", "Reconciliation of settlement figures")
_SPAN, _FILE = Words("Kỳ đối soát", "Span"), Words("Số liệu được đối soát", "Their figures")
_COMPARED, _DIFFERING = Words("Số giá trị đã so sánh", "Figures compared"), Words("Số dòng lệch", "Rows that differ")
_TOLERANCE, _POSITION = Words("Sai số cho phép", "Tolerance"), Words("Vị trí sổ cái", "Ledger position")
_HASH, _TABLE, _SUBJECT = Words("Mã băm", "Hash"), Words("Bảng", "Table"), Words("Đối tượng", "Subject")
_STARTS, _START = Words("Nơi phát sinh chênh lệch", "Where differences start"), Words("Bắt đầu từ", "Starts at")
_AMOUNT, _BASIS = Words("Chênh lệch (đồng)", "Difference (đồng)"), Words("Ghi chú", "Note")
_ESTIMATED, _LISTED = Words("ước tính", "estimated"), Words("Chênh lệch", "Differences")
_RANK, _FIGURE, _PLACE = Words("STT", "Rank"), Words("Đại lượng", "Figure"), Words("Nguồn", "Their row")
_SIDES = Words("Số liệu nhận được", "Theirs"), Words("Số liệu tính lại", "Ours"), Words("Lệch", "Theirs less ours")
_NOTE = Words(
    "Chênh lệch là số liệu nhận được trừ số liệu tính lại. Khi không có số tiền, chênh lệch sản lượng được ước tính "
    "theo giá FMP. Cùng một khoản tiền có thể có ở nhiều bảng, nên không cộng các bảng với nhau.",
    "A difference is theirs less ours. Where they gave no payment, energy is valued at FMP as an estimate. The same "
    "money can stand in several tables, so tables are not to be added together.",
)
_CUT = Words("Chỉ liệt kê {count} dòng lớn nhất.", "Only the largest {count} rows are listed.")


def reconciliation_report(found: Reconciliation, source: str, lang: Lang = "vi") -> Document:
    """`source` names their file."""
    limits = found.tolerance
    facts: list[Fact] = [
        (_SPAN(lang), str(found.span)),
        (_FILE(lang), source),
        (_TOLERANCE(lang), f"{limits.dong:f} đồng; {limits.kwh:f} kWh; {limits.price:f} đ/kWh"),
        (_COMPARED(lang), found.compared),
        (_DIFFERING(lang), len(found.mismatches)),
    ]
    where: list[Fact] = [(_POSITION(lang), str(found.position)), (_HASH(lang), found.head_hash)]
    tables = [_starts(found, lang), _differences(found.mismatches, lang)]
    return Document(
        _TITLE(lang), lang, facts=facts, tables=tables, notices=found.notices, provenance=where, landscape=True
    )


def _named(column: str, lang: Lang) -> str:
    return f"{label(column, lang)} ({column})"


def _starts(found: Reconciliation, lang: Lang) -> Table:
    rows = [
        (start.table, _named(start.starts_at, lang), start.rows, start.amount, _ESTIMATED(lang) * start.estimated)
        for start in found.starts()
    ]
    columns = [words(lang) for words in (_TABLE, _START, _DIFFERING, _AMOUNT, _BASIS)]
    return Table(_STARTS(lang), columns, rows, note=_NOTE(lang))


def _differences(mismatches: Sequence[Mismatch], lang: Lang) -> Table:
    where = [_RANK(lang), _TABLE(lang), _SUBJECT(lang), label("date", lang), label("period", lang)]
    columns = [*where, *(words(lang) for words in (_FIGURE, *_SIDES, _START, _AMOUNT, _BASIS, _PLACE))]
    rows = [row for rank, mismatch in enumerate(mismatches[:MOST_LISTED], 1) for row in _rows(rank, mismatch, lang)]
    note = _CUT(lang, count=MOST_LISTED) if len(mismatches) > MOST_LISTED else ""
    return Table(_LISTED(lang), columns, rows, note=note, sheet=_LISTED(lang))


def _rows(rank: int, mismatch: Mismatch, lang: Lang) -> Iterator[Row]:
    """A row for each figure. The money stands in the first only, so that its column can be summed."""
    where: list[Cell] = [rank, *mismatch[:4]]
    worth: list[Cell] = [mismatch.starts_at, mismatch.amount, _ESTIMATED(lang) * mismatch.estimated, mismatch.place]
    for at, figure in enumerate(mismatch.figures):
        cells = [*where, _named(figure.column, lang), figure.theirs, figure.ours, figure.excess]
        yield Row(cells if at else [*cells, *worth], "minor" if at else "plain")

"""A reconciliation as a workbook that can be attached to a complaint."""

from collections.abc import Iterator, Sequence

from api.language.names import name_of
from api.writers.documents.model import Cell, Document, Fact, Lang, Row, Table
from domain.messages import Message, Text, joined, label
from projections.reconcile import Mismatch, Reconciliation

MOST_LISTED = 20_000
_TITLE = label("Reconciliation of settlement figures")
_SPAN = Message("document.span", "Span")
_FILE = label("Their figures")
_COMPARED = label("Figures compared")
_DIFFERING = label("Rows that differ")
_TOLERANCE = label("Tolerance")
_POSITION = label("Ledger position")
_HASH = label("Hash")
_TABLE = label("Table")
_SUBJECT = label("Subject")
_STARTS = label("Where differences start")
_START = label("Starts at")
_AMOUNT = label("Difference (đồng)")
_BASIS = label("Note")
_ESTIMATED = label("estimated")
_LISTED = label("Differences")
_RANK = label("Rank")
_FIGURE = label("Figure")
_PLACE = label("Their row")
_SIDES = label("Theirs"), label("Ours"), label("Theirs less ours")
_NOTE = Message(
    "document.difference_theirs_less",
    "A difference is theirs less ours. Where they gave no payment, energy is valued at FMP as an estimate. The same "
    "money can stand in several tables, so tables are not to be added together.",
)
_CUT = Message("document.only_largest_rows", "Only the largest {count} rows are listed.")


def reconciliation_report(found: Reconciliation, source: str, lang: Lang = "vi") -> Document:
    """`source` names their file."""
    limits = found.tolerance
    facts: list[Fact] = [
        (_SPAN, str(found.span)),
        (_FILE, source),
        (_TOLERANCE, f"{limits.dong:f} đồng; {limits.kwh:f} kWh; {limits.price:f} đ/kWh"),
        (_COMPARED, found.compared),
        (_DIFFERING, len(found.mismatches)),
    ]
    where: list[Fact] = [(_POSITION, str(found.position)), (_HASH, found.head_hash)]
    tables = [_starts(found), _differences(found.mismatches)]
    return Document(_TITLE, lang, facts=facts, tables=tables, notices=found.notices, provenance=where, landscape=True)


def _named(column: str) -> Text:
    return joined([name_of(column), f"({column})"])


def _starts(found: Reconciliation) -> Table:
    rows = [
        (start.table, _named(start.starts_at), start.rows, start.amount, _ESTIMATED if start.estimated else None)
        for start in found.starts()
    ]
    columns = [_TABLE, _START, _DIFFERING, _AMOUNT, _BASIS]
    return Table(_STARTS, columns, rows, note=_NOTE)


def _differences(mismatches: Sequence[Mismatch]) -> Table:
    where = [_RANK, _TABLE, _SUBJECT, name_of("date"), name_of("period")]
    columns = [*where, *(words for words in (_FIGURE, *_SIDES, _START, _AMOUNT, _BASIS, _PLACE))]
    rows = [row for rank, mismatch in enumerate(mismatches[:MOST_LISTED], 1) for row in _rows(rank, mismatch)]
    note = _CUT.filled(count=MOST_LISTED) if len(mismatches) > MOST_LISTED else ""
    return Table(_LISTED, columns, rows, note=note, sheet=_LISTED)


def _rows(rank: int, mismatch: Mismatch) -> Iterator[Row]:
    """A row for each figure. The money stands in the first only, so that its column can be summed."""
    where: list[Cell] = [rank, *mismatch[:4]]
    worth: list[Cell] = [
        mismatch.starts_at,
        mismatch.amount,
        _ESTIMATED if mismatch.estimated else None,
        mismatch.place,
    ]
    for at, figure in enumerate(mismatch.figures):
        cells = [*where, _named(figure.column), figure.theirs, figure.ours, figure.excess]
        yield Row(cells if at else [*cells, *worth], "minor" if at else "plain")

"""A reconciliation as a workbook that can be attached to a complaint."""

from collections.abc import Iterator, Sequence

from api.language.names import name_of
from api.layouts import verdict
from api.layouts.forms import heads
from api.writers.documents.model import Cell, Document, Fact, Lang, Row, Table
from domain.messages import Message, Text, joined, label
from projections.reconcile import Mismatch, Reconciliation

MOST_LISTED = 20_000
_TABLE = label("Table")
_START = label("Starts at")
_AMOUNT = label("At stake (đồng)")
_NOTE = label("Note")
_ESTIMATED = label("estimated")
_FOLLOWS = label("a sum of rows that differ")
_LISTED = label("Differences")
_HOW_VALUED = Message(
    "document.difference_theirs_less",
    "A difference is theirs less ours. Where they gave no payment, energy is valued at FMP as an "
    "estimate. The same money can stand in several tables, so tables are not to be added together.",
)
_CUT = Message("document.only_largest_rows", "Only the largest {count:,} rows are listed.")


def reconciliation_report(found: Reconciliation, source: str, lang: Lang = "vi") -> Document:
    """`source` names their file."""
    limits = found.tolerance
    tolerances = [joined([limits.dong, "đồng"]), joined([limits.kwh, "kWh"]), joined([limits.price, "đ/kWh"])]
    facts: list[Fact] = [
        (Message("document.span", "Span"), joined([found.span])),
        (label("Their figures"), source),
        (label("Tolerance"), joined(tolerances, "; ")),
        *verdict.counts(found),
    ]
    return Document(
        label("Reconciliation of settlement figures"),
        lang,
        facts=facts,
        opening=[joined([verdict.verdict(found), verdict.advice(found)])],
        tables=[_starts(found), _differences(found.mismatches)],
        notices=[*map(verdict.unread, found.not_understood[:MOST_LISTED]), *found.notices],
        provenance=[(heads.POSITION, str(found.position)), (heads.HASH, found.head_hash)],
        landscape=True,
    )


def _named(column: str) -> Text:
    return joined([verdict.figure_name(column), f"({column})"])


def _starts(found: Reconciliation) -> Table:
    rows = [
        (start.table, _named(start.starts_at), start.rows, start.amount, _ESTIMATED if start.estimated else None)
        for start in found.starts()
    ]
    columns = [_TABLE, _START, label("Rows that differ"), _AMOUNT, _NOTE]
    return Table(label("Where differences start"), columns, rows, note=_HOW_VALUED)


def _differences(mismatches: Sequence[Mismatch]) -> Table:
    columns = [
        *(label("Rank"), label("Subject"), name_of("date"), name_of("period")),
        *(label("Figure"), label("Theirs"), label("Ours")),
        *(label("Theirs less ours"), verdict.WORKING, _AMOUNT, _NOTE),
        *(label("Article"), label("Their row")),
    ]
    rows = [row for rank, mismatch in enumerate(mismatches[:MOST_LISTED], 1) for row in _rows(rank, mismatch)]
    note = _CUT.filled(count=MOST_LISTED) if len(mismatches) > MOST_LISTED else ""
    return Table(_LISTED, columns, rows, note=note, sheet=_LISTED)


def _rows(rank: int, mismatch: Mismatch) -> Iterator[Row]:
    """A row for each figure. The money stands in the first only, so that its column can be summed."""
    where: list[Cell] = [rank, mismatch.subject, mismatch.day, mismatch.period]
    note = _FOLLOWS if mismatch.follows else _ESTIMATED if mismatch.estimated else None
    worth: list[Cell] = [mismatch.at_stake, note, mismatch.article, mismatch.place]
    for at, figure in enumerate(mismatch.figures):
        cells = [*where, _named(figure.column), figure.theirs, figure.ours, figure.excess, figure.working]
        yield Row(cells if at else [*cells, *worth], "minor" if at else "plain")

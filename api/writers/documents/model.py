"""What a document says, whatever its format. Every string is plain text, and is never read as markup."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Literal, NamedTuple

Lang = Literal["vi", "en"]
Cell = str | int | Decimal | date | datetime | None
"""An int or a Decimal is a figure, with its digits grouped. None is an empty cell."""
Fact = tuple[str, Cell]
RowStyle = Literal["plain", "strong", "minor", "marked"]


class Words(NamedTuple):
    """One phrase in both languages."""

    vi: str
    en: str

    def __call__(self, lang: Lang, **values: object) -> str:
        phrase = self.vi if lang == "vi" else self.en
        return phrase.format(**values) if values else phrase


class Column(NamedTuple):
    heading: str
    group: str = ""  # a heading above it, shared with neighbours that have the same one


@dataclass(frozen=True)
class Row:
    cells: Sequence[Cell]
    style: RowStyle = "plain"


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[Column | str]
    rows: Sequence[Row | Sequence[Cell]]
    total: Sequence[Cell] = ()
    note: str = ""
    sheet: str = ""  # a short name for its own worksheet; with none, it stands on the first sheet

    def headings(self) -> list[Column]:
        return [Column(column) if isinstance(column, str) else column for column in self.columns]

    def body(self) -> list[Row]:
        """Every row, the total last, each as long as the headings."""
        rows = [row if isinstance(row, Row) else Row(row) for row in self.rows]
        rows += [Row(self.total, "strong")] if self.total else []
        assert all(len(row.cells) <= len(self.columns) for row in rows)
        return [Row([*row.cells, *[None] * (len(self.columns) - len(row.cells))], row.style) for row in rows]


class Signature(NamedTuple):
    role: str
    hint: str = ""
    name: str = ""


@dataclass(frozen=True)
class Document:
    """Its parts are printed in this order, except that tables with a sheet of their own follow any signatures."""

    title: str
    lang: Lang = "vi"
    masthead: Sequence[str] = ()
    subtitle: str = ""
    facts: Sequence[Fact] = ()
    opening: Sequence[str] = ()
    tables: Sequence[Table] = ()
    closing: Sequence[str] = ()
    notices: Sequence[str] = ()
    signatures: Sequence[Signature] = ()
    provenance: Sequence[Fact] = ()  # in small print: the ledger position, digests, the rulebook
    footer: str = ""  # on every page
    landscape: bool = False
    annexes: Sequence["Document"] = ()  # each begins on a new page, or a new sheet
    sheet: str = ""  # a short name for its first worksheet

    def parts(self) -> list["Document"]:
        return [self, *(part for annex in self.annexes for part in annex.parts())]

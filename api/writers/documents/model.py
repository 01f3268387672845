"""What a document says, whatever its format. Its messages are worded when it is written, and never as markup."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal
from typing import Literal, NamedTuple

from api.language.wording import Lang as Lang
from domain.messages import Text

Cell = Text | int | Decimal | date | datetime | None
"""An int or a Decimal is a figure, with its digits grouped. None is an empty cell."""
Fact = tuple[Text, Cell]
RowStyle = Literal["plain", "strong", "minor", "marked"]


class Column(NamedTuple):
    heading: Text
    group: Text = ""  # a heading above it, shared with neighbours that have the same one
    top: Text = ""  # and one above that


@dataclass(frozen=True)
class Row:
    cells: Sequence[Cell]
    style: RowStyle = "plain"


@dataclass(frozen=True)
class Table:
    title: Text
    columns: Sequence[Column | Text]
    rows: Sequence[Row | Sequence[Cell]]
    total: Sequence[Cell] = ()
    note: Text = ""
    sheet: Text = ""  # a short name for its own worksheet; with none, it stands on the first sheet

    def headings(self) -> list[Column]:
        return [column if isinstance(column, Column) else Column(column) for column in self.columns]

    def body(self) -> list[Row]:
        """Every row, the total last, each as long as the headings."""
        rows = [row if isinstance(row, Row) else Row(row) for row in self.rows]
        rows += [Row(self.total, "strong")] if self.total else []
        assert all(len(row.cells) <= len(self.columns) for row in rows)
        return [Row([*row.cells, *[None] * (len(self.columns) - len(row.cells))], row.style) for row in rows]


class Signature(NamedTuple):
    role: Text
    hint: Text = ""
    name: Text = ""


@dataclass(frozen=True)
class Document:
    """Its parts are printed in this order, except that tables with a sheet of their own follow any signatures."""

    title: Text
    lang: Lang = "vi"
    issuer: Text = ""  # to the left of the masthead
    masthead: Sequence[Text] = ()
    subtitle: Text = ""
    heading: Text = ""  # above the facts
    facts: Sequence[Fact] = ()
    opening: Sequence[Text] = ()
    tables: Sequence[Table] = ()
    closing: Sequence[Text] = ()
    notices: Sequence[Text] = ()
    signatures: Sequence[Signature] = ()
    provenance: Sequence[Fact] = ()  # in small print: the ledger position, digests, the rulebook
    footer: Text = ""  # on every page
    landscape: bool = False
    annexes: Sequence["Document"] = ()  # each begins on a new page, or a new sheet
    sheet: Text = ""  # a short name for its first worksheet

    def parts(self) -> list["Document"]:
        """Itself and its annexes, all in its own language."""
        return [self, *(part for annex in self.annexes for part in replace(annex, lang=self.lang).parts())]

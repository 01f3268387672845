"""What a task shows a person: a few kinds of block, which the terminal, the console and a workbook each draw."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING, Union

from domain.messages import Message, Term, Text

if TYPE_CHECKING:
    from domain.market_time import Span


@dataclass(frozen=True)
class Link:
    """Leads to another task in the console. Elsewhere it is only its text."""

    text: Union[Text, int, Decimal]  # noqa: UP007
    task: str
    arguments: Mapping[str, object] = field(default_factory=dict)


Cell = Union[Text, Term, Link, int, Decimal, date, "Span", None]
"""A number is grouped and set to the right, so give a position, a period or a year as text."""


@dataclass(frozen=True)
class Table:
    columns: Sequence[Text]
    rows: Sequence[Sequence[Cell]]
    title: Text = ""
    total: Sequence[Cell] = ()

    def figure_columns(self) -> list[bool]:
        return [any(_is_figure(row[at]) for row in self.rows) for at in range(len(self.columns))]


def _is_figure(cell: Cell) -> bool:
    return isinstance(cell.text if isinstance(cell, Link) else cell, int | Decimal)


@dataclass(frozen=True)
class Details:
    """Named values, one to a line."""

    items: Sequence[tuple[Text, Cell]]
    title: Text = ""


@dataclass(frozen=True)
class Lines:
    items: Sequence[Text]
    title: Text = ""


@dataclass(frozen=True)
class Notices:
    """On the command line they go to standard error, with `--json` too."""

    items: Iterable[Text]


@dataclass(frozen=True)
class Verdict:
    """One that is not good makes the command's exit status 1."""

    good: bool
    text: Text


@dataclass(frozen=True)
class Bare:
    """Printed as it is, for a script to take: an id or a token."""

    text: str


Block = Message | Table | Details | Lines | Notices | Verdict | Bare | Link
"""A message is a paragraph, and a link is a button."""

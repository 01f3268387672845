"""The tables of which a report is made."""

import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from domain.market_time import Span
from domain.messages import Message, Term, Text, joined

Cell = Text | Term | int | Decimal | date | Span | None


@dataclass(frozen=True)
class Section:
    """One with no columns is a heading whose words the reporter must supply."""

    title: Text
    columns: Sequence[Text | Term] = ()
    rows: Sequence[Sequence[Cell]] = ()
    note: Text = ""


def numbered(headings: Mapping[Message, Sequence[Section]]) -> Iterator[Section]:
    """A form's headings in order, each over its tables. One that has none is left for the reporter to fill."""
    for number, (heading, sections) in enumerate(headings.items(), 1):
        title = joined([f"{number}.", heading])
        if not sections:
            yield Section(title)
        for index, section in enumerate(sections):
            yield replace(section, title=section.title if index else joined([title, section.title], ": "))


def digest_of(sections: Iterable[Section]) -> str:
    """Of the cells, and of no wording, so that it is the same in either language."""
    tables = [[[_plain(cell) for cell in row] for row in section.rows] for section in sections if section.columns]
    return hashlib.sha256(json.dumps(tables, separators=(",", ":")).encode()).hexdigest()


def _plain(cell: Cell) -> str | None:
    match cell:
        case Term():
            return cell.name
        case Message():
            return cell.code
        case Decimal():
            return f"{cell.normalize():f}"
    return None if cell is None else str(cell)

"""The tables of which a report is made."""

import hashlib
import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from domain.messages import Message, Term, Text

Cell = Text | Term | int | Decimal | date | None


@dataclass(frozen=True)
class Section:
    """One with no columns is a heading whose words the reporter must supply."""

    title: Text
    columns: Sequence[Text] = ()
    rows: Sequence[Sequence[Cell]] = ()
    note: Text = ""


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

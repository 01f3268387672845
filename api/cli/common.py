"""What the commands share: the ledger, common options, and how they print."""

import json
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import date, datetime
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from api.language.direction import in_reading_order
from domain.errors import Refusal

if TYPE_CHECKING:
    from ledger import Ledger

SpanText = Annotated[str, typer.Argument(metavar="SPAN", help="2026-10, 2026-10-05 or 2026-10-05..2026-10-09.")]
MonthText = Annotated[str, typer.Argument(metavar="MONTH", help="Such as 2026-10.")]
AsOf = Annotated[
    str | None, typer.Option("--as-of", metavar="POSITION", help="Read the ledger as it stood at a position or a time.")
]
OnDate = Annotated[str | None, typer.Option("--date", metavar="DATE", help="The step's date. Today by default.")]
EngineNumber = Annotated[
    int | None,
    typer.Option("--engine", metavar="N", help="Work it out as this engine version did. The latest by default."),
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON, for scripts.")]
DecimalMark = Annotated[
    Literal["point", "comma"] | None,
    typer.Option("--decimal", help="The decimal mark, where a file leaves it in doubt."),
]
Encoding = Annotated[str | None, typer.Option("--encoding", help="The files' encoding, such as windows-1258.")]


@dataclass
class Chosen:
    """The options that every command takes."""

    ledger: str | None = None
    recorder: str | None = None
    all_problems: bool = False


chosen = Chosen()


def ledger_location() -> str:
    """An empty --ledger is usually a script's unset variable, and must not fall back on another ledger."""
    if chosen.ledger is not None and not chosen.ledger.strip():
        raise Refusal("--ledger is empty. Give a file's path or a PostgreSQL URL.")
    return chosen.ledger or os.environ.get("VWEM_LEDGER") or "ledger.db"


def open_ledger(create: bool = False) -> "Ledger":
    from ledger import Ledger

    return Ledger(ledger_location(), recorder=chosen.recorder or os.environ.get("VWEM_RECORDER"), create=create)


def parse_day(text: str | None) -> date | None:
    if text is None:
        return None
    for form in ("%Y-%m-%d", "%d/%m/%Y"):
        with suppress(ValueError):
            if 1990 <= (day := datetime.strptime(text.strip(), form).date()).year <= 2099:
                return day
    raise Refusal(f"{text[:60]!r} is not a date from 1990 to 2099. Write 2026-10-05 or 05/10/2026.")


def _printable(text: str) -> str:
    """A file's name or cell could hold a terminal's control codes."""
    return "".join(c if c == "\n" or c >= "\xa0" or " " <= c <= "~" else "\ufffd" for c in in_reading_order(text))


def say(text: str = "") -> None:
    print(_printable(text))


def warn(text: str) -> None:
    print(_printable(text), file=sys.stderr)


def notice(*lines: str) -> None:
    for line in lines:
        warn(f"Notice: {line}")


def print_json(value: object) -> None:
    """Decimals and dates become strings, so that no number passes through a float."""
    print(json.dumps(value, default=str, indent=2 if sys.stdout.isatty() else None))


def show_table(headers: Sequence[str], rows: Iterable[Sequence[object]], title: str = "") -> None:
    """Whole numbers are grouped and set to the right. Nothing is cut short, since a cut figure is a wrong one."""
    listed = [list(row) for row in rows]
    numeric = [any(type(row[at]) is int for row in listed) for at in range(len(headers))]
    texts = [
        [f"{cell:,}" if type(cell) is int else "" if cell is None else _printable(str(cell)) for cell in row]
        for row in listed
    ]
    widths = [max(map(len, cells)) for cells in zip(headers, *texts, strict=True)]
    if title:
        say(title)
    for row in (headers, ["─" * width for width in widths], *texts):
        cells = zip(row, widths, numeric, strict=True)
        say("  ".join(cell.rjust(width) if right else cell.ljust(width) for cell, width, right in cells).rstrip())


@contextmanager
def progress(doing: str) -> Iterator[Callable[[str], None]]:
    """A spinner on a terminal, with a function that says how far the work has come."""
    if not sys.stderr.isatty():
        yield lambda _: None
        return
    from rich.console import Console
    from rich.text import Text

    with Console(stderr=True).status(Text(doing)) as status:
        yield lambda detail: status.update(Text(_printable(f"{doing}: {detail}")))

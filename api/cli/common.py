"""What the commands share: the ledger, common options, and how they print."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import Annotated, Any, Literal

import typer

from api.cli.commands import ledger_location, open_ledger
from api.cli.terminal import chosen, draw, notice, print_json, progress, say, warn
from api.layouts.view import Table
from api.tasks import arguments

__all__ = ["chosen", "ledger_location", "notice", "open_ledger", "print_json", "progress", "say", "warn"]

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


def parse_day(text: str | None) -> date | None:
    return None if text is None else arguments.parse_day(text)


def show_table(headers: Sequence[str], rows: Iterable[Sequence[Any]], title: str = "") -> None:
    draw([Table(headers, [list(row) for row in rows], title)])

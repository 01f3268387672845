"""`vwem reconcile`."""

import re
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import Annotated

import typer

from api.cli.common import (
    AsOf,
    DecimalMark,
    Encoding,
    EngineNumber,
    Json,
    SpanText,
    notice,
    open_ledger,
    print_json,
    progress,
    say,
    show_table,
)
from api.cli.terminal import chosen
from api.readers import ReadOptions
from api.readers.statements.their_figures import read_their_figures
from api.tasks.auditing.printed import reconciliation_json
from api.writers.documents.formats import document_destination, language, write
from api.writers.reports.reconciliation import reconciliation_report
from domain.errors import Refusal
from projections.findings import some_of
from projections.reconcile import Mismatch, Reconciliation, Tolerance

commands = typer.Typer()
ROWS_SHOWN, FIGURES_SHOWN = 20, 2


@commands.command()
def reconcile(
    span: SpanText,
    file: Annotated[Path, typer.Argument(help="Their result tables or totals: a file, a workbook or a folder.")],
    tolerance: Annotated[str, typer.Option(metavar="N", help="How many đồng or kWh a figure may be out.")] = "0",
    tolerance_kwh: Annotated[str | None, typer.Option(metavar="N", help="Another tolerance for energy.")] = None,
    tolerance_price: Annotated[str, typer.Option(metavar="N", help="How many đ/kWh a price may be out.")] = "0",
    party: Annotated[str | None, typer.Option("--for", metavar="ID", help="Only one plant or participant.")] = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the differences: .xlsx or .pdf.")] = None,
    as_of: AsOf = None,
    as_json: Json = False,
    decimal: DecimalMark = None,
    encoding: Encoding = None,
    engine: EngineNumber = None,
) -> None:
    """Compare someone else's figures with ours, and say where each difference starts."""
    lang = chosen.lang or "vi"
    limits, words = Tolerance(*map(_number, (tolerance, tolerance_kwh or tolerance, tolerance_price))), language(lang)
    if out and out.resolve() == file.resolve():
        raise Refusal(f"{out} holds their figures. Give --out another name.")
    destination = document_destination(out, "reconciliation") if out else None
    with open_ledger() as ledger, progress("Reconciling"):
        theirs, notices = read_their_figures(file, ReadOptions(decimal=decimal, encoding=encoding))
        found = ledger.reconcile(span, theirs, limits, as_of, party, engine)
    found = replace(found, notices=[*notices, *found.notices])
    notice(*found.notices)
    if as_json:
        print_json(reconciliation_json(found))
    else:
        _show(found)
    if destination:
        write(reconciliation_report(found, file.name, words), destination)
        notice(f"Wrote {out}.")
    if not found.agrees:
        raise typer.Exit(1)


def _number(text: str) -> Decimal:
    """1.000 is a thousand to some and one to others, so three decimals are refused."""
    if not re.fullmatch(r"[0-9]{1,15}(\.[0-9]{1,9})?", text) or re.fullmatch(r"[1-9][0-9]{0,2}\.[0-9]{3}", text):
        raise Refusal(f"{text[:40]!r} is not a clear tolerance. Write it like 1000 or 0.5.")
    return Decimal(text)


def _show(found: Reconciliation) -> None:
    heading = f"Compared {found.compared:,} figures with ours for {found.span}, at position {found.position}."
    if found.agrees:
        say(f"{heading} All agree.")
        return
    say(f"{heading} Rows that differ: {len(found.mismatches):,}.\n")
    starts = ((*start[:4], "estimated" * start.estimated) for start in found.starts())
    show_table(["Table", "Starts at", "Rows", "Theirs less ours (đồng)", ""], starts)
    say()
    columns = ["Subject", "Date", "Period", "Starts at", "Đồng", "Theirs / ours"]
    show_table(columns, map(_row, found.mismatches[:ROWS_SHOWN]))
    if len(found.mismatches) > ROWS_SHOWN:
        say(f"… and {len(found.mismatches) - ROWS_SHOWN:,} smaller. --out FILE.xlsx lists them.")


def _row(mismatch: Mismatch) -> tuple[object, ...]:
    figures = [f"{found.column} {shown(found.theirs)} / {shown(found.ours)}" for found in mismatch.figures]
    return mismatch.subject or mismatch.table, *mismatch[2:6], some_of(figures, FIGURES_SHOWN)


def shown(figure: int | Decimal | None) -> str:
    return "(none)" if figure is None else f"{Decimal(figure):,f}"

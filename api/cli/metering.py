"""`vwem check` and `vwem estimate`."""

from collections import Counter
from pathlib import Path
from typing import Annotated, Literal

import typer

from api.cli.common import AsOf, Json, SpanText, notice, open_ledger, print_json, progress, say, show_table
from domain.exact import MILLI, unscaled
from domain.facts.metering import ReadingsEstimated
from domain.market_time import Span

commands = typer.Typer()
ROWS_SHOWN = 50


@commands.command()
def check(span: SpanText, as_of: AsOf = None, as_json: Json = False) -> None:
    """Report gaps and doubtful meter data. The exit status is 1 if there are any."""
    with open_ledger() as ledger, progress("Checking"):
        checked = ledger.check(span, as_of)
    notice(*checked.notices.lines())
    lines = checked.findings.lines(by_subject=True)
    if as_json:
        print_json([finding._asdict() for finding in checked.findings])
    elif lines:
        say("\n".join(lines if len(lines) <= ROWS_SHOWN else checked.findings.lines()))
        say(f"Found in {span}: {len(lines)}. The numbers in brackets are intervals for a meter, and otherwise periods.")
    else:
        say(f"No gap and nothing doubtful in the meter data of {span}.")
    raise typer.Exit(1 if lines else 0)


@commands.command()
def estimate(
    span: SpanText,
    meter: Annotated[list[str] | None, typer.Option(help="Only this meter. It may be given more than once.")] = None,
    report: Annotated[
        Path | None, typer.Option("--report", "--out", metavar="FILE", help="Write the report, as .xlsx or .pdf.")
    ] = None,
    lang: Annotated[Literal["vi", "en"], typer.Option(help="The report's language.")] = "vi",
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Show the estimates, and record nothing.")] = False,
) -> None:
    """Record an estimate for each missing reading, by the first method that has its inputs."""
    if report:
        from api.documents.formats import format_of, write
        from api.estimation_report import estimation_report

        format_of(report)
    with open_ledger() as ledger:
        with progress("Estimating"):
            found = ledger.estimate(span, meter or (), dry_run)
        _show(found, dry_run)
        if report:
            head = ledger.head()
            write(
                estimation_report(Span.parse(span), ledger.estimated_intervals(span, head.position), head, lang), report
            )
            say(f"Wrote the estimates on record to {report}.")


def _show(found: list[ReadingsEstimated], dry_run: bool) -> None:
    rows = [
        [sheet.subject, sheet.day, interval, unscaled(exported, MILLI), unscaled(imported, MILLI), method, inputs]
        for sheet in found
        for interval, (exported, imported, method, inputs) in sheet.cells().items()
    ]
    if not rows:
        say("There is nothing new to estimate.")
        return
    if len(rows) <= ROWS_SHOWN:
        show_table(["Meter", "Date", "Interval", "Export (kWh)", "Import (kWh)", "Method", "Worked from"], rows)
    else:
        counts = Counter((sheet.subject, method) for sheet in found for method in sheet.methods)
        show_table(["Meter", "Method", "Intervals"], ([*key, count] for key, count in sorted(counts.items())))
    say("A dry run: nothing was recorded." if dry_run else f"Estimates recorded: {len(rows):,}.")

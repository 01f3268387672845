"""`vwem check` and `vwem estimate`."""

from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from api.cli.common import AsOf, Json, SpanText, notice, open_ledger, print_json, progress, say, show_table
from api.cli.terminal import chosen
from domain.errors import Refusal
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
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Show the estimates, and record nothing.")] = False,
    retract: Annotated[bool, typer.Option("--retract", help="Withdraw the span's estimates instead.")] = False,
    interval: Annotated[str | None, typer.Option(help="With --retract: only this interval, or range of them.")] = None,
    reason: Annotated[str, typer.Option(help="With --retract: why.")] = "",
) -> None:
    """Record an estimate for each missing reading, by the first method that has its inputs."""
    lang = chosen.lang or "vi"
    if not retract and (interval or reason):
        raise Refusal("--interval and --reason go with --retract.")
    if report:
        from api.writers.documents.formats import document_destination, write
        from api.writers.reports.estimates import estimation_report

        destination = document_destination(report, "estimates")
    with open_ledger() as ledger:
        before = ledger.head().position
        if retract:
            from api.cli.importing import show_receipt

            show_receipt(ledger.retract_estimates(span, reason, meter or (), _intervals(interval), dry_run), dry_run)
        else:
            with progress("Estimating"):
                found = ledger.estimation(span, meter or (), dry_run)
            notice(*found.notices.lines())
            _show(found.sheets, dry_run)
        if report:
            head = ledger.head()
            rows = ledger.estimated_intervals(span, head.position)
            try:
                write(estimation_report(Span.parse(span), rows, head, lang), destination)
            except Refusal as refusal:
                if head.position == before:
                    raise
                # Status 2 would say that nothing was recorded.
                notice(f"The estimates stand, but their report was not written. {refusal}")
                raise typer.Exit(1) from None
            say(f"Wrote the estimates on record to {report}.")


def _intervals(text: str | None) -> range:
    from api.readers.cells.words import Unreadable
    from api.readers.tables.values import read_slots

    if text is None:
        return range(0)
    try:
        first, last = read_slots(text)
    except Unreadable as cause:
        raise Refusal(f"--interval: {cause}") from None
    return range(first, last + 1)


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

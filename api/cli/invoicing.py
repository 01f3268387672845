"""`vwem issue` and `vwem invoices`."""

from collections.abc import Sequence
from typing import Annotated

import typer

from api.cli.approving import Seen, show_issue_preview
from api.cli.common import (
    AsOf,
    Json,
    MonthText,
    OnDate,
    notice,
    open_ledger,
    parse_day,
    print_json,
    progress,
    say,
    show_table,
)
from domain.errors import Refusal
from domain.invoices import InvoiceIssued

commands = typer.Typer()


@commands.command()
def issue(
    month: MonthText,
    on: OnDate = None,
    provisional: Annotated[
        bool, typer.Option("--provisional", help="Invoice metered energy at the contract price, before the statement.")
    ] = False,
    plant: Annotated[list[str] | None, typer.Option(help="With --provisional: only this plant.")] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Show what would be invoiced, and issue nothing.")] = False,
    seen: Seen = None,
) -> None:
    """Issue a month's statement and invoices, or adjustments if it was issued before."""
    if plant and not provisional:
        raise Refusal("--plant goes with --provisional. A month's statement is issued for every party at once.")
    if dry_run and provisional:
        raise Refusal("--dry-run shows a month's statement and its invoices, and does not go with --provisional.")
    if dry_run:
        with open_ledger() as ledger, progress("Settling"):
            preview = ledger.preview_issue(month)
        show_issue_preview(preview)
        return
    with open_ledger() as ledger, progress("Issuing") as step:
        if provisional:
            issued = ledger.issue_provisional(month, parse_day(on), plant or (), seen)
        else:
            issued = ledger.issue(month, parse_day(on), lambda day: step(str(day.inputs.day.day)), seen)
    notice(*issued.notices.lines())
    if issued.invoices:
        show_invoices(issued.invoices)
    if statement := issued.statement:
        count = f"{len(issued.invoices)} invoice{'' if len(issued.invoices) == 1 else 's'}"
        say(f"Issued revision {statement.revision} of {month} with {count}, from position {statement.position}.")
    elif not issued.invoices:
        why = "no plant is left to invoice" if provisional else "no figure differs from what has been invoiced"
        say(f"Nothing to issue for {month}: {why}.")


@commands.command()
def invoices(
    month: Annotated[
        str | None, typer.Argument(metavar="[MONTH]", help="Such as 2026-10. Every month by default.")
    ] = None,
    as_json: Json = False,
    as_of: AsOf = None,
) -> None:
    """List the invoices issued for a month."""
    with open_ledger() as ledger:
        found = ledger.invoices(month, as_of)
    if as_json:
        print_json([invoice.model_dump(mode="json") for invoice in found])
    elif found:
        show_invoices(found)
    else:
        say(f"No invoice has been issued for {month or 'any month'}.")


def show_invoices(found: Sequence[InvoiceIssued]) -> None:
    headers = ["Number", "Date", "Kind", "Buyer", "Plant", "Net (đồng)", "VAT", "Total", "Adjusts"]
    kinds = (f"{i.kind}, late" if i.late else i.kind for i in found)
    rows = zip(found, kinds, strict=True)
    show_table(
        headers, ([i.number, i.issued_on, kind, i.buyer, i.plant, i.net, i.vat, i.total, i.adjusts] for i, kind in rows)
    )

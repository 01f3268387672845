"""`vwem plan`: the figures that are fixed before the month."""

from pathlib import Path
from typing import Annotated

import typer

from api.cli.common import AsOf, Json, notice, open_ledger, print_json, warn
from api.cli.planning_adjustments import adjustment_commands
from api.cli.planning_output import COLUMNS, plan_csv, plan_json, show_plan, show_recording, show_steps
from api.writers import Destination, table_kind
from domain.errors import Refusal

commands = typer.Typer()
plan = typer.Typer(no_args_is_help=True, help="Work out Qc, prices, caps and x1 from recorded plans.")
commands.add_typer(plan, name="plan")

When = Annotated[str, typer.Argument(metavar="WHEN", help="A year such as 2026, a month, or a span of days.")]
Plant = Annotated[str | None, typer.Option("--plant", "--for", metavar="ID", help="One plant. By default, all.")]
Record = Annotated[bool, typer.Option("--record", help="Record the figures, for settlement to read.")]
Reason = Annotated[str, typer.Option(help="Why. Needed when a figure changes a recorded value.")]
BilledIn = Annotated[str | None, typer.Option(metavar="MONTH", help="The month whose invoice carries the difference.")]
Check = Annotated[bool, typer.Option("--check", help="Exit with 1 if a figure on record differs or breaks a bound.")]
Why = Annotated[bool, typer.Option("--why", help="Show each step, down to the facts.")]
Out = Annotated[Path | None, typer.Option(metavar="FILE", help="Write every figure, period by period, as CSV.")]

FIGURES = {
    "year": "Qc for each month of a year, with approved adjustments.",
    "qc": "Qc for each period of a month or week.",
    "contract-price": "The contract price and variable price, from their indexed parts.",
    "exchange-difference": "A year's exchange-rate difference on loan principal.",
    "can": "The capacity price for each period.",
    "bid-caps": "Thermal units' bid caps by month, and hydro's by week.",
    "market-cap": "The bounds of a year's market price cap.",
    "x1": "The share that wholesale buyers buy at the spot price from allocated plants.",
}


def work_out(
    context: typer.Context,
    when: When,
    plant: Plant = None,
    record: Record = False,
    reason: Reason = "",
    billed_in: BilledIn = None,
    check: Check = False,
    why: Why = False,
    out: Out = None,
    as_of: AsOf = None,
    json: Json = False,
) -> None:
    if record and as_of:
        raise Refusal("Figures are recorded from the plans as they stand now, so --record takes no --as-of.")
    if out and (out.suffix.lower() != ".csv" or not out.parent.is_dir()):
        raise Refusal(f"Cannot write {out}: name a .csv file in a folder that exists.")
    destination = Destination(out, table_kind("a table of planned figures", COLUMNS)) if out else None
    request = str(context.info_name), when, plant, billed_in
    with open_ledger() as ledger:
        worked, receipt = ledger.record_plan(*request, reason) if record else (ledger.plan(*request, as_of), None)
    notice(*worked.notices, *(receipt.notices if receipt else ()))
    if json:
        print_json(plan_json(worked, receipt))
    elif why:
        show_steps(worked)
    else:
        show_plan(worked, record)
    if receipt and not json:
        show_recording(receipt)
    for fault in worked.faults:
        warn(fault)
    if destination:
        destination.write(plan_csv(worked))
    if check and not worked.agrees:
        raise typer.Exit(1)


for figure, summary in FIGURES.items():
    plan.command(figure, help=summary)(work_out)
plan.add_typer(adjustment_commands)

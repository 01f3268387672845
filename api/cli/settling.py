"""`vwem settle` and `vwem dispatch`."""

from collections import Counter
from contextlib import nullcontext
from pathlib import Path
from typing import Annotated

import typer

from api.cli.common import AsOf, SpanText, notice, open_ledger, progress, say, show_table
from api.results import ResultFolder, charges_csv, notices_csv
from domain.exact import ABSENT
from domain.invoices import Charges
from projections.settlement.day import SettledDay
from projections.settlement.span import LINES
from projections.settlement.tables import DayTable, day_tables

commands = typer.Typer()
Out = Annotated[Path | None, typer.Option(metavar="DIR", help="Write the result tables to this folder.")]
ROWS_SHOWN = 60


@commands.command()
def dispatch(span: SpanText, out: Out = None, as_of: AsOf = None) -> None:
    """Work out Qdd, and Qdu where there are meters. No prices or contracts are needed."""
    sums: dict[str, Counter[str]] = {"qdd": Counter(), "qdu": Counter()}
    with open_ledger() as ledger, ResultFolder(out) if out else nullcontext() as folder, progress("Dispatch") as step:

        def on_day(table: DayTable) -> None:
            step(str(table.day))
            for name, totals in sums.items():
                for unit, values in zip(table.subjects, table.columns[name], strict=True):
                    if (known := values != ABSENT).any():
                        totals[unit] += int(values.sum(where=known))
            if folder:
                folder.add("dispatch", table)

        notices = ledger.dispatch(span, on_day, as_of)
    notice(*notices.lines())
    rows = ([unit, qdd, sums["qdu"].get(unit)] for unit, qdd in sums["qdd"].items())
    show_table(["Unit", "Qdd (kWh)", "Qdu (kWh)"], rows, f"Dispatch for {span}")
    if out:
        say(f"Wrote {out / 'dispatch.csv'}.")


@commands.command()
def settle(
    span: SpanText,
    out: Out = None,
    as_of: AsOf = None,
    party: Annotated[
        str | None, typer.Option("--for", metavar="ID", help="Show only one plant or participant.")
    ] = None,
) -> None:
    """Settle a span and print its charges. Nothing is recorded."""
    with open_ledger() as ledger, ResultFolder(out) if out else nullcontext() as folder, progress("Settling") as step:
        view = ledger.view_of(party, as_of) if party else None

        def on_day(day: SettledDay) -> None:
            step(str(day.inputs.day.day))
            for name, table in day_tables(day).items() if folder else ():
                assert folder
                folder.add(name, view.table(table) if view else table)

        settlement = ledger.settle(span, as_of, on_day)
        charges = view.charges(settlement.charges) if view else settlement.charges
        notices = view.notices(settlement.notices) if view else settlement.notices
        if folder:
            folder.write("charges", charges_csv(charges))
            folder.write("notices", notices_csv(notices))
    notice(*notices.lines())
    say(
        f"Settlement of {settlement.span} under {' and '.join(settlement.rulebooks)}, at position {settlement.position}"
    )
    show_charges(charges)
    if out:
        say(f"Wrote the result tables to {out}.")


def show_charges(charges: Charges) -> None:
    """Line by line where that fits on a screen or two, and otherwise summed."""
    rows = [(*account, line, amount) for account, lines in charges.items() for line, amount in lines.items()]
    if len(rows) <= ROWS_SHOWN:
        total = [("Total", "", "", "", sum(row[-1] for row in rows))]
        show_table(["Seller", "Buyer", "Plant", "Line", "Amount (đồng)"], rows + total)
        return
    by_line: Counter[str] = Counter()
    for lines in charges.values():
        by_line.update(lines)
    summed = [
        (line, sum(line in lines for lines in charges.values()), by_line[line]) for line in LINES if line in by_line
    ]
    show_table(["Line", "Accounts", "Amount (đồng)"], [*summed, ("Total", len(charges), by_line.total())])
    say("For each account's lines, add --for ID or --out DIR.")

"""`vwem settle` and `vwem dispatch`."""

from collections import Counter
from contextlib import nullcontext
from pathlib import Path
from typing import Annotated

import typer

from api.cli.charges import show_charges
from api.cli.common import AsOf, EngineNumber, SpanText, notice, open_ledger, progress, say, show_table
from api.writers.tables.charges import ResultFolder, charges_csv, notices_csv
from domain.exact import ABSENT
from projections.settlement.day import SettledDay
from projections.settlement.tables import DayTable, day_tables

commands = typer.Typer()
Out = Annotated[Path | None, typer.Option(metavar="DIR", help="Write the result tables to this folder.")]


@commands.command()
def dispatch(span: SpanText, out: Out = None, as_of: AsOf = None, engine: EngineNumber = None) -> None:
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

        notices = ledger.dispatch(span, on_day, as_of, engine)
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
    engine: EngineNumber = None,
) -> None:
    """Settle a span and print its charges. Nothing is recorded."""
    with open_ledger() as ledger, ResultFolder(out) if out else nullcontext() as folder, progress("Settling") as step:
        view = ledger.view_of(party, as_of) if party else None

        def on_day(day: SettledDay) -> None:
            step(str(day.inputs.day.day))
            for name, table in day_tables(day).items() if folder else ():
                assert folder
                folder.add(name, view.table(table) if view else table)

        settlement = ledger.settle(span, as_of, on_day, engine)
        charges = view.charges(settlement.charges) if view else settlement.charges
        notices = view.notices(settlement.notices) if view else settlement.notices
        if folder:
            folder.write("charges", charges_csv(charges))
            folder.write("notices", notices_csv(notices))
    notice(*notices.lines())
    rulebooks = " and ".join(settlement.rulebooks)
    version = "" if engine is None else f", by engine version {engine}"
    say(f"Settlement of {settlement.span} under {rulebooks}, at position {settlement.position}{version}")
    show_charges(charges, party)
    if out:
        say(f"Wrote the result tables to {out}.")

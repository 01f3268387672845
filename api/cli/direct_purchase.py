"""`vwem dppa`."""

from typing import Annotated

import typer

from api.cli.common import AsOf, Json, OnDate, notice, open_ledger, parse_day, print_json, say, show_table
from api.cli.invoicing import show_invoices

commands = typer.Typer()
dppa = typer.Typer(no_args_is_help=True, help="Direct power purchase's yearly steps.")
commands.add_typer(dppa, name="dppa")
Year = Annotated[int, typer.Argument(metavar="YEAR", help="The year in which it applies.")]


@dppa.command()
def balancing(
    year: Year,
    record: Annotated[bool, typer.Option("--record", help="Record it as the year's dppa_balancing_charge.")] = False,
    reason: Annotated[str, typer.Option(help="Needed if that changes a recorded value.")] = "",
    as_json: Json = False,
) -> None:
    """Work out a year's balancing charge from its seven cost components."""
    with open_ledger() as ledger:
        charge = ledger.balancing_charge(year)
        receipt = ledger.record_balancing_charge(year, reason) if record else None
    if as_json:
        components = [component._asdict() for component in charge.components]
        print_json({"year": year, "charge": charge.per_kwh(), "sales_kwh": charge.sales_kwh, "components": components})
        return
    rows = [[*component, charge.per_kwh(component)] for component in charge.components]
    show_table(["Component", "Cost (đồng)", "Output at FMP", "đ/kWh"], rows)
    say(f"Over sales of {charge.sales_kwh:,} kWh in {charge.span}, the charge for {year} is {charge.per_kwh()} đ/kWh.")
    if receipt:
        say(f"It is on record from {year}-01-01, at position {receipt.position}.")


@dppa.command()
def eligibility(year: Year, as_of: AsOf = None, as_json: Json = False) -> None:
    """Show which customers may go on buying directly in a year."""
    with open_ledger() as ledger:
        found = ledger.eligibility(year, as_of)
    if as_json:
        print_json([customer._asdict() for customer in found])
        return
    verdicts = (
        "no" if not c.eligible else "yes" if c.mean_kwh is not None else "yes: under twelve months" for c in found
    )
    rows = ([*customer[:4], verdict] for customer, verdict in zip(found, verdicts, strict=True))
    show_table(["Customer", "Joined", "Mean kWh a month", "Threshold", f"Eligible in {year}"], rows)


@dppa.command("true-up")
def true_up(
    year: Year,
    charge: Annotated[
        str | None, typer.Option(help="The final service charge in đ/kWh, such as 363.47, unless it is imported.")
    ] = None,
    on: OnDate = None,
) -> None:
    """Adjust every invoiced month of a year to the final service charge."""
    with open_ledger() as ledger:
        months = ledger.true_up(year, charge, parse_day(on))
    invoices = [invoice for issued in months.values() for invoice in issued.invoices]
    if other := sorted({line for invoice in invoices for line in invoice.lines} - {"cdppa"}):
        notice(f"Other facts had changed too, so these lines are adjusted as well: {', '.join(other)}.")
    if invoices:
        show_invoices(invoices)
    say(f"Months of {year} invoiced: {len(months)}. Adjustments issued: {len(invoices)}.")

"""The yearly steps of direct power purchase."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Any

from api.layouts.view import Block, Cell, Notices, Table
from api.tasks.arguments import Argument
from api.tasks.caller import Caller, Viewpoint
from api.tasks.common_arguments import Reason, StepDate
from api.tasks.invoice_views import invoice_table
from api.tasks.roles import INSIDERS, OPERATOR
from api.tasks.task import group, task
from domain.invoices import InvoiceIssued
from domain.messages import Message, Term, label, terms
from ledger.issuing import direct_purchase
from projections.direct_purchase.balancing import BalancingCharge
from projections.direct_purchase.eligible import Eligibility

Year = Annotated[int, Argument(label("Year"), label("The year in which it applies."), "YEAR", positional=True)]
_RECORD = Argument(label("Record"), label("Record it as the year's dppa_balancing_charge."))
_CHARGE = label("The final service charge in đ/kWh, such as 363.47, unless it is imported.")

terms("bot_plants", "indirect_plants", "strategic_hydro", "ancillary_services", "other")
terms("not_yet_trading", "audited_accounts")
group("dppa", label("Direct power purchase's yearly steps."))


@dataclass(frozen=True)
class Balancing:
    charge: BalancingCharge
    recorded_at: int | None


@task(
    "dppa balancing",
    label("The balancing charge"),
    label("Work out a year's balancing charge from its seven cost components."),
    "planning",
    OPERATOR,
    records=True,
)
def balancing(caller: Caller, year: Year, record: Annotated[bool, _RECORD] = False, reason: Reason = "") -> Balancing:
    charge = direct_purchase.balancing_charge(caller.context, year)
    receipt = direct_purchase.record_balancing_charge(caller.context, year, reason) if record else None
    return Balancing(charge, receipt.position if receipt else None)


@balancing.sends
def send_balancing(found: Balancing) -> dict[str, Any]:
    charge = found.charge
    components = [component._asdict() for component in charge.components]
    return {"year": charge.year, "charge": charge.per_kwh(), "sales_kwh": charge.sales_kwh, "components": components}


@balancing.shows
def show_balancing(found: Balancing) -> Iterator[Block]:
    charge = found.charge
    rows: list[list[Cell]] = [
        [Term(part.name), part.cost, part.at_fmp, charge.per_kwh(part)] for part in charge.components
    ]
    yield Table([label("Component"), label("Cost (đồng)"), label("Output at FMP"), "đ/kWh"], rows)
    total = label("Over sales of {sales:,} kWh in {span}, the charge for {year} is {charge} đ/kWh.")
    yield total.filled(sales=charge.sales_kwh, span=charge.span, year=charge.year, charge=charge.per_kwh())
    if found.recorded_at:
        on_record = label("It is on record from {year}-01-01, at position {position}.")
        yield on_record.filled(year=charge.year, position=found.recorded_at)


@task(
    "dppa eligibility",
    label("Who may buy directly"),
    label("Show which customers may go on buying directly in a year."),
    "planning",
    INSIDERS,
)
def eligibility(viewpoint: Viewpoint, year: Year) -> list[Eligibility]:
    return direct_purchase.eligibility(viewpoint.context, year, viewpoint.position)


@eligibility.sends
def send_eligibility(found: list[Eligibility]) -> list[dict[str, Any]]:
    return [customer._asdict() for customer in found]


@eligibility.shows
def show_eligibility(found: list[Eligibility]) -> Iterator[Block]:
    columns = [label("Customer"), label("Joined"), label("Mean kWh a month"), label("Threshold"), label("Eligible")]
    yield Table(columns, [[*customer[:4], _verdict(customer)] for customer in found])


def _verdict(customer: Eligibility) -> Message:
    if not customer.eligible:
        return label("no")
    return label("yes: under twelve months") if customer.mean_kwh is None else label("yes")


@dataclass(frozen=True)
class TruedUp:
    year: int
    months: list[str]
    invoices: list[InvoiceIssued]


@task(
    "dppa true-up",
    label("True up the service charge"),
    label("Adjust every invoiced month of a year to the final service charge."),
    "planning",
    OPERATOR,
    records=True,
)
def true_up(
    caller: Caller,
    year: Year,
    charge: Annotated[str | None, Argument(label("Service charge"), _CHARGE)] = None,
    date: StepDate = None,
) -> TruedUp:
    months = direct_purchase.true_up(caller.context, year, charge, date)
    return TruedUp(year, list(months), [invoice for issued in months.values() for invoice in issued.invoices])


@true_up.shows
def show_true_up(found: TruedUp) -> Iterator[Block]:
    if others := sorted({line for invoice in found.invoices for line in invoice.lines} - {"cdppa"}):
        also = Message("true_up.others", "Other facts had changed too, so these lines are adjusted as well: {lines}.")
        yield Notices([also.filled(lines=others)])
    if found.invoices:
        yield invoice_table(found.invoices)
    done = label("Months of {year} invoiced: {months}. Adjustments issued: {invoices}.")
    yield done.filled(year=found.year, months=len(found.months), invoices=len(found.invoices))

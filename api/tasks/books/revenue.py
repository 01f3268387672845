"""Sales and purchases by trading month."""

from collections.abc import Iterator
from dataclasses import dataclass

from api.layouts.view import Block, Cell, Link, Notices, Table
from api.tasks.books.arguments import Bookholder, BookSpan, Workbook, named, write_workbook
from api.tasks.caller import Viewpoint
from api.tasks.roles import EVERY_ROLE
from api.tasks.task import task
from domain.invoices import InvoiceIssued
from domain.market_time import Span
from domain.messages import label
from ledger.billing import bookkeeping
from projections.billing.revenue import Revenue, RevenueLine, unsettled_notice

_SIDES = {"sales": label("Sales, in đồng before VAT"), "purchases": label("Purchases, in đồng before VAT")}
_UNKNOWN = label("not known")


@task(
    "revenue",
    label("Revenue by trading month"),
    label("Show a party's sales and purchases by trading month: invoiced, adjusted later, and not yet invoiced."),
    "money",
    EVERY_ROLE,
)
def get_revenue(viewpoint: Viewpoint, span: BookSpan, party: Bookholder = None, out: Workbook = None) -> Revenue:
    party = named(viewpoint.whose(party))
    with viewpoint.heavy_work():
        found = bookkeeping.revenue(viewpoint.context, party, span, viewpoint.position)
    title = label("Revenue and purchases of {party} by trading month, {span}", party=party, span=span)
    write_workbook(out, f"revenue-{party}-{span}", title, show_revenue(found))
    return found


@dataclass(frozen=True)
class ByTradingMonth:
    lines: list[RevenueLine]
    unsettled: list[str]  # the months whose accruals are not known


@get_revenue.sends
def send_revenue(found: Revenue) -> ByTradingMonth:
    return ByTradingMonth(found.lines, [str(month) for month in found.unsettled])


@get_revenue.prints
def print_revenue(found: Revenue) -> list[RevenueLine]:
    return found.lines


@get_revenue.shows
def show_revenue(found: Revenue) -> Iterator[Block]:
    yield Notices(unsettled_notice(found.unsettled))
    columns = [label("Trading month"), label("Plant"), label("Line")]
    columns += [label("Invoiced"), label("Adjusted"), label("Accrued"), label("Total")]
    for side, title in _SIDES.items():
        if lines := [line for line in found.lines if line.side == side]:
            rows: list[list[Cell]] = [[Span.parse(each.month), each.plant, each.line, *_sums([each])] for each in lines]
            name = label("Total of the months shown") if found.unsettled else label("Total")
            yield Table(columns, rows, title, [name, None, None, *_sums(lines)])
    if not found.lines:
        yield label("There are no sales or purchases to show.")
    if found.prior_period:
        columns = [label("Invoice"), label("Date"), label("Trading month"), label("Seller"), label("Buyer")]
        title = label("Adjustments dated in this span for earlier trading months, which are not counted above")
        yield Table([*columns, label("Before VAT")], [_prior(invoice) for invoice in found.prior_period], title)


def _sums(lines: list[RevenueLine]) -> list[Cell]:
    invoiced = sum(line.invoiced for line in lines)
    adjusted = sum(line.adjusted for line in lines)
    if any(line.accrued is None for line in lines):
        return [invoiced, adjusted, _UNKNOWN, _UNKNOWN]
    accrued = sum(line.accrued or 0 for line in lines)
    return [invoiced, adjusted, accrued, invoiced + adjusted + accrued]


def _prior(invoice: InvoiceIssued) -> list[Cell]:
    number = Link(invoice.number, "balance", {"number": invoice.number})
    return [number, invoice.issued_on, invoice.market_days(), invoice.seller, invoice.buyer, invoice.net]

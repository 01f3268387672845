"""What each party owes each other."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import Any

from api.layouts.view import Block, Cell, Link, Table
from api.tasks.books.arguments import Workbook, write_workbook
from api.tasks.caller import Viewpoint
from api.tasks.common_arguments import AnyParty, ReportDate
from api.tasks.payments import Owed, send_balance
from api.tasks.roles import EVERY_ROLE
from api.tasks.task import task
from domain.messages import Text, label
from ledger.billing import paying
from projections.billing.ageing import ageing
from projections.billing.books import Balance


@dataclass(frozen=True)
class OpenInvoices:
    party: str | None
    balances: list[Balance]


@task(
    "balances",
    label("What is owed"),
    label("Show what each buyer owes each seller, by days overdue. For one party, list its open invoices too."),
    "money",
    EVERY_ROLE,
)
def list_balances(
    viewpoint: Viewpoint, party: AnyParty = None, date: ReportDate = None, out: Workbook = None
) -> OpenInvoices:
    party = viewpoint.whose(party)
    found = OpenInvoices(party, paying.balances(viewpoint.context, party, date, viewpoint.position))
    write_workbook(out, "balances", label("What is owed"), show_balances(found))
    return found


@list_balances.sends
def send_balances(found: OpenInvoices) -> list[Owed]:
    return [send_balance(each) for each in found.balances]


@list_balances.prints
def print_balances(found: OpenInvoices) -> list[dict[str, Any]]:
    return [asdict(row) | {"total": row.total} for row in ageing(found.balances)]


@list_balances.shows
def show_balances(found: OpenInvoices) -> Iterator[Block]:
    if not found.balances:
        yield label("Nothing is owed.")
        return
    if found.party:
        yield from _open_invoices(found.party, found.balances)
    columns: list[Text] = [
        label("Seller"),
        label("Buyer"),
        label("Not due"),
        "1-30",
        "31-60",
        "61-90",
        label("Over 90"),
    ]
    columns += [label("Withheld"), label("Interest"), label("Total")]
    rows: list[list[Cell]] = [
        [row.seller, row.buyer, *row.bands.values(), row.withheld, row.interest, row.total]
        for row in ageing(found.balances)
    ]
    yield Table(columns, rows, label("Owed by the buyer on {day}, in đồng, by days overdue", day=found.balances[0].on))


def _open_invoices(party: str, balances: list[Balance]) -> Iterator[Block]:
    """A plant stands for its seller."""
    to_pay = [each for each in balances if (each.invoice.buyer == party) == (each.total > 0)]
    to_receive = [each for each in balances if (each.invoice.buyer == party) != (each.total > 0)]
    columns = [label("Invoice"), label("Seller"), label("Buyer"), label("Due"), label("Principal"), label("Interest")]
    for title, own in ((label("To pay: {total:,} đ"), to_pay), (label("To receive: {total:,} đ"), to_receive)):
        if own:
            yield Table(columns, [_open_invoice(each) for each in own], title.filled(total=_sum(own)))
    if to_pay and to_receive:
        net = _sum(to_receive) - _sum(to_pay)
        words = label("Net, {party} is owed {net:,} đ.") if net >= 0 else label("Net, {party} owes {net:,} đ.")
        yield words.filled(party=party, net=abs(net))


def _sum(balances: list[Balance]) -> int:
    return sum(abs(each.total) for each in balances)


def _open_invoice(found: Balance) -> list[Cell]:
    invoice = found.invoice
    number = Link(invoice.number, "balance", {"number": invoice.number})
    return [number, invoice.seller, invoice.buyer, invoice.due_on, abs(found.principal), abs(found.interest)]

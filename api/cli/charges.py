"""A settlement's charges on the terminal."""

from collections import Counter

from api.cli.common import say, show_table
from domain.invoices import Charges
from projections.settlement.span import LINES

ROWS_SHOWN = 60


def show_charges(charges: Charges, party: str | None = None) -> None:
    """A party's purchases and sales stand apart, since their sum would mean nothing."""
    purchases = {account: lines for account, lines in charges.items() if account.buyer == party}
    sales = {account: lines for account, lines in charges.items() if account not in purchases}
    if not (purchases and sales):
        _show(charges, "Total")
        return
    _show(purchases, "Purchases")
    say()
    _show(sales, "Sales")
    say(f"\nNet, sales less purchases: {_total(sales) - _total(purchases):,} đồng, before VAT.")


def _total(charges: Charges) -> int:
    return sum(sum(lines.values()) for lines in charges.values())


def _show(charges: Charges, total_name: str) -> None:
    """Line by line where that fits on a screen or two, and otherwise summed."""
    rows = [(*account, line, amount) for account, lines in charges.items() for line, amount in lines.items()]
    if len(rows) <= ROWS_SHOWN:
        total = (total_name, "", "", "", _total(charges))
        show_table(["Seller", "Buyer", "Plant", "Line", "Amount (đồng)"], [*rows, total])
        return
    by_line: Counter[str] = Counter()
    for lines in charges.values():
        by_line.update(lines)
    summed = [
        (line, sum(line in lines for lines in charges.values()), by_line[line]) for line in LINES if line in by_line
    ]
    show_table(["Line", "Accounts", "Amount (đồng)"], [*summed, (total_name, len(charges), by_line.total())])
    say("For each account's lines, add --for ID or --out DIR.")

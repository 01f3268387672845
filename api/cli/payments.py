"""`vwem pay`, `reverse`, `balance`, `balances`, `offset` and `journal`."""

from pathlib import Path
from typing import Annotated

import typer

from api.cli.common import AsOf, SpanText, open_ledger, say, show_table
from api.cli.procedure import Number
from api.writers import Destination, table_kind
from api.writers.tables.csv_text import csv_file
from domain.errors import Refusal
from projections.billing.journal import ACCOUNTS, Posting

commands = typer.Typer()
_JOURNAL = ("date", "entry", "account", "account_name", "debit", "credit", "counterparty", "invoice", "description")


@commands.command()
def offset(
    number: Number,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Show the payment request, and record nothing.")] = False,
) -> None:
    """Move earlier adjustments onto a month's invoice, so that one payment clears its payment request."""
    with open_ledger() as ledger:
        request = ledger.payment_request(number) if dry_run else ledger.offset(number)
    invoice = request.invoice
    rows: list[list[object]] = [[invoice.number, invoice.month, invoice.total, 0, ""]]
    for each in request.offsets:
        recorded = "yes" if each.recorded else "not yet"
        rows.append([each.adjustment.number, each.adjustment.month, each.principal, each.interest, recorded])
    if request.late_interest:
        rows.append(["Late interest", "", 0, request.late_interest, ""])
    rows += ([f"Paid on {payment.on}", "", -payment.amount, 0, ""] for payment in request.payments)
    show_table(["Invoice", "Month", "With VAT (đồng)", "Interest", "Offset"], rows)
    say(f"The request comes to {request.total:,} đ, due {invoice.due_on}.")


@commands.command()
def journal(
    span: SpanText,
    party: Annotated[str, typer.Option("--for", metavar="ID", help="The participant whose books it is for.")],
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Write it as a .csv file.")] = None,
    as_of: AsOf = None,
) -> None:
    """Show or write a participant's double-entry journal: invoices, payments and interest dated in a span."""
    if out and out.suffix.lower() != ".csv":
        raise Refusal(f"A journal is written as CSV, so {out.name} must end in .csv.")
    destination = Destination(out, table_kind("a journal", _JOURNAL)) if out else None
    with open_ledger() as ledger:
        postings = ledger.journal(party, span, as_of)
    if destination:
        destination.write(csv_file([_JOURNAL, *map(_row, postings)]))
    else:
        rows = ([p.on, p.entry, p.account, p.debit, p.credit, p.counterparty, p.description] for p in postings)
        show_table(["Date", "Entry", "Account", "Debit", "Credit", "With", "Description"], rows)
    debits, credits = sum(p.debit for p in postings), sum(p.credit for p in postings)
    say(f"{len(postings):,} postings{f' in {out}' if out else ''}: debits {debits:,} đ, credits {credits:,} đ.")


def _row(p: Posting) -> list[object]:
    return [p.on, p.entry, p.account, ACCOUNTS[p.account], p.debit, p.credit, p.counterparty, p.invoice, p.description]

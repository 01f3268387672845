"""`vwem pay`, `reverse`, `balance`, `balances`, `offset` and `journal`."""

from dataclasses import asdict
from decimal import Decimal
from pathlib import Path
from typing import Annotated

import typer

from api.cli.common import AsOf, Json, OnDate, SpanText, notice, open_ledger, parse_day, print_json, say, show_table
from api.cli.procedure import Day, Number, Party, parse_money
from api.writers import Destination, table_kind
from api.writers.tables.csv_text import csv_file
from domain.billing.payments import PaymentMade
from domain.errors import MissingFacts, Refusal
from projections.billing.ageing import ageing
from projections.billing.books import Balance
from projections.billing.journal import ACCOUNTS, Posting

commands = typer.Typer()
_JOURNAL = ("date", "entry", "account", "account_name", "debit", "credit", "counterparty", "invoice", "description")


@commands.command(context_settings={"ignore_unknown_options": True})  # or -500 would be taken for an option
def pay(
    number: Number,
    amount: Annotated[str, typer.Argument(metavar="AMOUNT", help="In đồng, paid by whichever party owes.")],
    on: OnDate = None,
    reference: Annotated[str, typer.Option(help="The bank's reference. An invoice takes each only once.")] = "",
) -> None:
    """Record a payment on an invoice. It clears interest first."""
    with open_ledger() as ledger:
        payment = ledger.pay(number, parse_money(amount), parse_day(on), reference)
        say(f"Recorded payment {payment} on {number}.")
        notice(*ledger.payment_notices(payment))
        try:
            say(_in_words(ledger.balance(number, parse_day(on))))
        except MissingFacts as missing:
            notice(str(missing))


@commands.command()
def reverse(
    payment: Annotated[int, typer.Argument(help="The payment's or offset's number, as `vwem balance` shows it.")],
    reason: Annotated[str, typer.Option(help="What was wrong.")],
    on: OnDate = None,
) -> None:
    """Undo a payment that was recorded by mistake. Both stay in the ledger."""
    with open_ledger() as ledger:
        reversal = ledger.reverse_payment(payment, reason, parse_day(on))
    say(f"Reversed payment {payment} on {reversal.invoice}.")


@commands.command()
def balance(number: Number, on: Day = None, as_json: Json = False, as_of: AsOf = None) -> None:
    """Show what is owed on an invoice on a day, and how its interest was worked."""
    with open_ledger() as ledger:
        found = ledger.balance(number, parse_day(on), as_of)
    if as_json:
        print_json({"principal": found.principal, "interest": found.interest})
    else:
        show_balance(found)


def show_balance(found: Balance) -> None:
    invoice = found.invoice
    say(f"{invoice.number}: {invoice.total:,} đ, dated {invoice.issued_on}, due {invoice.due_on}.\n")
    if movements := found.movements | found.later:
        rows = (
            [str(at), move.on, move.amount, move.reference]
            if isinstance(move, PaymentMade)
            else [str(at), move.on, move.amount, f"{move.adjustment} offset onto {move.invoice}"]
            for at, move in movements.items()
        )
        show_table(["Payment", "Date", "Amount (đồng)", "Reference"], rows)
        if found.later:
            say(f"Those dated after {found.on} do not count yet.")
        say()
    if found.accruals:
        workings = (
            [
                a.since,
                a.until,
                a.days,
                a.balance,
                f"{Decimal(a.rate.numerator * 100) / a.rate.denominator}%",
                a.interest,
            ]
            for a in found.accruals
        )
        show_table(["After", "Up to", "Days", "On (đồng)", "A year", "Interest"], workings)
        say()
    say(_in_words(found))


def _in_words(found: Balance) -> str:
    invoice = found.invoice
    if found.on < invoice.issued_on:
        return f"On {found.on} it had not been issued."
    if not found.total:
        return f"On {found.on} nothing is owed on {invoice.number}."
    payer, payee = (invoice.buyer, invoice.seller) if found.total > 0 else (invoice.seller, invoice.buyer)
    parts = f"{abs(found.principal):,} and {abs(found.interest):,} of interest"
    withheld = f" {abs(found.withheld):,} đ is withheld under a dispute." if found.withheld else ""
    return f"On {found.on} {payer} owes {payee} {abs(found.total):,} đ: {parts}.{withheld}"


@commands.command()
def balances(party: Party = None, on: Day = None, as_json: Json = False, as_of: AsOf = None) -> None:
    """Show what each buyer owes each seller, by days overdue. With --for, list the open invoices too."""
    with open_ledger() as ledger:
        found = ledger.balances(party, parse_day(on), as_of)
    if as_json:
        return print_json([asdict(row) | {"total": row.total} for row in ageing(found)])
    if not found:
        return say("Nothing is owed.")
    if party:
        _show_open_invoices(party, found)
    headers = ["Seller", "Buyer", "Not due", "1-30", "31-60", "61-90", "Over 90", "Withheld", "Interest", "Total"]
    aged = ([r.seller, r.buyer, *r.bands.values(), r.withheld, r.interest, r.total] for r in ageing(found))
    return show_table(headers, aged, f"Owed by the buyer on {found[0].on}, in đồng, by days overdue")


def _show_open_invoices(party: str, found: list[Balance]) -> None:
    """A plant stands for its seller."""
    to_pay = [each for each in found if (each.invoice.buyer == party) == (each.total > 0)]
    to_receive = [each for each in found if (each.invoice.buyer == party) != (each.total > 0)]
    net = 0
    for title, sign, own in (("To pay", -1, to_pay), ("To receive", 1, to_receive)):
        if own:
            total = sum(abs(each.total) for each in own)
            rows = (
                [
                    b.invoice.number,
                    b.invoice.seller,
                    b.invoice.buyer,
                    b.invoice.due_on,
                    abs(b.principal),
                    abs(b.interest),
                ]
                for b in own
            )
            show_table(["Invoice", "Seller", "Buyer", "Due", "Principal", "Interest"], rows, f"{title}: {total:,} đ")
            say()
            net += sign * total
    if to_pay and to_receive:
        say(f"Net, {party} {'is owed' if net >= 0 else 'owes'} {abs(net):,} đ.\n")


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

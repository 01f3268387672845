"""What a party pays and is paid, by line and by counterparty, and the invoices that carry it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from api.language.names import STATUSES, name_of
from api.layouts.forms.fields import TOTAL, Layout
from api.layouts.forms.supplements import (
    ACCOUNTS,
    BY_FORWARD,
    BY_LINE,
    BY_WIRE,
    INVOICES,
    SIDES,
    SUBTOTAL,
    SUPPLIERS_BILL,
)
from api.writers.documents.model import Cell, Row, Table
from api.writers.forms.phrases import party_name
from api.writers.forms.series import listing, without
from domain.invoices import Charges, InvoiceIssued
from domain.messages import joined, label
from projections.settlement.span import LINES, total
from projections.statements.figures import total_of
from projections.statements.statement import Statement

_OTHER_SIDE = {"buyer": "seller", "seller": "buyer"}
_INVOICES_SHEET = label("Invoices")


def _sides(statement: Statement) -> dict[str, Charges]:
    """Its accounts as a buyer and as a seller. A plant only sells."""
    party = statement.party
    is_plant = party != statement.participant
    sides = {
        "buyer": {account: lines for account, lines in statement.charges.items() if account.buyer == party},
        "seller": {
            account: lines for account, lines in statement.charges.items() if account.seller == party or is_plant
        },
    }
    return {side: accounts for side, accounts in sides.items() if accounts}


def line_summary(statement: Statement, layout: Layout = BY_LINE) -> Table:
    sides = {side: total(map(Counter, own.values())) for side, own in _sides(statement).items()}
    lines = [line for line in LINES if any(line in own for own in sides.values())]
    rows: list[list[Cell]] = [[name_of(line), *(own.get(line) for own in sides.values())] for line in lines]
    sums: list[Cell] = [TOTAL, *(own.total() for own in sides.values())] if rows else []
    return listing(without(layout, *SIDES.keys() - sides.keys()), rows, sums)


def customer_summaries(statement: Statement) -> Iterator[Table]:
    """The supplier's bill and each contract are owed to different parties, so they are not added together."""
    if billed := {account: lines for account, lines in statement.charges.items() if not account.plant}:
        yield line_summary(replace(statement, charges=billed), SUPPLIERS_BILL)
    for kind, layout in (("forward", BY_FORWARD), ("wire", BY_WIRE)):
        rows: list[list[Cell]] = []
        for topic in statement.topics(kind):
            days = statement.figures[topic]
            owners = dict.fromkeys(statement.registry.plants.nearest(topic.plant, day.day).owner for day in days)
            owed_to = joined((party_name(statement.registry, owner) for owner in owners), ", ")
            rows.append([topic.name, owed_to, topic.plant, total_of(days, layout.fields[0].column)])
        if rows:
            yield listing(layout, rows)


def account_tables(statement: Statement) -> Iterator[Table]:
    for side, accounts in _sides(statement).items():
        rows = []
        for account, lines in accounts.items():
            party = getattr(account, _OTHER_SIDE[side])
            known = statement.registry.participants.get(party)
            who = party, known.name if known else None, account.plant
            rows += [Row([*who, name_of(line), amount]) for line, amount in lines.items()]
            if len(accounts) > 1 and len(lines) > 1:
                rows.append(Row([*who, SUBTOTAL, sum(lines.values())], "strong"))
        whole: list[Cell] = [TOTAL, None, None, None, sum(sum(lines.values()) for lines in accounts.values())]
        yield replace(listing(ACCOUNTS[side], rows, whole), sheet=SIDES[side])


def invoice_tables(statement: Statement) -> Iterator[Table]:
    """Those that it has received and those that it has issued, each with its own total."""
    received = [invoice for invoice in statement.invoices if invoice.buyer == statement.party]
    issued = [invoice for invoice in statement.invoices if invoice not in received]
    for side, invoices in (("buyer", received), ("seller", issued)):
        if invoices:
            yield _invoices(invoices, side)


def _invoices(invoices: Sequence[InvoiceIssued], side: str) -> Table:
    layout = INVOICES[side]
    amounts = [[getattr(invoice, field.column) for field in layout.fields] for invoice in invoices]
    rows = [
        [each.number, each.issued_on, STATUSES[each.kind], getattr(each, _OTHER_SIDE[side]), each.plant, *own]
        for each, own in zip(invoices, amounts, strict=True)
    ]
    sums: list[Cell] = [TOTAL, None, None, None, None, *map(sum, zip(*amounts, strict=True))]
    return replace(listing(layout, rows, sums), sheet=_INVOICES_SHEET)

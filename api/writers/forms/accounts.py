"""What a party pays and is paid, by line and by counterparty, and the invoices that carry it."""

from collections import Counter
from collections.abc import Iterator, Sequence

from api.writers.documents.labels import STATUSES, label
from api.writers.documents.model import Cell, Lang, Row, Table, Words
from api.writers.forms.phrases import BEFORE_VAT, DONG, in_dong
from domain.invoices import Charges, InvoiceIssued
from projections.settlement.span import LINES, total
from projections.statements.statement import Statement

_SIDES = {"buyer": Words("Phải trả", "Payable"), "seller": Words("Phải thu", "Receivable")}
_OTHER_SIDE = {"buyer": "seller", "seller": "buyer"}
_SUBTOTAL, _NAME = Words("Cộng", "Subtotal"), Words("Tên đơn vị", "Name")
_BY_PARTY = {
    "buyer": Words("Phải trả, theo bên bán và nhà máy điện", "Payable, by seller and plant"),
    "seller": Words("Phải thu, theo bên mua và nhà máy điện", "Receivable, by buyer and plant"),
}
_INVOICES = Words("Hóa đơn đã lập", "Invoices issued")
_INVOICES_SHEET = Words("Hóa đơn", "Invoices")


def _sides(statement: Statement) -> dict[str, Charges]:
    """Its accounts as a buyer and as a seller. A plant only sells."""
    charges, party = statement.charges, statement.party
    sides = {
        "buyer": {account: lines for account, lines in charges.items() if account.buyer == party},
        "seller": {a: lines for a, lines in charges.items() if a.seller == party or party != statement.participant},
    }
    return {side: accounts for side, accounts in sides.items() if accounts}


def line_summary(statement: Statement, title: str, lang: Lang) -> Table:
    sides = {side: total(map(Counter, own.values())) for side, own in _sides(statement).items()}
    lines = [line for line in LINES if any(line in own for own in sides.values())]
    columns = [label("line", lang), *(f"{_SIDES[side](lang)} ({DONG(lang)})" for side in sides)]
    rows: list[list[Cell]] = [[label(line, lang), *(own.get(line) for own in sides.values())] for line in lines]
    sums: list[Cell] = [label("total", lang), *(own.total() for own in sides.values())] if rows else []
    return Table(title, columns, rows, sums, BEFORE_VAT(lang))


def account_tables(statement: Statement, lang: Lang) -> Iterator[Table]:
    for side, accounts in _sides(statement).items():
        other, rows = _OTHER_SIDE[side], []
        for account, lines in accounts.items():
            party = getattr(account, other)  # its id stands alone, so that `reconcile` can read the sheet
            known = statement.registry.participants.get(party)
            who = party, known.name if known else None, account.plant
            rows += [Row([*who, label(line, lang), amount]) for line, amount in lines.items()]
            if len(accounts) > 1 and len(lines) > 1:
                rows.append(Row([*who, _SUBTOTAL(lang), sum(lines.values())], "strong"))
        columns = [label(other, lang), _NAME(lang), label("plant", lang), label("line", lang), in_dong("amount", lang)]
        whole = [label("total", lang), None, None, None, sum(sum(lines.values()) for lines in accounts.values())]
        yield Table(_BY_PARTY[side](lang), columns, rows, whole, BEFORE_VAT(lang), _SIDES[side](lang))


def invoice_tables(statement: Statement, lang: Lang) -> Iterator[Table]:
    """Those that it has received and those that it has issued, each with its own total."""
    received = [invoice for invoice in statement.invoices if invoice.buyer == statement.party]
    for side, invoices in (("buyer", received), ("seller", [i for i in statement.invoices if i not in received])):
        if invoices:
            yield _invoices(invoices, side, lang)


def _invoices(invoices: Sequence[InvoiceIssued], side: str, lang: Lang) -> Table:
    title, other = f"{_INVOICES(lang)}: {_SIDES[side](lang).lower()}", _OTHER_SIDE[side]
    amounts = ("net", "vat", "total")
    columns = [label(name, lang) for name in ("number", "issued_on", "kind", other, "plant")]
    rows = [
        (i.number, i.issued_on, STATUSES[i.kind](lang), getattr(i, other), i.plant, i.net, i.vat, i.total)
        for i in invoices
    ]
    sums = [label("total", lang), None, None, None, None, *(sum(getattr(i, a) for i in invoices) for a in amounts)]
    return Table(title, [*columns, *(in_dong(a, lang) for a in amounts)], rows, sums, sheet=_INVOICES_SHEET(lang))

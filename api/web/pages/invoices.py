"""Invoices with their adjustments, downloads and payments; and issuing a month."""

from contextlib import suppress
from typing import Annotated, Literal

from fastapi import Form, Response

from api.serving import documents
from api.tasks import disputing
from api.tasks.roles import EVERY_ROLE, OPERATOR
from api.web.page import ROWS, OnPage, Page, SeenField, matches, page_routes
from domain.errors import MissingFacts
from domain.facts.values import Day
from domain.invoices import InvoiceIssued
from domain.market_time import Span

routes = page_routes()
Field = Annotated[str, Form()]
OnDay = Annotated[Day | None, Form()]
AMOUNTS = ("net", "vat", "total")


@routes.get("/invoices", EVERY_ROLE)
def invoices(page: OnPage, month: str = "", search: str = "") -> Response:
    found = page.viewpoint.invoices(str(whole := page.chosen_month(month)))
    order = {invoice.number: at for at, invoice in enumerate(found)}
    wanted = (invoice for invoice in found if matches(search, (invoice.number, *invoice.account)))
    rows = sorted(wanted, key=lambda invoice: order[invoice.adjusts or invoice.number])
    issued = any(invoice.kind != "provisional" for invoice in found)
    shown = {"rows": page.leaf(rows), "amounts": AMOUNTS, "totals": _totals(page, rows)}
    return page.render("invoices", month=whole, search=search, issued=issued, **shown)


def _totals(page: Page, rows: list[InvoiceIssued]) -> dict[str, list[int]]:
    """A participant's sales and purchases stand apart."""
    _ = page.language
    party = page.viewpoint.party
    sold = _sums([invoice for invoice in rows if invoice.seller == party])
    bought = _sums([invoice for invoice in rows if invoice.buyer == party])
    if not (any(sold) and any(bought)):
        return {_("Total of all pages") if len(rows) > ROWS else _.label("total"): _sums(rows)}
    net = [sales - purchases for sales, purchases in zip(sold, bought, strict=True)]
    return {_("To receive"): sold, _("To pay"): bought, _("Net"): net}


def _sums(rows: list[InvoiceIssued]) -> list[int]:
    return [sum(getattr(invoice, name) for invoice in rows) for name in AMOUNTS]


@routes.get("/invoices/issue", OPERATOR, long=True)
def before_issuing(page: OnPage, month: str = "") -> Response:
    viewpoint = page.viewpoint
    whole = page.chosen_month(month)
    key = "issue preview", whole, viewpoint.position
    preview = viewpoint.remembered(key, lambda: viewpoint.ledger.preview_issue(whole, viewpoint.position), heavy=True)
    return page.render("issue", preview=preview, rows=page.leaf(preview.amounts))


@routes.post("/invoices", OPERATOR)
def issue(page: OnPage, month: Field, date: OnDay = None, seen: SeenField = None) -> Response:
    _ = page.language
    issued = page.caller.ledger.issue(Span.parse_month(month), date, seen=seen)
    if issued.statement is None:
        message = _("Nothing to issue: no figure differs from what has been invoiced.")
    else:
        message = _(
            "Revision {n} is issued. Invoices: {count}.", n=issued.statement.revision, count=len(issued.invoices)
        )
    return page.done(page.url("/invoices", month=month), message, notices=issued.notices.lines())


@routes.get("/invoice", EVERY_ROLE)
def invoice(page: OnPage, number: str) -> Response:
    viewpoint = page.viewpoint
    found, balance = viewpoint.invoice(number), None
    family = [
        other for other in viewpoint.invoices(str(page.chosen_month(found.month))) if other.account == found.account
    ]
    with suppress(MissingFacts):
        balance = viewpoint.ledger.balance(found.number, None, viewpoint.position)
    disputes = [dispute for dispute in disputing.disputes(viewpoint) if dispute.opened.invoice == found.number]
    shown = {"family": family, "balance": balance, "disputes": disputes, "issued_at": _issued_at(page, found)}
    return page.render("invoice", invoice=found, **shown)


def _issued_at(page: Page, found: InvoiceIssued) -> int:
    """Its figures are those of the position before its issue, which records its invoices and then any statement."""
    month = page.viewpoint.ledger.invoices(found.month, page.viewpoint.position)
    documents = sum(other.position == found.position for other in month) + (found.kind != "provisional")
    return min(found.position + documents, page.viewpoint.position)


@routes.post("/invoice", OPERATOR)
def pay(page: OnPage, number: Field, amount: Field, once: Field, date: OnDay = None, reference: Field = "") -> Response:
    ledger = page.caller.ledger.at_most_once(once, f"{number}|{amount}|{date}")
    payment = ledger.pay(number, page.language.dong(amount), date, reference)
    recorded = page.language("The payment is recorded.")
    return page.done(page.url("/invoice", number=number), recorded, notices=ledger.payment_notices(payment))


@routes.get("/download/invoice", EVERY_ROLE, long=True)
def download_invoice(
    page: OnPage,
    number: str,
    format: Literal["pdf", "xlsx", "xml"],
    form: Literal["invoice", "agreement", "request", "schedule"] = "invoice",
) -> Response:
    return documents.invoice(page.caller, number, format, page.language.code, form)

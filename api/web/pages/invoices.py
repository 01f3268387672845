"""Invoices with their adjustments, downloads and payments; and issuing a month."""

from contextlib import suppress
from typing import Annotated, Literal

from fastapi import Form, Response

from api.http import disputing, documents
from api.http.guard import EVERY_ROLE, OPERATOR
from api.web.page import OnPage, matches, page_routes
from domain.errors import MissingFacts
from domain.facts.values import Day
from domain.market_time import Span

routes = page_routes()
Field = Annotated[str, Form()]
OnDay = Annotated[Day | None, Form()]


@routes.get("/invoices", EVERY_ROLE)
def invoices(page: OnPage, month: str = "", search: str = "") -> Response:
    found = page.sight.invoices(str(whole := page.chosen_month(month)))
    order = {invoice.number: at for at, invoice in enumerate(found)}
    wanted = (invoice for invoice in found if matches(search, (invoice.number, *invoice.account)))
    rows = sorted(wanted, key=lambda invoice: order[invoice.adjusts or invoice.number])
    totals = {name: sum(getattr(invoice, name) for invoice in rows) for name in ("net", "vat", "total")}
    issued = any(invoice.kind != "provisional" for invoice in found)
    return page.render("invoices", month=whole, search=search, rows=page.leaf(rows), totals=totals, issued=issued)


@routes.post("/invoices", OPERATOR)
def issue(page: OnPage, month: Field, date: OnDay = None) -> Response:
    _, issued = page.language, page.caller.ledger.issue(Span.parse_month(month), date)
    if issued.statement is None:
        message = _("Nothing to issue: no figure differs from what has been invoiced.")
    else:
        message = _(
            "Revision {n} is issued. Invoices: {count}.", n=issued.statement.revision, count=len(issued.invoices)
        )
    return page.done(page.url("/invoices", month=month), message)


@routes.get("/invoice", EVERY_ROLE)
def invoice(page: OnPage, number: str) -> Response:
    sight = page.sight
    found, balance = sight.invoice(number), None
    family = [other for other in sight.invoices(str(page.chosen_month(found.month))) if other.account == found.account]
    with suppress(MissingFacts):
        balance = sight.ledger.balance(found.number, None, sight.position)
    disputes = [dispute for dispute in disputing.disputes(sight) if dispute.opened.invoice == found.number]
    return page.render("invoice", invoice=found, family=family, balance=balance, disputes=disputes)


@routes.post("/invoice", OPERATOR)
def pay(page: OnPage, number: Field, amount: Field, once: Field, date: OnDay = None, reference: Field = "") -> Response:
    ledger = page.caller.ledger.at_most_once(once, f"{number}|{amount}|{date}")
    ledger.pay(number, page.language.dong(amount), date, reference)
    return page.done(page.url("/invoice", number=number), page.language("The payment is recorded."))


@routes.get("/download/invoice", EVERY_ROLE, long=True)
def download_invoice(
    page: OnPage,
    number: str,
    format: Literal["pdf", "xlsx", "xml"],
    form: Literal["invoice", "agreement", "request"] = "invoice",
) -> Response:
    return documents.invoice(page.caller, number, format, page.language.code, form)

"""Invoices with their adjustments, downloads and payments; and issuing a month."""

from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from typing import Annotated, Literal

from fastapi import Form, Response

from api.serving.downloads import downloaded
from api.tasks import disputing
from api.tasks.balances import list_balances
from api.tasks.invoicing.documents import InvoiceForm, get_invoice_file
from api.tasks.invoicing.issuing import Issue, issue_month, list_invoices, preview_issue
from api.tasks.parties import party_names
from api.tasks.payments import get_balance
from api.tasks.payments import pay as record_payment
from api.tasks.roles import EVERY_ROLE, OPERATOR
from api.web.page import ROWS, OnPage, Page, SeenField, matches, page_routes
from domain.errors import MissingFacts, NotInBundle
from domain.facts.values import Day
from domain.invoices import InvoiceIssued
from domain.market_time import Span
from domain.messages import terms
from ledger.issuing import invoicing
from projections.access.cause_words import cause_facts, cause_reason
from projections.billing.books import Balance

routes = page_routes()
Field = Annotated[str, Form()]
OnDay = Annotated[Day | None, Form()]
AMOUNTS = ("net", "total")
terms("not_due", "overdue", "cleared", "withheld", "covered")


@routes.get("/invoices", EVERY_ROLE)
def invoices(page: OnPage, month: str = "", search: str = "") -> Response:
    whole = page.chosen_month(month)
    found = list_invoices(page.viewpoint, whole).invoices
    names = party_names(page.viewpoint)
    order = {invoice.number: at for at, invoice in enumerate(found)}
    wanted = (invoice for invoice in found if matches(search, _known_as(invoice, names)))
    rows = sorted(wanted, key=lambda invoice: order[invoice.adjusts or invoice.number])
    issued = any(invoice.kind != "provisional" for invoice in found)
    shown = {"rows": page.leaf(rows), "totals": _totals(page, rows)}
    return page.render("invoices", month=whole, search=search, issued=issued, owed=_owed(page), **shown)


def _known_as(invoice: InvoiceIssued, names: dict[str, str]) -> list[str]:
    return [invoice.number, *invoice.account, *(names.get(party, "") for party in invoice.account)]


def _owed(page: Page) -> dict[str, Balance] | None:
    """The invoices that are not cleared. None while interest is unknown, or a bundle lacks other months."""
    try:
        return {each.invoice.number: each for each in list_balances(page.viewpoint).balances}
    except (MissingFacts, NotInBundle):
        return None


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
    preview = preview_issue(page.viewpoint, page.chosen_month(month))
    return page.render("issue", preview=preview, rows=page.leaf(preview.amounts))


@routes.post("/invoices", OPERATOR)
def issue(page: OnPage, month: Field, date: OnDay = None, seen: SeenField = None) -> Response:
    issued = issue_month(page.caller, Span.parse_month(month), date, seen=seen)
    assert isinstance(issued, Issue)
    return page.done(page.url("/invoices", month=month), issued.outcome, notices=issued.notices)


@routes.get("/invoice", EVERY_ROLE)
def invoice(page: OnPage, number: str) -> Response:
    viewpoint = page.viewpoint
    found, balance = viewpoint.invoice(number), None
    family = [
        other for other in viewpoint.invoices(str(page.chosen_month(found.month))) if other.account == found.account
    ]
    with suppress(MissingFacts, NotInBundle):
        balance = get_balance(viewpoint, found.number)
    of_the_month = disputing.disputes_about(viewpoint, found.market_days())
    disputes = [dispute for dispute in of_the_month if dispute.opened.invoice == found.number]
    shown = {"family": family, "balance": balance, "disputes": disputes, "issued_at": _issued_at(page, found)}
    causes = [(cause, cause_reason(cause), cause_facts(cause, viewpoint.context.source)) for cause in found.causes]
    return page.render("invoice", invoice=found, causes=causes, rates=_rates(balance), **shown)


def _rates(balance: Balance | None) -> list[str]:
    """The yearly rates at which its interest ran."""
    rates = dict.fromkeys(each.rate for each in balance.accruals) if balance else {}
    return [str(Decimal(rate.numerator) / rate.denominator) for rate in rates]


def _issued_at(page: Page, found: InvoiceIssued) -> int:
    """Its figures are those of the position before its issue, which records its invoices and then any statement."""
    month = invoicing.invoices(page.viewpoint.context, found.month, page.viewpoint.position)
    documents = sum(other.position == found.position for other in month) + (found.kind != "provisional")
    return min(found.position + documents, page.viewpoint.position)


@routes.post("/invoice", OPERATOR)
def pay(page: OnPage, number: Field, amount: Field, once: Field, date: OnDay = None, reference: Field = "") -> Response:
    caller = replace(page.caller, opened=lambda: page.caller.context.at_most_once(once, f"{number}|{amount}|{date}"))
    payment = record_payment(caller, number, page.language.dong(amount), date, reference)
    recorded = page.language("The payment is recorded.")
    return page.done(page.url("/invoice", number=number), recorded, notices=payment.notices)


@routes.get("/download/invoice", EVERY_ROLE, long=True)
def download_invoice(
    page: OnPage,
    number: str,
    format: Literal["pdf", "xlsx", "xml"],
    form: InvoiceForm = "invoice",
    party: str | None = None,
) -> Response:
    return downloaded(get_invoice_file, page.caller, format, page.language.code, number=number, form=form, party=party)

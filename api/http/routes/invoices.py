"""Issuing a month; its invoices; and payments on them."""

from typing import Literal, Self

from fastapi import Response
from pydantic import BaseModel, Field

from api.http.bearer import api_routes
from api.serving import documents
from api.serving.downloads import offers
from api.serving.guard import Calling
from api.serving.params import AnyMonth, Dated, InMonth, Name, Seeing, Seen
from api.tasks.roles import EVERY_ROLE, OPERATOR
from api.writers.documents.model import Lang
from domain.errors import Refusal
from domain.invoices import InvoiceIssued
from projections.billing.issue_preview import DraftAmount

routes = api_routes("Invoices")


class Issue(Dated):
    provisional: bool = Field(False, description="Invoice metered energy at the contract price, before the statement.")
    plants: list[Name] = Field([], max_length=1_000, description="With `provisional`: only these plants.")
    dry_run: bool = Field(False, description="Show what would be invoiced, in `preview`, and issue nothing.")
    seen: Seen = None


class Draft(BaseModel):
    """An invoice that would be issued. Amounts are in đồng, with VAT."""

    seller: str
    buyer: str
    plant: str | None
    kind: str
    total: int
    month_total: int = Field(description="Of the month, with this invoice.")
    compared_with: int | None = Field(description="The month so far; for an original, the month before.")

    @classmethod
    def of(cls, amount: DraftAmount) -> Self:
        return cls.model_validate(vars(amount) | amount.account._asdict() | {"plant": amount.account.plant or None})


class Preview(BaseModel):
    position: int = Field(description="Send it as `seen`, to issue only what is shown here.")
    revision: int | None = Field(description="Null if nothing would be issued.")
    invoices: list[Draft]
    findings: list[str] = Field(description="What a check says of the month's readings.")


class Issued(BaseModel):
    revision: int | None = Field(description="Of the month's statement. Null if none was issued.")
    invoices: list[InvoiceIssued]
    notices: list[str]
    preview: Preview | None = Field(None, description="Of a dry run.")


@routes.post("/issues/{month}", OPERATOR)
def issue_month(caller: Calling, month: InMonth, sent: Issue | None = None) -> Issued:
    """Issues the month's statement and invoices, or adjustments if it was issued before."""
    sent = sent or Issue.model_validate({})
    if sent.plants and not sent.provisional:
        raise Refusal("`plants` goes with `provisional`. A month's statement is issued for every party at once.")
    ledger = caller.ledger
    if sent.dry_run:
        if sent.provisional:
            raise Refusal("`dry_run` shows a month's statement and invoices, and does not go with `provisional`.")
        shown = ledger.preview_issue(month)
        preview = Preview.model_validate(vars(shown) | {"invoices": [*map(Draft.of, shown.amounts)]})
        return Issued(revision=None, invoices=[], notices=shown.notices, preview=preview)
    if sent.provisional:
        found = ledger.issue_provisional(month, sent.date, sent.plants, seen=sent.seen)
    else:
        found = ledger.issue(month, sent.date, seen=sent.seen)
    revision = found.statement.revision if found.statement else None
    return Issued(revision=revision, invoices=found.invoices, notices=found.notices.lines())


@routes.get("/invoices", EVERY_ROLE)
def list_invoices(viewpoint: Seeing, month: AnyMonth = None) -> list[InvoiceIssued]:
    """The list that `vwem invoices --json` prints."""
    return viewpoint.invoices(month or None)


@routes.get(
    "/invoices/{number:path}/file", EVERY_ROLE, True, response_class=Response, responses=offers("pdf", "xlsx", "xml")
)
def get_invoice_file(
    caller: Calling,
    number: str,
    format: Literal["pdf", "xlsx", "xml"] = "pdf",
    lang: Lang = "vi",
    form: Literal["invoice", "agreement", "request", "schedule"] = "invoice",
) -> Response:
    """The invoice, its schedule, the agreement to an adjustment, or the payment request."""
    return documents.invoice(caller, number, format, lang, form)


@routes.get("/invoices/{number:path}", EVERY_ROLE)
def get_invoice(viewpoint: Seeing, number: str) -> InvoiceIssued:
    """One invoice."""
    return viewpoint.invoice(number)

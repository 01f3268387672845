"""Issuing a month; its invoices; and payments on them."""

import datetime as dt
from collections.abc import Mapping
from typing import Annotated, Literal, Self

from fastapi import Path, Response
from pydantic import BaseModel, Field

from api.http.bearer import api_routes
from api.serving import documents
from api.serving.downloads import offers
from api.serving.guard import EVERY_ROLE, OPERATOR, Calling
from api.serving.params import MOST_POSITION, AnyMonth, Body, Dated, InMonth, Name, Seeing, Seen, Words
from api.writers.documents.model import Lang
from domain.billing import receivable
from domain.errors import Refusal
from domain.facts.values import Day, Money
from domain.invoices import InvoiceIssued
from projections.billing import books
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


class Payment(Dated):
    amount: Money = Field(strict=True, description="In đồng, paid by whichever party owes.")
    reference: Words = ""


class Reversal(Dated):
    reason: Words


class Recorded(Body):
    position: int = Field(description="The payment is known by it.")
    notices: list[str] = Field([], description="Why it may be a slip.")


class Movement(BaseModel):
    position: int
    type: str
    date: dt.date
    amount: int

    @classmethod
    def all_of(cls, moved: Mapping[int, receivable.Movement]) -> list[Self]:
        return [cls(position=at, type=type(m).__name__, date=m.on, amount=m.amount) for at, m in moved.items()]


class Balance(BaseModel):
    """What the buyer owes at the end of a day. It is negative when the seller owes."""

    invoice: str
    date: dt.date
    due_on: dt.date
    principal: int
    interest: int
    withheld: int = Field(description="The part of the principal that is held back under an open dispute.")
    movements: list[Movement]
    later: list[Movement] = Field(description="Those dated after the day, which do not count yet.")

    @classmethod
    def of(cls, found: books.Balance) -> Self:
        moved = {"movements": Movement.all_of(found.movements), "later": Movement.all_of(found.later)}
        about = {"invoice": found.invoice.number, "date": found.on, "due_on": found.invoice.due_on}
        return cls.model_validate(vars(found) | about | moved)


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
def list_invoices(sight: Seeing, month: AnyMonth = None) -> list[InvoiceIssued]:
    """The list that `vwem invoices --json` prints."""
    return sight.invoices(month or None)


@routes.get("/invoices/{number:path}/balance", EVERY_ROLE)
def get_balance(sight: Seeing, number: str, date: Day | None = None) -> Balance:
    """What is owed on a day, today by default."""
    return Balance.of(sight.ledger.balance(sight.invoice(number).number, date, sight.position))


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


@routes.post("/invoices/{number:path}/payments", OPERATOR, status_code=201)
def pay(caller: Calling, number: str, sent: Payment) -> Recorded:
    """Records a payment. Send an Idempotency-Key, so that a retry cannot pay twice."""
    position = caller.ledger.pay(number, sent.amount, sent.date, sent.reference)
    return Recorded(position=position, notices=caller.ledger.payment_notices(position))


@routes.get("/invoices/{number:path}", EVERY_ROLE)
def get_invoice(sight: Seeing, number: str) -> InvoiceIssued:
    """One invoice."""
    return sight.invoice(number)


@routes.post("/payments/{position}/reversal", OPERATOR)
def reverse_payment(
    caller: Calling, position: Annotated[int, Path(ge=1, le=MOST_POSITION)], sent: Reversal
) -> Recorded:
    """Undoes a payment that was recorded by mistake."""
    return Recorded(position=caller.ledger.reverse_payment(position, sent.reason, sent.date).payment)


@routes.get("/balances", EVERY_ROLE, long=True)
def list_balances(sight: Seeing, date: Day | None = None) -> list[Balance]:
    """Every invoice on which something is owed on a day, today by default."""
    return [*map(Balance.of, sight.ledger.balances(sight.view.party if sight.view else None, date, sight.position))]

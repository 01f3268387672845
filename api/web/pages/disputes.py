"""A dispute from its opening to its outcome."""

from typing import Annotated, Literal

from fastapi import File, Form, Response, UploadFile
from pydantic import BaseModel

from api.http import disputing
from api.http.downloads import download
from api.http.guard import EVERY_ROLE, OPERATOR, PARTIES
from api.http.limits import ATTACHMENT_BYTES
from api.http.params import Name, Words
from api.http.problems import problem_of
from api.web.page import OnPage, Page, page_routes
from domain.billing.disputes import Dispute, cited_in
from domain.errors import Refusal
from domain.facts.values import Day
from domain.invoices import InvoiceIssued
from projections.differences.lines import line_changes

routes = page_routes()


class Opening(BaseModel):
    target: Name
    amount: Name
    reason: Words
    by: Name | None = None
    date: Day | None = None
    line: Name = ""
    proposal: list[UploadFile] = []
    evidence: list[UploadFile] = []


class Step(BaseModel):
    step: disputing.Move | Literal["evidence", "proposal"]
    text: Words = ""
    files: list[UploadFile] = []
    by: Name | None = None
    date: Day | None = None


class Resolution(BaseModel):
    outcome: Literal["upheld", "partly_upheld", "rejected"]
    text: Words = ""
    files: list[UploadFile] = []
    date: Day | None = None


@routes.get("/disputes", EVERY_ROLE)
def disputes(page: OnPage) -> Response:
    found = sorted(disputing.disputes(page.sight), key=lambda each: (not each.ended, each.opened.on), reverse=True)
    return page.render("disputes", rows=page.leaf(found))


@routes.get("/disputes/new", PARTIES)
def opening_form(page: OnPage, invoice: str = "", span: str = "") -> Response:
    return page.render("dispute_new", invoice=page.sight.invoice(invoice) if invoice else None, span=span)


@routes.post("/disputes", PARTIES, ATTACHMENT_BYTES)
def open_dispute(page: OnPage, sent: Annotated[Opening, File()]) -> Response:
    claim = disputing.Claim.model_validate(vars(sent) | {"amount": page.language.dong(sent.amount)})
    return _back_to(page, disputing.open_dispute(page.caller, claim))


@routes.get("/disputes/{name}", EVERY_ROLE, long=True)
def dispute(page: OnPage, name: str) -> Response:
    found = disputing.dispute(page.sight, name)
    page.chosen_month(found.opened.month)
    worth, obstacle = None, None
    try:
        worth = disputing.worth(page.sight, found) if found.proposal else None
    except Refusal as refusal:
        obstacle = problem_of(refusal, page.caller.holder)
    changes = line_changes({}, worth.changes if worth else {})
    changes.sort(key=lambda line: found.opened.by not in line.account[:2])
    shown = {"worth": worth, "changes": page.leaf(changes), "adjustments": _adjustments(page, found)}
    return page.render("dispute", dispute=found, obstacle=obstacle, **shown)


def _adjustments(page: Page, found: Dispute) -> list[InvoiceIssued]:
    """The claimant's invoices that cite the dispute among their causes."""
    own = (each for each in page.sight.invoices(found.opened.month) if found.opened.by in each.account[:2])
    return [each for each in own if any(found.id in cited_in(cause.reason) for cause in each.causes)]


@routes.post("/disputes/{name}", PARTIES, ATTACHMENT_BYTES)
def take_step(page: OnPage, name: str, sent: Annotated[Step, File()]) -> Response:
    if sent.step == "evidence":
        return _back_to(page, disputing.attach(page.caller, name, sent.files, sent.date, sent.by))
    if sent.step == "proposal":
        return _back_to(page, disputing.propose(page.caller, name, sent.files, sent.date, sent.by))
    return _back_to(page, disputing.move(page.caller, name, sent.step, sent.date, sent.by, sent.text))


@routes.post("/disputes/{name}/extension", OPERATOR)
def extend(page: OnPage, name: str, until: Annotated[Day, Form()]) -> Response:
    return _back_to(page, page.caller.ledger.extend_dispute(name, until))


@routes.post("/disputes/{name}/resolution", OPERATOR, ATTACHMENT_BYTES)
def resolve(page: OnPage, name: str, sent: Annotated[Resolution, File()]) -> Response:
    accepted = disputing.proposal(page.caller, sent.files)
    return _back_to(page, page.caller.ledger.resolve_dispute(name, sent.outcome, sent.date, "", sent.text, accepted))


@routes.get("/disputes/{name}/evidence/{digest}", EVERY_ROLE)
def evidence(page: OnPage, name: str, digest: str) -> Response:
    file = page.caller.ledger.dispute_evidence(disputing.dispute(page.caller.at(), name).id, digest)
    return download(file.content, file.name, "bin")


def _back_to(page: Page, found: Dispute) -> Response:
    return page.done(f"/disputes/{found.id}", page.language("The step is recorded."))

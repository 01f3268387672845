"""A dispute from its opening to its outcome."""

from typing import Annotated, Literal

from fastapi import File, Form, Response, UploadFile
from pydantic import BaseModel, Field

from api.serving.downloads import download
from api.serving.limits import ATTACHMENT_BYTES
from api.serving.params import Name, Seen, Words
from api.serving.problems import problem_of
from api.tasks import disputing
from api.tasks.roles import EVERY_ROLE, OPERATOR, PARTIES
from api.web.page import OnPage, Page, page_routes
from domain.billing.disputes import Dispute
from domain.errors import Refusal
from domain.facts.values import Day
from domain.invoices import InvoiceIssued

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


class Step(disputing.Step):
    step: disputing.Move | Literal["evidence", "proposal"]
    files: list[UploadFile] = Field([])


class Resolution(BaseModel):
    outcome: Literal["upheld", "partly_upheld", "rejected"]
    text: Words = ""
    files: list[UploadFile] = []
    date: Day | None = None
    seen: Seen = None


@routes.get("/disputes", EVERY_ROLE)
def disputes(page: OnPage) -> Response:
    found = sorted(disputing.disputes(page.viewpoint), key=lambda each: (not each.ended, each.opened.on), reverse=True)
    return page.render("disputes", rows=page.leaf(found))


@routes.get("/disputes/new", PARTIES)
def opening_form(page: OnPage, invoice: str = "", span: str = "") -> Response:
    return page.render("dispute_new", invoice=page.viewpoint.invoice(invoice) if invoice else None, span=span)


@routes.post("/disputes", PARTIES, ATTACHMENT_BYTES)
def open_dispute(page: OnPage, sent: Annotated[Opening, File()]) -> Response:
    claim = disputing.Claim.model_validate(vars(sent) | {"amount": page.language.dong(sent.amount)})
    return _back_to(page, disputing.open_dispute(page.caller, claim))


@routes.get("/disputes/{name}", EVERY_ROLE, long=True)
def dispute(page: OnPage, name: str) -> Response:
    found = disputing.dispute(page.viewpoint, name)
    page.chosen_month(found.opened.month)
    worth, obstacle = None, None
    try:
        worth = disputing.worth(page.viewpoint, found) if found.proposal else None
    except Refusal as refusal:
        obstacle = problem_of(refusal, page.caller.holder)
    lines = sorted(worth.lines if worth else [], key=lambda line: found.opened.by not in line.account[:2])
    totals = [total for total in worth.totals() if found.opened.by in total[0][:2]] if worth else []
    shown = {"worth": worth, "changes": page.leaf(lines), "totals": totals}
    return page.render("dispute", dispute=found, obstacle=obstacle, adjustments=_adjustments(page, found), **shown)


def _adjustments(page: Page, found: Dispute) -> list[InvoiceIssued]:
    """The claimant's invoices, of any month, that the dispute's corrections are among the causes of."""
    if not found.corrections_at:
        return []
    viewpoint = page.viewpoint
    own = (each for each in viewpoint.ledger.invoices(None, viewpoint.position) if found.opened.by in each.account[:2])
    months = sorted({each.month for each in own if any(map(found.brought_about, each.causes))})
    seen = (each for month in months for each in viewpoint.invoices(month) if found.opened.by in each.account[:2])
    return [each for each in seen if any(map(found.brought_about, each.causes))]


@routes.post("/disputes/{name}", PARTIES, ATTACHMENT_BYTES)
def take_step(page: OnPage, name: str, sent: Annotated[Step, File()]) -> Response:
    if sent.step == "evidence":
        return _back_to(page, disputing.attach(page.caller, name, sent.files, sent.date, sent.by))
    if sent.step == "proposal":
        return _back_to(page, disputing.propose(page.caller, name, sent.files, sent.date, sent.by))
    return _back_to(page, disputing.move(page.caller, name, sent.step, sent))


@routes.post("/disputes/{name}/extension", OPERATOR)
def extend(page: OnPage, name: str, until: Annotated[Day, Form()]) -> Response:
    return _back_to(page, page.caller.ledger.extend_dispute(name, until))


@routes.post("/disputes/{name}/resolution", OPERATOR, ATTACHMENT_BYTES)
def resolve(page: OnPage, name: str, sent: Annotated[Resolution, File()]) -> Response:
    accepted = disputing.proposal(page.caller, sent.files)
    resolved = page.caller.ledger.resolve_dispute(name, sent.outcome, sent.date, "", sent.text, accepted, sent.seen)
    return _back_to(page, resolved)


@routes.get("/disputes/{name}/evidence/{digest}", EVERY_ROLE)
def evidence(page: OnPage, name: str, digest: str) -> Response:
    file = page.caller.ledger.dispute_evidence(disputing.dispute(page.caller.at(), name).id, digest)
    return download(file.content, file.name, "bin")


def _back_to(page: Page, found: Dispute) -> Response:
    return page.done(f"/disputes/{found.id}", page.language("The step is recorded."), notices=found.notices)

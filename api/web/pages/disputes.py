"""A dispute from its opening to its case file."""

from typing import Annotated, Any, Literal

from fastapi import File, Form, Response, UploadFile
from fastapi.responses import RedirectResponse
from pydantic import BaseModel

from api.serving.downloads import download
from api.serving.limits import ATTACHMENT_BYTES
from api.serving.params import Name, Seen, Words
from api.serving.uploads import sent_files
from api.tasks import disputing
from api.tasks.disputes import cases, opening, steps, views
from api.tasks.disputes.taken import Taken
from api.tasks.roles import EVERY_ROLE, OPERATOR, PARTIES
from api.tasks.task import Task
from api.web.page import OnPage, Page, page_routes
from domain.facts.values import Day

routes = page_routes()
_STEPS: dict[str, Task[..., Taken]] = {"evidence": opening.attach_evidence, "proposal": opening.propose_corrections}
_STEPS.update(steps.MOVES.items())


class Opening(BaseModel):
    target: Name
    amount: Name
    reason: Words
    by: Name = ""
    date: Day | None = None
    line: Name = ""
    proposal: list[UploadFile] = []
    evidence: list[UploadFile] = []


class Step(BaseModel):
    step: steps.Move | Literal["evidence", "proposal"]
    by: Name = ""
    text: Words = ""
    files: list[UploadFile] = []
    date: Day | None = None
    seen: Seen = None


class Resolution(BaseModel):
    outcome: Name = ""
    version: Name = ""
    corrections: list[UploadFile] = []
    set_aside: bool = False
    text: Words = ""
    date: Day | None = None
    seen: Seen = None


@routes.get("/disputes", EVERY_ROLE)
def disputes(page: OnPage, dispute: Name = "") -> Response:
    if dispute:
        return RedirectResponse(page.url(f"/disputes/{disputing.dispute(page.viewpoint, dispute).id}"), 303)
    viewpoint = page.viewpoint
    listed = disputing.disputes_about(viewpoint, page.bundle.month) if page.bundle else cases.list_disputes(viewpoint)
    found = sorted(listed, key=lambda each: (not each.ended, each.opened.on), reverse=True)
    return page.render("disputes", rows=page.leaf(found), case_views=views)


@routes.get("/disputes/new", PARTIES)
def opening_form(page: OnPage, invoice: str = "", span: str = "") -> Response:
    return page.render("dispute_new", invoice=page.viewpoint.invoice(invoice) if invoice else None, span=span)


@routes.post("/disputes", PARTIES, ATTACHMENT_BYTES)
def open_dispute(page: OnPage, sent: Annotated[Opening, File()]) -> Response:
    return _take(page, opening.open_dispute, dict(sent) | {"amount": page.language.dong(sent.amount)})


@routes.get("/disputes/{name}", EVERY_ROLE, long=True)
def dispute(page: OnPage, name: str) -> Response:
    case = cases.get_dispute(page.viewpoint, name)
    page.chosen_month(case.dispute.opened.month)
    return page.render("dispute", case=case, dispute=case.dispute, case_views=views)


@routes.post("/disputes/{name}", PARTIES, ATTACHMENT_BYTES)
def take_step(page: OnPage, name: str, sent: Annotated[Step, File()]) -> Response:
    return _take(page, _STEPS[sent.step], dict(sent) | {"dispute": name})


@routes.post("/disputes/{name}/extension", OPERATOR)
def extend(page: OnPage, name: str, until: Annotated[Day, Form()]) -> Response:
    return _take(page, steps.extend_talks, {"dispute": name, "until": until})


@routes.post("/disputes/{name}/resolution", OPERATOR, ATTACHMENT_BYTES)
def resolve(page: OnPage, name: str, sent: Annotated[Resolution, File()]) -> Response:
    return _take(page, steps.resolve_dispute, dict(sent) | {"dispute": name})


@routes.get("/disputes/{name}/evidence/{digest}", EVERY_ROLE)
def evidence(page: OnPage, name: str, digest: str) -> Response:
    file = disputing.evidence_file(page.caller.at(), name, digest)
    return download(file.content, file.name, "bin")


def _take(page: Page, task: Task[..., Taken], given: dict[str, Any]) -> Response:
    files = {field.name: sent_files(given[field.name], field.many) for field in task.fields if field.is_file}
    found = task.run(page.caller, given | files).dispute
    return page.done(f"/disputes/{found.id}", page.language("The step is recorded."), notices=found.notices)

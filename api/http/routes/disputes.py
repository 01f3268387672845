"""Disputes, from opening to outcome."""

import datetime as dt
from typing import Annotated, Literal, Self

from fastapi import File, Response, UploadFile
from pydantic import BaseModel, ConfigDict, Field

from api.http.bearer import api_routes
from api.serving.downloads import download, offers
from api.serving.guard import Calling
from api.serving.limits import ATTACHMENT_BYTES
from api.serving.params import Dated, Name, Seeing, Seen, Words
from api.tasks import disputing
from api.tasks.charges import Charge
from api.tasks.roles import EVERY_ROLE, OPERATOR, PARTIES
from domain.billing import disputes
from domain.facts.values import Day

routes = api_routes("Disputes")


class DisputeStep(BaseModel):
    type: str
    date: dt.date
    by: str | None
    text: str


class Evidence(BaseModel):
    name: str
    digest: str = Field(description="SHA-256.")
    size: int


class Dispute(BaseModel):
    id: str
    status: str = Field(description="time_barred, open, answered, escalated, withdrawn, or the outcome.")
    by: str
    against: str
    subject: str = Field(description="invoice, statement or fact.")
    span: str
    invoice: str | None
    line: str | None
    fact: int | None
    amount: int
    reason: str
    withholds: bool
    answer_by: dt.date
    talks_until: dt.date
    has_proposal: bool
    steps: list[DisputeStep]
    evidence: list[Evidence]
    notices: list[str] = Field([], description="Of the step that was just taken.")

    @classmethod
    def of(cls, found: disputes.Dispute) -> Self:
        opened = {name: None if value == "" else value for name, value in vars(found.opened).items()}
        steps = [DisputeStep(type=type(s).__name__, date=s.on, by=s.by or None, text=s.text) for s in found.steps]
        state = {name: getattr(found, name) for name in ("id", "status", "answer_by", "talks_until", "notices")}
        files = [vars(file) for file in found.evidence]
        more = {"reason": found.opened.text, "has_proposal": bool(found.proposal), "steps": steps, "evidence": files}
        return cls.model_validate(opened | state | more)


class MonthCharge(Charge):
    span: str = Field(description="A month, or the days of it that can be settled.")
    amount: int = Field(description="In đồng. VAT is on a line of its own, `vat`.")


class Worth(BaseModel):
    span: str
    position: int = Field(description="The record that the proposal is set against.")
    corrections: list[str]
    changes: list[Charge] = Field(description="Summed over every month that the proposal reaches.")
    by_month: list[MonthCharge]
    notices: list[str] = Field(description="Of days that could not be priced.")
    overtaken: list[str] = Field(description="Later corrections that stand against the proposal.")


class Step(disputing.Step):
    model_config = ConfigDict(extra="forbid")


class Extension(Dated):
    by: Name | None = Field(None, description="The party that takes it.")
    text: Words = ""
    until: Day


class Attachments(BaseModel):
    files: list[UploadFile]
    by: Name | None = None
    date: Day | None = None


class Resolution(BaseModel):
    outcome: Literal["upheld", "partly_upheld", "rejected"]
    text: Words = ""
    date: Day | None = None
    corrections: list[UploadFile] = Field([], description="Those accepted, if they are not the proposal.")
    seen: Seen = None


@routes.get("/disputes", EVERY_ROLE)
def list_disputes(viewpoint: Seeing) -> list[Dispute]:
    """In the order in which they were opened."""
    return [Dispute.of(found) for found in disputing.disputes(viewpoint)]


@routes.post("/disputes", PARTIES, ATTACHMENT_BYTES, status_code=201)
def open_dispute(caller: Calling, claim: Annotated[disputing.Claim, File()]) -> Dispute:
    """Opens a dispute on an invoice, a statement or a fact."""
    return Dispute.of(disputing.open_dispute(caller, claim))


@routes.get("/disputes/{dispute}", EVERY_ROLE)
def get_dispute(viewpoint: Seeing, dispute: str) -> Dispute:
    """One dispute, with its steps."""
    return Dispute.of(disputing.dispute(viewpoint, dispute))


@routes.get("/disputes/{dispute}/worth", EVERY_ROLE, long=True)
def get_worth(viewpoint: Seeing, dispute: str) -> Worth:
    """What the proposed corrections would change."""
    found = disputing.worth(viewpoint, disputing.dispute(viewpoint, dispute))
    by_month = [
        MonthCharge(span=str(span), seller=seller, buyer=buyer, plant=plant or None, line=line, amount=amount)
        for span, (seller, buyer, plant), line, amount in found.lines
    ]
    priced = {"span": str(found.span), "changes": Charge.all_of(found.changes), "by_month": by_month}
    return Worth.model_validate(vars(found) | priced)


@routes.get("/disputes/{dispute}/evidence/{digest}", EVERY_ROLE, response_class=Response, responses=offers("bin"))
def get_evidence(caller: Calling, dispute: str, digest: str) -> Response:
    """A file that was attached."""
    file = caller.ledger.dispute_evidence(disputing.dispute(caller.at(), dispute).id, digest)
    return download(file.content, file.name, "bin")


@routes.post("/disputes/{dispute}/evidence", PARTIES, ATTACHMENT_BYTES)
def attach_evidence(caller: Calling, dispute: str, sent: Annotated[Attachments, File()]) -> Dispute:
    """Attaches files, of at most 10 MiB each."""
    return Dispute.of(disputing.attach(caller, dispute, sent.files, sent.date, sent.by))


@routes.post("/disputes/{dispute}/proposal", PARTIES, ATTACHMENT_BYTES)
def propose_corrections(caller: Calling, dispute: str, sent: Annotated[Attachments, File()]) -> Dispute:
    """Replaces the claimant's proposed corrections."""
    return Dispute.of(disputing.propose(caller, dispute, sent.files, sent.date, sent.by))


@routes.post("/disputes/{dispute}/steps/{step}", PARTIES)
def move_dispute(caller: Calling, dispute: str, step: disputing.Move, sent: Step | None = None) -> Dispute:
    """Answers, escalates or withdraws a dispute, or accepts one that is time-barred."""
    sent = sent or Step(date=None, by=None)
    return Dispute.of(disputing.move(caller, dispute, step, sent))


@routes.post("/disputes/{dispute}/extension", OPERATOR)
def extend_talks(caller: Calling, dispute: str, sent: Extension) -> Dispute:
    """Records both parties' agreement to talk for longer."""
    return Dispute.of(caller.ledger.extend_dispute(dispute, sent.until, sent.date, sent.by or "", sent.text))


@routes.post("/disputes/{dispute}/resolution", OPERATOR, ATTACHMENT_BYTES)
def resolve_dispute(caller: Calling, dispute: str, sent: Annotated[Resolution, File()]) -> Dispute:
    """Ends a dispute. Upholding it records the corrections; issuing the month again then adjusts the invoices."""
    accepted = disputing.proposal(caller, sent.corrections)
    resolved = caller.ledger.resolve_dispute(dispute, sent.outcome, sent.date, "", sent.text, accepted, sent.seen)
    return Dispute.of(resolved)

"""Someone else's figures against ours."""

import datetime as dt
from typing import Annotated

from fastapi import File
from pydantic import BaseModel, Field

from api.http.bearer import api_routes
from api.http.engines import SeeingUnder
from api.serving.limits import ATTACHMENT_BYTES
from api.serving.params import InSpan
from api.tasks import comparing
from api.tasks.auditing.printed import reconciliation_json
from api.tasks.roles import EVERY_ROLE

routes = api_routes("Audit")


class Differing(BaseModel):
    theirs: int | str
    ours: int | str | None


class Start(BaseModel):
    table: str
    starts_at: str = Field(description="The first figure in the chain of working that differs.")
    rows: int
    amount: int
    estimated: bool


class Mismatch(BaseModel):
    table: str
    subject: str
    day: dt.date | None
    period: int | None
    starts_at: str
    amount: int = Field(description="Theirs less ours, in đồng.")
    estimated: bool = Field(description="They gave no payment, so the amount is a valuation.")
    figures: dict[str, Differing]
    place: str = Field(description="The row of their file.")


class Reconciliation(BaseModel):
    span: str
    position: int
    head_hash: str
    agrees: bool
    compared: int = Field(description="How many figures.")
    starts: list[Start]
    differences: list[Mismatch] = Field(description="The most money first.")
    notices: list[str]


@routes.post("/reconciliations/{span}", EVERY_ROLE, ATTACHMENT_BYTES, writes=False)
def reconcile(viewpoint: SeeingUnder, span: InSpan, sent: Annotated[comparing.TheirFile, File()]) -> Reconciliation:
    """Compares the figures in a file with ours, and says where each difference starts. Nothing is recorded."""
    return Reconciliation.model_validate(reconciliation_json(comparing.reconcile(viewpoint, span, sent)))

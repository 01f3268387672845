"""Disputes as their parties may see them and move them."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import Literal

from fastapi import UploadFile
from pydantic import BaseModel, Field

from api.serving.params import MOST_POSITION, Name, Seen, Words
from api.serving.uploads import chosen, read_uploads
from api.tasks.caller import Caller, Viewpoint
from api.tasks.denials import Forbidden, about_own_input
from domain.billing.dispute_steps import EvidenceFile
from domain.billing.disputes import MOST_FILE_BYTES, Dispute
from domain.errors import NotFound, Refusal
from domain.facts.fact import Batch
from domain.facts.values import Day, Money
from projections.billing.worth import Worth

Move = Literal["accept", "answer", "escalate", "withdraw"]
_SPAN = re.compile(r"[0-9]{4}(-[0-9]{2}){1,2}(\.\.[0-9]{4}(-[0-9]{2}){1,2})?")


def disputes(viewpoint: Viewpoint) -> list[Dispute]:
    return [found for found in viewpoint.ledger.disputes(as_of=viewpoint.position) if _is_in(viewpoint, found)]


def dispute(viewpoint: Viewpoint, name: str) -> Dispute:
    for found in disputes(viewpoint):
        if found.id == name.strip().upper():
            return found
    raise NotFound(f"There is no dispute {name[:60]!r}{' of yours' if viewpoint.party else ''}.")


def _is_in(viewpoint: Viewpoint, found: Dispute) -> bool:
    return not viewpoint.party or viewpoint.party in found.parties


def worth(viewpoint: Viewpoint, found: Dispute) -> Worth:
    key = "worth", found.id, len(found.steps)
    whole = viewpoint.remembered(
        key, lambda: viewpoint.ledger.dispute_worth(found.id, as_of=viewpoint.position), heavy=True
    )
    if viewpoint.view is None:
        return whole
    own = whole.narrowed(viewpoint.view.has_account)
    if not viewpoint.ledger.proposal_is_open_to(found, viewpoint.party):
        own = replace(own, corrections=[])
    return replace(own, overtaken=[])  # these quote later facts, which may be anyone's


def proposal(caller: Caller, files: Sequence[UploadFile]) -> Batch | None:
    if not chosen(files):
        return None
    with about_own_input():
        batch = read_uploads(files, caller.ledger)
    if seen_by := caller.at().visibility:
        if batch.cancelled_orders:
            raise Refusal("To propose that an order was cancelled, give it in dispatch_orders with retract = yes.")
        if foreign := [entry.source.place() for entry in batch.entries if not seen_by.may_propose(entry.fact)]:
            summary = "You may propose corrections only to your own facts and to published ones."
            raise Forbidden(f"{summary} For a new registration or contract, write to the operator.", foreign)
    return batch


def evidence(files: Sequence[UploadFile]) -> list[EvidenceFile]:
    """One byte past the limit is enough for the ledger to refuse a file."""
    return [EvidenceFile(name=f.filename or "", content=f.file.read(MOST_FILE_BYTES + 1)) for f in chosen(files)]


class Claim(BaseModel):
    """A dispute as it is opened, by the API or by a page's form."""

    target: Name = Field(description="An invoice's number, or the span of a statement.")
    amount: Money = Field(description="In đồng.")
    reason: Words
    by: Name | None = Field(None, description="The claimant. A participant need not name itself.")
    date: Day | None = None
    line: Name = Field("", description="The line that is disputed, such as rsmp.")
    fact: int | None = Field(None, ge=1, le=MOST_POSITION, description="The position of a fact that is disputed.")
    proposal: list[UploadFile] = Field([], description="Corrections, as input tables.")
    evidence: list[UploadFile] = []


def open_dispute(caller: Caller, claim: Claim) -> Dispute:
    viewpoint, by, on = caller.at(), caller.acting_for(claim.by), caller.dated(claim.date)
    if not by:
        raise Refusal("Say which party raises the dispute.")
    if not _SPAN.fullmatch(claim.target.strip()):
        viewpoint.invoice(claim.target.strip())
    if claim.fact is not None:
        viewpoint.event(claim.fact)
    batch, files = proposal(caller, claim.proposal), evidence(claim.evidence)
    with about_own_input():
        stated = claim.target, by, claim.amount, claim.reason, on
        return caller.ledger.open_dispute(*stated, line=claim.line, fact=claim.fact, proposal=batch, evidence=files)


class Step(BaseModel):
    date: Day | None = Field(None, description="The step's date. Today by default.")
    by: Name | None = Field(None, description="The party that takes it. A participant need not name itself.")
    text: Words = ""
    seen: Seen = None


def move(caller: Caller, name: str, step: Move, sent: Step) -> Dispute:
    ledger = caller.ledger
    found = dispute(caller.at(), name)
    on = caller.dated(sent.date)
    by = caller.acting_for(sent.by)
    if step == "answer":
        return ledger.answer_dispute(found.id, sent.text, on, by, sent.seen)
    moves = {"accept": ledger.accept_dispute, "escalate": ledger.escalate_dispute, "withdraw": ledger.withdraw_dispute}
    return moves[step](found.id, on, by, sent.text, sent.seen)


def attach(caller: Caller, name: str, files: Sequence[UploadFile], on: date | None, by: str | None) -> Dispute:
    found = dispute(caller.at(), name)
    if not (attached := evidence(files)):
        raise Refusal("Choose at least one file.")
    return caller.ledger.attach_evidence(found.id, attached, caller.dated(on), caller.acting_for(by))


def propose(caller: Caller, name: str, files: Sequence[UploadFile], on: date | None, by: str | None) -> Dispute:
    found = dispute(caller.at(), name)
    if (batch := proposal(caller, files)) is None:
        raise Refusal("Choose at least one file.")
    with about_own_input():
        return caller.ledger.propose_corrections(found.id, batch, caller.dated(on), caller.acting_for(by))

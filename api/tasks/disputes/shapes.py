"""A dispute as programs are given it."""

import datetime as dt
from typing import Any, Self

from pydantic import BaseModel, Field

from api.tasks.charges import Charge
from domain.billing import dispute_steps as stored
from domain.billing import disputes
from domain.messages import Message, verbatim
from projections.billing import case as cases
from projections.billing import worth as worths

_RELEASED_STEP_NAMES = {
    stored.DisputeOpened: "opened",
    stored.TimeBarWaived: "accepted out of time",
    stored.DisputeAnswered: "answered",
    stored.TalksExtended: "talks extended",
    stored.DisputeEscalated: "escalated",
    stored.DisputeWithdrawn: "withdrawn",
    stored.DisputeResolved: "resolved",
    stored.EvidenceAttached: "evidence attached",
    stored.CorrectionsProposed: "corrections proposed",
}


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
    notices: list[Message] = Field([], description="Of the step that was just taken.")

    @classmethod
    def of(cls, found: disputes.Dispute, **more: object) -> Self:
        opened = {name: None if value == "" else value for name, value in vars(found.opened).items()}
        steps = [DisputeStep(type=type(s).__name__, date=s.on, by=s.by or None, text=s.text) for s in found.steps]
        state = {name: getattr(found, name) for name in ("id", "status", "answer_by", "talks_until", "notices")}
        files = [vars(file) for file in found.evidence]
        own = {"reason": found.opened.text, "has_proposal": bool(found.proposal), "steps": steps, "evidence": files}
        return cls.model_validate(opened | state | own | more)


class Version(BaseModel):
    """Amounts are the change in what the disputed invoice's buyer owes its seller. Null is one that is not known."""

    by: str
    months: dict[str, int] = Field(description="In đồng, before VAT.")
    net: int | None
    vat: int | None
    interest: int | None = Field(description="Until today, or until the day of the decision.")
    date: dt.date
    corrections: list[Message]
    notices: list[Message]

    @classmethod
    def of(cls, step: stored.DisputeStep, priced: cases.Priced, **more: object) -> Self:
        words = {"corrections": [*map(verbatim, priced.rows)], "notices": [*map(verbatim, priced.notices)]}
        return cls.model_validate(vars(priced) | words | {"by": step.by, "date": step.on} | more)


class Decision(Version):
    outcome: str
    version: str | None = Field(description="Whose version it accepted.")
    adjustments: list[str]


class Case(Dispute):
    versions: list[Version]
    decisions: list[Decision] = Field(description="A second one is the regulator's ruling on appeal.")
    adjustments: list[str] = Field(description="The numbers of the invoices that followed from them.")
    position: int = Field(description="Send it as `seen` to approve only what is shown.")


def case_of(case: cases.Case) -> Case:
    return Case.of(case.dispute, **_case_parts(case))


def _case_parts(case: cases.Case) -> dict[str, Any]:
    return {
        "versions": [Version.of(*version) for version in case.versions],
        "decisions": [*map(_decision, case.decisions)],
        "adjustments": [invoice.number for invoice in case.adjustments],
        "position": case.position,
    }


def _decision(decided: cases.Decided) -> Decision:
    numbers = [invoice.number for invoice in decided.adjustments]
    step = decided.step
    return Decision.of(
        step, decided.priced, outcome=step.outcome, version=decided.version_of or None, adjustments=numbers
    )


class MonthCharge(Charge):
    span: str = Field(description="A month, or the days of it that can be settled.")
    amount: int = Field(description="In đồng. VAT is on a line of its own, `vat`.")


class Worth(BaseModel):
    span: str
    position: int = Field(description="The record that the version is set against.")
    corrections: list[Message]
    changes: list[Charge] = Field(description="Summed over every month that the version reaches.")
    by_month: list[MonthCharge]
    notices: list[Message] = Field(description="Of days that could not be priced.")
    overtaken: list[Message] = Field(description="Later corrections that stand against the version.")

    @classmethod
    def of(cls, found: worths.Worth) -> Self:
        by_month = [
            MonthCharge(span=str(span), seller=seller, buyer=buyer, plant=plant or None, line=line, amount=amount)
            for span, (seller, buyer, plant), line, amount in found.lines
        ]
        figures = {"span": str(found.span), "changes": Charge.all_of(found.changes), "by_month": by_month}
        words = {"corrections": [*map(verbatim, found.corrections)], "notices": [*map(verbatim, found.notices)]}
        return cls.model_validate(vars(found) | figures | words)


def printed_summary(dispute: disputes.Dispute) -> dict[str, Any]:
    opened = dispute.opened.model_dump(mode="json", exclude={"dispute", "text", "on"})
    dates = {"opened_on": dispute.opened.on, "answer_by": dispute.answer_by, "talks_until": dispute.talks_until}
    return {"id": dispute.id, "status": dispute.status, "reason": dispute.opened.text, **opened, **dates}


def printed_case(case: cases.Case) -> dict[str, Any]:
    """`corrections` and `worth` are those of the last decision, or until there is one of the claimant's version."""
    worth = case.in_force.worth if case.in_force else None
    steps = [
        {"step": _RELEASED_STEP_NAMES[type(step)], **step.model_dump(mode="json", exclude={"dispute", "month"})}
        for step in case.dispute.steps
    ]
    return {
        **printed_summary(case.dispute),
        "steps": steps,
        "corrections": worth and list(worth.corrections),
        "worth": worth and [{**account._asdict(), "lines": lines} for account, lines in worth.changes.items()],
        "worth_by_month": worth and [*map(_printed_line, worth.lines)],
        "notices": list(case.in_force.notices) if case.in_force else [],
        "overtaken": worth.overtaken if worth else [],
        **_case_parts(case),
    }


def _printed_line(found: worths.WorthLine) -> dict[str, object]:
    return {"span": str(found.span), **found.account._asdict(), "line": found.line, "amount": found.change}

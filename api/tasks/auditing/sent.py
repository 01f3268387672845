"""Audits and differences as the routes send them."""

import datetime as dt
from typing import Self

from pydantic import BaseModel, Field

from api.tasks.charges import Charge
from domain.messages import Message, verbatim
from ledger.proofs import report
from projections import replay
from projections.differences import steps
from projections.differences.rules import RuleShare


class Head(BaseModel):
    position: int
    hash: str


class Fault(BaseModel):
    position: int | None
    check: str
    message: Message


class Revision(BaseModel):
    revision: int | None = Field(description="Null for provisional invoices.")
    issued_on: dt.date
    position: int
    head_hash: str
    invoices: int
    net: int
    agrees: bool
    engine_version: int


class CorrectedRule(BaseModel):
    rules: list[str] = Field(description="The correction's name; or several, if they cannot be worked apart.")
    sentence: Message
    article: Message
    changes: list[Charge]

    @classmethod
    def of(cls, share: RuleShare) -> Self:
        return cls.model_validate(
            vars(share)
            | {
                "sentence": verbatim(share.sentence),
                "article": verbatim(share.article),
                "changes": Charge.changes(share.lines),
            }
        )


class MonthReplay(BaseModel):
    month: str
    revisions: list[Revision]
    needs_issuing: bool = Field(description="Whether issuing the month again would give a document.")
    uninvoiced: list[Charge] = Field(description="What later facts and corrected rules have changed. No fault.")
    uninvoiced_vat: list[Charge] = Field(description="The same for each account's VAT.")
    corrected_rules: list[CorrectedRule] = Field(description="The part of `uninvoiced` that is due to each.")
    obstacle: Message | None = Field(description="Why the month can no longer be settled.")

    @classmethod
    def of(cls, found: replay.MonthReplay) -> Self:
        drift = found.drift or replay.Drift(0, 0, [])
        return cls(
            month=found.month,
            revisions=[Revision(**each._asdict()) for each in found.revisions],
            needs_issuing=found.drift is not None and not drift.obstacle,
            uninvoiced=Charge.changes(drift.lines),
            uninvoiced_vat=Charge.vat_changes(drift.vat),
            corrected_rules=[*map(CorrectedRule.of, drift.rules)],
            obstacle=verbatim(drift.obstacle) if drift.obstacle else None,
        )


class Audit(BaseModel):
    passed: bool
    head: Head
    faults: list[Fault]
    months: list[MonthReplay]
    notes: list[Message]


class ChangedFact(BaseModel):
    position: int
    name: str
    change: Message


class Transaction(BaseModel):
    first_position: int
    last_position: int
    recorded_at: dt.datetime
    recorder: str
    reason: str
    facts: list[ChangedFact]
    fact_count: int
    changes: list[Charge]

    @classmethod
    def of(cls, step: steps.Step) -> Self:
        facts = [fact._asdict() | {"change": verbatim(fact.change)} for fact in step.facts]
        return cls.model_validate(vars(step) | {"facts": facts, "changes": Charge.changes(step.lines)})


class Difference(BaseModel):
    span: str
    since: int
    until: int
    changes: list[Charge] = Field(description="Each line that differs: the later amount less the earlier.")
    vat: list[Charge] = Field(description="The same for each account's VAT, over the span's whole months.")
    gains: dict[str, int] = Field(description="By party. Negative is a loss.")
    causes: list[Transaction]


def audit_sent(found: report.Audit) -> Audit:
    return Audit(
        passed=found.passed,
        head=Head(**found.head._asdict()),
        faults=[
            Fault(position=each.position, check=each.check, message=verbatim(each.message)) for each in found.faults
        ],
        months=[*map(MonthReplay.of, found.months)],
        notes=found.notes,
    )


def difference_sent(found: steps.Difference, gains: dict[str, int]) -> Difference:
    return Difference(
        span=str(found.span),
        since=found.since,
        until=found.until,
        changes=Charge.changes(found.lines),
        vat=Charge.vat_changes(found.vat),
        gains=gains,
        causes=[*map(Transaction.of, found.steps)],
    )

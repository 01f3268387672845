"""Audits, bundles, differences and checks."""

import datetime as dt
from collections.abc import Iterable
from typing import Annotated, Self

from fastapi import Query, Response
from pydantic import BaseModel, Field

from api.http.bearer import api_routes
from api.http.engines import EngineNumber
from api.http.routes.log import Head
from api.serving import documents
from api.serving.downloads import offers
from api.serving.guard import Calling
from api.serving.params import AnyMonth, InMonth, InSpan, Seeing
from api.tasks import comparing
from api.tasks.charges import Charge
from api.tasks.roles import EVERY_ROLE, INSIDERS
from domain.market_time import Span
from projections import replay
from projections.differences import steps
from projections.differences.lines import VatChange
from projections.differences.rules import RuleShare

routes = api_routes("Audit")
AuditedTo = Annotated[str | None, Query(description="A position, or a time. The head by default.")]


class Fault(BaseModel):
    position: int | None
    check: str
    message: str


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
    sentence: str
    article: str
    changes: list[Charge]

    @classmethod
    def of(cls, share: RuleShare) -> Self:
        return cls.model_validate(vars(share) | {"changes": Charge.changes(share.lines)})


class MonthReplay(BaseModel):
    month: str
    revisions: list[Revision]
    needs_issuing: bool = Field(description="Whether issuing the month again would give a document.")
    uninvoiced: list[Charge] = Field(description="What later facts and corrected rules have changed. No fault.")
    uninvoiced_vat: list[Charge] = Field(description="The same for each account's VAT.")
    corrected_rules: list[CorrectedRule] = Field(description="The part of `uninvoiced` that is due to each.")
    obstacle: str | None = Field(description="Why the month can no longer be settled.")

    @classmethod
    def of(cls, found: replay.MonthReplay) -> Self:
        drift = found.drift or replay.Drift(0, 0, [])
        return cls(
            month=found.month,
            revisions=[Revision(**each._asdict()) for each in found.revisions],
            needs_issuing=found.drift is not None and not drift.obstacle,
            uninvoiced=Charge.changes(drift.lines),
            uninvoiced_vat=_vat_changes(drift.vat),
            corrected_rules=[*map(CorrectedRule.of, drift.rules)],
            obstacle=drift.obstacle or None,
        )


def _vat_changes(changes: Iterable[VatChange]) -> list[Charge]:
    return Charge.all_of({vat.account: {"vat": vat.change} for vat in changes})


class Audit(BaseModel):
    passed: bool
    head: Head
    faults: list[Fault]
    months: list[MonthReplay]
    notes: list[str]


class ChangedFact(BaseModel):
    position: int
    name: str
    change: str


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
        facts = [fact._asdict() for fact in step.facts]
        return cls.model_validate(vars(step) | {"facts": facts, "changes": Charge.changes(step.lines)})


class Difference(BaseModel):
    span: str
    since: int
    until: int
    changes: list[Charge] = Field(description="Each line that differs: the later amount less the earlier.")
    vat: list[Charge] = Field(description="The same for each account's VAT, over the span's whole months.")
    gains: dict[str, int] = Field(description="By party. Negative is a loss.")
    causes: list[Transaction]


@routes.get("/audit", INSIDERS, long=True)
def audit(caller: Calling, month: AnyMonth = None, as_of: AuditedTo = None) -> Audit:
    """Checks the chain and replays what was issued, afresh each time. A failed audit is a 200 too: read `passed`."""
    position = caller.at(as_of).position if as_of else None
    found = comparing.audit(caller, Span.parse_month(month) if month else None, position).audit
    faults, months = [Fault(**fault._asdict()) for fault in found.faults], [*map(MonthReplay.of, found.months)]
    return Audit(
        passed=found.passed, head=Head(**found.head._asdict()), faults=faults, months=months, notes=found.notes
    )


@routes.get("/bundles/{month}", INSIDERS, long=True, response_class=Response, responses=offers("zip"))
def get_bundle(viewpoint: Seeing, month: InMonth) -> Response:
    """The bundle that `vwem verify` takes. It holds every party's figures."""
    return documents.bundle(viewpoint, month)


@routes.get("/differences/{span}", EVERY_ROLE, long=True)
def get_difference(
    caller: Calling,
    span: InSpan,
    since: Annotated[str, Query(alias="from", description="A position, or a time.")],
    until: Annotated[str | None, Query(alias="to", description="The head by default.")] = None,
    engine: EngineNumber = None,
) -> Difference:
    """What changed between two positions, for whom, and which facts caused it."""
    found = comparing.difference(viewpoint := caller.at(until, engine), span, since)
    shown: dict[str, object] = {"changes": Charge.changes(found.lines), "causes": [*map(Transaction.of, found.steps)]}
    shown["vat"] = _vat_changes(found.vat)
    return Difference.model_validate(
        vars(found) | shown | {"span": str(span), "gains": comparing.gains(viewpoint, found)}
    )

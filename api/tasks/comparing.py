"""Differences, checks, audits and reconciliations, each narrowed to the caller."""

from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from functools import partial
from typing import Literal

from fastapi import UploadFile
from pydantic import BaseModel, Field

from api.readers import ReadOptions
from api.readers.statements.their_figures import read_their_figures
from api.serving.params import Name
from api.tasks.caller import Caller, Viewpoint
from api.tasks.denials import about_own_input
from domain.facts.values import Amount
from domain.market_time import Span
from ledger.auditing.report import Audit
from projections.differences.figures import Periods
from projections.differences.steps import Difference
from projections.reconcile import Reconciliation, Tolerance

AUDIT_STANDS = timedelta(minutes=10)  # stored bytes can be tampered with while the head stays the same


def difference(viewpoint: Viewpoint, span: Span, since: str) -> Difference:
    """Up to the position in viewpoint."""
    first, party = viewpoint.ledger.position(since), viewpoint.view.party if viewpoint.view else None
    key = "difference", span, first, viewpoint.position, viewpoint.scope
    compare = partial(viewpoint.ledger.diff, span, first, viewpoint.position, party, viewpoint.engine)
    return viewpoint.remembered(key, compare, heavy=True)


def gains(viewpoint: Viewpoint, found: Difference) -> dict[str, int]:
    """A participant's accounts hold only part of what the other side gains, so it is shown its own gain alone."""
    return {party: amount for party, amount in found.gains().items() if viewpoint.party in ("", party)}


def periods(viewpoint: Viewpoint, found: Difference, limit: int) -> Periods:
    key = "periods", found.span, found.since, limit, viewpoint.scope
    return viewpoint.remembered(key, lambda: found.periods(limit), heavy=True)


@dataclass(frozen=True)
class TimedAudit:
    audit: Audit
    at: datetime


def audit(caller: Caller, month: Span | None, position: int | None = None) -> TimedAudit:
    """Never from the cache. With no position, up to the head."""
    with caller.cache.heavy:
        found = TimedAudit(caller.ledger.audit(month, workers=1, as_of=position), datetime.now(UTC))
    caller.cache.put(("audit", month, position), found)
    return found


def recent_audit(caller: Caller, month: Span, up_to_head: bool = False, position: int | None = None) -> TimedAudit:
    """For a page that says when the verdict was reached, and up to which position."""
    now = datetime.now(UTC)
    head = caller.ledger.head()
    last: TimedAudit | None = caller.cache.peek(("audit", month, position))
    if last and now - last.at < AUDIT_STANDS and (last.audit.head == head or not up_to_head or position is not None):
        return last
    key = "auditing", month, head, position, f"{now:%Y-%m-%d %H:%M}"
    return caller.cache.get(key, lambda: audit(caller, month, position))


class TheirFile(BaseModel):
    file: UploadFile = Field(description="Their figures, headed like the result tables: CSV, a workbook or a zip file.")
    dong: Amount = Field(Decimal(0), description="How far an amount may be out.")
    kwh: Amount = Field(Decimal(0), description="How far an energy may be out.")
    price: Amount = Field(Decimal(0), description="How far a price may be out.")
    decimal: Literal["point", "comma"] | None = None
    encoding: Name | None = None


def reconcile(viewpoint: Viewpoint, span: Span, sent: TheirFile) -> Reconciliation:
    party, options = viewpoint.view.party if viewpoint.view else None, ReadOptions(sent.decimal, sent.encoding or None)
    with viewpoint.heavy_work():
        with about_own_input():
            theirs, notices = read_their_figures((sent.file.filename or "upload", sent.file.file.read()), options)
        tolerance = Tolerance(sent.dong, sent.kwh, sent.price)
        found = viewpoint.ledger.reconcile(span, theirs, tolerance, viewpoint.position, party, viewpoint.engine)
    return replace(found, notices=[*notices, *found.notices])

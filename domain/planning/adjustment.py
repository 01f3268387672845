"""The life of a monthly adjustment: proposed, approved, then signed by the parties (D13 Art. 29)."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from typing import Literal

from domain.errors import IllegalMove
from domain.event import Event, Frozen
from domain.facts.table_labels import both, either
from domain.facts.values import Amount, Day, Id, Month, Text
from domain.market_time import Span
from domain.messages import Message, Term, terms
from domain.planning.keys import year_span

Ground = Literal["repair_moved", "hydrology", "availability", "repair_brought_forward"]
Status = Literal["proposed", "approved", "signed", "rejected", "annulled"]
terms(Ground, Status)


class MonthMove(Frozen):
    month: Month
    before_kwh: int
    after_kwh: int
    hours: Amount | None = None  # a moved repair's new unit-hours, from which the next move starts


class PeriodCap(Frozen):
    day: Day
    period: int
    most_kwh: int


class QcAdjustmentEvent(Event):
    KIND = "qc_adjustments"

    adjustment: Id
    plant: Id
    month: Month
    on: Day

    def key(self) -> str:
        return self.adjustment

    def about(self) -> str:
        return self.plant

    def market_days(self) -> Span:
        return year_span(int(self.month[:4]))


class QcAdjustmentProposed(QcAdjustmentEvent):
    ground: Ground
    parties: tuple[Id, ...]
    moves: tuple[MonthMove, ...]
    caps: tuple[PeriodCap, ...] = ()
    changed_on: Day | None = None
    repair_ends: Day | None = None
    worked_from: tuple[int, ...]
    engine_version: int = 1

    @property
    def year_change_kwh(self) -> int:
        return sum(move.after_kwh - move.before_kwh for move in self.moves)


class QcAdjustmentApproved(QcAdjustmentEvent):
    pass


class QcAdjustmentSigned(QcAdjustmentEvent):
    party: Id


class QcAdjustmentRejected(QcAdjustmentEvent):
    reason: Text


class QcAdjustmentAnnulled(QcAdjustmentEvent):
    """An approved adjustment is taken back, as when the plan beneath it proves wrong."""

    reason: Text


@dataclass(frozen=True)
class QcAdjustment:
    """Each step returns the event that takes it, or refuses."""

    proposal: QcAdjustmentProposed
    status: Status
    last_step_on: date
    signed_by: tuple[str, ...] = ()

    @classmethod
    def of(cls, events: Iterable[QcAdjustmentEvent]) -> "QcAdjustment":
        proposal, *steps = events
        assert isinstance(proposal, QcAdjustmentProposed)
        adjustment = cls(proposal, "proposed", proposal.on)
        for step in steps:
            adjustment = adjustment.after(step)
        return adjustment

    def after(self, step: QcAdjustmentEvent) -> "QcAdjustment":
        if not isinstance(step, QcAdjustmentSigned):
            return replace(self, status=_STATUS_AFTER[type(step)], last_step_on=step.on)
        signed_by = (*self.signed_by, step.party)
        status: Status = "signed" if set(signed_by) == set(self.proposal.parties) else "approved"
        return replace(self, status=status, last_step_on=step.on, signed_by=signed_by)

    @property
    def id(self) -> str:
        return self.proposal.adjustment

    @property
    def counts(self) -> bool:
        return self.status in ("approved", "signed")

    def approve(self, on: date) -> QcAdjustmentApproved:
        return QcAdjustmentApproved(**self._step("approved", on, "proposed"), on=on)

    def reject(self, on: date, reason: str) -> QcAdjustmentRejected:
        return QcAdjustmentRejected(**self._step("rejected", on, "proposed"), on=on, reason=reason)

    def annul(self, on: date, reason: str) -> QcAdjustmentAnnulled:
        return QcAdjustmentAnnulled(**self._step("annulled", on, "approved", "signed"), on=on, reason=reason)

    def sign(self, on: date, party: str) -> QcAdjustmentSigned:
        names = self._step("signed", on, "approved")
        if party not in self.proposal.parties:
            raise IllegalMove(
                Message(
                    "qc_adjustment.not_a_party",
                    "{id} is signed by {parties}, not by {party!r}.",
                    id=self.id,
                    parties=both(self.proposal.parties),
                    party=party[:100],
                )
            )
        if party in self.signed_by:
            raise IllegalMove(
                Message("qc_adjustment.already_signed", "{party} has already signed {id}.", party=party, id=self.id)
            )
        return QcAdjustmentSigned(**names, on=on, party=party)

    def _step(self, done: Status, on: date, *allowed: Status) -> dict[str, str]:
        if self.status not in allowed:
            raise IllegalMove(
                Message(
                    "qc_adjustment.wrong_status",
                    "{id} is {status}. Only one that is {allowed} can be {done}.",
                    id=self.id,
                    status=Term(self.status),
                    allowed=either(map(Term, allowed)),
                    done=Term(done),
                )
            )
        if on < self.last_step_on:
            raise IllegalMove(
                Message(
                    "qc_adjustment.backwards",
                    "{id} cannot be {done} on {on}, before its last step on {last}.",
                    id=self.id,
                    done=Term(done),
                    on=on,
                    last=self.last_step_on,
                )
            )
        return {"adjustment": self.id, "plant": self.proposal.plant, "month": self.proposal.month}


_STATUS_AFTER: dict[type[QcAdjustmentEvent], Status] = {
    QcAdjustmentApproved: "approved",
    QcAdjustmentRejected: "rejected",
    QcAdjustmentAnnulled: "annulled",
}
ADJUSTMENT_EVENTS: tuple[type[Event], ...] = (QcAdjustmentProposed, QcAdjustmentSigned, *_STATUS_AFTER)

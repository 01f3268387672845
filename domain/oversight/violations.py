"""A suspected violation, from its report to the regulator's finding (C45 Art. 127-130)."""

from dataclasses import dataclass, replace
from datetime import date
from typing import ClassVar, Literal

from domain.event import Event
from domain.facts.values import Day, Text
from domain.messages import Message, label, terms
from domain.procedure.articles import CIRCULAR_45, cite
from domain.procedure.life_cycle import Awaited, Life, Move, Taken, Within
from domain.procedure.working_days import WorkingDays

CaseStep = Literal["open", "accept", "decline", "verify", "extend", "close"]
Outcome = Literal["violation", "none"]
terms(Outcome)
terms("reported", "taken_up", "declined", "being_verified", "verification_extended", "case_closed")
REGULATOR = "regulator"
STEP_NAMES: dict[CaseStep, Message] = {
    "open": label("Report a violation"),
    "accept": label("Take up a case"),
    "decline": label("Decline a case"),
    "verify": label("Begin verifying a case"),
    "extend": label("Extend a verification"),
    "close": label("Close a case"),
}
_DECIDE = label("Take up the case, or decline it")


class ViolationStep(Event):
    """Its header names no party and no day, so that the chain and a bundle tell nothing of a case."""

    KIND = "violations"
    STEP: ClassVar[CaseStep]

    case: str
    on: Day
    reason: Text = ""

    def key(self) -> str:
        return self.case


class ViolationReported(ViolationStep):
    STEP = "open"

    reporter: Text
    accused: Text
    act: Text
    time: Text
    place: Text


class CaseAccepted(ViolationStep):
    STEP = "accept"


class CaseDeclined(ViolationStep):
    STEP = "decline"


class VerificationBegun(ViolationStep):
    STEP = "verify"


class VerificationExtended(ViolationStep):
    STEP = "extend"


class CaseClosed(ViolationStep):
    STEP = "close"

    outcome: Outcome


VIOLATION_EVENTS: tuple[type[ViolationStep], ...] = (
    ViolationReported,
    CaseAccepted,
    CaseDeclined,
    VerificationBegun,
    VerificationExtended,
    CaseClosed,
)


def _closing(status: str, working_days: int) -> Awaited:
    within = Within(working_days=working_days, since="verify")
    return Awaited("violation", STEP_NAMES["close"], REGULATOR, (status,), within, cite(CIRCULAR_45, "129(1)"))


@dataclass(frozen=True)
class Case(Life):
    MOVES: ClassVar = {
        "open": Move(to="reported", after=("",)),
        "accept": Move(to="taken_up", after=("reported",)),
        "decline": Move(to="declined", after=("reported",)),
        "verify": Move(to="being_verified", after=("taken_up",)),
        "extend": Move(to="verification_extended", after=("being_verified",)),
        "close": Move(to="case_closed", after=("being_verified", "verification_extended")),
    }
    AWAITED = (
        Awaited("violation", _DECIDE, REGULATOR, ("reported",), Within(days=5), cite(CIRCULAR_45, "128(1)")),
        _closing("being_verified", 60),
        _closing("verification_extended", 90),
    )

    report: ViolationReported
    steps: tuple[ViolationStep, ...]  # the report is the first
    calendar: WorkingDays
    rulebook: str  # of the day of the report

    @property
    def id(self) -> str:
        return self.report.case

    @property
    def title(self) -> Message:
        return Message("violation.title", "Case {case}", case=self.id)

    @property
    def history(self) -> list[Taken]:
        return [Taken(step.STEP, step.on) for step in self.steps]

    @property
    def outcome(self) -> Outcome | None:
        return last.outcome if isinstance(last := self.steps[-1], CaseClosed) else None

    def as_on(self, day: date) -> "Case":
        return replace(self, steps=tuple(step for step in self.steps if step.on <= day))

    def awaited(self) -> list[Awaited]:
        """C16 and C29 drop this chapter, and its deadlines with it."""
        return [] if self.rulebook in ("vwem-2025", "vwem-2026") else super().awaited()

    def due_for(self, index: int) -> date | None:
        """The deadline that one of its steps had."""
        before = replace(self, steps=self.steps[:index])
        return next((each.due(before).on for each in before.awaited()), None)

"""Joining and leaving: a plant's or a buyer's steps (C45 Art. 6-11, 130), and a forward contract's (N57 Art. 26-27)."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import ClassVar, Literal, NamedTuple

from domain.errors import IllegalMove, Refusal
from domain.facts.membership import MemberStep, MemberStepTaken
from domain.messages import Message, Option, label, terms
from domain.procedure.articles import CIRCULAR_45, DECREE_57, cite
from domain.procedure.dates import months_after
from domain.procedure.life_cycle import Awaited, Due, Life, Move, Taken, Within
from domain.procedure.working_days import WorkingDays

MemberKind = Literal["plant", "buyer", "contract"]
STATUSES = terms("always_admitted", "applied", "file_returned", "file_complete", "admitted", "suspended", "leaving")
CONTRACT_STATUSES = terms("forwarded", "file_confirmed", "replied", "ready", "ended")
STEP_NAMES: dict[MemberStep, Message] = {
    "apply": label("Apply to join"),
    "return": label("Return the application"),
    "complete": label("Find the application complete"),
    "forward": label("Forward the application"),
    "confirm": label("Confirm the application"),
    "reply": label("Reply to the application"),
    "ready": label("Declare readiness to join"),
    "admit": label("Admit a member"),
    "suspend": label("Suspend a member"),
    "restore": label("Restore a member"),
    "leave": label("Ask to leave"),
    "end": label("End a membership"),
}
WORKING_DAYS_TO_APPLY = 7
DAYS_TO_ANNOUNCE = 2  # 24 hours before the day begins (C45 Art. 8(3))
DAYS_OF_NOTICE_TO_LEAVE = 30

_IN = ("always_admitted", "admitted")
_CHECK_FILE = label("Check the application, and return it or find it complete")
_SEND_AGAIN = label("Send the application again")


def must_join_on(operating: date, rulebook: str) -> date:
    """For a plant, by its first day of commercial operation (C45 Art. 6(2); C29 Art. 6(1))."""
    cut_off = 25 if rulebook == "vwem-2026" else 20
    return months_after(operating.replace(day=1), 1 if operating.day < cut_off else 2)


class Timed(NamedTuple):
    step: MemberStepTaken
    due_on: date | None

    @property
    def late(self) -> bool:
        return self.due_on is not None and self.step.on > self.due_on


@dataclass(frozen=True)
class Membership(Life):
    """A plant's or a wholesale buyer's."""

    START = "always_admitted"
    MOVES: ClassVar = {
        "apply": Move(to="applied", after=("always_admitted", "file_returned", "ended")),
        "return": Move(to="file_returned", after=("applied",)),
        "complete": Move(to="file_complete", after=("applied",)),
        "admit": Move(to="admitted", after=("file_complete",)),
        "suspend": Move(to="suspended", after=_IN),
        "restore": Move(to="admitted", after=("suspended",)),
        "leave": Move(to="leaving", after=(*_IN, "suspended")),
        "end": Move(to="ended", after=("leaving",)),
        "revoke": Move(to="ended", after=STATUSES),
    }
    AWAITED = (
        Awaited("member_complete", _CHECK_FILE, "operator", ("applied",), Within(working_days=2), cite(CIRCULAR_45, 8)),
        Awaited(
            "member_admit",
            STEP_NAMES["admit"],
            "operator",
            ("file_complete",),
            Within(working_days=3),
            cite(CIRCULAR_45, 8),
        ),
        Awaited("member_end", STEP_NAMES["end"], "operator", ("leaving",), Within(days=10), cite(CIRCULAR_45, 10)),
    )

    member: str
    kind: MemberKind
    calendar: WorkingDays
    rulebook_on: Callable[[date], str]
    steps: tuple[MemberStepTaken, ...] = ()

    @property
    def title(self) -> Message:
        return Message("member.title", "The membership of {member}", member=self.member)

    @property
    def history(self) -> list[Taken]:
        return [Taken(self._move_of(step), step.on) for step in self.steps]

    def _move_of(self, step: MemberStepTaken) -> str:
        return "revoke" if step.revoked else step.step

    def as_on(self, day: date) -> "Membership":
        return replace(self, steps=tuple(step for step in self.steps if step.on <= day))

    def last(self, name: MemberStep) -> MemberStepTaken | None:
        return next((step for step in reversed(self.steps) if step.step == name), None)

    def next_steps(self) -> list[MemberStep]:
        return [name for name in STEP_NAMES if self._has(name) and self.allows(name)]

    def _has(self, name: str) -> bool:
        return name in self.MOVES and not (self.kind == "buyer" and name in ("suspend", "restore"))

    def must_join(self, application: MemberStepTaken | None) -> date | None:
        if application is None or (day := application.operating) is None:
            return None
        return must_join_on(day, self.rulebook_on(day)) if self.kind == "plant" else day

    def _apply_by(self, application: MemberStepTaken | None) -> date | None:
        day = self.must_join(application)
        return self.calendar.before(day, WORKING_DAYS_TO_APPLY) if day else None

    def awaited(self) -> list[Awaited]:
        if self.status == "file_returned" and (day := self._apply_by(self.last("apply"))):
            return [Awaited("member_apply", _SEND_AGAIN, "member", (), lambda _: Due(day), cite(CIRCULAR_45, 7))]
        return super().awaited()

    def timed(self) -> Iterator[Timed]:
        for index, step in enumerate(self.steps):
            yield Timed(step, replace(self, steps=self.steps[:index])._due_for(step))

    def _due_for(self, step: MemberStepTaken) -> date | None:
        if step.step == "apply":
            return self._apply_by(step)
        if step.step == "leave" and step.effective:
            return step.effective - timedelta(days=DAYS_OF_NOTICE_TO_LEAVE)
        awaited = self.awaited()
        return awaited[0].due(self).on if awaited and self._is_awaited(step) else None

    def _is_awaited(self, step: MemberStepTaken) -> bool:
        return not step.revoked

    def take(self, step: MemberStepTaken) -> MemberStepTaken:
        """The step as it is to be recorded, if it may be taken now."""
        if not self._has(step.step) or (step.revoked and not self._has("revoke")):
            foreign = Message("member.foreign_step", "{whose} has no such step: {step}.")
            raise IllegalMove(foreign.filled(whose=self.title, step=Option("revoked") if step.revoked else _name(step)))
        self.require(self._move_of(step), step.on)
        step = self._completed(step)
        if step.step in ("admit", "suspend", "restore", "leave", "end"):
            self._check_effective(step)
        return step

    def _completed(self, step: MemberStepTaken) -> MemberStepTaken:
        """With what follows from the steps before it."""
        if step.step == "apply" and self.status == "file_returned" and (first := self.last("apply")):
            return step.model_copy(update={"operating": step.operating or first.operating})
        if step.step == "end" and not step.revoked and (notice := self.last("leave")):
            return step.model_copy(update={"effective": step.effective or notice.effective})
        return step

    def _check_effective(self, step: MemberStepTaken) -> None:
        if step.effective is None:
            raise Refusal(Message("argument.missing", "Give {option}.", option=Option("from")))
        earliest = step.on + timedelta(days=DAYS_TO_ANNOUNCE)
        if step.step == "admit" and self.kind != "contract" and step.effective < earliest:
            soon = Message(
                "member.too_soon", "Admission needs 24 hours' notice ({article}): from {day} at the earliest."
            )
            raise IllegalMove(soon.filled(article=cite(CIRCULAR_45, "8(3)"), day=earliest))
        changes = [each.effective for each in self.steps if each.effective and each.step != "leave"]
        if changes and step.effective < changes[-1] and step.step != "end":
            back = Message("member.backwards", "{whose} last changed from {last}, so it cannot change from {day}.")
            raise IllegalMove(back.filled(whose=self.title, last=changes[-1], day=step.effective))

    def why_not(self, move: str) -> Message:
        why = Message("member.out_of_order", "{refusal} It can now take: {steps}.")
        return why.filled(refusal=super().why_not(move), steps=[STEP_NAMES[name] for name in self.next_steps()])


def _name(step: MemberStepTaken) -> Message:
    return STEP_NAMES[step.step]


def _in_five_days(step: MemberStep, role: str, status: str, clause: int) -> Awaited:
    article = cite(DECREE_57, f"26({clause})")
    return Awaited(f"member_{step}", STEP_NAMES[step], role, (status,), Within(working_days=5), article)


@dataclass(frozen=True)
class ContractMembership(Membership):
    MOVES: ClassVar = {
        "apply": Move(to="applied", after=("always_admitted", "ended")),
        "forward": Move(to="forwarded", after=("applied",)),
        "confirm": Move(during=("forwarded",)),
        "last_confirm": Move(to="file_confirmed", after=("forwarded",)),
        "reply": Move(to="replied", after=("file_confirmed",)),
        "ready": Move(to="ready", after=("replied",)),
        "admit": Move(to="admitted", after=("ready",)),
        "suspend": Move(to="suspended", after=_IN),
        "restore": Move(to="admitted", after=("suspended",)),
        "end": Move(
            to="ended", after=(*_IN, "applied", "forwarded", "file_confirmed", "replied", "ready", "suspended")
        ),
    }

    def _unconfirmed(self, until: int) -> list[str]:
        """Who has still to confirm, after the step of that number."""
        waiting: list[str] = []
        for step in self.steps[:until]:
            waiting = list(step.confirmers) or [party for party in waiting if party != step.by]
        return waiting

    @property
    def unconfirmed(self) -> list[str]:
        return self._unconfirmed(len(self.steps)) if self.status == "forwarded" else []

    def _move_of(self, step: MemberStepTaken) -> str:
        is_last = step.step == "confirm" and self._unconfirmed(step.number - 1) == [step.by]
        return "last_confirm" if is_last else step.step

    def awaited(self) -> list[Awaited]:
        """Each party that must confirm is a role of its own."""
        possible = [
            _in_five_days("forward", "operator", "applied", 3),
            *(_in_five_days("confirm", party, "forwarded", 4) for party in self.unconfirmed),
            _in_five_days("reply", "operator", "file_confirmed", 5),
        ]
        return [each for each in possible if self.status in each.during]

    def _is_awaited(self, step: MemberStepTaken) -> bool:
        return step.step != "end"

    def _completed(self, step: MemberStepTaken) -> MemberStepTaken:
        if step.step == "confirm" and step.by not in self.unconfirmed:
            others = Message("member.not_awaited", "{whose} awaits the confirmation of {parties}. Name one with {by}.")
            raise IllegalMove(others.filled(whose=self.title, parties=self.unconfirmed, by=Option("by")))
        if step.step not in ("suspend", "restore", "end"):
            return step
        if not step.reason:
            raise Refusal(Message("argument.missing", "Give {option}.", option=Option("reason")))
        return step.model_copy(update={"effective": step.effective or step.on})

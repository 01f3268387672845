"""Who is a member of the market on a day (C45 Art. 6-11, 130; N57 Art. 26-27)."""

from collections.abc import Iterable
from datetime import date
from typing import ClassVar, Literal

from domain.facts.fact import Record
from domain.facts.values import Day, Energy, Id, OptionalId, Text

MemberStep = Literal[
    "apply", "return", "complete", "forward", "confirm", "reply", "ready", "admit", "suspend", "restore", "leave", "end"
]
_BRING_IN = ("admit", "restore")
_TAKE_OUT = ("suspend", "end")


class MemberStepTaken(Record):
    """It is a fact, since settlement rests on it. No table imports it: only the life cycle records one."""

    KIND = "member_steps"
    KEY = ("member", "number")
    REFERS: ClassVar = {"member": ("plant", "buyer", "contract")}

    member: Id
    number: int  # runs from 1 for each member
    step: MemberStep
    on: Day
    effective: Day | None = None  # the day from which it joins, leaves or is suspended
    operating: Day | None = None  # a plant's commercial operation, or a buyer's first energy
    expected_kwh: Energy | None = None  # a new customer's monthly use
    confirmers: tuple[str, ...] = ()  # to whom a contract's file was forwarded
    by: OptionalId = ""
    revoked: bool = False
    violation: OptionalId = ""  # the case on which a plant is suspended
    reason: Text = ""


class Members:
    """One that has never applied was always admitted."""

    def __init__(self, steps: Iterable[MemberStepTaken]) -> None:
        self.steps: dict[str, list[MemberStepTaken]] = {}
        for step in sorted(steps, key=lambda step: (step.member, step.number)):
            self.steps.setdefault(step.member, []).append(step)

    def kept_out_by(self, member: str, day: date) -> MemberStepTaken | None:
        """The step by which it is no member on that day. None for a member."""
        steps = self.steps.get(member)
        if not steps:
            return None
        for step in reversed(steps):
            if step.effective and step.effective <= day and step.step in (*_BRING_IN, *_TAKE_OUT):
                return step if step.step in _TAKE_OUT else None
        return steps[0] if steps[0].step == "apply" else None

    def includes(self, member: str, day: date) -> bool:
        return self.kept_out_by(member, day) is None

    def days_of_change(self) -> list[date]:
        return [step.effective for steps in self.steps.values() for step in steps if step.effective]

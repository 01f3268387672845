"""Takes the steps of a membership. Each is a fact, so it is admitted as an import is, with the same notices."""

from datetime import date
from typing import Any, NamedTuple

from pydantic import ValidationError

from domain.errors import IllegalMove, Refusal
from domain.event import Source
from domain.facts.fact import Batch, Entry, FactRetracted
from domain.facts.membership import MemberStep, MemberStepTaken
from domain.facts.values import one_line
from domain.messages import Action, Message, Option, Text, label
from domain.oversight.membership import Membership
from domain.procedure.articles import CIRCULAR_45, cite
from domain.procedure.dates import if_in_the_future, require_within_a_year
from domain.procedure.life_cycle import Duty
from domain.validation import causes_of
from ledger.billing.procedure import step_day
from ledger.billing.working_days import working_days
from ledger.context import AsOf, Context
from ledger.oversight.violations import cases_in
from ledger.recording.what_if import WhatIf, admit
from projections.dependencies.months import adjustment_notices
from projections.oversight.applications import confirmers_of, require_qualified
from projections.oversight.members import MemberRegister

_SOURCE = Source(file="membership")
_FIRST_APPLICATION = Message(
    "member.first_application",
    "{member} is now settled as no member on every day before its admission, past days too. If it was one already, "
    "use {undo}.",
)
_NO_VIOLATION = Message(
    "member.no_violation",
    "A plant is suspended only on a closed case that found a violation by it or its owner ({article}). "
    "{plant} has none by {day}.",
)
_IDLE = Message("member.idle_option", "{option} does not go with this step of {member}.")


class Standing(NamedTuple):
    life: Membership
    on: date
    is_member: bool  # on that day
    duties: list[Duty]
    notices: tuple[Text, ...] = ()


def register(context: Context, as_of: AsOf = None) -> MemberRegister:
    facts = context.facts(as_of)
    return MemberRegister(facts, working_days(facts))


def standing(members: MemberRegister, life: Membership, on: date) -> Standing:
    return Standing(life, on, members.registry.members.includes(life.member, on), members.duties_of(life, on))


def take_step(
    context: Context, member: str, name: MemberStep, on: date | None = None, reason: str = "", **given: Any
) -> Standing:
    """`given` has the other fields of the step."""
    on = step_day(context, on)
    require_within_a_year(on, context.today)
    reason = one_line(reason, label("The reason"))
    with context.writing(reason) as writer:
        members = register(context, writer.base.position)
        life = members.membership(member)
        try:
            asked = MemberStepTaken(member=member, number=len(life.steps) + 1, step=name, on=on, reason=reason, **given)
        except ValidationError as error:
            raise Refusal(Message("member.invalid", "The step cannot be recorded:"), causes_of(error)) from None
        step = _grounded(members, life, life.take(asked))
        what_if = admit(context, members.facts, Batch([Entry(step, _SOURCE)]))
        what_if.append_to(writer)
    notices = if_in_the_future(on, context.today)
    if name == "apply" and not life.steps:
        notices.append(_FIRST_APPLICATION.filled(member=member, undo=Action("member undo")))
    return _after(what_if, member, on, notices)


def _grounded(members: MemberRegister, life: Membership, step: MemberStepTaken) -> MemberStepTaken:
    """With the grounds that the rest of the record must give it."""
    idle = "operating" if life.kind == "contract" else "expected_kwh"
    if getattr(step, idle) is not None:
        raise Refusal(_IDLE.filled(option=Option(idle), member=life.member))
    match life.kind, step.step:
        case "contract", "apply":
            require_qualified(members.facts, members.contracts[life.member], step.on, step.expected_kwh)
        case "contract", "forward":
            confirmers = confirmers_of(members.registry, members.contracts[life.member], step.on)
            return step.model_copy(update={"confirmers": confirmers})
        case "plant", "suspend":
            return step.model_copy(update={"violation": _violation_by(members, life, step.on)})
    return step


def _violation_by(members: MemberRegister, plant: Membership, on: date) -> str:
    accused = plant.member, members.applicant(plant, on)
    for case in reversed(cases_in(members.facts)):
        if case.outcome == "violation" and case.status_since <= on and case.report.accused in accused:
            return case.id
    raise IllegalMove(_NO_VIOLATION.filled(article=cite(CIRCULAR_45, "130(2)"), plant=plant.member, day=on))


def undo_step(context: Context, member: str, reason: str) -> Standing:
    """Retracts the last step, which was recorded by mistake."""
    if not (reason := one_line(reason, label("The reason"))):
        raise Refusal(Message("argument.missing", "Give {option}.", option=Option("reason")))
    with context.writing(reason) as writer:
        members = register(context, writer.base.position)
        life = members.membership(member)
        if not life.steps:
            raise IllegalMove(Message("member.no_steps", "{whose} has no step on record.", whose=life.title))
        retraction = FactRetracted(kind=MemberStepTaken.KIND, fact_key=life.steps[-1].key())
        what_if = admit(context, members.facts, Batch([Entry(retraction, _SOURCE)]))
        what_if.append_to(writer)
    return _after(what_if, member, context.today, [])


def _after(what_if: WhatIf, member: str, on: date, notices: list[Message]) -> Standing:
    members = MemberRegister(what_if.after, working_days(what_if.after))
    found = standing(members, members.membership(member), on)
    return found._replace(notices=(*adjustment_notices(what_if.after, what_if.events), *notices))

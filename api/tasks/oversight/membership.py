"""The steps of a membership, and whose each is."""

import datetime as dt
from collections.abc import Callable
from decimal import Decimal
from typing import Annotated, Any

from api.tasks.arguments import Argument
from api.tasks.caller import Caller
from api.tasks.common_arguments import By, Reason, StepDate
from api.tasks.denials import Forbidden
from api.tasks.index import TASKS
from api.tasks.oversight.member_views import MemberId, get_member, send_member, show_member
from api.tasks.roles import OPERATOR, PARTIES, Roles
from api.tasks.task import group, task
from domain.facts.membership import MemberStep
from domain.messages import Message, label
from domain.oversight.membership import STEP_NAMES
from ledger.oversight import membership
from ledger.oversight.membership import Standing

group("member", label("Join, suspend and leave the market: plants, buyers and forward contracts."))

DECIDERS: Roles = ("operator", "regulator")
From = Annotated[
    dt.date | None, Argument(label("With effect from"), label("The first day on which it holds."), "DAY", alias="from")
]
_OPERATING = Argument(
    label("In operation from"), label("A plant's day of commercial operation, or a buyer's first day of energy."), "DAY"
)
_EXPECTED = Argument(
    label("Expected use (kWh a month)"), label("For a contract whose customer has under twelve months of use."), "KWH"
)
_REVOKED = Argument(label("Licence revoked"), label("Its licence is revoked, so it need not have asked to leave."))
_OPERATORS_FIRST = Message(
    "member.operators_first", "A first application changes how past days are settled, so the operator records it."
)


def _take(caller: Caller, member: str, step: MemberStep, on: dt.date | None, reason: str, **given: Any) -> Standing:
    if caller.holder.participant:
        viewpoint = caller.at()
        found = get_member(viewpoint, member)
        if step != "confirm":
            viewpoint.require(member, found.on, found.life.kind)
        if step == "apply" and not found.life.steps:
            raise Forbidden(_OPERATORS_FIRST)
    return membership.take_step(caller.context, member, step, caller.dated(on), reason, **given)


def _plain(step: MemberStep) -> Callable[..., Standing]:
    def take(caller: Caller, member: MemberId, date: StepDate = None, reason: Reason = "") -> Standing:
        return _take(caller, member, step, date, reason)

    take.__name__ = f"member_{step}"
    return take


def _dated(step: MemberStep) -> Callable[..., Standing]:
    def take(
        caller: Caller, member: MemberId, effective: From = None, date: StepDate = None, reason: Reason = ""
    ) -> Standing:
        return _take(caller, member, step, date, reason, effective=effective)

    take.__name__ = f"member_{step}"
    return take


def member_apply(
    caller: Caller,
    member: MemberId,
    operating: Annotated[dt.date | None, _OPERATING] = None,
    expected_kwh: Annotated[Decimal | None, _EXPECTED] = None,
    date: StepDate = None,
    reason: Reason = "",
) -> Standing:
    return _take(caller, member, "apply", date, reason, operating=operating, expected_kwh=expected_kwh)


def member_confirm(
    caller: Caller, member: MemberId, by: By = "", date: StepDate = None, reason: Reason = ""
) -> Standing:
    return _take(caller, member, "confirm", date, reason, by=caller.acting_for(by))


def member_end(
    caller: Caller,
    member: MemberId,
    effective: From = None,
    revoked: Annotated[bool, _REVOKED] = False,
    date: StepDate = None,
    reason: Reason = "",
) -> Standing:
    return _take(caller, member, "end", date, reason, effective=effective, revoked=revoked)


def member_undo(caller: Caller, member: MemberId, reason: Reason) -> Standing:
    return membership.undo_step(caller.context, member, reason)


task(
    "member apply",
    label("Apply to join"),
    label("Record the application of a plant, a buyer or a forward contract."),
    "oversight",
    PARTIES,
    records=True,
)(member_apply)
task(
    "member return",
    label("Return the application"),
    label("Send back a plant's or a buyer's application that lacks something."),
    "oversight",
    OPERATOR,
    records=True,
)(_plain("return"))
task(
    "member complete",
    label("Find the application complete"),
    label("Record that a plant's or a buyer's application lacks nothing."),
    "oversight",
    OPERATOR,
    records=True,
)(_plain("complete"))
task(
    "member forward",
    label("Forward the application"),
    label("Send a forward contract's application to the supplier and the single buyer."),
    "oversight",
    OPERATOR,
    records=True,
)(_plain("forward"))
task(
    "member confirm",
    label("Confirm the application"),
    label("As the supplier or the single buyer, confirm a forward contract's application."),
    "oversight",
    PARTIES,
    records=True,
)(member_confirm)
task(
    "member reply",
    label("Reply to the application"),
    label("Tell a forward contract's customer when it may expect to join."),
    "oversight",
    OPERATOR,
    records=True,
)(_plain("reply"))
task(
    "member ready",
    label("Declare readiness to join"),
    label("Record that a forward contract's parties have met the conditions."),
    "oversight",
    PARTIES,
    records=True,
)(_plain("ready"))
task(
    "member admit",
    label("Admit a member"),
    label("Admit it from a day. From then it is settled as a member."),
    "oversight",
    OPERATOR,
    records=True,
)(_dated("admit"))
task(
    "member suspend",
    label("Suspend a member"),
    label("Suspend a forward contract, or a plant that was found in violation."),
    "oversight",
    DECIDERS,
    records=True,
)(_dated("suspend"))
task(
    "member restore",
    label("Restore a member"),
    label("Let a suspended plant or forward contract back in."),
    "oversight",
    DECIDERS,
    records=True,
)(_dated("restore"))
task(
    "member leave",
    label("Ask to leave"),
    label("Give a plant's or a buyer's notice, 30 days before it leaves."),
    "oversight",
    PARTIES,
    records=True,
)(_dated("leave"))
task(
    "member end",
    label("End a membership"),
    label("End it from a day. From then it is settled as no member."),
    "oversight",
    OPERATOR,
    records=True,
)(member_end)
task(
    "member undo",
    label("Undo a membership's last step"),
    label("Retract a step that was recorded by mistake. Both stay in the ledger."),
    "oversight",
    OPERATOR,
    records=True,
)(member_undo)

for _step in (*STEP_NAMES, "undo"):
    TASKS[f"member {_step}"].shows(show_member)
    TASKS[f"member {_step}"].sends(send_member)

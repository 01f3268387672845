"""Who is a member, and where each membership stands."""

import datetime as dt
from collections.abc import Iterator
from typing import Annotated

from pydantic import BaseModel

from api.layouts.view import Block, Cell, Details, Link, Notices, Table
from api.tasks.arguments import Argument
from api.tasks.caller import Viewpoint
from api.tasks.common_arguments import ReportDate
from api.tasks.procedure.calendar import duty_table
from api.tasks.roles import EVERY_ROLE
from api.tasks.task import task
from domain.facts.table_labels import registered_as
from domain.messages import Message, Term, joined, label, verbatim
from domain.oversight.membership import STEP_NAMES, Membership, Timed
from domain.procedure.life_cycle import Duty
from ledger.oversight import membership
from ledger.oversight.membership import Standing

MemberId = Annotated[
    str, Argument(label("Member"), label("A plant, a wholesale buyer or a forward contract."), "ID", positional=True)
]


class Step(BaseModel):
    step: str
    date: dt.date
    effective: dt.date | None
    due_on: dt.date | None
    late: bool
    by: str
    reason: str


class Member(BaseModel):
    member: str
    kind: str
    status: str
    date: dt.date
    is_member: bool
    must_join_on: dt.date | None
    steps: list[Step]
    duties: list[Duty]
    notices: list[Message]


def _is_shown(viewpoint: Viewpoint, life: Membership, day: dt.date) -> bool:
    """Those who must confirm a contract see its file too."""
    is_asked = any(viewpoint.party in step.confirmers for step in life.steps)
    return is_asked or viewpoint.holds(life.kind, life.member, day)


@task(
    "member list",
    label("Members of the market"),
    label("Show which plants, buyers and forward contracts are members on a day."),
    "oversight",
    EVERY_ROLE,
)
def list_members(viewpoint: Viewpoint, date: ReportDate = None) -> list[Standing]:
    members = membership.register(viewpoint.context, viewpoint.position)
    day = date or viewpoint.context.today
    shown = (life for life in members.everyone() if _is_shown(viewpoint, life, day))
    return [membership.standing(members, life.as_on(day), day) for life in shown]


@task(
    "member show",
    label("A membership's steps"),
    label("Show the steps of one membership, which were late, and what is due next."),
    "oversight",
    EVERY_ROLE,
)
def get_member(viewpoint: Viewpoint, member: MemberId, date: ReportDate = None) -> Standing:
    members = membership.register(viewpoint.context, viewpoint.position)
    day = date or viewpoint.context.today
    if not any(life.member == member and _is_shown(viewpoint, life, day) for life in members.everyone()):
        viewpoint.require(member, day, "plant", "contract")
    return membership.standing(members, members.membership(member), day)


@get_member.sends
def send_member(found: Standing) -> Member:
    life = found.life
    return Member(
        member=life.member,
        kind=life.kind,
        status=life.status,
        date=found.on,
        is_member=found.is_member,
        must_join_on=life.must_join(life.last("apply")),
        steps=[
            Step.model_validate(vars(each.step) | {"date": each.step.on, "due_on": each.due_on, "late": each.late})
            for each in life.timed()
        ],
        duties=found.duties,
        notices=[*map(verbatim, found.notices)],
    )


@list_members.sends
def send_members(found: list[Standing]) -> list[Member]:
    return [*map(send_member, found)]


def _yes_or_no(found: Standing) -> Message:
    return label("yes") if found.is_member else label("no")


@list_members.shows
def show_members(found: list[Standing]) -> Iterator[Block]:
    if not found:
        yield label("No plant, buyer or forward contract is registered.")
        return
    rows: list[list[Cell]] = [
        [
            Link(each.life.member, "member show", {"member": each.life.member}),
            registered_as(each.life.kind),
            Term(each.life.status),
            _yes_or_no(each),
        ]
        for each in found
    ]
    yield Table([label("Member"), label("Kind"), label("Status"), label("A member on {day}", day=found[0].on)], rows)


@get_member.shows
def show_member(found: Standing) -> Iterator[Block]:
    life = found.life
    yield Notices(found.notices)
    items: list[tuple[Message, Cell]] = [
        (label("Status"), Term(life.status)),
        (label("A member on {day}", day=found.on), _yes_or_no(found)),
    ]
    if must_join := life.must_join(life.last("apply")):
        items.append((label("Must join on"), must_join))
    yield Details(items, life.title)
    if life.steps:
        columns = [label("Step"), label("Date"), label("Deadline"), label("With effect from"), label("Note")]
        yield Table(columns, [_row(each) for each in life.timed()])
    if found.duties:
        yield duty_table(found.duties)
    for name in life.next_steps():
        yield Link(STEP_NAMES[name], f"member {name}", {"member": life.member})


def _row(timed: Timed) -> list[Cell]:
    step = timed.step
    revoked = label("Licence revoked") if step.revoked else None
    note = joined([Term("late") if timed.late else None, revoked, step.by, step.violation, step.reason], "; ")
    return [STEP_NAMES[step.step], step.on, timed.due_on, step.effective, note]

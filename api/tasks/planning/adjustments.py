"""Proposing and deciding an adjustment of a plant's monthly Qc."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import BaseModel

from api.layouts.view import Bare, Block, Cell, Lines, Link, Notices, Table
from api.tasks.arguments import Argument
from api.tasks.caller import Caller, Viewpoint
from api.tasks.common_arguments import By, DryRun, InMonth, Reason, StepDate
from api.tasks.roles import EVERY_ROLE, OPERATOR
from api.tasks.task import task
from domain.messages import Action, Message, Term, label
from domain.planning.adjustment import Ground, QcAdjustment
from ledger.planning import plans

Name = Annotated[str, Argument(label("Adjustment"), label("Such as QC-0001."), "ID", positional=True)]
_CHANGED = Argument(label("Plan changed on"), label("When a moved repair's plan changed."), "DATE")
_ENDS = Argument(label("Repair ends on"), label("When a repair brought forward ends."), "DATE")


class Adjustment(BaseModel):
    id: str
    plant: str
    ground: str
    proposed_on: dt.date
    status: str
    signed_by: list[str]
    moves: list[dict[str, Any]]


def send_adjustment(adjustment: QcAdjustment) -> Adjustment:
    proposal = adjustment.proposal
    return Adjustment(
        id=adjustment.id,
        plant=proposal.plant,
        ground=proposal.ground,
        proposed_on=proposal.on,
        status=adjustment.status,
        signed_by=list(adjustment.signed_by),
        moves=[move.model_dump(exclude={"hours"}) for move in proposal.moves],
    )


@dataclass(frozen=True)
class Proposal:
    proposed: plans.Proposed
    dry_run: bool


@task(
    "plan propose",
    label("Propose an adjustment of Qc"),
    label("Propose an adjustment of Qc from a month on, and give its id."),
    "planning",
    OPERATOR,
    records=True,
)
def propose_adjustment(
    caller: Caller,
    ground: Annotated[Ground, Argument(label("Ground"), positional=True)],
    plant: Annotated[str, Argument(label("Plant"), metavar="PLANT", positional=True, widget="party")],
    month: InMonth,
    date: StepDate = None,
    changed: Annotated[dt.date | None, _CHANGED] = None,
    ends: Annotated[dt.date | None, _ENDS] = None,
    dry_run: DryRun = False,
) -> Proposal:
    proposed = plans.propose_qc_adjustment(
        caller.context, ground, plant, month, date, changed_on=changed, repair_ends=ends, dry_run=dry_run
    )
    return Proposal(proposed, dry_run)


@propose_adjustment.sends
def send_proposal(found: Proposal) -> Adjustment:
    return send_adjustment(found.proposed.adjustment)


@propose_adjustment.shows
def show_proposal(found: Proposal) -> Iterator[Block]:
    """Once it is recorded, its id stands alone on standard output."""
    proposal = found.proposed.adjustment.proposal
    title = label("{plant}, {ground}:", plant=proposal.plant, ground=Term(proposal.ground))
    lines = [
        label("{month}: {before:,} → {after:,} kWh", month=move.month, before=move.before_kwh, after=move.after_kwh)
        for move in proposal.moves
    ]
    change = label("The year's total changes by {change:+,} kWh.", change=proposal.year_change_kwh)
    lines.append(change if proposal.year_change_kwh else label("The year's total holds."))
    yield Notices(found.proposed.notices)
    if found.dry_run:
        yield Lines(lines, title)
        yield Message("dry_run.nothing", "A dry run: nothing was recorded.")
    else:
        yield Notices([title, *lines])
        yield Bare(found.proposed.adjustment.id)


@task(
    "plan approve",
    label("Approve an adjustment of Qc"),
    label("Record the regulator's approval, from which an adjustment counts."),
    "planning",
    OPERATOR,
    records=True,
)
def approve_adjustment(caller: Caller, name: Name, date: StepDate = None) -> QcAdjustment:
    return plans.approve_qc_adjustment(caller.context, name, date)


@task(
    "plan sign",
    label("Sign an adjustment of Qc"),
    label("Record a party's signature on an approved adjustment."),
    "planning",
    OPERATOR,
    records=True,
)
def sign_adjustment(caller: Caller, name: Name, by: By, date: StepDate = None) -> QcAdjustment:
    return plans.sign_qc_adjustment(caller.context, name, by, date)


@task(
    "plan reject",
    label("Reject an adjustment of Qc"),
    label("End a proposal that is not approved."),
    "planning",
    OPERATOR,
    records=True,
)
def reject_adjustment(caller: Caller, name: Name, reason: Reason, date: StepDate = None) -> QcAdjustment:
    return plans.reject_qc_adjustment(caller.context, name, reason, date)


@task(
    "plan annul",
    label("Annul an adjustment of Qc"),
    label("Take back an approved adjustment."),
    "planning",
    OPERATOR,
    records=True,
)
def annul_adjustment(caller: Caller, name: Name, reason: Reason, date: StepDate = None) -> QcAdjustment:
    return plans.annul_qc_adjustment(caller.context, name, reason, date)


def show_status(adjustment: QcAdjustment) -> Iterator[Block]:
    waiting = [party for party in adjustment.proposal.parties if party not in adjustment.signed_by]
    if adjustment.status == "approved":
        yield label("{id} is approved, and is to be signed by {parties}.", id=adjustment.id, parties=waiting)
    else:
        yield label("{id} is {status}.", id=adjustment.id, status=Term(adjustment.status))
    if adjustment.status == "annulled" or (adjustment.status == "approved" and not adjustment.signed_by):
        months = [move.month for move in adjustment.proposal.moves]
        reminder = Message(
            "plan.record_qc_again", "For settlement to see this, record Qc again for {months} ({action})."
        )
        yield Notices([reminder.filled(months=months, action=Action("plan record"))])


for _step in (approve_adjustment, sign_adjustment, reject_adjustment, annul_adjustment):
    _step.shows(show_status)
    _step.sends(send_adjustment)


@task(
    "plan adjustments",
    label("Adjustments of Qc"),
    label("List the monthly adjustments, and where each stands."),
    "planning",
    EVERY_ROLE,
)
def list_adjustments(viewpoint: Viewpoint) -> list[QcAdjustment]:
    found = plans.qc_adjustments(viewpoint.context, viewpoint.position)
    return [each for each in found if not viewpoint.party or viewpoint.party in each.proposal.parties]


@list_adjustments.sends
def send_adjustments(found: list[QcAdjustment]) -> list[Adjustment]:
    return [send_adjustment(adjustment) for adjustment in found]


@list_adjustments.shows
def show_adjustments(found: list[QcAdjustment]) -> Iterator[Block]:
    columns = [label("Id"), label("Plant"), label("Ground"), label("Status"), label("Month")]
    columns += [label("Before, kWh"), label("After, kWh")]
    rows: list[list[Cell]] = []
    for each in found:
        name = Link(each.id, "plan approve" if each.status == "proposed" else "plan sign", {"name": each.id})
        about: list[Cell] = [name, each.proposal.plant, Term(each.proposal.ground), Term(each.status)]
        rows += ([*about, move.month, move.before_kwh, move.after_kwh] for move in each.proposal.moves)
    yield Table(columns, rows)
    yield Link(label("Propose an adjustment of Qc"), "plan propose")

"""The steps of an adjustment that depend on the plan and on other adjustments, as well as on its own past."""

from datetime import date

from domain.errors import IllegalMove, MissingFacts, Refusal
from domain.market_time import Span
from domain.planning.adjustment import (
    Ground,
    QcAdjustment,
    QcAdjustmentAnnulled,
    QcAdjustmentApproved,
    QcAdjustmentProposed,
)
from projections.planning.book import PlanBook
from projections.planning.months import adjustments, approved
from projections.planning.proposals import Draft, work_proposal
from projections.planning.steps import MISSING


def propose(draft: Draft, ground: Ground) -> QcAdjustmentProposed:
    if draft.changed_on and ground != "repair_moved":
        raise Refusal("Only a moved repair has a day on which its plan changed.")
    if draft.repair_ends and ground != "repair_brought_forward":
        raise Refusal("Only a repair brought forward takes the day on which it ends.")
    work_proposal(draft, ground)
    return QcAdjustmentProposed(
        adjustment=f"QC-{len(adjustments(draft.book)) + 1:04d}",
        plant=draft.plant,
        month=str(draft.month),
        on=draft.on,
        ground=ground,
        parties=_parties(draft.book, draft.plant, draft.month.last),
        moves=tuple(draft.moves),
        caps=tuple(draft.caps),
        changed_on=draft.changed_on,
        repair_ends=draft.repair_ends,
        worked_from=tuple(sorted(draft.worked_from)),
        engine_version=draft.book.facts.engine.number,
    )


def _parties(book: PlanBook, plant: str, day: date) -> tuple[str, ...]:
    registered = book.plant(plant, day)
    role = "buyer" if registered.contract == "buyers" else "single_buyer"
    if not (buyers := book.registry.with_role(role)):
        raise MissingFacts(MISSING, [f"a participant with role {role}, to sign the adjustment"])
    return tuple(dict.fromkeys([registered.owner, *buyers]))


def approve(book: PlanBook, adjustment: QcAdjustment, on: date) -> QcAdjustmentApproved:
    """What is approved must be what the plan gives now."""
    approval, made = adjustment.approve(on), adjustment.proposal
    draft = Draft(book, made.plant, Span.parse(made.month), made.on, made.changed_on, made.repair_ends)
    what = "The plan"
    if made.engine_version != book.facts.engine.number:
        what = f"The plan, or a rule of engine version {made.engine_version},"
    outdated = f"{what} has changed since {adjustment.id} was proposed. Reject it and propose it again."
    try:
        work_proposal(draft, made.ground)
    except Refusal as refusal:
        raise IllegalMove(outdated, [refusal.summary, *refusal.problems]) from None
    if (tuple(draft.moves), tuple(draft.caps)) != (made.moves, made.caps):
        now = [f"{move.month} would now go from {move.before_kwh:,} to {move.after_kwh:,} kWh" for move in draft.moves]
        raise IllegalMove(outdated, now)
    return approval


def annul(book: PlanBook, adjustment: QcAdjustment, on: date, reason: str) -> QcAdjustmentAnnulled:
    """One that a later adjustment starts from must wait until that one is annulled."""
    annulment, months = adjustment.annul(on, reason), {move.month for move in adjustment.proposal.moves}
    own = [found.adjustment for found in approved(book) if found.adjustment.proposal.plant == annulment.plant]
    for later in reversed(own[own.index(adjustment) + 1 :]):
        if months & {move.month for move in later.proposal.moves}:
            raise IllegalMove(f"{later.id} starts from the quantities that {adjustment.id} left. Annul it first.")
    return annulment

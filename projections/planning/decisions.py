"""The steps of an adjustment that depend on the plan and on other adjustments, as well as on its own past."""

from datetime import date

from domain.errors import IllegalMove, Refusal
from domain.facts.table_labels import registered_as
from domain.market_time import Span
from domain.messages import Message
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
from projections.planning.steps import plan_lacks

_PLAN_CHANGED = Message(
    "qc_adjustment.plan_changed", "The plan has changed since {id} was proposed. Reject it and propose it again."
)
_PLAN_OR_RULE_CHANGED = Message(
    "qc_adjustment.plan_or_rule_changed",
    "The plan, or a rule of engine version {version}, has changed since {id} was proposed. "
    "Reject it and propose it again.",
)
_WOULD_MOVE = Message("qc_adjustment.would_move", "{month} would now go from {before:,} to {after:,} kWh")


def propose(draft: Draft, ground: Ground) -> QcAdjustmentProposed:
    if draft.changed_on and ground != "repair_moved":
        raise Refusal(
            Message("qc_adjustment.changed_on_unused", "Only a moved repair has a day on which its plan changed.")
        )
    if draft.repair_ends and ground != "repair_brought_forward":
        raise Refusal(
            Message("qc_adjustment.repair_ends_unused", "Only a repair brought forward takes the day on which it ends.")
        )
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
        raise plan_lacks(
            Message(
                "qc_adjustment.no_buyer",
                "a participant with role {role}, to sign the adjustment",
                role=registered_as(role),
            )
        )
    return tuple(dict.fromkeys([registered.owner, *buyers]))


def approve(book: PlanBook, adjustment: QcAdjustment, on: date) -> QcAdjustmentApproved:
    """What is approved must be what the plan gives now."""
    approval = adjustment.approve(on)
    made = adjustment.proposal
    draft = Draft(book, made.plant, Span.parse(made.month), made.on, made.changed_on, made.repair_ends)
    outdated = _PLAN_CHANGED.filled(id=adjustment.id)
    if made.engine_version != book.facts.engine.number:
        outdated = _PLAN_OR_RULE_CHANGED.filled(id=adjustment.id, version=made.engine_version)
    try:
        work_proposal(draft, made.ground)
    except Refusal as refusal:
        raise IllegalMove(outdated, [refusal.message, *refusal.details]) from None
    if (tuple(draft.moves), tuple(draft.caps)) != (made.moves, made.caps):
        now = [
            _WOULD_MOVE.filled(month=Span.parse(move.month), before=move.before_kwh, after=move.after_kwh)
            for move in draft.moves
        ]
        raise IllegalMove(outdated, now)
    return approval


def annul(book: PlanBook, adjustment: QcAdjustment, on: date, reason: str) -> QcAdjustmentAnnulled:
    """One that a later adjustment starts from must wait until that one is annulled."""
    annulment = adjustment.annul(on, reason)
    months = {move.month for move in adjustment.proposal.moves}
    own = [found.adjustment for found in approved(book) if found.adjustment.proposal.plant == annulment.plant]
    for later in reversed(own[own.index(adjustment) + 1 :]):
        if months & {move.month for move in later.proposal.moves}:
            raise IllegalMove(
                Message(
                    "qc_adjustment.built_upon",
                    "{later} starts from the quantities that {id} left. Annul it first.",
                    later=later.id,
                    id=adjustment.id,
                )
            )
    return annulment

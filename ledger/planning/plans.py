"""Works out the figures fixed before the month, records them on request, and takes adjustments through their steps."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from typing import TYPE_CHECKING, get_args

from domain.errors import Refusal
from domain.facts.values import one_line
from domain.market_time import Span
from domain.planning.adjustment import Ground, QcAdjustment, QcAdjustmentEvent
from ledger.context import AsOf, Context
from ledger.recording.importing import Receipt, admitted, append_changes, import_notices, receipt_for

# The calculations are imported where they are used, so that other commands do not wait for them to load.
if TYPE_CHECKING:
    from projections.facts.in_force import Facts
    from projections.planning.book import PlanBook
    from projections.planning.plan import Plan, Planner

When = str | int | Span
"""A year, or a span of at most a year. Each year, month or week that it touches is worked whole."""


@dataclass(frozen=True)
class Proposed:
    adjustment: QcAdjustment
    notices: list[str]


def plan(
    context: Context,
    figure: str,
    when: When,
    plant: str | None = None,
    billed_in: str | None = None,
    as_of: AsOf = None,
    engine: int | None = None,
) -> Plan:
    """`figure` is year, qc, contract-price, exchange-difference, can, bid-caps, market-cap or x1."""
    return _planner(context.facts(as_of, engine), figure, when, plant, billed_in).plan()


def record_plan(
    context: Context, figure: str, when: When, plant: str | None = None, billed_in: str | None = None, reason: str = ""
) -> tuple[Plan, Receipt]:
    """Records the figures as the facts that settlement reads. Changing one is a correction, and needs a reason."""
    reason = one_line(reason, "The reason")
    with context.writing(reason) as writer:
        planner = _planner(context.facts(writer.base.position), figure, when, plant, billed_in)
        facts, batch = planner.book.facts, planner.batch()
        changes = admitted(facts, batch)
        if not reason and (corrections := changes.corrections()):
            summary = "Nothing was recorded: these figures change what is on record. Give a reason (--reason)."
            raise Refusal(summary, corrections)
        append_changes(writer, changes)
        writer.append(*planner.records())
        notices = import_notices(context, facts, changes, dry_run=False)
        return planner.plan(), receipt_for(facts, writer.head.position, changes, notices)


def _planner(facts: Facts, figure: str, when: When, plant: str | None, billed_in: str | None) -> Planner:
    from projections.planning.plan import Planner

    month = Span.parse_month(billed_in) if billed_in else None
    return Planner(facts, figure, when, plant, month)


def qc_adjustments(context: Context, as_of: AsOf = None) -> list[QcAdjustment]:
    from projections.planning.months import adjustments

    return adjustments(_plan_book(context, as_of))


def propose_qc_adjustment(
    context: Context,
    ground: str,
    plant: str,
    month: str | Span,
    on: date | None = None,
    *,
    changed_on: date | None = None,
    repair_ends: date | None = None,
    dry_run: bool = False,
) -> Proposed:
    """`month` is the first whose Qc would change."""
    from projections.planning.decisions import propose
    from projections.planning.proposals import Draft

    known, month = _ground(ground), Span.parse_month(month)
    with context.writing() as writer:
        book = _plan_book(context, writer.base.position)
        draft = Draft(book, plant, month, on or context.today, changed_on, repair_ends)
        proposal = propose(draft, known)
        if not dry_run:
            writer.append(proposal)
    return Proposed(QcAdjustment.of([proposal]), draft.notices)


def approve_qc_adjustment(context: Context, name: str, on: date | None = None) -> QcAdjustment:
    """From here on it counts. Settlement sees it once the months' Qc is recorded again."""
    from projections.planning.decisions import approve

    return _step_qc_adjustment(context, name, lambda book, found: approve(book, found, on or context.today))


def sign_qc_adjustment(context: Context, name: str, party: str, on: date | None = None) -> QcAdjustment:
    return _step_qc_adjustment(context, name, lambda _, found: found.sign(on or context.today, party))


def reject_qc_adjustment(context: Context, name: str, reason: str, on: date | None = None) -> QcAdjustment:
    why = _required(reason)
    return _step_qc_adjustment(context, name, lambda _, found: found.reject(on or context.today, why))


def annul_qc_adjustment(context: Context, name: str, reason: str, on: date | None = None) -> QcAdjustment:
    from projections.planning.decisions import annul

    why, day = _required(reason), on or context.today
    return _step_qc_adjustment(context, name, lambda book, found: annul(book, found, day, why))


def _step_qc_adjustment(
    context: Context, name: str, decide: Callable[[PlanBook, QcAdjustment], QcAdjustmentEvent]
) -> QcAdjustment:
    from projections.planning.months import adjustment_named

    with context.writing() as writer:
        book = _plan_book(context, writer.base.position)
        adjustment = adjustment_named(book, name)
        writer.append(step := decide(book, adjustment))
    return adjustment.after(step)


def _plan_book(context: Context, as_of: AsOf) -> PlanBook:
    from projections.planning.book import PlanBook

    return PlanBook(context.facts(as_of))


def _ground(text: str) -> Ground:
    grounds: dict[str, Ground] = {ground.replace("_", "-"): ground for ground in get_args(Ground)}
    if (ground := grounds.get(text.replace("_", "-"))) is None:
        raise Refusal(f"{text[:60]!r} is no ground for an adjustment. Choose from {', '.join(grounds)}.")
    return ground


def _required(reason: str) -> str:
    if not (reason := one_line(reason, "The reason")):
        raise Refusal("Give a reason (--reason).")
    return reason

"""Works out the figures fixed before the month, records them on request, and takes adjustments through their steps."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import get_args

from domain.errors import Refusal
from domain.facts.values import one_line
from domain.market_time import Span
from domain.messages import Message, Option, Text, label
from domain.planning.adjustment import Ground, QcAdjustment, QcAdjustmentEvent
from ledger.context import AsOf, Context
from ledger.recording.importing import Receipt, import_notices, receipt_for
from ledger.recording.what_if import admit
from projections.facts.in_force import Facts
from projections.planning.book import PlanBook
from projections.planning.decisions import annul, approve, propose
from projections.planning.months import adjustment_named, adjustments
from projections.planning.plan import Plan, Planner
from projections.planning.proposals import Draft

When = str | int | Span
"""A year, or a span of at most a year. Each year, month or week that it touches is worked whole."""


@dataclass(frozen=True)
class Proposed:
    adjustment: QcAdjustment
    notices: Sequence[Text]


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
    reason = one_line(reason, label("The reason"))
    with context.writing(reason) as writer:
        planner = _planner(context.facts(writer.base.position), figure, when, plant, billed_in)
        what_if = admit(context, planner.book.facts, planner.batch())
        if not reason and (corrections := what_if.comparison.corrections()):
            summary = Message(
                "plan.needs_reason",
                "Nothing was recorded: these figures change what is on record. Give a reason ({reason}).",
                reason=Option("reason"),
            )
            raise Refusal(summary, corrections)
        what_if.append_to(writer)
        writer.append(*planner.records())
        return planner.plan(), receipt_for(what_if, writer.head.position, import_notices(context, what_if))


def _planner(facts: Facts, figure: str, when: When, plant: str | None, billed_in: str | None) -> Planner:
    month = Span.parse_month(billed_in) if billed_in else None
    return Planner(facts, figure, when, plant, month)


def qc_adjustments(context: Context, as_of: AsOf = None) -> list[QcAdjustment]:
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
    known = _ground(ground)
    month = Span.parse_month(month)
    with context.writing() as writer:
        book = _plan_book(context, writer.base.position)
        draft = Draft(book, plant, month, on or context.today, changed_on, repair_ends)
        proposal = propose(draft, known)
        if not dry_run:
            writer.append(proposal)
    return Proposed(QcAdjustment.of([proposal]), draft.notices)


def approve_qc_adjustment(context: Context, name: str, on: date | None = None) -> QcAdjustment:
    """From here on it counts. Settlement sees it once the months' Qc is recorded again."""
    return _step_qc_adjustment(context, name, lambda book, found: approve(book, found, on or context.today))


def sign_qc_adjustment(context: Context, name: str, party: str, on: date | None = None) -> QcAdjustment:
    return _step_qc_adjustment(context, name, lambda _, found: found.sign(on or context.today, party))


def reject_qc_adjustment(context: Context, name: str, reason: str, on: date | None = None) -> QcAdjustment:
    why = _required(reason)
    return _step_qc_adjustment(context, name, lambda _, found: found.reject(on or context.today, why))


def annul_qc_adjustment(context: Context, name: str, reason: str, on: date | None = None) -> QcAdjustment:
    why = _required(reason)
    day = on or context.today
    return _step_qc_adjustment(context, name, lambda book, found: annul(book, found, day, why))


def _step_qc_adjustment(
    context: Context, name: str, decide: Callable[[PlanBook, QcAdjustment], QcAdjustmentEvent]
) -> QcAdjustment:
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
        raise Refusal(
            Message(
                "qc_adjustment.unknown_ground",
                "{ground!r} is no ground for an adjustment. Choose from {grounds}.",
                ground=text[:60],
                grounds=list(grounds),
            )
        )
    return ground


def _required(reason: str) -> str:
    if not (reason := one_line(reason, label("The reason"))):
        raise Refusal(Message("qc_adjustment.needs_reason", "Give a reason ({reason}).", reason=Option("reason")))
    return reason

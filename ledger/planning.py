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
from ledger.base import AsOf
from ledger.recording import Receipt, Recording, _receipt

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


class Planning(Recording):
    def plan(
        self,
        figure: str,
        when: When,
        plant: str | None = None,
        billed_in: str | None = None,
        as_of: AsOf = None,
        engine: int | None = None,
    ) -> Plan:
        """`figure` is year, qc, contract-price, exchange-difference, can, bid-caps, market-cap or x1."""
        return self._planner(self._facts(as_of, engine), figure, when, plant, billed_in).plan()

    def record_plan(
        self, figure: str, when: When, plant: str | None = None, billed_in: str | None = None, reason: str = ""
    ) -> tuple[Plan, Receipt]:
        """Records the figures as the facts that settlement reads. Changing one is a correction, and needs a reason."""
        reason = one_line(reason, "The reason")
        with self._store.writing(self.recorder, reason) as writer:
            planner = self._planner(self._facts(writer.base.position), figure, when, plant, billed_in)
            facts, batch = planner.book.facts, planner.batch()
            changes = self._admitted(facts, batch)
            if not reason and (corrections := changes.corrections()):
                summary = "Nothing was recorded: these figures change what is on record. Give a reason (--reason)."
                raise Refusal(summary, corrections)
            self._append(writer, changes)
            writer.append(*planner.records())
            notices = self._notices(facts, changes, dry_run=False)
            return planner.plan(), _receipt(facts, writer.head.position, changes, notices)

    def _planner(self, facts: Facts, figure: str, when: When, plant: str | None, billed_in: str | None) -> Planner:
        from projections.planning.plan import Planner

        month = Span.parse_month(billed_in) if billed_in else None
        return Planner(facts, figure, when, plant, month)

    def qc_adjustments(self, as_of: AsOf = None) -> list[QcAdjustment]:
        from projections.planning.months import adjustments

        return adjustments(self._plan_book(as_of))

    def propose_qc_adjustment(
        self,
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
        with self._store.writing(self.recorder) as writer:
            book = self._plan_book(writer.base.position)
            draft = Draft(book, plant, month, on or self._today(), changed_on, repair_ends)
            proposal = propose(draft, known)
            if not dry_run:
                writer.append(proposal)
        return Proposed(QcAdjustment.of([proposal]), draft.notices)

    def approve_qc_adjustment(self, name: str, on: date | None = None) -> QcAdjustment:
        """From here on it counts. Settlement sees it once the months' Qc is recorded again."""
        from projections.planning.decisions import approve

        return self._step_qc_adjustment(name, lambda book, found: approve(book, found, on or self._today()))

    def sign_qc_adjustment(self, name: str, party: str, on: date | None = None) -> QcAdjustment:
        return self._step_qc_adjustment(name, lambda _, found: found.sign(on or self._today(), party))

    def reject_qc_adjustment(self, name: str, reason: str, on: date | None = None) -> QcAdjustment:
        why = _required(reason)
        return self._step_qc_adjustment(name, lambda _, found: found.reject(on or self._today(), why))

    def annul_qc_adjustment(self, name: str, reason: str, on: date | None = None) -> QcAdjustment:
        from projections.planning.decisions import annul

        why, day = _required(reason), on or self._today()
        return self._step_qc_adjustment(name, lambda book, found: annul(book, found, day, why))

    def _step_qc_adjustment(
        self, name: str, decide: Callable[[PlanBook, QcAdjustment], QcAdjustmentEvent]
    ) -> QcAdjustment:
        from projections.planning.months import adjustment_named

        with self._store.writing(self.recorder) as writer:
            book = self._plan_book(writer.base.position)
            adjustment = adjustment_named(book, name)
            writer.append(step := decide(book, adjustment))
        return adjustment.after(step)

    def _plan_book(self, as_of: AsOf) -> PlanBook:
        from projections.planning.book import PlanBook

        return PlanBook(self._facts(as_of))


def _ground(text: str) -> Ground:
    grounds: dict[str, Ground] = {ground.replace("_", "-"): ground for ground in get_args(Ground)}
    if (ground := grounds.get(text.replace("_", "-"))) is None:
        raise Refusal(f"{text[:60]!r} is no ground for an adjustment. Choose from {', '.join(grounds)}.")
    return ground


def _required(reason: str) -> str:
    if not (reason := one_line(reason, "The reason")):
        raise Refusal("Give a reason (--reason).")
    return reason

"""Compares a span with itself at another position, as it would be after an import, or as someone else has it."""

from domain.errors import Refusal
from domain.facts.fact import Batch
from domain.facts.metering import MeterRead
from domain.market_time import Span
from ledger.base import AsOf
from ledger.recording import Recording
from ledger.timeline import StoreTimeline
from projections.differences.effect import Effect, Proposed, effect
from projections.differences.steps import Difference, difference
from projections.party_view import PartyView
from projections.reconcile import Reconciliation, TheirFigures, Tolerance, reconcile
from projections.visibility import Visibility


class Comparing(Recording):
    def diff(self, span: str | Span, since: AsOf, until: AsOf = None, party: str | None = None) -> Difference:
        """Who gains and loses, and each transaction's share. With `party`, only what is its own or public."""
        span, first, last = Span.parse(span), self.position(since), self.position(until)
        if first > last:
            raise Refusal(f"Position {first} is after position {last}. Give the earlier one first.")
        if party is None:
            return difference(StoreTimeline(self._store), span, first, last)
        facts = self._facts()
        view = PartyView(facts, party)
        return difference(StoreTimeline(self._store), span, first, last, Visibility(facts, party)).narrowed(view)

    def effect(
        self, batch: Batch, as_of: AsOf = None, party: str | None = None, within: str | Span | None = None
    ) -> Effect:
        """What recording the batch would do to the charges of each month that it reaches. Nothing is recorded."""
        facts, timeline = self._facts(as_of), StoreTimeline(self._store)
        view = None if party is None else PartyView(facts, party)
        proposed = Proposed(timeline, facts.position, (change.event for change in self._admitted(facts, batch).changes))
        found = effect(proposed, timeline.days_with(MeterRead.KIND), None if within is None else Span.parse(within))
        return found.narrowed(view) if view else found

    def reconcile(
        self,
        span: str | Span,
        theirs: TheirFigures,
        tolerance: Tolerance | None = None,
        as_of: AsOf = None,
        party: str | None = None,
    ) -> Reconciliation:
        """Only the figures that they give are compared. With `party`, only those that are its own or public."""
        facts, view = self._facts(as_of), None if party is None else PartyView(self._facts(), party)
        head = self._store.head(facts.position)
        return reconcile(facts, head.hash, Span.parse(span), theirs, tolerance or Tolerance(), view)

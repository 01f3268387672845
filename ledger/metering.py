"""Checks meter data, and records estimates for what is missing."""

from collections.abc import Collection
from typing import TYPE_CHECKING

from domain.event import Source
from domain.facts.fact import Batch, Entry
from domain.facts.metering import ReadingsEstimated
from domain.market_time import Span
from ledger.base import AsOf
from ledger.recording import Receipt, Recording

if TYPE_CHECKING:
    from projections.metering.checks import Checked
    from projections.metering.estimates import EstimatedInterval, Estimation


class Metering(Recording):
    def check(self, span: str | Span, as_of: AsOf = None) -> "Checked":
        from projections.metering.checks import check

        return check(self._facts(as_of), Span.parse(span))

    def estimate(
        self, span: str | Span, meters: Collection[str] = (), dry_run: bool = False
    ) -> list[ReadingsEstimated]:
        """Estimates every missing reading that settlement needs, or those of the meters named. Returns the new ones."""
        return self.estimation(span, meters, dry_run).sheets

    def estimation(self, span: str | Span, meters: Collection[str] = (), dry_run: bool = False) -> "Estimation":
        """The same as `estimate`, with its notices."""
        from projections.metering.estimates import estimation

        span = Span.parse(span)
        if dry_run:
            return estimation(self._facts(), span, meters, self._today())
        with self._store.writing(self.recorder, f"estimates for missing readings of {span}") as writer:
            facts = self._facts(writer.base.position)
            found = estimation(facts, span, meters, self._today())
            source = Source(file=f"estimated from position {facts.position}")
            self._append(writer, self._admitted(facts, Batch([Entry(sheet, source) for sheet in found.sheets])))
        return found

    def retract_estimates(
        self,
        span: str | Span,
        reason: str,
        meters: Collection[str] = (),
        intervals: Collection[int] = (),
        dry_run: bool = False,
    ) -> Receipt:
        """Withdraws the estimates of a span, or only those of the meters and intervals named."""
        from projections.metering.estimates import retractions

        span = Span.parse(span)
        source = Source(file=f"estimates of {span}")
        entries = [Entry(found, source) for found in retractions(self._facts(), span, meters, intervals)]
        return self.record(Batch(entries), reason, dry_run)

    def estimated_intervals(self, span: str | Span, as_of: AsOf = None) -> "list[EstimatedInterval]":
        from projections.metering.estimates import estimated_intervals

        return estimated_intervals(self._facts(as_of), Span.parse(span))

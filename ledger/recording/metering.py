"""Checks meter data, and records estimates for what is missing."""

from collections.abc import Collection

from domain.event import Source
from domain.facts.fact import Batch, Entry
from domain.facts.metering import ReadingsEstimated
from domain.market_time import Span
from ledger.context import AsOf, Context
from ledger.recording.importing import Receipt, record
from ledger.recording.what_if import admit
from projections.metering import checks, estimates
from projections.metering.checks import Checked
from projections.metering.estimates import EstimatedInterval, Estimation


def check(context: Context, span: str | Span, as_of: AsOf = None) -> Checked:
    return checks.check(context.facts(as_of), Span.parse(span))


def estimate(
    context: Context, span: str | Span, meters: Collection[str] = (), dry_run: bool = False
) -> list[ReadingsEstimated]:
    """Estimates every missing reading that settlement needs, or those of the meters named. Returns the new ones."""
    return estimation(context, span, meters, dry_run).sheets


def estimation(context: Context, span: str | Span, meters: Collection[str] = (), dry_run: bool = False) -> Estimation:
    """The same as `estimate`, with its notices."""
    span = Span.parse(span)
    if dry_run:
        return estimates.estimation(context.facts(), span, meters, context.today)
    with context.writing(f"estimates for missing readings of {span}") as writer:
        facts = context.facts(writer.base.position)
        found = estimates.estimation(facts, span, meters, context.today)
        source = Source(file=f"estimated from position {facts.position}")
        batch = Batch([Entry(sheet, source) for sheet in found.sheets])
        admit(context, facts, batch).append_to(writer)
    return found


def retract_estimates(
    context: Context,
    span: str | Span,
    reason: str,
    meters: Collection[str] = (),
    intervals: Collection[int] = (),
    dry_run: bool = False,
) -> Receipt:
    """Withdraws the estimates of a span, or only those of the meters and intervals named."""
    span = Span.parse(span)
    source = Source(file=f"estimates of {span}")
    retractions = estimates.retractions(context.facts(), span, meters, intervals)
    return record(context, Batch([Entry(found, source) for found in retractions]), reason, dry_run)


def estimated_intervals(context: Context, span: str | Span, as_of: AsOf = None) -> list[EstimatedInterval]:
    return estimates.estimated_intervals(context.facts(as_of), Span.parse(span))

"""Checks meter data, and records estimates for what is missing."""

from collections.abc import Collection
from typing import TYPE_CHECKING

from domain.event import Source
from domain.facts.fact import Batch, Entry
from domain.facts.metering import ReadingsEstimated
from domain.market_time import Span
from ledger.context import AsOf, Context
from ledger.recording import importing
from ledger.recording.importing import Receipt, admitted, append_changes

if TYPE_CHECKING:
    from projections.metering.checks import Checked
    from projections.metering.estimates import EstimatedInterval, Estimation


def check(context: Context, span: str | Span, as_of: AsOf = None) -> "Checked":
    from projections.metering.checks import check as check_readings

    return check_readings(context.facts(as_of), Span.parse(span))


def estimate(
    context: Context, span: str | Span, meters: Collection[str] = (), dry_run: bool = False
) -> list[ReadingsEstimated]:
    """Estimates every missing reading that settlement needs, or those of the meters named. Returns the new ones."""
    return estimation(context, span, meters, dry_run).sheets


def estimation(context: Context, span: str | Span, meters: Collection[str] = (), dry_run: bool = False) -> "Estimation":
    """The same as `estimate`, with its notices."""
    from projections.metering.estimates import estimation as work_out_estimates

    span = Span.parse(span)
    if dry_run:
        return work_out_estimates(context.facts(), span, meters, context.today)
    with context.writing(f"estimates for missing readings of {span}") as writer:
        facts = context.facts(writer.base.position)
        found = work_out_estimates(facts, span, meters, context.today)
        source = Source(file=f"estimated from position {facts.position}")
        append_changes(writer, admitted(facts, Batch([Entry(sheet, source) for sheet in found.sheets])))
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
    from projections.metering.estimates import retractions

    span = Span.parse(span)
    source = Source(file=f"estimates of {span}")
    entries = [Entry(found, source) for found in retractions(context.facts(), span, meters, intervals)]
    return importing.record(context, Batch(entries), reason, dry_run)


def estimated_intervals(context: Context, span: str | Span, as_of: AsOf = None) -> "list[EstimatedInterval]":
    from projections.metering.estimates import estimated_intervals as find_estimated_intervals

    return find_estimated_intervals(context.facts(as_of), Span.parse(span))

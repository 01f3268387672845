"""Compares a span with itself at another position, as it would be after an import, or as someone else has it."""

from functools import partial

from domain.engines import engine_version
from domain.errors import Refusal
from domain.facts.fact import Batch
from domain.market_time import Span
from domain.messages import Message
from ledger.context import AsOf, Context
from ledger.recording.what_if import admit
from ledger.settling.looking import stored_days
from projections.access import Party
from projections.access.causes import difference_seen
from projections.access.stamps import Stamps
from projections.differences.effect import MOST_MONTHS, Effect
from projections.differences.steps import Comparison, Difference, difference
from projections.facts.registry import Registry
from projections.reconcile import Reconciliation, TheirFigures, Tolerance
from projections.reconcile import reconcile as reconcile_figures


def diff(
    context: Context,
    span: str | Span,
    since: AsOf,
    until: AsOf = None,
    party: str | None = None,
    engine: int | None = None,
) -> Difference:
    """Who gains and loses, and each transaction's share. With `party`, only what is its own or public."""
    comparison = Comparison(Span.parse(span), context.position(since), context.position(until), engine_version(engine))
    if comparison.since > comparison.until:
        raise Refusal(
            Message(
                "diff.positions_reversed",
                "Position {since} is after position {until}. Give the earlier one first.",
                since=comparison.since,
                until=comparison.until,
            )
        )
    stored = partial(stored_days, context)
    if party is None:
        return difference(context.source, comparison, stored=stored)
    view = Party(context.facts(), party)
    narrowed = difference(context.source, comparison, view, stored).narrowed(view)
    return difference_seen(narrowed, Stamps(context.source, context.position(), view))


def effect(
    context: Context,
    batch: Batch,
    as_of: AsOf = None,
    party: str | None = None,
    within: str | Span | None = None,
    every_month: bool = False,
) -> Effect:
    """What recording the batch would do to the charges of each month that it reaches. Nothing is recorded.

    Unless `every_month` is set, twelve months are worked out and a notice names the rest.
    """
    facts = context.facts(as_of)
    view = None if party is None else Party(facts, party)
    days = None if within is None else Span.parse(within)
    found = admit(context, facts, batch).effect(
        days, None if every_month else MOST_MONTHS, partial(stored_days, context)
    )
    return found.narrowed(view) if view else found


def reconcile(
    context: Context,
    span: str | Span,
    theirs: TheirFigures,
    tolerance: Tolerance | None = None,
    as_of: AsOf = None,
    party: str | None = None,
    engine: int | None = None,
) -> Reconciliation:
    """Accounts for every figure that they give. With `party`, only those that are its own or public are compared.

    An empty ledger knows no party, and can still check a statement's own arithmetic.
    """
    facts = context.facts(as_of, engine)
    registry = Registry(context.facts())
    view = Party(context.facts(), party) if party and (registry.participants or registry.plants.by_id) else None
    head = context.source.head(facts.position)
    return reconcile_figures(facts, head.hash, Span.parse(span), theirs, tolerance or Tolerance(), view)

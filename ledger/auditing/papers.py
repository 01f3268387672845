"""An auditor's working papers and sample, as of any position."""

from collections.abc import Callable

from domain.market_time import Span
from ledger.context import AsOf, Context
from projections.explain.explainer import Explainer
from projections.papers import papers as worked
from projections.papers import sample as sampled

Progress = Callable[[object], None]


def working_papers(
    context: Context,
    span: Span,
    party: str,
    as_of: AsOf = None,
    engine: int | None = None,
    progress: Progress = lambda _: None,
) -> worked.Papers:
    """`party` is a plant, a wholesale buyer or a customer."""
    return worked.working_papers(context.facts(as_of, engine), span, party, progress)


def sample(
    context: Context,
    span: Span,
    draw: sampled.Draw,
    as_of: AsOf = None,
    engine: int | None = None,
    progress: Progress = lambda _: None,
) -> sampled.Sample:
    """The same facts, size and seed always draw the same figures."""
    facts = context.facts(as_of, engine)
    return sampled.sample(facts, Explainer(facts, context.source.event), span, draw, progress)

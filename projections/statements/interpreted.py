"""The interpretations of the law that a document rests on."""

from domain.market_time import Span
from projections.facts.registry import Registry


def alternatives_in(registry: Registry, span: Span) -> tuple[str, ...]:
    """Each `reading_*` parameter that is not at its default on some day, written like `reading_qdu = plant`."""
    stated = {stated for day in span for stated in registry.interpretations(day).alternatives.items()}
    return tuple(f"{name} = {value}" for name, value in sorted(stated))

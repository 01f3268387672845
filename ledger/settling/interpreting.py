"""Tries the other interpretations of the law, and records none of them."""

from dataclasses import replace
from typing import NamedTuple

from domain.invoices import Account, Charges
from domain.market_time import Span
from ledger.context import AsOf, Context
from projections.access import Party
from projections.facts.registry import Registry
from projections.reconcile import Reconciliation, TheirFigures
from projections.reconcile.interpreting import explanations
from projections.settlement.alternatives import Choice, alternatives, under
from projections.settlement.span import settle


class Worth(NamedTuple):
    choice: Choice
    in_force: str  # the value that it would replace
    changes: Charges  # only the lines that change


def explained(
    context: Context, found: Reconciliation, theirs: TheirFigures, party: str | None = None, engine: int | None = None
) -> Reconciliation:
    """With the interpretations that would leave fewer differences."""
    if not any(figure.against == "ledger" for row in found.errors for figure in row.figures):
        return found
    view = Party(context.facts(), party) if party else None
    return replace(found, explanations=explanations(context.facts(found.position, engine), theirs, found, view))


def worth_of_each(
    context: Context, span: Span, as_of: AsOf = None, party: str | None = None, engine: int | None = None
) -> list[Worth]:
    """Each alternative alone, from the span's first day."""
    facts = context.facts(as_of, engine)
    registry = Registry(facts)
    view = Party(context.facts(), party) if party else None
    before = settle(facts, span).charges
    found = []
    for choice in alternatives(registry, span.first):
        changes = _changes(before, settle(under(facts, [choice], span.first), span).charges)
        in_force = registry.interpretations(span.first).value_of(choice.name)
        found.append(Worth(choice, in_force, view.charges(changes) if view else changes))
    return found


def _changes(before: Charges, after: Charges) -> Charges:
    changes: dict[Account, dict[str, int]] = {}
    for account in dict.fromkeys([*before, *after]):
        old = before.get(account, {})
        new = after.get(account, {})
        for line in dict.fromkeys([*old, *new]):
            if change := new.get(line, 0) - old.get(line, 0):
                changes.setdefault(account, {})[line] = change
    return changes

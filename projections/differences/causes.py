"""What an adjustment invoice says of its causes. Both its parties read it, so it names facts and gives no values."""

from collections import Counter
from collections.abc import Iterable
from copy import copy
from itertools import islice

from domain.event import Event
from domain.facts.parameters import ParameterSet
from domain.invoices import Account, Cause, InvoiceIssued
from projections.differences.changed_facts import ChangedFact
from projections.differences.steps import Difference, Step
from projections.facts.in_force import Facts
from projections.visibility import Visibility

FACTS_NAMED = 5
Causes = dict[Account, tuple[Cause, ...]]


def causes_of(facts: Facts, difference: Difference, invoices: Iterable[InvoiceIssued]) -> Causes:
    """For each of the adjustments that the difference accounts for in full."""
    causes: Causes = {}
    nets, visibility = {invoice.account: invoice.net for invoice in invoices}, Visibility(facts, "")
    for step in difference.steps:
        amounts: Counter[Account] = Counter()
        for line in step.lines:
            amounts[line.account] += line.change
        rates = [fact for fact in step.facts if _is_vat_rate(fact.event)]
        for account in nets:
            taxed = [fact for fact in rates if fact.event.about() in ("", account.seller)]
            if account in amounts or taxed:
                cause = _cause(step, amounts[account], taxed, _seen_by(visibility, account))
                causes[account] = *causes.get(account, ()), cause
    return {account: own for account, own in causes.items() if sum(cause.amount for cause in own) == nets[account]}


def _is_vat_rate(event: Event) -> bool:
    return event.stream_kind() == ParameterSet.KIND and event.key().startswith("vat_rate|")


def _seen_by(visibility: Visibility, account: Account) -> Visibility:
    own = copy(visibility)  # spares reading the registry again for each of hundreds of accounts
    own.party = account.plant or account.buyer
    return own


def _cause(step: Step, amount: int, taxed: list[ChangedFact], own: Visibility) -> Cause:
    """Names only its VAT rate, what is public, and what is about its plant or else its buyer."""
    named = tuple(islice((fact.name for fact in step.facts if fact in taxed or own.sees(fact.event)), FACTS_NAMED))
    where = {"first_position": step.first_position, "last_position": step.last_position}
    return Cause(**where, reason=step.reason, facts=named, fact_count=step.fact_count, amount=amount)

"""What an adjustment invoice says of its causes. Both its parties read it, so it names facts and gives no values."""

from collections import Counter
from collections.abc import Iterable
from copy import copy
from itertools import islice

from domain.facts.parameters import ParameterSet
from domain.invoices import Account, Cause, InvoiceIssued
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
        taxed = {fact.event.about() for fact in step.facts if _is_vat_rate(fact.event.stream_kind(), fact.event.key())}
        for account in (account for account in nets if account in amounts or taxed & {"", account.seller}):
            causes[account] = *causes.get(account, ()), _cause(step, account, amounts[account], visibility)
    return {account: own for account, own in causes.items() if sum(cause.amount for cause in own) == nets[account]}


def _is_vat_rate(kind: str, key: str) -> bool:
    return kind == ParameterSet.KIND and key.startswith("vat_rate|")


def _cause(step: Step, account: Account, amount: int, visibility: Visibility) -> Cause:
    """Names only what is public, or is about the plant or else the buyer."""
    own = copy(visibility)  # spares reading the registry again for each of hundreds of accounts
    own.party = account.plant or account.buyer
    named = tuple(islice((fact.name for fact in step.facts if own.sees(fact.event)), FACTS_NAMED))
    where = {"first_position": step.first_position, "last_position": step.last_position}
    return Cause(**where, reason=step.reason, facts=named, fact_count=step.fact_count, amount=amount)

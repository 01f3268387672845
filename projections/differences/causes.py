"""What an adjustment invoice says of its causes. Both its parties read it, so it names facts and gives no values."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from domain.engines import EngineVersion, engine_version
from domain.errors import MissingFacts
from domain.invoices import Account, Cause, InvoiceIssued, MonthIssued
from projections.access import Ownership, PartiesTo
from projections.dependencies.affected_days import is_vat_rate
from projections.differences.changed_facts import ChangedFact
from projections.differences.lines import LineChange
from projections.differences.rules import Corrected, RuleShare
from projections.differences.steps import Comparison, Step, Transactions, difference
from projections.facts.in_force import Facts

FACTS_NAMED = 5
Causes = dict[Account, tuple[Cause, ...]]
_Shares = Iterator[tuple[Account, Cause]]


def causes_of(ledger: Transactions, facts: Facts, last: MonthIssued, invoices: Iterable[InvoiceIssued]) -> Causes:
    """From the month's last statement to these facts, for each adjustment that they account for in full."""
    nets = {invoice.account: invoice.net for invoice in invoices}
    causes: Causes = {}
    try:
        for account, cause in _Tracing(ledger, facts, last, list(nets)).shares():
            causes[account] = *causes.get(account, ()), cause
    except MissingFacts:
        return {}
    return {account: own for account, own in causes.items() if sum(cause.amount for cause in own) == nets[account]}


class _Tracing:
    def __init__(self, ledger: Transactions, facts: Facts, last: MonthIssued, accounts: Sequence[Account]) -> None:
        self._ledger = ledger
        self._facts = facts
        self._last = last
        self._accounts = accounts
        self._month = last.market_days()
        self._earlier_engine = engine_version(last.engine_version)

    def shares(self) -> _Shares:
        """The rules come first, on the facts that were issued, unless they need a fact that was recorded later."""
        issued_at = self._last.position
        if (rules := self._rules_at(issued_at)) is not None:
            yield from self._of_rules(rules, issued_at)
            yield from self._of_facts(self._facts.engine)
        else:
            yield from self._of_facts(self._earlier_engine)
            yield from self._of_rules(self._rules_at(self._facts.position) or [], self._facts.position)

    def _rules_at(self, position: int) -> list[RuleShare] | None:
        corrected = Corrected(self._ledger.reader(position), self._month, self._facts.engine)
        return corrected.shares_since(self._earlier_engine)

    def _of_rules(self, shares: list[RuleShare], position: int) -> _Shares:
        for share in shares:
            amounts = _by_account(share.lines)
            for account in filter(amounts.__contains__, self._accounts):
                yield account, Cause.of_rules(share.rules, share.sentence, share.article, position, amounts[account])

    def _of_facts(self, engine: EngineVersion) -> _Shares:
        changed = difference(self._ledger, Comparison(self._month, self._last.position, self._facts.position, engine))
        ownership = Ownership(self._facts)
        for step in changed.steps:
            amounts = _by_account(step.lines)
            rates = [fact for fact in step.facts if is_vat_rate(fact.event.stream_kind(), fact.event.key())]
            for account in self._accounts:
                taxed = [fact for fact in rates if fact.event.about() in ("", account.seller)]
                if account in amounts or taxed:
                    yield account, _cause(step, amounts[account], taxed, PartiesTo(ownership, account))


def _by_account(lines: Iterable[LineChange]) -> Counter[Account]:
    amounts: Counter[Account] = Counter()
    for line in lines:
        amounts[line.account] += line.change
    return amounts


def _cause(step: Step, amount: int, taxed: list[ChangedFact], own: PartiesTo) -> Cause:
    """Names only its VAT rate, what is public, and what belongs to its account."""
    named = tuple(islice((fact.name for fact in step.facts if fact in taxed or own.sees(fact.event)), FACTS_NAMED))
    return Cause(
        first_position=step.first_position,
        last_position=step.last_position,
        reason=step.reason,
        facts=named,
        fact_count=step.fact_count,
        amount=amount,
    )

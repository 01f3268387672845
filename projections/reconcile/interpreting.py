"""Which interpretations of the law would explain the differences. Nothing is recorded.

Alternatives are tried alone and together on a few days that differ, and only the best of them on the whole span.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import combinations

from domain.errors import Refusal
from domain.facts.operations import OutageEntry
from projections.access import Party
from projections.facts.in_force import Facts
from projections.facts.registry import Registry
from projections.reconcile.reconciling import reconcile
from projections.reconcile.results import Explanation, Reconciliation
from projections.reconcile.theirs import TheirFigures, TheirRow
from projections.settlement.alternatives import Choice, alternatives, under
from projections.settlement.tables import PRICES

Choices = frozenset[Choice]
MOST_EFFORT = 7  # plain reconciliations of a month, beyond the first
_SAMPLE_DAYS = 3
_CONFIRMED_EACH_ROUND = 2
_OF_BUYERS = ("buyer_periods", "direct", "purchases", "charges", "items", "invoices", "sum")
_OF_SEVERAL_UNITS = ("reading_qdu", "reading_remainder", "reading_money")


def explanations(facts: Facts, theirs: TheirFigures, found: Reconciliation, view: Party | None) -> list[Explanation]:
    """Best first: the fewest rows left, and then the fewest parameters."""
    search = _Search(facts, theirs, found, view)
    chosen: Choices = frozenset()
    while search.tried[chosen].mismatches and search.improve_on(chosen):
        chosen = min(search.tried, key=search.rank)
    return [
        Explanation(dict(sorted(choices)), len(search.tried[choices].mismatches))
        for choices in sorted(search.tried, key=search.rank)
        if choices and all(search.rank(choices) < search.rank(fewer) for fewer in search.tried if fewer < choices)
    ]


def _bearing_on(facts: Facts, found: Reconciliation) -> list[Choice]:
    """No interpretation moves a published price, or a total that does not add up."""
    registry = Registry(facts)
    figures = [(row, figure) for row in found.errors for figure in row.figures if figure.column not in PRICES]
    if not any(figure.against == "ledger" for _, figure in figures):
        return []
    units = Counter(versions[-1].plant for versions in registry.units.by_id.values())
    idle = set(_OF_SEVERAL_UNITS if max(units.values(), default=0) < 2 else ())
    if not (registry.with_role("buyer") and any(row.table in _OF_BUYERS for row, _ in figures)):
        idle.add("reading_ratios")
    if not facts.records(OutageEntry):
        idle.add("reading_72_hours")
    return [choice for choice in alternatives(registry, found.span.first) if choice.name not in idle]


class _Search:
    def __init__(self, facts: Facts, theirs: TheirFigures, found: Reconciliation, view: Party | None) -> None:
        self._facts = facts
        self._theirs = theirs
        self._found = found
        self._view = view
        self._candidates = _bearing_on(facts, found)
        self._days_left = MOST_EFFORT * max(len(found.span), 28)
        self._sampled: set[date] = set()
        self.tried: dict[Choices, Reconciliation] = {frozenset(): found}  # on the whole span

    def rank(self, choices: Choices) -> tuple[int, int, list[Choice]]:
        return len(self.tried[choices].mismatches), len(choices), sorted(choices)

    def improve_on(self, chosen: Choices) -> bool:
        """One round, on days not yet sampled. False once there is nothing more to try."""
        days = self._sample(self.tried[chosen])
        is_whole = not days or len(self._found.span) <= _SAMPLE_DAYS
        before = self.rank(chosen)
        if not self._candidates or (not is_whole and self._days_left < len(self._found.span)):
            return False
        results = self._trials(chosen, None if is_whole else days)
        if is_whole:
            self.tried |= results
            return False
        left = {choices: len(result.mismatches) for choices, result in results.items()}
        helpful = [each for each in left if each != chosen and all(left[each] < left[of] for of in left if of < each)]
        for choices in sorted(helpful, key=lambda each: (left[each], len(each), sorted(each)))[:_CONFIRMED_EACH_ROUND]:
            if choices not in self.tried and (result := self._check(choices, None)):
                self.tried[choices] = result
        return bool(self._sample(self.tried[chosen], peek=True)) or min(map(self.rank, self.tried)) < before

    def _sample(self, result: Reconciliation, peek: bool = False) -> set[date]:
        """Days that differ, with as many kinds of difference among them as can be. Sampled days come last."""
        by_start: dict[str, Counter[date]] = {}
        for row in result.errors:
            if row.day and row.day not in self._sampled:
                by_start.setdefault(row.starts_at, Counter())[row.day] += 1
        ranked = [(rank, day) for days in by_start.values() for rank, (day, _) in enumerate(days.most_common())]
        days = set(list(dict.fromkeys(day for _, day in sorted(ranked)))[:_SAMPLE_DAYS])
        if not peek:
            self._sampled |= days
            days = days or set(sorted({row.day for row in result.errors if row.day})[:_SAMPLE_DAYS])
        return days

    def _trials(self, chosen: Choices, days: set[date] | None) -> dict[Choices, Reconciliation]:
        """Each alternative beside those chosen, and then together those that moved one of our figures."""
        base = self.tried[chosen] if days is None else self._check(chosen, days)
        if base is None:
            return {}
        results = {chosen: base}
        moving = []
        for choice in self._candidates:
            choices = chosen | {choice}
            if choice not in chosen and _is_consistent(choices) and (result := self._check(choices, days)):
                results[choices] = result
                moving += [choice] if _differing(result) != _differing(base) else []
        moving.sort(key=lambda choice: len(results[chosen | {choice}].mismatches))
        for together in _combined(moving):
            if not all(result.mismatches for result in results.values()):
                break
            if result := self._check(chosen | together, days):
                results[chosen | together] = result
        return results

    def _check(self, choices: Choices, days: set[date] | None) -> Reconciliation | None:
        """None once the effort is spent. A trial on a few days always leaves enough to confirm its result."""
        found = self._found
        cost = len(found.span) if days is None else len(days)
        if self._days_left < cost + (0 if days is None else len(found.span)):
            return None
        self._days_left -= cost
        theirs = self._theirs if days is None else _on(days, self._theirs)
        try:
            facts = under(self._facts, choices, found.span.first)
            result = reconcile(facts, found.head_hash, found.span, theirs, found.tolerance, self._view)
        except Refusal:
            return None
        return result if days is not None or result.tally.on_trust <= found.tally.on_trust else None


def _is_consistent(choices: Choices) -> bool:
    return len({choice.name for choice in choices}) == len(choices)


def _combined(choices: Sequence[Choice]) -> Iterator[Choices]:
    for size in range(2, len(choices) + 1):
        yield from filter(_is_consistent, map(frozenset, combinations(choices, size)))


def _differing(result: Reconciliation) -> list[object]:
    return [(row.place, figure.column, figure.ours) for row in result.mismatches for figure in row.figures]


def _on(days: set[date], theirs: TheirFigures) -> list[TheirRow]:
    def is_within(row: TheirRow) -> bool:
        parts = (part for column in row.sums or () for rows, _ in row.parts_of(column) for part in rows)
        return row.day in days and all(is_within(part) for part in parts if part is not row)

    return [row for row in theirs if isinstance(row, TheirRow) and is_within(row)]

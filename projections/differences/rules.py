"""What each corrected rule is worth: the corrections between two engine versions, applied one by one."""

from collections.abc import Iterator
from dataclasses import dataclass

from domain.engines import EngineVersion
from domain.errors import DamagedLedger, Refusal, StoreFailure
from domain.market_time import Span
from projections.differences.lines import LineChange, line_changes
from projections.facts.in_force import Facts
from projections.facts.reader import EventReader
from projections.settlement.span import Settlement, settle


@dataclass(frozen=True)
class RuleShare:
    """One correction's share; or that of several, if the month cannot be settled between them."""

    rules: tuple[str, ...]  # their names
    sentence: str
    article: str
    lines: list[LineChange]  # none where only figures change

    @property
    def net(self) -> int:
        return sum(line.change for line in self.lines)


class Corrected:
    """A month at one position, under any number of a version's first corrections."""

    def __init__(self, reader: EventReader, month: Span, engine: EngineVersion) -> None:
        self._reader = reader
        self._month = month
        self._engine = engine
        self._settled: dict[int, Settlement | None] = {}

    def with_first(self, count: int) -> Settlement | None:
        """None if it cannot be settled so."""
        if count not in self._settled:
            try:
                facts = Facts(self._reader, self._engine.with_first(count))
                self._settled[count] = settle(facts, self._month, digest=True)
            except (DamagedLedger, StoreFailure):
                raise
            except Refusal:
                self._settled[count] = None
        return self._settled[count]

    def shares_since(self, earlier: EngineVersion) -> list[RuleShare] | None:
        """None unless both versions can settle the month."""
        first = len(earlier.corrections)
        last = len(self._engine.corrections)
        if first >= last:
            return []
        if self.with_first(last) is None or self.with_first(first) is None:
            return None
        return list(self._shares(first, last))

    def _shares(self, first: int, last: int) -> Iterator[RuleShare]:
        """By halves, since each try is a settlement and few corrections touch any one month."""
        before = self.with_first(first)
        after = self.with_first(last)
        assert before and after
        lines = line_changes(before.charges, after.charges)
        if not lines and before.results_digest() == after.results_digest():
            return
        between = sorted(range(first + 1, last), key=lambda count: abs(2 * count - first - last))
        if (middle := next((count for count in between if self.with_first(count)), None)) is not None:
            yield from self._shares(first, middle)
            yield from self._shares(middle, last)
            return
        corrections = self._engine.corrections[first:last]
        yield RuleShare(
            rules=tuple(correction.name for correction in corrections),
            sentence=" ".join(str(correction.sentence) for correction in corrections),
            article="; ".join(str(correction.article) for correction in corrections),
            lines=lines,
        )

"""A settled span: its charges, and what they were added up from."""

import hashlib
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from domain.invoices import Charges
from domain.market_time import Span
from projections.findings import Findings
from projections.settlement.month import Item
from projections.settlement.totals import DayTotals

K = TypeVar("K")
LINES = (
    "provisional",
    *("rsmp", "rbp", "rcon", "rdu", "rcan", "rdt", "rspn", "rsyn", "spot", "uplift", "rc", "rout", "bulk_supply"),
    *("cdn", "cdppa", "ccl", "cbl", "private_wire", "surplus", "register_difference", "other", "ancillary"),
)
"""Every line of a charge, in the order in which they are printed."""


class Shared(NamedTuple):
    """A buyers' plant's total for one line over the span, and each buyer's weight and share."""

    total: int
    weighted_by: str
    weights: dict[str, int]
    shares: dict[str, int]
    span: Span  # over which the weights are summed
    months: tuple["Shared", ...] = ()  # a monthly line of several months is shared month by month, and this is the sum


@dataclass
class Settlement:
    span: Span
    position: int
    days: Sequence[DayTotals]
    digests: Sequence[str]  # each day's
    charges: Charges = field(default_factory=dict)
    notices: Findings = field(default_factory=Findings)
    items: list[Item] = field(default_factory=list)  # the parts of the lines that exist only for a whole month
    shared: dict[tuple[str, str, str], Shared] = field(default_factory=dict)  # by (owner, plant, line)
    unbilled: set[str] = field(default_factory=set)  # plants contracted to buyers, of whom none is in this ledger
    part_months: list[Span] = field(default_factory=list)  # the months that it touches, whose monthly lines it lacks

    @property
    def interpretations(self) -> dict[str, tuple[str, ...]]:
        """For each `reading_*` parameter that is not at its default on some day, the other values that it has."""
        found: dict[str, tuple[str, ...]] = {}
        for name, value in dict.fromkeys(pair for day in self.days for pair in day.alternatives.items()):
            found[name] = (*found.get(name, ()), value)
        return found

    def days_in(self, span: Span) -> list[DayTotals]:
        return [day for day in self.days if day.day in span]

    @property
    def rulebooks(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(day.rulebook for day in self.days))

    def results_digest(self) -> str:
        """Of every period's figures. The span must have been settled with `digest`."""
        assert all(self.digests)
        return hashlib.sha256("".join(self.digests).encode()).hexdigest()


def total(counters: Iterable[Counter[K]]) -> Counter[K]:
    """Unlike `sum`, this keeps negative counts."""
    found: Counter[K] = Counter()
    for counter in counters:
        found.update(counter)
    return found

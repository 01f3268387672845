"""Two sets of charges, line against line."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from domain.invoices import Account, Charges
from projections.settlement.span import LINES


class LineChange(NamedTuple):
    account: Account
    line: str
    before: int
    after: int

    @property
    def change(self) -> int:
        return self.after - self.before


class VatChange(NamedTuple):
    account: Account
    before: int
    after: int

    @property
    def change(self) -> int:
        return self.after - self.before


def line_changes(before: Charges, after: Charges) -> list[LineChange]:
    found: list[LineChange] = []
    for account in sorted(before.keys() | after.keys()):
        old = before.get(account, {})
        new = after.get(account, {})
        if old != new:
            lines = (LineChange(account, line, old.get(line, 0), new.get(line, 0)) for line in LINES)
            found.extend(line for line in lines if line.change)
    return found


def gains(lines: Iterable[LineChange]) -> dict[str, int]:
    """What each party gains, greatest first. A seller's gain is its buyer's loss, so they sum to zero."""
    gained: Counter[str] = Counter()
    for line in lines:
        gained[line.account.seller] += line.change
        gained[line.account.buyer] -= line.change
    return dict(gained.most_common())

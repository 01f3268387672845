"""Whether a statement's balances add up, whichever way round its lines are listed."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from domain.messages import Message

_WRONG = Message(
    "bank.balance_wrong",
    "the balance is given as {given:,} đ, and the lines before it make {worked:,} đ. "
    "A line is missing or was changed: export the statement again.",
)


class Moved(NamedTuple):
    row: int
    amount: int
    fee: int = 0
    balance: int | None = None


class Fault(NamedTuple):
    lines_passed: int
    row: int
    cause: Message


@dataclass
class Section:
    """The lines from one opening balance to its closing balance."""

    opening: Moved | None = None
    closing: Moved | None = None
    lines: list[Moved] = field(default_factory=list)

    def fault(self) -> Fault | None:
        """Of the readings that all fail, the one that gets furthest. A fee may or may not be in its line's amount."""
        orders = (self.lines, self.lines[::-1])
        faults = [self._fault(lines, fees_apart) for lines in orders for fees_apart in (False, True)]
        found = [fault for fault in faults if fault]
        return max(found, key=lambda fault: fault.lines_passed) if len(found) == len(faults) else None

    def _fault(self, lines: Sequence[Moved], fees_apart: bool) -> Fault | None:
        worked = None
        for count, line in enumerate(filter(None, (self.opening, *lines, self.closing))):
            if worked is not None:
                worked += line.amount - (line.fee if fees_apart else 0)
                if line.balance not in (None, worked):
                    return Fault(count, line.row, _WRONG.filled(given=line.balance, worked=worked))
            worked = worked if line.balance is None else line.balance
        return None

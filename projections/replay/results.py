"""What an audit finds."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Literal, NamedTuple

from domain.messages import Message, Text
from projections.differences.lines import LineChange, VatChange
from projections.differences.rules import RuleShare

Check = Literal["chain", "index", "checkpoint", "bundle", "document", "replay"]


class Fault(NamedTuple):
    position: int | None  # None where no one event is at fault
    check: Check
    message: Text

    def with_position(self) -> Text:
        if self.position is None:
            return self.message
        return Message("audit.fault_at", "Position {position}: {fault}", position=self.position, fault=self.message)

    def __str__(self) -> str:
        return str(self.with_position())


class Revision(NamedTuple):
    """The documents that were issued together."""

    revision: int | None  # None for provisional invoices, which have no statement
    issued_on: date
    position: int  # of the facts that they were worked from
    head_hash: str
    invoices: int
    net: int
    agrees: bool
    engine_version: int = 1

    @property
    def documents(self) -> int:
        return self.invoices + (self.revision is not None)

    @property
    def recorded_at(self) -> int:
        """The position of its last document, from which on it shows in the ledger."""
        return self.position + self.documents


class Drift(NamedTuple):
    """Later facts or corrected rules have changed an issued month. That is no fault: issue it again."""

    since: int
    events: int  # that can reach the month
    lines: list[LineChange]  # what adjustments would hold, before VAT
    obstacle: Text = ""  # why the month can no longer be settled
    vat: Sequence[VatChange] = ()
    rules: Sequence[RuleShare] = ()  # the part of `lines` that is due to each corrected rule
    engine_version: int = 1  # of the last issue

    @property
    def net(self) -> int:
        return sum(line.change for line in self.lines)

    @property
    def vat_change(self) -> int:
        return sum(account.change for account in self.vat)


@dataclass
class MonthReplay:
    month: str
    revisions: list[Revision] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    drift: Drift | None = None
    statements: int = 0  # published for one participant and a day or the month, and replayed too

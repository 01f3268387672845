"""The outcome of an audit of a ledger, or of a bundle."""

from dataclasses import dataclass, field

from domain.messages import Message
from ledger.store.chain import Head
from projections.replay import Fault, MonthReplay


@dataclass(frozen=True)
class Audit:
    head: Head
    faults: list[Fault]  # all of them: of the chain, the checkpoints and every month
    months: list[MonthReplay]
    anchored: int = 0  # the last position that a head held elsewhere vouches for
    notes: list[Message] = field(default_factory=list)
    unchecked: list[Message] = field(default_factory=list, kw_only=True)  # those notes that limit the verdict

    @property
    def documents(self) -> int:
        """How many invoices and statements were replayed."""
        issued = sum(revision.documents for month in self.months for revision in month.revisions)
        return issued + sum(month.statements for month in self.months)

    @property
    def passed(self) -> bool:
        return not self.faults

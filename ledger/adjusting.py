"""Which issued months need issuing again."""

from ledger.base import AsOf, LedgerBase
from ledger.timeline import StoreTimeline
from projections.dependencies.months import MonthToAdjust, months_to_adjust


class Adjusting(LedgerBase):
    def months_to_adjust(self, as_of: AsOf = None, since: int | None = None) -> list[MonthToAdjust]:
        """Each issued month for which `issue` would give a document, or which it would refuse for want of a fact.

        With `since`, only those that the events past that position reach.
        """
        return list(months_to_adjust(StoreTimeline(self._store), self._facts(as_of), since))

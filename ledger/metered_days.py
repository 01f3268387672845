"""The day that a ledger has reached."""

from datetime import date

from domain.facts.metering import MeterRead
from domain.market_time import Span
from ledger.base import AsOf, LedgerBase
from ledger.timeline import StoreTimeline


class MeteredDays(LedgerBase):
    def last_day_read(self, as_of: AsOf = None) -> date | None:
        """The last with a reading in force. One after today is probably a slip, so it counts only if no other does."""
        facts = self._facts(as_of)
        today = self._today()
        days = StoreTimeline(self._store).days_with(MeterRead.KIND)
        days.sort(key=lambda day: (day <= today, day), reverse=True)
        return next((day for day in days if facts.sheets(MeterRead, Span.of_day(day))), None)

"""The day that a ledger has reached."""

from datetime import date

from domain.facts.metering import MeterRead
from domain.market_time import Span
from ledger.context import AsOf, Context


def last_day_read(context: Context, as_of: AsOf = None) -> date | None:
    """The last with a reading in force. One after today is probably a slip, so it counts only if no other does."""
    facts = context.facts(as_of)
    today = context.today
    days = context.source.days_with(MeterRead.KIND)
    days.sort(key=lambda day: (day <= today, day), reverse=True)
    return next((day for day in days if facts.sheets(MeterRead, Span.of_day(day))), None)

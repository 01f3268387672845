"""The fixed deadlines of a trading day and of a month (Circular 45, Art. 102-103; Decision 13, Art. 54)."""

from datetime import date, timedelta
from typing import NamedTuple

from domain.billing.working_days import WorkingDays
from domain.market_time import Span


class Deadline(NamedTuple):
    on: date
    hour: str
    role: str
    about: str  # the trading day or the month
    text: str


class Daily(NamedTuple):
    days: int  # calendar days after the trading day
    hour: str
    role: str
    text: str

    def for_day(self, day: date) -> date:
        return day + timedelta(days=self.days)


class Monthly(NamedTuple):
    working_days: int
    text: str

    def for_month(self, month: Span, calendar: WorkingDays) -> date:
        return calendar.after(month.last, self.working_days)


DECLARE_EVENTS = Daily(1, "10:00", "generator", "Declare the day's events")
CONFIRM_EVENTS = Daily(1, "15:00", "operator", "Confirm the day's events")
GENERATORS_STATEMENT = Daily(4, "16:00", "operator", "Send generators the preliminary daily statement")
BUYERS_STATEMENT = Daily(5, "16:00", "operator", "Send buyers the daily statement")
ACCEPT_STATEMENT = Daily(6, "12:00", "participant", "Accept the daily statement, or report errors")
FINAL_STATEMENT = Daily(6, "16:00", "operator", "Send the final daily statement")
REGISTER_DIFFERENCE = Monthly(10, "Publish the register difference and the buyers' shares")
MONTHLY_STATEMENT = Monthly(13, "Issue the monthly statement")
_DAILY = DECLARE_EVENTS, CONFIRM_EVENTS, GENERATORS_STATEMENT, BUYERS_STATEMENT, ACCEPT_STATEMENT, FINAL_STATEMENT


def timetable(span: Span, calendar: WorkingDays) -> list[Deadline]:
    """For each day of the span, and each month that ends in it."""
    daily = (Deadline(step.for_day(day), step.hour, step.role, str(day), step.text) for day in span for step in _DAILY)
    monthly = (
        Deadline(step.for_month(month, calendar), "", "operator", str(month), step.text)
        for month in {Span.month_of(day) for day in span}
        for step in (REGISTER_DIFFERENCE, MONTHLY_STATEMENT)
        if month.last in span
    )
    return sorted([*daily, *monthly])

"""The steps that the rules set a time for. "Before D+4" with no hour is the end of D+3."""

from dataclasses import dataclass
from datetime import date, time, timedelta

from domain.market_time import ONE_DAY, Span
from domain.messages import Message, label, terms
from domain.procedure.life_cycle import Due
from domain.procedure.working_days import WorkingDays

ROLES = terms("generator", "meter data manager", "operator", "participant", "single_buyer")


@dataclass(frozen=True)
class Daily:
    name: str
    days: int  # calendar days after the trading day
    at: time | None  # None is the end of that day
    role: str
    text: Message

    def for_day(self, day: date) -> date:
        return day + timedelta(days=self.days)

    def due(self, day: date) -> Due:
        return Due(self.for_day(day), self.at)


@dataclass(frozen=True)
class Monthly:
    """Due on a working day after the month, or else on a day of the next month."""

    name: str
    role: str
    text: Message
    working_days: int = 0
    day_of_month: int = 31  # or the month's last

    def for_month(self, month: Span, calendar: WorkingDays) -> date:
        if self.working_days:
            return calendar.after(month.last, self.working_days)
        last = Span.month_of(month.last + ONE_DAY).last
        return last.replace(day=min(self.day_of_month, last.day))


DECLARE_EVENTS = Daily("declare_events", 1, time(10), "generator", label("Declare the day's events"))
CONFIRM_EVENTS = Daily("confirm_events", 1, time(15), "operator", label("Confirm the day's events"))
CHECK_METERS = Daily("check_meters", 1, time(15), "operator", label("Check the day's meter readings"))
SEND_READINGS = Daily(
    "send_readings", 1, time(15), "meter data manager", label("Send the operator the day's meter readings")
)
GENERATORS_PRICES = Daily("generators_prices", 2, time(9), "operator", label("Publish the generators' prices"))
PLANTS_DATA = Daily(
    "plants_data", 2, time(9), "operator", label("Send each plant's settlement data to it and its buyers")
)
EXPECTED_PRICES = Daily(
    "expected_prices", 2, time(16), "operator", label("Publish the wholesale buyers' expected prices")
)
BUYERS_DATA = Daily("buyers_data", 2, time(16), "operator", label("Send buyers their settlement data"))
CONTEST_EVENT = Daily("contest_event", 3, None, "generator", label("Contest an event that the operator determined"))
GENERATORS_STATEMENT = Daily(
    "generators_statement", 4, time(16), "operator", label("Send generators the preliminary daily statement")
)
OUTAGES_FORM = Daily("outages_form", 4, time(16), "generator", label("Give the plant's buyers its outages (Form 17)"))
BUYERS_PRICES = Daily("buyers_prices", 5, time(16), "operator", label("Publish the wholesale buyers' final prices"))
BUYERS_STATEMENT = Daily("buyers_statement", 5, time(16), "operator", label("Send buyers the daily statement"))
AGREE_DECLARATION = Daily("agree_declaration", 6, None, "operator", label("Agree a declared event that is still open"))
ACCEPT_STATEMENT = Daily(
    "answer_statement", 6, time(12), "participant", label("Accept the daily statement, or report errors")
)
FINAL_STATEMENT = Daily("final_statement", 6, time(16), "operator", label("Send the final daily statement"))

SEND_MONTHS_EVENTS = Monthly("send_months_events", "generator", label("Send the month's events (Form 15)"), 3)
AGREE_MONTHS_EVENTS = Monthly("agree_months_events", "operator", label("Agree the month's events"), 4)
REGISTER_RECORD = Monthly("register_record", "operator", label("Publish the record of the register difference"), 7)
REGISTER_DIFFERENCE = Monthly(
    "buyers_shares", "operator", label("Publish the register difference and the buyers' shares"), 10
)
MONTHLY_STATEMENT = Monthly("monthly_statement", "operator", label("Issue the monthly statement"), 13)
SEND_INVOICE = Monthly("send_invoice", "generator", label("Send the month's invoice"), day_of_month=19)
PAY_INVOICE = Monthly("pay_invoice", "single_buyer", label("Pay the month's invoices"))

WORKING_DAYS_TO_AGREE = 2  # a contested event (Decision 13, Art. 54(3)(b))
WORKING_DAYS_TO_REVIEW = 3  # the month's events (Decision 13, Art. 55(2))

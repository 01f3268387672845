"""The year-ahead, month-ahead and week-ahead runs: what each covers, and when it is due."""

from datetime import date, datetime, time, timedelta
from typing import Literal

from domain.errors import Refusal
from domain.event import Frozen
from domain.market_time import FIRST_DAY, LAST_DAY, ONE_DAY, Span
from domain.messages import Message, Option, terms
from domain.planning.keys import week_of, year_span

Ahead = Literal["year", "month", "week"]
terms(Ahead)
YEAR_WEEKS = 52
EXTRA_WEEKS = 3 * YEAR_WEEKS  # C16 App. I Art. 18(2)
ROUNDS = 200
_MONTH_WEEKS = 5  # C16 App. I Art. 39(2)


class Outlook(Frozen):
    """The year, month or week that a run is for."""

    ahead: Ahead
    first_day: date

    @property
    def span(self) -> Span:
        day = self.first_day
        return {"year": year_span(day.year), "month": Span.month_of(day), "week": week_of(day)}[self.ahead]

    @property
    def when(self) -> str:
        """As a command takes it."""
        return str({"year": self.first_day.year, "month": self.span, "week": self.first_day}[self.ahead])

    @property
    def result_weeks(self) -> int:
        touched = (self.span.last - self.monday(0)).days // 7 + 1
        return max(touched, _MONTH_WEEKS) if self.ahead == "month" else touched

    def monday(self, week: int) -> date:
        return week_of(self.first_day).first + timedelta(weeks=week)

    def key(self) -> str:
        return f"{self.ahead}|{self.first_day}"

    def name(self) -> Message:
        if self.ahead == "year":
            return Message("water.of_year", "the simulation of the year {year}", year=self.first_day.year)
        if self.ahead == "month":
            return Message("water.of_month", "the simulation of the month {month}", month=self.span)
        return Message("water.of_week", "the simulation of the week of {monday}", monday=self.first_day)

    def due(self) -> datetime:
        """C16 App. I Art. 27(1), 39(1) and 49(1)."""
        if self.ahead == "week":
            return datetime.combine(self.first_day - timedelta(days=5), time(10))
        before = self.first_day - ONE_DAY
        return datetime(before.year, 11, 15) if self.ahead == "year" else datetime(before.year, before.month, 20)


class Settings(Frozen):
    weeks: int  # that have inputs of their own
    extra_weeks: int = EXTRA_WEEKS
    rounds: int = ROUNDS
    seed: int = 0

    def inputs_of(self, stage: int) -> int:
        """The week whose inputs a stage has. An added week repeats the one of its season."""
        return stage if stage < self.weeks else stage % min(self.weeks, YEAR_WEEKS)


def check_settings(outlook: Outlook, settings: Settings) -> None:
    ranges = {
        "weeks": (outlook.result_weeks, 5 * YEAR_WEEKS),
        "extra_weeks": (0, 10 * YEAR_WEEKS),
        "rounds": (1, 10_000),
        "seed": (0, 2**32 - 1),
    }
    for name, (least, most) in ranges.items():
        if not least <= getattr(settings, name) <= most:
            message = Message("water.setting", "For {run}, {option} must be from {least:,} to {most:,}.")
            raise Refusal(message.filled(run=outlook.name(), option=Option(name), least=least, most=most))
    if outlook.monday(-1) < FIRST_DAY or outlook.monday(settings.weeks) > LAST_DAY:
        raise Refusal(Message("water.out_of_calendar", "A run's weeks must lie between 1990 and 2099."))

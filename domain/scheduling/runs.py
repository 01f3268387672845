"""The runs of a day: what each covers, and when it is due."""

from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from typing import Literal, NamedTuple

from domain.event import Frozen
from domain.market_time import ONE_DAY, TradingDay
from domain.messages import Message

RunKind = Literal["day_ahead", "window", "next_period"]
WINDOWS = ("00:00", "08:00", "16:00")


class Period(NamedTuple):
    day: date
    number: int


@dataclass(frozen=True)
class SchedulingRules:
    day_ahead_due: time = time(16)  # C45 Art. 54; C16 App. II Art. 28
    next_period_lead: timedelta = timedelta(minutes=10)  # C45 Art. 61; C16 Art. 63
    periods_ahead: int | None = None  # with none, three hours (C45 Art. 61(2))
    window_lead: timedelta | None = None  # with none, there are no windows
    stops_by_bid_price: bool = False


_FROM_C16 = SchedulingRules(periods_ahead=7, stops_by_bid_price=True)  # Art. 63, 18(3)(c)
RULES = {
    "vcgm-2012": SchedulingRules(time(15), timedelta(minutes=15)),  # D23 Art. 22, 28
    "vwem-2019": SchedulingRules(),
    "vwem-2025": _FROM_C16,
    "vwem-2026": replace(_FROM_C16, window_lead=timedelta(hours=2)),  # C29 Art. 61-62
}


class Run(Frozen):
    day: date
    kind: RunKind = "day_ahead"
    first_period: int = 1

    @property
    def is_later(self) -> bool:
        return self.kind != "day_ahead"

    def key(self) -> str:
        return f"{self.day}|{self.kind}|{self.first_period}"

    def name(self) -> Message:
        names = {
            "day_ahead": Message("run.day_ahead", "the day-ahead schedule of {day}"),
            "window": Message("run.window", "the schedule of {day} for the window from period {period}"),
            "next_period": Message("run.next_period", "the schedule of {day} for period {period}"),
        }
        return names[self.kind].filled(day=self.day, period=self.first_period)

    def periods(self, day: TradingDay, rules: SchedulingRules, may_pass_midnight: bool) -> list[Period]:
        ahead = [Period(self.day, number) for number in range(self.first_period, day.periods + 1)]
        if self.kind != "next_period":
            return ahead
        if may_pass_midnight:
            ahead += [Period(self.day + ONE_DAY, number) for number in range(1, day.periods + 1)]
        return ahead[: 1 + (rules.periods_ahead or 3 * day.per_hour)]

    def due(self, period_minutes: int, rules: SchedulingRules) -> datetime:
        if self.kind == "day_ahead":
            return datetime.combine(self.day - ONE_DAY, rules.day_ahead_due)
        start = datetime.combine(self.day, time()) + timedelta(minutes=(self.first_period - 1) * period_minutes)
        return start - (rules.window_lead if self.kind == "window" and rules.window_lead else rules.next_period_lead)

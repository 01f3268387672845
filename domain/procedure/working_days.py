"""Counting in working days."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

from domain.market_time import ONE_DAY


@dataclass(frozen=True)
class WorkingDays:
    is_working: Callable[[date], bool]

    def after(self, day: date, count: int) -> date:
        """The `count`th working day after a day."""
        while count:
            day += ONE_DAY
            count -= self.is_working(day)
        return day

    def before(self, day: date, count: int) -> date:
        """The `count`th working day before a day."""
        while count:
            day -= ONE_DAY
            count -= self.is_working(day)
        return day

    def between(self, after: date, until: date) -> int:
        """How many there are after one day, up to and including another."""
        return sum(self.is_working(after + ONE_DAY * offset) for offset in range(1, (until - after).days + 1))

"""What the events of the procedure share."""

from domain.event import Event
from domain.facts.values import Day, Month
from domain.market_time import Span


class Step(Event):
    """Something a party did about a month, on a date that may be earlier or later than its recording."""

    month: Month
    on: Day

    def market_days(self) -> Span:
        return Span.parse(self.month)

"""The input tables that only the procedure reads. None of them changes a settlement by being recorded."""

from typing import Annotated, ClassVar, Literal

from pydantic import Field

from domain.facts.fact import Record
from domain.facts.values import Day, Id, Moment, OptionalId, Text, UncappedPrice
from domain.market_time import Span
from domain.messages import terms

Edge = Literal["start", "end"]
EvidenceSource = Literal["dim", "dcs", "scada", "report"]
NAMES = terms(Edge, EvidenceSource)


class EventTimeEvidenced(Record):
    """The time at which one source saw an event start or end (Decision 13, Art. 36-53)."""

    KIND = "event_evidence"
    KEY = ("event", "edge", "source")

    event: Id
    edge: Edge
    source: EvidenceSource
    time: Moment
    note: Text = ""

    def market_days(self) -> Span:
        return Span.of_day(self.time.date())


class OutageTimeEvidenced(Record):
    """The time at which one source saw the stop or return logged at `logged_time` (Decision 13, Art. 44-47)."""

    KIND = "outage_evidence"
    KEY = ("unit", "boiler", "logged_time", "source")
    REFERS: ClassVar = {"unit": ("unit",)}

    unit: Id
    boiler: OptionalId = ""
    logged_time: Moment
    source: EvidenceSource
    time: Moment
    note: Text = ""

    def market_days(self) -> Span:
        return Span(*sorted((self.logged_time.date(), self.time.date())))


class RegionalPricePublished(Record):
    """The marginal price in a unit's region, which decides whether a start is paid (Decision 13, Art. 36(1)(c))."""

    KIND = "regional_prices"
    KEY = ("unit", "date", "period")
    REFERS: ClassVar = {"unit": ("unit",)}

    unit: Id
    date: Day
    period: Annotated[int, Field(ge=1, le=48)]
    regional_price: UncappedPrice

    def market_days(self) -> Span:
        return Span.of_day(self.date)


class CalendarDaySet(Record):
    """A day off or a day worked that the built-in list of holidays lacks or has wrong."""

    KIND = "calendar_days"
    KEY = ("date",)

    date: Day
    working: bool
    name: Text = ""

    def about(self) -> str:
        return ""

    def market_days(self) -> Span:
        return Span.of_day(self.date)

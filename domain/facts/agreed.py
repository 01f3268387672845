"""What the parties agree or report themselves: charges, meter data, and the costs of the system's services."""

from typing import ClassVar, Self

from pydantic import model_validator

from domain.errors import Invalid
from domain.event import Event
from domain.facts.direct_purchase import Year
from domain.facts.fact import Fact, Faults, Record, outside
from domain.facts.registry import ROLES
from domain.facts.series import Series
from domain.facts.values import MOST_KWH, Day, Energy, Id, Money, Month, OptionalId, Text
from domain.market_time import Span
from domain.messages import Message

ANCILLARY_KINDS = ("fast_start", "must_run", "voltage_control", "black_start")  # C45 Art. 95, 105


class ChargeAgreed(Record):
    """It goes whole on the month's invoice between the two (C45 Art. 109(4); N57 Art. 16(6))."""

    KIND = "agreed_charges"
    KEY = ("charge",)
    REFERS: ClassVar = {"seller": ROLES, "buyer": ROLES, "plant": ("plant",)}

    charge: Id
    seller: Id
    buyer: Id
    month: Month
    kind: Text
    amount: Money
    plant: OptionalId = ""

    @model_validator(mode="after")
    def _has_two_sides(self) -> Self:
        if self.seller == self.buyer:
            raise Invalid(Message("agreed_charge.one_side", "seller and buyer must differ"))
        return self

    def about(self) -> str:
        return self.seller

    def market_days(self) -> Span:
        return Span.parse(self.month)

    @property
    def line(self) -> str:
        return "ancillary" if self.kind in ANCILLARY_KINDS else "other"


class NetReadings(Series):
    """Export less import in each half-hour, before the meter's factor."""

    SUBJECT = "meter"
    SLOT = "interval"
    MOST = MOST_KWH
    REFERS: ClassVar = {"subject": ("meter",)}

    def faults(self) -> Faults:
        cause = Message("net_readings.range", "{column} must be within ±{most:,}", column=self.VALUE, most=self.MOST)
        return outside(self.values, -self.MOST * self.SCALE, self.MOST * self.SCALE, cause)


class ReadingsReported(NetReadings):
    """As the meter's own party read it (C45 Art. 75(2)(b)). It is compared, and never settled."""

    KIND = "reported_readings"
    VALUE = "reported_kwh"


class ReadingsAgreed(NetReadings):
    """The estimate for an interval that neither the meter nor a backup read (PPA Art. 6(2)(đ))."""

    KIND = "agreed_readings"
    VALUE = "agreed_kwh"


class ServiceCostReported(Record):
    """One service's part in a year's service charge (N57 Art. 16(4)). Each row repeats the year's sales."""

    KIND = "service_costs"
    KEY = ("year", "service")

    year: Year
    service: Id
    cost: Money
    profit: Money
    sales_kwh: Energy


class MeterDataObjectedTo(Event):
    """A party that records none has agreed to the day's meter data (C45 Art. 74(2)(c))."""

    KIND = "meter_objections"

    day: Day
    by: Id
    on: Day
    reason: Text = ""

    def key(self) -> str:
        return f"{self.day}|{self.by}"

    def about(self) -> str:
        return self.by

    def market_days(self) -> Span:
        return Span.of_day(self.day)


AGREED_TABLES: tuple[type[Fact], ...] = (ChargeAgreed, ReadingsReported, ReadingsAgreed, ServiceCostReported)

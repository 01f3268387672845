"""What happened to plants and units: events with a start and an end, and the outage log."""

from typing import ClassVar, Literal, Self

from pydantic import model_validator

from domain.errors import Invalid
from domain.facts.fact import Record, unstored
from domain.facts.values import MOST_PRICE, Amount, Id, Moment, Money, Month, OptionalId, Share, Text, require_in_order
from domain.market_time import LAST_DAY, NEVER_S, Span, second_of
from domain.messages import Message

EventKind = Literal[
    "test", "agc_test", "run_during_planned_outage", "islanded", "above_declared", "foreign_grid",
    "intervention", "suspension", "dppa_suspension",
    "startup", "shutdown", "affected", "frequency_control", "single_cycle", "secondary_fuel", "synchronous_condenser",
    "gas_shortage", "coal_shortage", "slow_start", "water_level_breach", "constrained_down", "paid_start",
    "gas_maintenance", "made_indirect",
]  # fmt: skip
EventStatus = Literal["declared", "determined", "confirmed", "contested", "withdrawn"]
OutageStatus = Literal[
    "tripped", "unplanned_repair_started", "repair_started", "returned", "start_succeeded", "start_failed"
]
MARKET_WIDE = ("intervention", "suspension")
PRICED = ("test", "paid_start", "single_cycle", "secondary_fuel")  # the kinds whose `price` is used
MOST_START_HOURS = 1_000


class OperatingEventLogged(Record):
    """It includes its start and not its end. With no end it is still running."""

    KIND = "events"
    KEY = ("event",)
    REFERS: ClassVar = {"subject": ("plant", "unit", "customer")}

    event: Id
    kind: EventKind
    subject: OptionalId = ""
    start: Moment
    end: Moment | None = None
    status: EventStatus = "confirmed"
    price: Amount | None = None
    start_hours: Amount | None = None  # of a slow start: the time that the contract allows
    planned_start: Moment | None = None  # of gas maintenance: as in the plan on which the month's Qc was laid out
    planned_end: Moment | None = None
    stopped: Moment | None = unstored(None)  # these five are for the record of events (D13 App. 7), and settle nothing
    synchronised: Moment | None = unstored(None)
    fuel: Text = unstored("")
    cycle: Text = unstored("")
    secondary_share: Share | None = unstored(None)
    reason: Text = unstored("")  # this and the next are for the report of an intervention
    measures: Text = unstored("")

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        require_in_order(self, "start", "end")
        if self.kind in MARKET_WIDE and self.subject:
            raise Invalid(
                Message("event.market_wide", "{kind} is on the whole market, so subject must be empty", kind=self.kind)
            )
        if self.kind not in MARKET_WIDE and not self.subject:
            raise Invalid(Message("event.needs_subject", "{kind} needs a subject", kind=self.kind))
        if self.kind == "test" and self.price is not None and self.price > MOST_PRICE:
            raise Invalid(
                Message("event.test_price", "a test's price is in đ/kWh, and at most {most:,}", most=MOST_PRICE)
            )
        if self.start_hours is not None and self.start_hours > MOST_START_HOURS:
            raise Invalid(
                Message("event.start_hours", "start_hours is in hours, and at most {most:,}", most=MOST_START_HOURS)
            )
        require_in_order(self, "planned_start", "planned_end")
        return self

    def about(self) -> str:
        return self.subject

    def market_days(self) -> Span:
        return Span(self.start.date(), self.end.date() if self.end else LAST_DAY)

    def window_s(self) -> tuple[int, int]:
        return second_of(self.start), second_of(self.end) if self.end else NEVER_S

    def named(self) -> "OperatingEventLogged":
        return _EVENT_TYPES.get(self.kind, OperatingEventLogged)(**self.__dict__)


class TestRunApproved(OperatingEventLogged):
    __test__ = False  # not a pytest class


class GasShortageAnnounced(OperatingEventLogged):
    pass


class MarketInterrupted(OperatingEventLogged):
    pass


_EVENT_TYPES: dict[str, type[OperatingEventLogged]] = {
    "test": TestRunApproved,
    "agc_test": TestRunApproved,
    "gas_shortage": GasShortageAnnounced,
    "intervention": MarketInterrupted,
    "suspension": MarketInterrupted,
}


class OutageEntry(Record):
    """A line in the outage log of a unit or of one of its boilers. It is stored under one of the types below."""

    KIND = "outages"
    KEY = ("unit", "boiler", "time")
    REFERS: ClassVar = {"unit": ("unit",)}

    unit: Id
    boiler: OptionalId = ""
    time: Moment
    status: OutageStatus
    planned_start: Moment | None = None
    planned_end: Moment | None = None

    @model_validator(mode="after")
    def _a_repair_has_its_plan(self) -> Self:
        if self.status == "repair_started" and not (self.planned_start and self.planned_end):
            raise Invalid(
                Message(
                    "outage.repair_needs_plan",
                    "repair_started needs planned_start and planned_end, to tell when the repair overruns",
                )
            )
        require_in_order(self, "planned_start", "planned_end")
        return self

    def market_days(self) -> Span:
        return Span.of_day(self.time.date())

    def named(self) -> "OutageEntry":
        return _OUTAGE_TYPES[self.status](**self.__dict__)


class OutageStarted(OutageEntry):
    pass


class RepairStarted(OutageEntry):
    pass


class UnitReturned(OutageEntry):
    pass


class StartAttempted(OutageEntry):
    pass


_OUTAGE_TYPES: dict[str, type[OutageEntry]] = {
    "tripped": OutageStarted,
    "unplanned_repair_started": RepairStarted,
    "repair_started": RepairStarted,
    "returned": UnitReturned,
    "start_succeeded": StartAttempted,
    "start_failed": StartAttempted,
}


class OtherChargeAgreed(Record):
    """A tax, fee or ancillary service payment that passes through to the month's invoice."""

    KIND = "other_charges"
    KEY = ("charge",)
    REFERS: ClassVar = {"plant": ("plant",)}

    charge: Id
    plant: Id
    month: Month
    kind: Text
    amount: Money

    def about(self) -> str:
        return self.plant

    def market_days(self) -> Span:
        return Span.parse(self.month)

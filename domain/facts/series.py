"""Facts with one number for each period of a day."""

from typing import Any, ClassVar

from domain.exact import MICRO, MILLI, plain
from domain.facts.fact import Sheet, outside
from domain.facts.values import MOST_KWH, MOST_MW, MOST_PRICE


class Series(Sheet):
    """`values` are the numbers of the column VALUE, times SCALE."""

    COLUMNS = ("values",)
    VALUE: ClassVar[str]
    SCALE: ClassVar[int] = MILLI
    MOST: ClassVar[int] = MOST_MW

    values: tuple[int, ...]

    def show(self, cell: Any) -> str:
        return f"{self.VALUE} {plain(cell[0], self.SCALE)}"

    def faults(self) -> list[tuple[int, str]]:
        return outside(self.values, 0, self.MOST * self.SCALE, f"{self.VALUE} must be from 0 to {self.MOST:,}")


class ContractQuantitiesSet(Series):
    KIND = "contract_quantities"
    SUBJECT, VALUE, SCALE, MOST = "subject", "contract_kwh", MICRO, MOST_KWH
    REFERS: ClassVar = {"subject": ("plant", "contract")}


class PriceScheduleIssued(Series):
    KIND = "price_schedule"
    SUBJECT, VALUE = "unit", "scheduled_mw"
    REFERS: ClassVar = {"subject": ("unit",)}


class HourAheadScheduleIssued(Series):
    KIND = "hour_ahead_schedule"
    SUBJECT, VALUE = "unit", "hour_ahead_mw"
    REFERS: ClassVar = {"subject": ("unit",)}


class CapacityScheduleIssued(Series):
    """The MW on which a unit was paid CAN before 2019, reserve and constrained-on MW included."""

    KIND = "capacity_schedule"
    SUBJECT, VALUE = "unit", "capacity_mw"
    REFERS: ClassVar = {"subject": ("unit",)}


class ReservesScheduled(Series):
    KIND = "reserves"
    SUBJECT, VALUE = "unit", "reserve_mw"
    REFERS: ClassVar = {"subject": ("unit",)}


class LoadForecast(Series):
    KIND = "load_forecasts"
    SUBJECT, VALUE, SCALE, MOST = "buyer", "forecast_kwh", MILLI, MOST_KWH
    REFERS: ClassVar = {"subject": ("buyer",)}


PRICE_SERIES = ("can", "smp", "k", "pb_min", "pb_max")


class PricesPublished(Series):
    """One of PRICE_SERIES, named by `subject`."""

    KIND = "prices"
    SUBJECT, VALUE, SCALE, MOST = "series", "price", MICRO, MOST_PRICE

    def show(self, cell: Any) -> str:
        return f"{self.subject} {plain(cell[0])}"

    def faults(self) -> list[tuple[int, str]]:
        if self.subject not in PRICE_SERIES:
            return [(0, f"{self.subject} is not one of {', '.join(PRICE_SERIES)}")]
        if self.subject == "k":
            return outside(self.values, MICRO // 10, 10 * MICRO, "the loss factor k must be from 0.1 to 10")
        return outside(self.values, 0, MOST_PRICE * MICRO, f"{self.subject} must be from 0 to {MOST_PRICE:,} đ/kWh")

"""Facts with one number for each period of a day."""

from typing import Any, ClassVar

from domain.exact import MICRO, MILLI, unscaled
from domain.facts.fact import Faults, Sheet, from_zero_to, outside
from domain.facts.values import MOST_KWH, MOST_MW, MOST_PRICE
from domain.messages import Message, joined


class Series(Sheet):
    """`values` are the numbers of the column VALUE, times SCALE."""

    COLUMNS = ("values",)
    VALUE: ClassVar[str]
    SCALE: ClassVar[int] = MILLI
    MOST: ClassVar[int] = MOST_MW

    values: tuple[int, ...]

    def cell_label(self, cell: Any) -> Message:
        return joined([self.VALUE, unscaled(cell[0], self.SCALE)])

    def faults(self) -> Faults:
        return outside(self.values, 0, self.MOST * self.SCALE, from_zero_to(self.VALUE, self.MOST))


class ContractQuantitiesSet(Series):
    KIND = "contract_quantities"
    SUBJECT = "subject"
    VALUE = "contract_kwh"
    SCALE = MICRO
    MOST = MOST_KWH
    REFERS: ClassVar = {"subject": ("plant", "contract")}


class PriceScheduleIssued(Series):
    KIND = "price_schedule"
    SUBJECT = "unit"
    VALUE = "scheduled_mw"
    REFERS: ClassVar = {"subject": ("unit",)}


class HourAheadScheduleIssued(Series):
    KIND = "hour_ahead_schedule"
    SUBJECT = "unit"
    VALUE = "hour_ahead_mw"
    REFERS: ClassVar = {"subject": ("unit",)}


class CapacityScheduleIssued(Series):
    """The MW on which a unit was paid CAN before 2019, reserve and constrained-on MW included."""

    KIND = "capacity_schedule"
    SUBJECT = "unit"
    VALUE = "capacity_mw"
    REFERS: ClassVar = {"subject": ("unit",)}


class ReservesScheduled(Series):
    KIND = "reserves"
    SUBJECT = "unit"
    VALUE = "reserve_mw"
    REFERS: ClassVar = {"subject": ("unit",)}


class LoadForecast(Series):
    KIND = "load_forecasts"
    SUBJECT = "buyer"
    VALUE = "forecast_kwh"
    SCALE = MILLI
    MOST = MOST_KWH
    REFERS: ClassVar = {"subject": ("buyer",)}


PRICE_SERIES = ("can", "smp", "k", "pb_min", "pb_max", "fmp", "cfmp")


class PricesPublished(Series):
    """One of PRICE_SERIES, named by `subject`."""

    KIND = "prices"
    SUBJECT = "series"
    VALUE = "price"
    SCALE = MICRO
    MOST = MOST_PRICE

    def cell_label(self, cell: Any) -> Message:
        return joined([self.subject, unscaled(cell[0])])

    def faults(self) -> Faults:
        if self.subject not in PRICE_SERIES:
            return [
                (
                    0,
                    Message(
                        "prices.unknown_series",
                        "{series} is not one of {known}",
                        series=self.subject,
                        known=PRICE_SERIES,
                    ),
                )
            ]
        if self.subject == "k":
            cause = Message("prices.k_out_of_range", "the loss factor k must be from 0.1 to 10")
            return outside(self.values, MICRO // 10, 10 * MICRO, cause)
        return outside(self.values, 0, MOST_PRICE * MICRO, joined([from_zero_to(self.subject, MOST_PRICE), "đ/kWh"]))

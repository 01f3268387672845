"""The plans from which contract quantities and x1 are worked."""

from typing import ClassVar, Literal, Self

from pydantic import model_validator

from domain.errors import Invalid
from domain.facts.fact import Record
from domain.facts.values import MOST_KWH, Amount, Energy, Id, Month, Power
from domain.market_time import Span
from domain.messages import Message
from domain.planning.keys import (
    AboveZero,
    Hours,
    Multiple,
    OfPlantFrom,
    OfPlantMonth,
    OfPlantWeek,
    OfPlantYear,
    PlantSeries,
)


class YearPlanned(OfPlantYear):
    """The contract's long-run mean output (GO), and the ministry's factors for the year."""

    KIND = "yearly_plans"

    mean_output_kwh: Energy
    a: Multiple
    b: Multiple | None = None
    long_term_minimum_kwh: Energy | None = None

    @model_validator(mode="after")
    def _has_a_range(self) -> Self:
        if self.b is not None and self.b < self.a:
            raise Invalid(Message("yearly_plan.b_below_a", "b is below a"))
        return self


class MonthPlanned(OfPlantMonth):
    """A month as the year-ahead plan has it. Hours are summed over the plant's units."""

    KIND = "monthly_plans"

    expected_kwh: Energy
    available_kwh: Energy | None = None
    available_hours: Hours | None = None
    long_term_minimum_kwh: Energy | None = None


class MonthAheadPlanned(OfPlantMonth):
    KIND = "month_ahead_plans"

    planned_kwh: Energy


class AvailabilityRevised(OfPlantMonth):
    KIND = "revised_availability"

    revised_kwh: Energy
    revised_hours: Hours | None = None


class MonthlyQuantityAgreed(OfPlantMonth):
    KIND = "agreed_months"

    agreed_kwh: Energy


class WeeklyQuantityAgreed(OfPlantWeek):
    KIND = "agreed_weeks"

    agreed_kwh: Energy


class ReservoirClassed(OfPlantFrom):
    KIND = "reservoirs"

    storage: Literal["over_a_week", "two_days_to_a_week"]


class StableOutputDeclared(OfPlantFrom):
    """The minimum stable output of one of a thermal plant's units."""

    KIND = "stable_outputs"

    stable_mw: Power


class OutputExpected(PlantSeries):
    """From the month-ahead or week-ahead simulation."""

    KIND = "expected_output"
    VALUE = "expected_kwh"
    MOST = MOST_KWH


class CapacityDeclared(PlantSeries):
    """The plant's capacity in its default bids for the month."""

    KIND = "declared_capacity"
    VALUE = "capacity_mw"


class RepairBroughtForward(PlantSeries):
    """What the plant has left in the periods into which a repair was brought forward."""

    KIND = "early_repairs"
    VALUE = "remaining_mw"


class HydrologyReported(OfPlantMonth):
    """From 1 January to the 20th before `month`, against the year's plan."""

    KIND = "hydrology_reports"

    inflow_m3s: Amount
    planned_inflow_m3s: AboveZero
    generated_kwh: Energy
    contracted_kwh: Energy
    storage_m3: Amount
    planned_storage_m3: AboveZero
    market_qc_kwh: Energy | None = None
    market_planned_kwh: Energy | None = None


class LowWaterReported(OfPlantMonth):
    """The month before `month`, and the level at which `month` is expected to open."""

    KIND = "low_water_reports"

    inflow_m3s: Amount
    planned_inflow_m3s: AboveZero
    estimated_kwh: Energy
    level_m: Amount
    minimum_level_m: Amount


class MonthlyLoadForecast(Record):
    KIND = "buyer_forecasts"
    KEY = ("buyer", "month", "horizon")
    REFERS: ClassVar = {"buyer": ("buyer",)}

    buyer: Id
    month: Month
    horizon: Literal["year_ahead", "month_ahead"]
    forecast_kwh: Energy

    def market_days(self) -> Span:
        return Span.parse(self.month)


QUANTITY_TABLES = (
    YearPlanned,
    MonthPlanned,
    MonthAheadPlanned,
    AvailabilityRevised,
    MonthlyQuantityAgreed,
    WeeklyQuantityAgreed,
    ReservoirClassed,
    StableOutputDeclared,
    OutputExpected,
    CapacityDeclared,
    RepairBroughtForward,
    HydrologyReported,
    LowWaterReported,
    MonthlyLoadForecast,
)

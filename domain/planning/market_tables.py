"""The plans from which the capacity price and the caps are worked."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from domain.errors import Invalid
from domain.exact import MICRO
from domain.facts.fact import Faults, Record
from domain.facts.series import Series
from domain.facts.values import MOST_KWH, MOST_PRICE, Amount, Day, Energy, Id, Month, Price, Share
from domain.market_time import Span
from domain.messages import Message
from domain.planning.keys import AboveZero, OfMonth, OfPlantWeek, OfPlantYear, PlantSeries, SignedShare, Year, year_span

NATIONAL = "national"


class NewPlantListed(OfPlantYear):
    """A candidate for the year's best new plant."""

    KIND = "new_plants"

    full_operation: Day
    cycle: Literal["coal", "combined_cycle", "other"]
    load_factor: Share
    fixed_price: Price
    variable_price: Price
    pricing_kwh: Energy  # the energy on which the contract's fixed price was agreed
    simulated_kwh: Annotated[Energy, Field(gt=0)]
    passed_over: bool = False


class YearAheadOutputSimulated(PlantSeries):
    KIND = "year_ahead_output"
    VALUE = "year_ahead_kwh"
    MOST = MOST_KWH


class SystemSeries(Series):
    SUBJECT = "system"

    def faults(self) -> Faults:
        if self.subject != NATIONAL:
            return [(0, Message("series.not_national", "system must be {national}", national=NATIONAL))]
        return super().faults()


class YearAheadPriceSimulated(SystemSeries):
    KIND = "year_ahead_prices"
    VALUE = "expected_smp"
    SCALE = MICRO
    MOST = MOST_PRICE


class SystemLoadForecast(SystemSeries):
    KIND = "system_loads"
    VALUE = "load_mw"
    MOST = 10**6


class PeakLoadForecast(OfMonth):
    KIND = "peak_loads"

    peak_mw: AboveZero


class ThermalUnitPlanned(Record):
    """A thermal unit's load factor, and its variable cost: by heat rates, or else as its contract has it."""

    REFERS: ClassVar = {"unit": ("unit",)}

    unit: Id
    load_factor: Share | None = None  # a simulation can record it
    variable_cost: Price | None = None
    main_heat_rate: Amount | None = None
    main_fuel_price: Amount | None = None
    secondary_heat_rate: Amount | None = None
    secondary_fuel_price: Amount | None = None
    other_cost: Price | None = None

    @model_validator(mode="after")
    def _has_a_cost(self) -> Self:
        main = (self.main_heat_rate, self.main_fuel_price)
        secondary = (self.secondary_heat_rate, self.secondary_fuel_price)
        by_heat_rate = (*main, *secondary, self.other_cost)
        if None in by_heat_rate and (self.variable_cost is None or any(value is not None for value in by_heat_rate)):
            raise Invalid(
                Message(
                    "unit_plan.no_cost",
                    "give variable_cost, or all of main_heat_rate, main_fuel_price, secondary_heat_rate, "
                    "secondary_fuel_price and other_cost (0 where there is none)",
                )
            )
        return self


class UnitYearPlanned(ThermalUnitPlanned):
    KIND = "yearly_unit_plans"
    KEY = ("unit", "year")

    year: Year
    fuel_constrained: bool = False

    def market_days(self) -> Span:
        return year_span(self.year)


class UnitMonthPlanned(ThermalUnitPlanned):
    KIND = "monthly_unit_plans"
    KEY = ("unit", "month")

    month: Month

    def market_days(self) -> Span:
        return Span.parse(self.month)


class WaterValued(OfPlantWeek):
    """`below_limit` says that the reservoir broke its weekly limit, so that this week has the special cap."""

    KIND = "water_values"

    water_value: Price | None
    below_limit: bool = False
    region_reserve: SignedShare | None = None


class DieselCostPublished(OfMonth):
    """The variable cost of the system's dearest diesel (DO) unit."""

    KIND = "diesel_costs"

    diesel_cost: Price


MARKET_TABLES = (
    NewPlantListed,
    YearAheadOutputSimulated,
    YearAheadPriceSimulated,
    SystemLoadForecast,
    PeakLoadForecast,
    UnitYearPlanned,
    UnitMonthPlanned,
    WaterValued,
    DieselCostPublished,
)

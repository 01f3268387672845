"""The tables that water values are worked from, beside a schedule's (C16 App. I Art. 4, 18(4))."""

from decimal import Decimal
from typing import Annotated, ClassVar, Self

from pydantic import Field, model_validator

from domain.errors import Invalid
from domain.facts.columned import out_of_order
from domain.facts.fact import Record, join_key
from domain.facts.values import MOST_MW, Amount, Energy, Id, MeterFactor, canonical
from domain.market_time import Span
from domain.messages import Message
from domain.planning.keys import Monday, OfPlant, OfPlantFrom, OfPlantWeek, week_of

MOST_FLOW_M3S = 200_000
Level = Annotated[Energy, Field(le=10_000)]
Release = Annotated[Amount, Field(le=MOST_FLOW_M3S)]
Inflow = Annotated[MeterFactor, Field(ge=-MOST_FLOW_M3S, le=MOST_FLOW_M3S)]  # evaporation may exceed it


class ReservoirTermsSet(OfPlantFrom):
    KIND = "reservoir_terms"
    REFERS: ClassVar = {"plant": ("plant",), "downstream": ("plant",)}

    kwh_per_m3: Annotated[Amount, Field(ge=Decimal("0.001"), le=10)]
    downstream: Id | None = None

    @model_validator(mode="after")
    def _flows_elsewhere(self) -> Self:
        if self.downstream == self.plant:
            raise Invalid(Message("water.into_itself", "a plant cannot be downstream of itself"))
        return self


class ReservoirSurveyed(OfPlant):
    """One point of a reservoir's curve. Storage is the useful one, and so 0 at the dead level."""

    KIND = "reservoir_curves"
    KEY = ("plant", "level_m")

    level_m: Level
    storage_m3: Annotated[Energy, Field(le=10**12)]

    def key(self) -> str:
        return join_key(self.plant, canonical(self.level_m))


class ReservoirLevelStated(OfPlantWeek):
    """At the week's start."""

    KIND = "reservoir_levels"

    level_m: Level


class ReservoirLimitsSet(OfPlantWeek):
    """The levels hold at the week's end."""

    KIND = "reservoir_limits"

    limit_level_m: Level | None = None
    highest_level_m: Level | None = None
    least_release_m3s: Release | None = None

    @model_validator(mode="after")
    def _runs_upwards(self) -> Self:
        if self.highest_level_m is not None and (self.limit_level_m or 0) > self.highest_level_m:
            raise Invalid(out_of_order("limit_level_m", "highest_level_m"))
        return self


class InflowRecorded(OfPlant):
    KIND = "inflows"
    KEY = ("plant", "year", "week_number")

    year: Annotated[int, Field(ge=1900, le=2099)]  # a river's record is older than the market
    week_number: Annotated[int, Field(ge=1, le=53)]
    inflow_m3s: Inflow


class InflowForecast(OfPlantWeek):
    KIND = "inflow_forecasts"

    forecast_m3s: Inflow


class WeeklyAvailabilityDeclared(Record):
    KIND = "weekly_availability"
    KEY = ("unit", "week")
    REFERS: ClassVar = {"unit": ("unit",)}

    unit: Id
    week: Monday
    available_mw: Annotated[Energy, Field(le=MOST_MW)]

    def market_days(self) -> Span:
        return week_of(self.week)


WATER_TABLES = (
    ReservoirTermsSet,
    ReservoirSurveyed,
    ReservoirLevelStated,
    ReservoirLimitsSet,
    InflowRecorded,
    InflowForecast,
    WeeklyAvailabilityDeclared,
)

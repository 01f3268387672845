"""The tables that a schedule is worked from (C16 App. II Art. 5-16; D23 App. 4-5)."""

from decimal import Decimal
from typing import Annotated, ClassVar, Literal, Self, get_args

from pydantic import Field, model_validator

from domain.exact import MILLI
from domain.facts.columned import Columned, Value, out_of_order
from domain.facts.fact import Record
from domain.facts.values import MOST_MW, Amount, Day, Energy, Id, MeterFactor, Power, Share
from domain.market_time import Span
from domain.messages import Message, terms

NATIONAL = "national"
MOST_SYSTEM_MW = 1_000_000
MOST_PENALTY = 100_000_000  # đ/kWh
MOST_FACTOR = 1_000

State = Literal["economic", "must_run", "off"]
terms(State)
Rank = Annotated[int, Field(ge=1, le=9)]
Level = Annotated[Energy, Field(le=MOST_MW)]
Maybe = tuple[int | None, ...]


def _not_national(*regions: str) -> None:
    if NATIONAL in regions:
        raise ValueError(Message("schedule.national", "national stands for all regions together, and is no region"))


class DispatchTermsSet(Record):
    KIND = "dispatch_terms"
    KEY = ("plant", "valid_from")
    REFERS: ClassVar = {"plant": ("plant",)}

    plant: Id
    valid_from: Day
    region: Id
    standby_rank: Rank | None = None
    cut_rank: Rank | None = None

    @model_validator(mode="after")
    def _names_a_region(self) -> Self:
        _not_national(self.region)
        return self


class RegionalLoadForecast(Columned):
    KIND = "regional_loads"
    SUBJECT = "region"
    COLUMNS = ("load_kw",)
    VALUES = (Value("load_mw", most=MOST_SYSTEM_MW),)

    load_kw: tuple[int, ...]


class OutputFixed(Columned):
    KIND = "fixed_outputs"
    SUBJECT = "plant"
    COLUMNS = ("fixed_kw", "standby_kw")
    VALUES = (Value("fixed_mw"), Value("standby_mw", optional=True))
    REFERS: ClassVar = {"subject": ("plant",)}

    fixed_kw: tuple[int, ...]
    standby_kw: Maybe


class TieLineRegistered(Record):
    KIND = "tie_lines"
    KEY = ("line",)

    line: Id
    from_region: Id
    to_region: Id

    @model_validator(mode="after")
    def _joins_two_regions(self) -> Self:
        _not_national(self.from_region, self.to_region)
        if self.from_region == self.to_region:
            raise ValueError(Message("schedule.line_to_itself", "a line must join two different regions"))
        return self


class LineLimitsSet(Columned):
    KIND = "line_limits"
    SUBJECT = "line"
    COLUMNS = ("forward_kw", "reverse_kw")
    VALUES = (Value("forward_mw", most=MOST_SYSTEM_MW), Value("reverse_mw", most=MOST_SYSTEM_MW))
    REFERS: ClassVar = {"subject": ("line",)}

    forward_kw: tuple[int, ...]
    reverse_kw: tuple[int, ...]


class LineLossSet(Record):
    """The part of a flow above `from_mw`, up to the line's next row, loses this share."""

    KIND = "line_losses"
    KEY = ("line", "from_mw")
    REFERS: ClassVar = {"line": ("line",)}

    line: Id
    from_mw: Level
    loss_rate: Annotated[Share, Field(lt=1)]

    def key(self) -> str:
        return _key_at_level(self.line, self.from_mw)


class UnitStateSet(Columned):
    KIND = "unit_states"
    SUBJECT = "unit"
    COLUMNS = ("states", "min_kw", "max_kw")
    VALUES = (Value("state", choices=get_args(State)), Value("min_mw", optional=True), Value("max_mw", optional=True))
    RISING = ("min_mw", "max_mw")
    REFERS: ClassVar = {"subject": ("unit",)}

    states: tuple[State, ...]
    min_kw: Maybe
    max_kw: Maybe


class StartTimeSet(Record):
    KIND = "start_times"
    KEY = ("unit", "valid_from")
    REFERS: ClassVar = {"unit": ("unit",)}

    unit: Id
    valid_from: Day
    start_minutes: Annotated[int, Field(ge=0, le=100_000)]


class ZoneProhibited(Record):
    KIND = "prohibited_zones"
    KEY = ("unit", "from_mw")
    REFERS: ClassVar = {"unit": ("unit",)}

    unit: Id
    from_mw: Level
    to_mw: Power

    def key(self) -> str:
        return _key_at_level(self.unit, self.from_mw)

    @model_validator(mode="after")
    def _runs_upwards(self) -> Self:
        if self.from_mw > self.to_mw:
            raise ValueError(out_of_order("from_mw", "to_mw"))
        return self


class ReserveOffered(Columned):
    KIND = "reserve_offers"
    SUBJECT = "unit"
    COLUMNS = ("offered_kw",)
    VALUES = (Value("offered_mw"),)
    REFERS: ClassVar = {"subject": ("unit",)}

    offered_kw: tuple[int, ...]


class ReserveRequired(Columned):
    KIND = "reserve_needs"
    SUBJECT = "region"
    COLUMNS = ("required_kw", "least_kw")
    VALUES = (Value("required_mw", most=MOST_SYSTEM_MW), Value("least_mw", optional=True, most=MOST_SYSTEM_MW))
    RISING = ("least_mw", "required_mw")

    required_kw: tuple[int, ...]
    least_kw: Maybe


class GroupTermSet(Record):
    KIND = "group_terms"
    KEY = ("group", "subject")
    REFERS: ClassVar = {"subject": ("unit", "plant", "line")}

    group: Id
    subject: Id
    factor: Annotated[MeterFactor, Field(ge=-MOST_FACTOR, le=MOST_FACTOR)]


class GroupLimitsSet(Columned):
    KIND = "group_limits"
    SUBJECT = "group"
    COLUMNS = ("min_kw", "max_kw", "penalties")
    VALUES = (
        Value("min_mw", optional=True, least=-MOST_SYSTEM_MW, most=MOST_SYSTEM_MW),
        Value("max_mw", optional=True, least=-MOST_SYSTEM_MW, most=MOST_SYSTEM_MW),
        Value("penalty", optional=True, least=1, most=MOST_PENALTY),
    )
    RISING = ("min_mw", "max_mw")

    min_kw: Maybe
    max_kw: Maybe
    penalties: Maybe


class EnergyLimitsSet(Record):
    KIND = "energy_limits"
    KEY = ("group", "date")

    group: Id
    date: Day
    min_kwh: Annotated[Energy, Field(le=24 * MOST_SYSTEM_MW * MILLI)] | None = None
    max_kwh: Annotated[Energy, Field(le=24 * MOST_SYSTEM_MW * MILLI)] | None = None
    penalty: Annotated[Amount, Field(ge=1, le=MOST_PENALTY, decimal_places=3)] | None = None

    def market_days(self) -> Span:
        return Span.of_day(self.date)

    @model_validator(mode="after")
    def _runs_upwards(self) -> Self:
        if self.min_kwh is not None and self.max_kwh is not None and self.min_kwh > self.max_kwh:
            raise ValueError(out_of_order("min_kwh", "max_kwh"))
        return self


def _key_at_level(name: str, level_mw: Decimal) -> str:
    """100 and 100.0 are one level."""
    return f"{name}|{level_mw.normalize():f}"


SCHEDULING_TABLES = (
    DispatchTermsSet,
    RegionalLoadForecast,
    OutputFixed,
    TieLineRegistered,
    LineLimitsSet,
    LineLossSet,
    UnitStateSet,
    StartTimeSet,
    ZoneProhibited,
    ReserveOffered,
    ReserveRequired,
    GroupTermSet,
    GroupLimitsSet,
    EnergyLimitsSet,
)

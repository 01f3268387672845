"""All that one simulation is worked from.

Energy is in kW-minutes at the terminals, with a column for each block, so that a split period loses nothing.
Water is in m³. Prices and factors are in millionths, and ABSENT is a limit that is not set.
"""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from domain.exact import MICRO, Ints, Mask, round_half_away
from domain.scheduling.problem import Limits, Line, digest_of
from domain.water.runs import Outlook, Settings

SHORTAGE_COST = 20_000  # đ/kWh, unless the parameter says otherwise
NO_PLANT = -1


class Curve(NamedTuple):
    """Straight lines between its points. With none, the plant stores nothing."""

    levels_m: tuple[Decimal, ...]
    storages_m3: tuple[Decimal, ...]

    @property
    def useful_m3(self) -> int:
        return round_half_away(Fraction(self.storages_m3[-1])) if self.storages_m3 else 0

    def storage_m3(self, level_m: Decimal) -> int:
        return round_half_away(_between(self.levels_m, self.storages_m3, Fraction(level_m)))

    def level_m(self, storage_m3: int) -> Decimal:
        """To the millimetre."""
        level_m = _between(self.storages_m3, self.levels_m, Fraction(storage_m3))
        return Decimal(round_half_away(level_m * 1_000)).scaleb(-3)


def _between(known: tuple[Decimal, ...], wanted: tuple[Decimal, ...], at: Fraction) -> Fraction:
    for (start, low), (end, high) in pairwise(zip(map(Fraction, known), map(Fraction, wanted), strict=True)):
        if at <= end:
            return low + (high - low) * (at - start) / (end - start)
    return Fraction(wanted[-1])


@dataclass(frozen=True)
class Reservoirs:
    """A row for each plant that uses water, in order of id."""

    plants: list[str]
    curves: list[Curve]
    opening_m3: Ints


@dataclass(frozen=True)
class Rivers:
    """One week's water, by reservoir."""

    kwh_per_m3: Ints
    downstream: Ints  # a row, or NO_PLANT
    limit_m3: Ints
    highest_m3: Ints
    least_release_m3: Ints
    forecast_m3: Ints  # one row, or none
    past_m3: Ints  # a row for each recorded year, in a week that draws one

    def course(self, row: int) -> list[int]:
        """The plant, and all those below it."""
        return [row] if self.downstream[row] == NO_PLANT else [row, *self.course(int(self.downstream[row]))]

    def rho(self) -> list[float]:
        """The kWh that a m³ makes on its way to the sea."""
        return [int(self.kwh_per_m3[self.course(row)].sum()) / MICRO for row in range(len(self.downstream))]


@dataclass(frozen=True)
class Sources:
    """A row for each unit that is dispatched and each plant with fixed output, in order of id."""

    ids: list[str]
    plants: list[str]
    k: Ints
    region: Ints
    reservoir: Ints  # or NO_PLANT
    thermal: Mask  # a unit that burns fuel
    cost: Ints
    installed_kw: Ints
    available_kw: Ints
    dispatched: Mask  # by period
    most: Ints  # less the reserve that it holds
    fixed: Ints


@dataclass(frozen=True)
class Network:
    regions: list[str]
    load: Ints
    lines: list[Line]
    forward: Ints
    reverse: Ints
    groups: list[str]
    source_factors: Ints
    line_factors: Ints
    power: Limits  # group by block; a penalty is in thousandths
    energy: Limits  # one column, for the week


@dataclass(frozen=True)
class Week:
    monday: date
    periods: list[tuple[date, int]]
    minutes: Ints  # period by block
    unfixed_load_kw: Ints  # by period: the nation's load less fixed output
    price_cap: Ints  # by period
    shortage_cost: int
    sources: Sources
    network: Network
    rivers: Rivers


@dataclass(frozen=True)
class Problem:
    outlook: Outlook
    settings: Settings
    reservoirs: Reservoirs
    weeks: list[Week]

    @property
    def stages(self) -> range:
        return range(self.settings.weeks + self.settings.extra_weeks)

    def week_of(self, stage: int) -> Week:
        return self.weeks[self.settings.inputs_of(stage)]

    def inflows_m3(self, stage: int) -> Ints:
        """A row for each that may come, all equally likely. An added week repeats no forecast."""
        rivers = self.week_of(stage).rivers
        return rivers.forecast_m3 if stage < len(self.weeks) and len(rivers.forecast_m3) else rivers.past_m3

    def digest(self) -> str:
        """A recorded simulation holds it, so a new field must leave it alone where the field is not used."""
        return digest_of([self.outlook.key(), self.settings.extra_weeks, self.reservoirs, self.weeks])

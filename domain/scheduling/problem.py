"""All that one run is worked from, as arrays with a column for each of its periods.

Power is in kW; prices and factors are in millionths, and penalties in thousandths. ABSENT is a limit that is not set.
"""

import hashlib
from dataclasses import dataclass, fields, is_dataclass
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from domain.exact import Ints, Mask
from domain.scheduling.runs import Period, Run

SLOW_START_MINUTES = 30  # C45 Art. 3(72)


@dataclass(frozen=True)
class Fleet:
    """A row for each unit that bids and each plant with fixed output, in order of id."""

    ids: list[str]
    plants: list[str]
    technologies: list[str]
    thermal: Mask  # this and `indirect` are columns
    indirect: Mask
    bidding: Mask
    fixed: Mask
    region: Ints  # a row of the grid's regions
    widths_kw: Ints  # band by subject by period. Fixed output is a first band at 0, and standby a second
    prices: Ints
    standby_rank: Ints  # 0 for none
    cut_rank: Ints
    reserve_offer_kw: Ints

    @cached_property
    def present(self) -> Mask:
        return self.bidding | self.fixed

    @cached_property
    def declared_kw(self) -> Ints:
        declared: Ints = self.widths_kw.sum(axis=0)
        return declared

    @cached_property
    def pmin_kw(self) -> Ints:
        return np.where(self.thermal & self.bidding, self.widths_kw[0], 0)

    @cached_property
    def fixed_kw(self) -> Ints:
        return np.where(self.fixed, self.widths_kw[0], 0)

    @cached_property
    def may_be_cut(self) -> Mask:
        """The bands priced 0 of a plant with a cut rank."""
        is_first = np.arange(len(self.widths_kw))[:, None, None] == 0
        priced_zero: Mask = np.where(self.fixed, is_first, self.prices == 0)
        return priced_zero & (self.cut_rank > 0)

    def cleared_kw(self, power_kw: Ints) -> Ints:
        """By band, the cheapest first."""
        below = np.cumsum(self.widths_kw, axis=0) - self.widths_kw
        return np.clip(power_kw - below, 0, self.widths_kw)


class Zone(NamedTuple):
    row: int
    from_kw: int
    to_kw: int


@dataclass(frozen=True)
class Operation:
    """How each of the fleet's units may run."""

    states: Ints  # as commitment starts: ON, OFF or NEITHER
    must_run: Mask
    min_kw: Ints
    max_kw: Ints
    ramp_up_kw: Ints  # in a period
    ramp_down_kw: Ints
    opening_kw: Ints  # by subject; ABSENT where it has no ramp from the period before the run
    start_minutes: Ints  # by subject
    zones: list[Zone]
    cost_order: list[int]  # the rows of slow units and those in gas groups
    stop_order: list[int]


class Line(NamedTuple):
    name: str
    sender: int  # the region that a forward flow leaves
    receiver: int
    losses: tuple[tuple[int, int], ...]  # each part's start in kW, and its rate


@dataclass(frozen=True)
class Grid:
    regions: list[str]
    load_kw: Ints
    lines: list[Line]
    forward_kw: Ints
    reverse_kw: Ints
    required_kw: Ints  # of reserve: a row for each region, and a last one for the nation
    least_kw: Ints


class Limits(NamedTuple):
    lower: Ints
    upper: Ints
    penalty: Ints


@dataclass(frozen=True)
class Groups:
    ids: list[str]
    subject_factors: Ints  # group by subject
    line_factors: Ints
    burns_gas: Mask  # by group
    power: Limits
    energy: Limits  # group by day, in Wh, less what the day's other periods take


@dataclass(frozen=True)
class Problem:
    run: Run
    periods: list[Period]
    period_minutes: int
    price_cap: Ints
    fleet: Fleet
    operation: Operation
    grid: Grid
    groups: Groups

    @property
    def per_hour(self) -> int:
        return 60 // self.period_minutes

    @cached_property
    def days(self) -> list[date]:
        return sorted({period.day for period in self.periods})

    @cached_property
    def day_of(self) -> Ints:
        """For each period, its place in `days`."""
        return np.array([self.days.index(period.day) for period in self.periods], np.int64)

    @property
    def slow(self) -> Mask:
        return self.fleet.thermal & (self.operation.start_minutes[:, None] >= SLOW_START_MINUTES)

    def digest(self) -> str:
        """A published schedule holds it, so a new field must leave it alone where the field is not used."""
        return digest_of(self)


def digest_of(inputs: object) -> str:
    return hashlib.sha256(repr(_plain(inputs)).encode()).hexdigest()


def _plain(value: Any) -> object:
    if isinstance(value, np.ndarray):
        return value.shape, hashlib.sha256(value.astype("<i8").tobytes()).hexdigest()
    if is_dataclass(value):
        return [_plain(getattr(value, field.name)) for field in fields(value)]
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    return value.key() if isinstance(value, Run) else str(value).encode().hex()

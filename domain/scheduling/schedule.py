"""A schedule as it is published. A solver's floats do not replay across versions, so the results are the event.

Power is in whole kW, and prices in thousandths of a đồng per kWh. Each tuple has a value for each period of the run.
"""

from datetime import date, datetime
from typing import Literal

from domain.event import Event, Frozen
from domain.market_time import Span
from domain.scheduling.runs import Period, Run

LimitKind = Literal[
    "standby", "cut", "reserve", "zone", "shortage", "surplus", "least_reserve", "group", "energy", "limit", "ramp",
    "headroom", "spinning",
]  # fmt: skip
"""The last two never give way: output and reserve within the declared MW, and reserve within output."""

PENALTIES: dict[LimitKind, int] = {
    "standby": 10_000,  # times the rank
    "cut": 10_000,  # times the rank
    "reserve": 100_000,
    "zone": 150_000,
    "shortage": 200_000,
    "surplus": 200_000,
    "least_reserve": 300_000,
    "group": 400_000,
    "energy": 400_000,
    "limit": 10_000_000,
    "ramp": 20_000_000,
}
"""In đ/kWh. The law orders only the cuts (C16 Art. 18(3)), and standby, reserve and shedding (C45 Art. 60(2))."""

ON = 1
NEITHER = 0
OFF = -1
ABOVE = 1
BELOW = -1


class SubjectSchedule(Frozen):
    """A unit, or a plant with fixed output. Its power is None in a period in which it is not scheduled."""

    subject: str
    power_kw: tuple[int | None, ...]
    reserve_kw: tuple[int, ...]
    unconstrained_kw: tuple[int, ...]
    states: tuple[int, ...]  # ON, OFF or NEITHER


class LineSchedule(Frozen):
    line: str
    flow_kw: tuple[int, ...]  # at the sending end, and negative in reverse
    loss_kw: tuple[int, ...]


class RegionSchedule(Frozen):
    region: str
    prices: tuple[int, ...]
    residual_kw: tuple[int, ...]  # what rounding leaves of the balance


class ZoneSides(Frozen):
    unit: str
    from_kw: int
    sides: tuple[int, ...]  # ABOVE, BELOW or NEITHER


class Limit(Frozen):
    """One rule, for one subject and period. An energy limit is for the whole day."""

    kind: LimitKind
    subject: str
    day: date
    period: int | None


class Violation(Limit):
    amount: int  # in kW, or for energy in Wh


class Binding(Limit):
    price: int  # the rise in cost from raising the limit: positive at a floor, and negative at a ceiling


class Schedule(Frozen):
    run: Run
    position: int  # of the facts that it was worked from
    engine: int  # whose rules chose the bids in force
    solver: str
    inputs_digest: str
    periods: tuple[Period, ...]
    subjects: tuple[SubjectSchedule, ...]
    lines: tuple[LineSchedule, ...]
    regions: tuple[RegionSchedule, ...]
    zones: tuple[ZoneSides, ...]
    lossless: tuple[bool, ...]
    expected_smp: tuple[int | None, ...]  # in millionths, as bids are
    stop_order: tuple[str, ...]
    violations: tuple[Violation, ...]
    binding: tuple[Binding, ...]
    bid_cost: int
    penalty_cost: int


class SchedulePublished(Event):
    """A later one for the same run takes its place."""

    KIND = "schedules"

    published_at: datetime
    schedule: Schedule

    def key(self) -> str:
        return self.schedule.run.key()

    def market_days(self) -> Span:
        return Span(self.schedule.run.day, self.schedule.periods[-1].day)

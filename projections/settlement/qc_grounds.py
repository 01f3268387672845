"""Where events hold a plant's Qc to its meter (C45 Art. 39; C16 Art. 40, App. III Art. 34-35)."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from domain.exact import MICRO, Ints, Mask
from domain.facts.operations import OperatingEventLogged
from domain.messages import Message
from domain.rules.qc_grounds import delay_opens_s, excusing_tests
from projections.settlement.inputs import Inputs, rows_where
from projections.settlement.operating_day import OperatingDay

_ENOUGH_COAL = Message(
    "notice.enough_coal", "A coal shortage changes nothing, because the plant declared enough for that day's Qc"
)


class CoalShortage(NamedTuple):
    """Both sums are over the day's periods in the market."""

    declared_kwh: Fraction
    planned_kwh: int

    @property
    def counts(self) -> bool:
        return self.declared_kwh < self.planned_kwh


class SlowStart(NamedTuple):
    plant_row: int
    event: OperatingEventLogged
    opens_s: int
    tests: list[OperatingEventLogged]  # those that excuse it

    @property
    def counts(self) -> bool:
        return not self.tests and self.opens_s < self.event.window_s()[1]


@dataclass(frozen=True)
class EventGrounds:
    """By plant."""

    covered: dict[str, Mask] = field(default_factory=dict)  # by kind of event
    coal_shortages: dict[int, CoalShortage] = field(default_factory=dict)
    slow_starts: list[SlowStart] = field(default_factory=list)


def event_grounds(day: OperatingDay, planned: Ints) -> EventGrounds:
    inputs = day.inputs
    roster = inputs.roster
    rulebook = inputs.rulebook
    grounds = EventGrounds()
    for cut in rulebook.qc_cuts:
        eligible = day.participation.bidding & roster.having("technology", *cut.technologies)
        covered = inputs.events.on_plants(roster, cut.kind)
        if cut.kind == "coal_shortage" and rulebook.coal_shortage_by_whole_day:  # App. III Art. 34(2)
            for row in rows_where(covered & eligible.any(axis=1, keepdims=True)):
                grounds.coal_shortages[row] = _coal_shortage(day, row, eligible[row], planned)
                covered[row] = grounds.coal_shortages[row].counts
        if cut.kind == "slow_start" and rulebook.slow_start_by_delay:  # App. III Art. 35
            grounds.slow_starts.extend(_slow_starts(inputs, eligible))
            covered = _delayed(inputs, grounds.slow_starts)
        grounds.covered[cut.kind] = covered & eligible
    return grounds


def _coal_shortage(day: OperatingDay, row: int, in_market: Mask, planned: Ints) -> CoalShortage:
    inputs = day.inputs
    roster = inputs.roster
    declared_kw = int(day.offers.available_kw[roster.plant_of == row][:, in_market].sum())
    declared_kwh = Fraction(int(roster.plant_k[row, 0]) * declared_kw, MICRO * inputs.day.per_hour)
    shortage = CoalShortage(declared_kwh, int(planned[row, in_market].sum()))
    if not shortage.counts:
        inputs.notice_day(_ENOUGH_COAL, roster.plant_ids[row])
    return shortage


def _slow_starts(inputs: Inputs, eligible: Mask) -> list[SlowStart]:
    found = []
    for event in inputs.events.of("slow_start"):
        row = inputs.roster.plant_of_subject.get(event.subject)
        if row is not None and eligible[row].any():
            tests = inputs.events.log.during(event.market_days(), "test")
            excusing = excusing_tests(event, inputs.roster.plant_ids[row], tests)
            found.append(SlowStart(row, event, delay_opens_s(event), excusing))
    return found


def _delayed(inputs: Inputs, slow_starts: list[SlowStart]) -> Mask:
    """The period that holds the end is included, even if the end is its first moment."""
    delayed = np.zeros((len(inputs.roster.plants), inputs.day.periods), np.bool_)
    for start in slow_starts:
        if start.counts:
            delayed[start.plant_row, inputs.day.touched(start.opens_s, start.event.window_s()[1] + 1)] = True
    return delayed

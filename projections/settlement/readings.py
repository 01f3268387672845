"""A day's meter readings, with an estimate standing in only where there is no real one (C45 Art. 76-77)."""

from typing import NamedTuple

import numpy as np

from domain.exact import ABSENT, Ints, Mask
from domain.facts.metering import MeterRead, MeterSheet, ReadingsEstimated
from domain.market_time import INTERVALS, Span
from domain.rules import metering
from projections.metering.points import replacements
from projections.settlement.inputs import FEW, Inputs, or_zero, spread
from projections.settlement.roster import MeterGroup, rows_of


class Reading(NamedTuple):
    """What each owner's meters of one role read, in each period."""

    kwh: Ints
    estimated: Mask
    known: Mask  # the owner has such a meter, and none of its intervals is missing
    meters: MeterGroup
    net_wh: Ints  # by meter and interval, before its factor; ABSENT where missing
    relieved: Mask  # by meter and interval: the meter that it replaces, or that replaces it, counts instead


class Intervals(NamedTuple):
    """By meter and interval."""

    real_wh: Ints  # export less import, ABSENT where there is no real reading
    net_wh: Ints  # the same, with estimates in the gaps and 0 where the meter is relieved
    estimated: Mask
    relieved: Mask


def net_wh(sheets: dict[str, MeterSheet], meters: list[str]) -> Ints:
    """Export less import for each meter and interval, ABSENT where there is no reading."""
    found, row = [sheets[meter] for meter in meters if meter in sheets], rows_of(meters)
    exports = spread(found, "exports", row, INTERVALS)
    importing = [sheet for sheet in found if any(sheet.imports)]
    return exports - or_zero(spread(importing, "imports", row, INTERVALS))


class MeterReadings:
    def __init__(self, inputs: Inputs) -> None:
        self._inputs, day = inputs, Span.of_day(inputs.day.day)
        meters = [meter.meter for meter in inputs.roster.meters]
        named = meters if len(meters) < FEW else None
        self._real: dict[str, MeterSheet] = {s.subject: s for s in inputs.facts.sheets(MeterRead, day, named)}
        self._estimates: dict[str, MeterSheet] = {s.subject: s for s in inputs.facts.sheets(ReadingsEstimated, day)}
        one_point = inputs.rulebook.replaced_meter_is_one_point
        self._replacements = replacements(inputs.roster.meters, inputs.day.day) if one_point else []

    def of(self, group: MeterGroup, needed: Mask | bool = True) -> Reading:
        """Notes a gap for each missing interval of an owner whose reading is needed."""
        day = self._inputs.day
        intervals = self.intervals(group.ids)
        missing = intervals.net_wh == ABSENT
        by_period = len(group.ids), day.periods, INTERVALS // day.periods
        wanted = np.broadcast_to(needed, (group.owners, day.periods))[group.owner].repeat(by_period[2], axis=1)
        self._inputs.gaps.flag("meter readings", group.ids, day.day, missing & wanted)
        to_even = self._inputs.interpretations.halves_to_even
        period_wh = or_zero(intervals.net_wh).reshape(by_period).sum(axis=2)
        kwh = metering.reading(period_wh, group.factor, group.owner, group.owners, to_even)
        estimated = group.any_of(intervals.estimated.reshape(by_period).any(axis=2))
        unknown = group.any_of(missing.reshape(by_period).any(axis=2))
        return Reading(kwh, estimated, group.metered & ~unknown, group, intervals.net_wh, intervals.relieved)

    def intervals(self, meters: list[str]) -> Intervals:
        real = net_wh(self._real, meters)
        values = np.where(real == ABSENT, net_wh(self._estimates, meters), real) if self._estimates else real
        relieved = np.zeros(real.shape, np.bool_)
        for point in self._replacements:
            rows = [meters.index(meter.meter) for meter in point if meter.meter in meters]
            if len(rows) > 1:
                relieved[rows] = _relieved(real[rows] != ABSENT, values[rows] != ABSENT)
            if len(rows) > 2:
                message = "Several meters replaced on one day count as one point. Give each pair a node of its own"
                self._inputs.notices.add(message, point[0].subject, self._inputs.day.day)
        return Intervals(real, np.where(relieved, 0, values), (values != real) & ~relieved, relieved)


def _relieved(read: Mask, valued: Mask) -> Mask:
    """Of one point's meters, those that were read count. Failing that the first estimate does, or the first gap."""
    is_first_valued = np.arange(len(valued))[:, None] == valued.argmax(axis=0)
    return np.where(read.any(axis=0), ~read, ~is_first_valued)

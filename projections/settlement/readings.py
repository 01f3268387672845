"""A day's meter readings, with an estimate standing in only where there is no real one (C45 Art. 76-77)."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from domain.exact import ABSENT, Ints, Mask
from domain.facts.metering import MeterRead, MeterSheet, ReadingsEstimated
from domain.market_time import INTERVALS, Span
from domain.messages import Message
from domain.rules import metering
from projections.metering.points import replacements
from projections.settlement import missing
from projections.settlement.inputs import FEW, Inputs, or_else, or_zero, spread
from projections.settlement.roster import MeterGroup, rows_of

_SEVERAL_REPLACED = Message(
    "notice.several_replaced", "Several meters replaced on one day count as one point. Give each pair a node of its own"
)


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
    found = [sheets[meter] for meter in meters if meter in sheets]
    row = rows_of(meters)
    exports = spread(found, "exports", row, INTERVALS)
    importing = [sheet for sheet in found if any(sheet.imports)]
    return exports - or_zero(spread(importing, "imports", row, INTERVALS))


class MeterReadings:
    def __init__(self, inputs: Inputs) -> None:
        self._inputs = inputs
        day = Span.of_day(inputs.day.day)
        meters = [meter.meter for meter in inputs.roster.meters]
        named = meters if len(meters) < FEW else None
        self._real = _by_meter(inputs.facts.sheets(MeterRead, day, named))
        self._estimates = _by_meter(inputs.facts.sheets(ReadingsEstimated, day))
        one_point = inputs.rulebook.replaced_meter_is_one_point
        self._replacements = replacements(inputs.roster.meters, inputs.day.day) if one_point else []

    def of(self, group: MeterGroup, needed: Mask | bool = True) -> Reading:
        """Notes a gap for each missing interval of an owner whose reading is needed."""
        day = self._inputs.day
        intervals = self.intervals(group.ids)
        per_period = INTERVALS // day.periods
        by_period = len(group.ids), day.periods, per_period
        unread = intervals.net_wh == ABSENT
        wanted = np.broadcast_to(needed, (group.owners, day.periods))[group.owner]
        self._inputs.lacks_in(missing.METER_READINGS, group.ids, unread & wanted.repeat(per_period, axis=1))

        def in_any_interval(where: Mask) -> Mask:
            return group.any_of(np.asarray(where.reshape(by_period).any(axis=2)))

        period_wh = or_zero(intervals.net_wh).reshape(by_period).sum(axis=2)
        to_even = self._inputs.interpretations.halves_to_even
        return Reading(
            kwh=metering.reading(period_wh, group.factor, group.owner, group.owners, to_even),
            estimated=in_any_interval(intervals.estimated),
            known=group.metered & ~in_any_interval(unread),
            meters=group,
            net_wh=intervals.net_wh,
            relieved=intervals.relieved,
        )

    def intervals(self, meters: list[str]) -> Intervals:
        real = net_wh(self._real, meters)
        values = or_else(real, net_wh(self._estimates, meters)) if self._estimates else real
        relieved = np.zeros(real.shape, np.bool_)
        for point in self._replacements:
            rows = [meters.index(meter.meter) for meter in point if meter.meter in meters]
            if len(rows) > 1:
                relieved[rows] = _relieved(real[rows] != ABSENT, values[rows] != ABSENT)
            if len(rows) > 2:
                self._inputs.notice_day(_SEVERAL_REPLACED, point[0].subject)
        return Intervals(real, np.where(relieved, 0, values), (values != real) & ~relieved, relieved)


def _by_meter(sheets: Iterable[MeterSheet]) -> dict[str, MeterSheet]:
    return {sheet.subject: sheet for sheet in sheets}


def _relieved(read: Mask, valued: Mask) -> Mask:
    """Of one point's meters, those that were read count. Failing that the first estimate does, or the first gap."""
    is_first_valued = np.arange(len(valued))[:, None] == valued.argmax(axis=0)
    return np.where(read.any(axis=0), ~read, ~is_first_valued)

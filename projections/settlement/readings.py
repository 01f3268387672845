"""A day's meter readings, with an estimate standing in only where there is no real one (C45 Art. 76-77)."""

from typing import NamedTuple

import numpy as np

from domain.exact import ABSENT, Ints, Mask
from domain.facts.metering import MeterRead, MeterSheet, ReadingsEstimated
from domain.market_time import INTERVALS, Span
from domain.rules import metering
from projections.settlement.inputs import FEW, Inputs, or_zero, spread
from projections.settlement.roster import MeterGroup, rows_of


class Reading(NamedTuple):
    """What each owner's meters of one role read, in each period."""

    kwh: Ints
    estimated: Mask
    known: Mask  # the owner has such a meter, and none of its intervals is missing
    meters: MeterGroup
    net_wh: Ints  # by meter and interval, before its factor; ABSENT where missing


def net_wh(sheets: dict[str, MeterSheet], meters: list[str]) -> Ints:
    """Export less import for each meter and interval, ABSENT where there is no reading."""
    found, row = [sheets[meter] for meter in meters if meter in sheets], rows_of(meters)
    exports = spread(found, "exports", row, INTERVALS)
    importing = [sheet for sheet in found if any(sheet.imports)]
    return exports - or_zero(spread(importing, "imports", row, INTERVALS))


class Readings:
    def __init__(self, inputs: Inputs) -> None:
        self._inputs, day = inputs, Span.of_day(inputs.day.day)
        meters = [meter.meter for meter in inputs.roster.meters]
        named = meters if len(meters) < FEW else None
        self._real: dict[str, MeterSheet] = {s.subject: s for s in inputs.facts.sheets(MeterRead, day, named)}
        self._estimates: dict[str, MeterSheet] = {s.subject: s for s in inputs.facts.sheets(ReadingsEstimated, day)}

    def of(self, group: MeterGroup, needed: Mask | bool = True) -> Reading:
        """Notes a gap for each missing interval of an owner whose reading is needed."""
        day = self._inputs.day
        real = net_wh(self._real, group.ids)
        values = np.where(real == ABSENT, net_wh(self._estimates, group.ids), real) if self._estimates else real
        missing, by_period = values == ABSENT, (len(group.ids), day.periods, INTERVALS // day.periods)
        wanted = np.broadcast_to(needed, (group.owners, day.periods))[group.owner].repeat(by_period[2], axis=1)
        self._inputs.gaps.flag("meter readings", group.ids, day.day, missing & wanted)
        to_even = self._inputs.interpretations.halves_to_even
        period_wh = or_zero(values).reshape(by_period).sum(axis=2)
        kwh = metering.reading(period_wh, group.factor, group.owner, group.owners, to_even)
        estimated, unknown = (group.any_of(mask.reshape(by_period).any(axis=2)) for mask in (values != real, missing))
        return Reading(kwh, estimated, group.metered & ~unknown, group, values)

"""What a next-period schedule records for settlement, which never solves."""

import numpy as np

from domain.billing.tables import RegionalPricePublished
from domain.event import Source
from domain.facts.fact import Batch, Entry, Fact
from domain.facts.series import HourAheadScheduleIssued, ReservesScheduled
from domain.market_time import Span
from projections.facts.in_force import Facts
from projections.scheduling.recorded import Scheduled
from projections.scheduling.tables import decimal


def first_period_facts(now: Facts, found: Scheduled) -> Batch:
    """Of each unit that bids. A reserve of 0 is recorded only to take the place of one that is on record."""
    schedule = found.schedule
    if schedule.run.kind != "next_period":
        return Batch()
    fleet = found.problem.fleet
    day, period = schedule.periods[0]
    reserved = {sheet.subject for sheet in now.sheets(ReservesScheduled, Span.of_day(day)) if period in sheet.slots}
    facts: list[Fact] = []
    for row in np.flatnonzero(fleet.bidding[:, 0]).tolist():
        unit = fleet.ids[row]
        facts.append(HourAheadScheduleIssued.of(unit, day, slots=(period,), values=(int(found.power_kw[row, 0]),)))
        if (reserve_kw := int(found.reserve_kw[row, 0])) or unit in reserved:
            facts.append(ReservesScheduled.of(unit, day, slots=(period,), values=(reserve_kw,)))
        price = decimal(found.prices[fleet.region[row, 0], 0])
        facts.append(RegionalPricePublished(unit=unit, date=day, period=period, regional_price=price))
    source = Source(file=f"schedule {day} period {period}", digest=schedule.inputs_digest)
    return Batch([Entry(fact, source) for fact in facts])

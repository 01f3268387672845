"""The facts as they would stand if every plant had run exactly to a day's schedule, for the settlement engine."""

from collections.abc import Callable, Collection, Iterator
from datetime import date
from typing import Any

import numpy as np

from domain.event import Event, Recorded
from domain.exact import MILLI, Ints, apportion_rows, scaled, times
from domain.facts import direct_purchase, series
from domain.facts.bids import BidSubmitted
from domain.facts.metering import MeterRead
from domain.facts.registry import MeterRegistered
from domain.facts.timed import NO_ORDER_ID, DispatchOrdersIssued
from domain.facts.values import MOST_MW
from domain.market_time import INTERVALS, Span, TradingDay
from projections.facts.in_force import Facts
from projections.facts.reader import EventReader, Events, Overlay
from projections.scheduling.recorded import Scheduled

_AT_ONCE_KW = MOST_MW * MILLI  # a minute. A schedule holds one level for a whole period
_WH_IN_A_KW = 500  # for a half-hour
_SET_ASIDE = frozenset(
    table.KIND
    for table in (
        MeterRegistered,
        DispatchOrdersIssued,
        series.PriceScheduleIssued,
        series.HourAheadScheduleIssued,
        series.CapacityScheduleIssued,
        series.ReservesScheduled,
        direct_purchase.ForwardContractSigned,
        direct_purchase.PrivateWireAgreed,
    )
)


class _Without:
    """A reader that leaves out what really happened."""

    def __init__(self, base: EventReader, is_left_out: Callable[[Event], bool]) -> None:
        self._base = base
        self._is_left_out = is_left_out
        self.position = base.position

    def _kept(self, kind: str, read: Callable[..., Events], *question: Any) -> Events:
        found = [] if kind in _SET_ASIDE else read(kind, *question)
        return [recorded for recorded in found if not self._is_left_out(recorded.event)]

    def ending_in(self, kind: str, span: Span, subjects: Collection[str] | None = None) -> Events:
        return self._kept(kind, self._base.ending_in, span, subjects)

    def streams_touching(self, kind: str, span: Span) -> Events:
        return self._kept(kind, self._base.streams_touching, span)

    def streams(self, kind: str, keys: Collection[str]) -> Events:
        return self._kept(kind, self._base.streams, keys)

    def days_before(self, kind: str, subject: str, day: date, limit: int) -> list[date]:
        return [] if kind in _SET_ASIDE else self._base.days_before(kind, subject, day, limit)


def as_scheduled(found: Scheduled) -> Facts:
    """The run must cover its whole day. Of the published prices only CAN stays, so that the engine works out SMP."""
    facts = found.inputs.horizon.facts
    day = found.inputs.horizon.first_day
    fleet = found.problem.fleet
    bidders = {unit for unit, bids in zip(fleet.ids, fleet.bidding, strict=True) if bids.any()}

    def is_left_out(event: Event) -> bool:
        if event.stream_kind() == BidSubmitted.KIND:
            return event.about() in bidders and day.day in event.market_days()
        return event.stream_kind() == series.PricesPublished.KIND and event.about() != "can"

    made_up = enumerate([*_bids(found, day.day), *_running(found, day)], facts.position + 1)
    pending = (Recorded(position, event, b"") for position, event in made_up)
    return Facts(Overlay(_Without(facts.reader, is_left_out), pending), facts.engine)


def _bids(found: Scheduled, day: date) -> Iterator[Event]:
    for row, unit in enumerate(found.problem.fleet.ids):
        bids = {
            column + 1: found.inputs.offers.bid(row, column)._replace(ramp_up=_AT_ONCE_KW, ramp_down=_AT_ONCE_KW)
            for column in np.flatnonzero(found.problem.fleet.bidding[row]).tolist()
        }
        if bids:
            yield BidSubmitted.of_bids(unit, day, bids)


def _running(found: Scheduled, day: TradingDay) -> Iterator[Event]:
    registry = found.inputs.horizon.registry
    fleet = found.problem.fleet
    row_of = {name: row for row, name in enumerate(fleet.ids)}
    units = registry.units.on(day.day)
    nothing = np.zeros(day.periods, np.int64)

    def of(name: str, values: Ints) -> Ints:
        own: Ints = values[row_of[name]] if name in row_of else nothing
        return own

    bid_kw = found.power_kw * fleet.bidding
    fixed_kw = found.power_kw * fleet.fixed
    for plant in registry.plants.on(day.day):
        own = [unit for unit in units if unit.plant == plant.plant]
        if not own:
            yield from _metered(plant.plant, day, of(plant.plant, fixed_kw), scaled(plant.k))
            continue
        installed = np.array([[scaled(unit.installed_mw, MILLI)] * day.periods for unit in own])
        for unit, share_kw in zip(own, apportion_rows(of(plant.plant, fixed_kw), installed), strict=True):
            power_kw = of(unit.unit, bid_kw) + share_kw
            yield from _metered(unit.unit, day, power_kw, scaled(plant.k))
            yield from _ordered(unit.unit, day, power_kw, of(unit.unit, found.reserve_kw))


def _metered(subject: str, day: TradingDay, power_kw: Ints, k: int) -> Iterator[Event]:
    meter = f"~{subject}"[:100]
    energy_wh = times(power_kw.repeat(INTERVALS // day.periods) * _WH_IN_A_KW, k)
    yield MeterRegistered(meter=meter, subject=subject, role="main")
    yield MeterRead.of(meter, day.day, exports=tuple(energy_wh.tolist()))


def _ordered(unit: str, day: TradingDay, power_kw: Ints, reserve_kw: Ints) -> Iterator[Event]:
    periods = tuple(range(1, day.periods + 1))
    starts_s = tuple((day.starts_s() - day.start_s).tolist())
    levels = tuple(power_kw.tolist())
    yield DispatchOrdersIssued.of(
        unit, day.day, slots=starts_s, targets_kw=levels, order_ids=(NO_ORDER_ID,) * len(levels)
    )
    yield series.HourAheadScheduleIssued.of(unit, day.day, slots=periods, values=levels)
    yield series.ReservesScheduled.of(unit, day.day, slots=periods, values=tuple(reserve_kw.tolist()))

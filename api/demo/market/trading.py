"""A made-up trading day: units bid, the cheapest are scheduled, and orders follow the schedule."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime

import numpy as np
from numpy.typing import NDArray

from api.demo.market.fleet import Fleet
from api.demo.market.registry import PRICE_CAP
from api.demo.market.shapes import PERIOD_S, PERIODS, SUN, Dice, load_permille
from domain.exact import Ints
from domain.facts.registry import SMALL_HYDRO
from domain.market_time import DAY_S, midnight_s, second_of

Flags = NDArray[np.bool_]
PEAKING = slice(35, 41)  # 17:30 to 20:30, when oil units are sometimes called
_LAST_ORDER = PERIODS - 2  # so that ramps end before midnight, and a day needs only the last target of the one before
_FIRST_BAND_PERCENT = {"coal": 55, "gas": 35, "oil": 30, "hydro": 12, SMALL_HYDRO: 100}
_PRICE_SPREAD_PERCENT = {"coal": 14, "gas": 16, "oil": 10, "hydro": 60, SMALL_HYDRO: 0}


@dataclass(frozen=True)
class Stop:
    """A unit that offers and makes nothing from `start` to `end`. Its outage log is the caller's to write."""

    unit: str
    start: datetime
    end: datetime


@dataclass(frozen=True)
class TradingDay:
    """Arrays by unit and period, and for bids by band as well. A period has at most one order."""

    day: date
    tops_mw: Ints
    price_tenths: Ints
    ordered: Flags
    order_offset_s: Ints
    target_kw: Ints  # the last target ordered, by the end of each period
    stopped: Flags


def column(values: Iterable[int]) -> Ints:
    return np.array(list(values), dtype=np.int64).reshape(-1, 1)


def is_peaking_day(day: date) -> bool:
    return day.day in (7, 21)


def trade(fleet: Fleet, day: date, stops: Sequence[Stop]) -> TradingDay:
    dice = Dice(fleet.seed, day, "trading")
    tops_mw, price_tenths = _band_tops_mw(fleet, dice), _band_price_tenths(fleet, day, dice)
    windows = list(_stop_windows(fleet, day, stops))
    stopped = np.zeros(tops_mw.shape[:2], dtype=np.bool_)
    for row, start_s, end_s in windows:
        stopped[row, max(0, -(-start_s // PERIOD_S)) : end_s // PERIOD_S] = True
    tops_mw[stopped] = 0
    wanted_kw = _wanted_kw(fleet, day, _schedule_kw(tops_mw, price_tenths, _load_mw(fleet, day, dice)), dice)
    ordered = _largest_moves(wanted_kw, fleet.size.orders_per_unit_day, dice)
    offset_s = dice.between(0, 240, *ordered.shape)
    for row, start_s, end_s in windows:
        _order_stop(start_s, end_s, ordered[row], offset_s[row], wanted_kw[row])
    return TradingDay(day, tops_mw, price_tenths, ordered, offset_s, _held(wanted_kw, ordered), stopped)


def _band_tops_mw(fleet: Fleet, dice: Dice) -> Ints:
    plants, bands = [unit.plant for unit in fleet.units], fleet.size.bands
    river_percent = np.where(column(p.technology == SMALL_HYDRO for p in plants), dice.between(50, 95, 1), 100)
    declared_mw = column(plant.mw for plant in plants) * river_percent // 100
    first_mw = declared_mw * column(_FIRST_BAND_PERCENT[plant.technology] for plant in plants) // 100
    tops_mw = first_mw + (declared_mw - first_mw) * np.arange(bands) // max(bands - 1, 1)
    return np.repeat(tops_mw[:, None, :], PERIODS, axis=1)


def _band_price_tenths(fleet: Fleet, day: date, dice: Dice) -> Ints:
    plants, bands = [unit.plant for unit in fleet.units], fleet.size.bands
    mood = 850 + dice.between(-25, 25, len(plants), 1) + load_permille(day) // 7
    base = (column(plant.cost for plant in plants) * mood // 100)[:, :, None]
    spread = column(_PRICE_SPREAD_PERCENT[plant.technology] for plant in plants)[:, :, None]
    noise = dice.between(0, 40, len(plants), PERIODS, bands).cumsum(axis=2)
    tenths: Ints = np.where(base > 0, base + base * spread * np.arange(bands) // (100 * bands) + noise, 0)
    technologies = np.array([plant.technology for plant in plants])
    tenths[technologies == "hydro"] = np.minimum(tenths[technologies == "hydro"], PRICE_CAP * 10)
    tenths[technologies == "hydro", :, 0] = 0
    tenths[np.isin(technologies, ("coal", "gas")), :, 0] = 10  # the least that every rulebook allows
    return tenths


def _load_mw(fleet: Fleet, day: date, dice: Dice) -> Ints:
    """What is left for the bids to cover, once the sun has done its part."""
    firm_mw = sum(unit.plant.mw for unit in fleet.units if unit.plant.technology != "oil")
    permille = load_permille(day) * dice.between(900, 985, 1) // 1000 - SUN // 6 + dice.between(-6, 6, PERIODS)
    return firm_mw * permille // 1000


def _schedule_kw(tops_mw: Ints, price_tenths: Ints, load_mw: Ints) -> Ints:
    units, _, bands = tops_mw.shape
    widths = np.diff(tops_mw, axis=2, prepend=0).transpose(1, 0, 2).reshape(PERIODS, -1)
    merit = np.argsort(price_tenths.transpose(1, 0, 2).reshape(PERIODS, -1), axis=1, kind="stable")
    stacked = np.take_along_axis(widths, merit, axis=1)
    taken = np.empty_like(widths)
    np.put_along_axis(taken, merit, np.clip(load_mw[:, None] - stacked.cumsum(axis=1) + stacked, 0, stacked), axis=1)
    schedule_kw: Ints = taken.reshape(PERIODS, units, bands).sum(axis=2).T * 1000
    return schedule_kw


def _wanted_kw(fleet: Fleet, day: date, schedule_kw: Ints, dice: Dice) -> Ints:
    """The dispatcher stays near the schedule, and calls on oil only on a peaking day."""
    wanted_kw: Ints = schedule_kw * dice.between(990, 1000, *schedule_kw.shape) // 100_000 * 100
    for row, unit in enumerate(fleet.units):
        if unit.plant.technology == "oil":
            wanted_kw[row] = 0
            wanted_kw[row, PEAKING] = unit.plant.mw * 600 * is_peaking_day(day)
    return wanted_kw


def _largest_moves(wanted_kw: Ints, orders: int, dice: Dice) -> Flags:
    """A unit that stands idle all day is told so once."""
    urgency = abs(np.diff(wanted_kw, axis=1, prepend=-(10**9))) + dice.between(0, 99, *wanted_kw.shape)
    ordered = np.zeros(wanted_kw.shape, dtype=np.bool_)
    np.put_along_axis(ordered, np.argsort(-urgency[:, :_LAST_ORDER], axis=1, kind="stable")[:, :orders], True, axis=1)
    ordered[:, 1:] &= (wanted_kw[:, 1:] > 0) | (wanted_kw[:, :-1] > 0)
    return ordered


def _stop_windows(fleet: Fleet, day: date, stops: Sequence[Stop]) -> Iterable[tuple[int, int, int]]:
    """Each stop that touches the day, as its unit's row and seconds from midnight."""
    for stop in stops:
        row = [unit.id for unit in fleet.units].index(stop.unit)
        start_s, end_s = second_of(stop.start) - midnight_s(day), second_of(stop.end) - midnight_s(day)
        if start_s < DAY_S and end_s >= 0:
            yield row, start_s, end_s


def _order_stop(start_s: int, end_s: int, ordered: Flags, offset_s: Ints, wanted_kw: Ints) -> None:
    first, last = start_s // PERIOD_S, end_s // PERIOD_S
    ordered[max(first, 0) : last], wanted_kw[max(first, 0) : last] = False, 0
    if first >= 0:
        ordered[first], offset_s[first] = True, start_s % PERIOD_S
    if last < PERIODS:
        ordered[last], offset_s[last] = True, end_s % PERIOD_S


def _held(wanted_kw: Ints, ordered: Flags) -> Ints:
    latest = np.maximum.accumulate(np.where(ordered, np.arange(PERIODS), 0), axis=1)
    return np.take_along_axis(wanted_kw, latest, axis=1)

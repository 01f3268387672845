"""The made-up market's daily tables, as lines of CSV. No id here needs quoting."""

from collections.abc import Iterable, Iterator
from datetime import date
from functools import cache

import numpy as np
from numpy.typing import NDArray

from api.demo.market.fleet import Fleet
from api.demo.market.shapes import CAPACITY_PRICE_TENTHS, PERIOD_S, PERIODS, SUN, Dice, load_permille
from api.demo.market.trading import Flags, TradingDay, is_peaking_day
from domain.exact import Ints
from domain.facts.registry import SMALL_HYDRO

_CONTRACTED_PERCENT = {"coal": 80, "gas": 50, "oil": 0, "hydro": 65}
_REGULATING_DAYS = (5, 15, 25)


def headers(bands: int) -> dict[str, str]:
    return {
        "bids": "unit,date,period," + ",".join(f"mw{band},price{band}" for band in range(1, bands + 1)),
        "dispatch_orders": "unit,time,mw",
        "meter_readings": "meter,date,interval,export_kwh,import_kwh",
        "contract_quantities": "subject,date,period,contract_kwh",
        "load_forecasts": "buyer,date,period,forecast_kwh",
        "prices": "date,period,can",
        "reserves": "unit,date,period,reserve_mw",
        "events": "event,kind,subject,start,end",
    }


@cache
def _spelled_tenths() -> NDArray[np.object_]:
    """Looking numbers up is several times as quick as formatting them, and bids hold millions."""
    return np.array([f"{n // 10}.{n % 10}".removesuffix(".0") for n in range(70_000)], dtype=object)


def bids(fleet: Fleet, trading: TradingDay) -> Iterator[str]:
    tenths = np.stack([trading.tops_mw * 10, trading.price_tenths], axis=3).reshape(len(fleet.units), PERIODS, -1)
    for unit, unit_tenths in zip(fleet.units, tenths, strict=True):
        yield from _by_period(unit.id, trading.day, map(",".join, _spelled_tenths()[unit_tenths].tolist()))


def dispatch_orders(fleet: Fleet, trading: TradingDay, chosen: Flags) -> Iterator[str]:
    rows, periods = np.nonzero(chosen)
    seconds, day = periods * PERIOD_S + trading.order_offset_s[chosen], str(trading.day)
    targets = _spelled_tenths()[trading.target_kw[chosen] // 100]
    for row, second, mw in zip(rows.tolist(), seconds.tolist(), targets, strict=True):
        yield f"{fleet.units[row].id},{day} {second // 3600:02d}:{second // 60 % 60:02d}:{second % 60:02d},{mw}"


def meter_readings(day: date, generated_wh: dict[str, Ints], consumed_wh: dict[str, Ints]) -> Iterator[str]:
    for meter, values in generated_wh.items():
        yield from _by_period(meter, day, [f"{wh // 1000}.{wh % 1000:03d},0" for wh in values.tolist()])
    for party, values in consumed_wh.items():
        yield from _by_period(f"M-{party}", day, [f"0,{wh // 1000}.{wh % 1000:03d}" for wh in values.tolist()])


def contract_quantities(fleet: Fleet, day: date) -> Iterator[str]:
    load = load_permille(day)
    for plant in fleet.plants:
        if plant.bids and plant.technology != SMALL_HYDRO:
            kwh = plant.units * plant.mw * _CONTRACTED_PERCENT[plant.technology] * load // 200
            yield from _by_period(plant.id, day, kwh.tolist())
    for contract in fleet.contracts:
        if contract.volume == "scheduled":
            permille = SUN * 7 // 10 if contract.plant.technology == "solar" else np.full(PERIODS, 300)
            kwh = contract.plant.mw * contract.share_percent * permille // 200
            yield from _by_period(contract.id, day, kwh.tolist())


def load_forecasts(fleet: Fleet, day: date, consumed_wh: dict[str, Ints]) -> Iterator[str]:
    dice = Dice(fleet.seed, day, "forecasts")
    for buyer in fleet.buyers:
        yield from _by_period(buyer, day, (consumed_wh[buyer] * dice.between(975, 1025, PERIODS) // 10**6).tolist())


def prices(day: date) -> Iterator[str]:
    return (f"{day},{period},{can}" for period, can in enumerate(_spelled_tenths()[CAPACITY_PRICE_TENTHS], 1))


def reserves(fleet: Fleet, day: date) -> Iterator[str]:
    if day.day in _REGULATING_DAYS:
        yield from (f"{unit},{day},17-24,20" for unit in _first_units(fleet, "THACMAY"))


def events(fleet: Fleet, day: date) -> Iterator[str]:
    for plant, kind, start, end in _happenings(day):
        for unit in _first_units(fleet, plant):
            yield f"{day:%y%m%d}-{unit}-{kind},{kind},{unit},{day} {start}:00,{day} {end}:00"


def _happenings(day: date) -> Iterator[tuple[str, str, str, str]]:
    if day.day in _REGULATING_DAYS:
        yield "THACMAY", "frequency_control", "08:00", "12:00"
    if day.day == 12:
        yield "CATVANG", "test", "09:00", "11:30"
    if day.day == 18:
        yield "LAMGIANG", "test", "14:00", "16:00"
    if is_peaking_day(day):
        yield "DAOYEN", "paid_start", "17:30", "18:00"
        yield "DAOYEN", "startup", "17:30", "18:00"
        yield "DAOYEN", "shutdown", "20:30", "21:00"


def _first_units(fleet: Fleet, pattern: str) -> list[str]:
    """The first unit of each plant that repeats this one of the pattern."""
    return [unit.id for unit in fleet.units if unit.id.startswith(pattern) and unit.id.endswith("1")]


def _by_period(subject: str, day: date, values: Iterable[object]) -> list[str]:
    key = f"{subject},{day}"
    return [f"{key},{period},{value}" for period, value in enumerate(values, 1)]

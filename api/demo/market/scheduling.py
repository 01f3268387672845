"""The tables that scheduling one of the made-up market's days needs, beside those that settle it."""

from collections.abc import Iterator
from datetime import date
from pathlib import Path

import numpy as np

from api.demo.market.fleet import Fleet, MarketSize
from api.demo.market.metering import WH_PER_MW, generated_wh
from api.demo.market.shapes import PERIODS, SUN
from api.demo.market.trading import Stop, trade
from domain.exact import MILLI, Ints, plain
from domain.facts.values import MOST_MW
from domain.market_time import ONE_DAY

_REGION_OF = {"coal": "north", "gas": "south", "oil": "south", "hydro": "north"}
_LOAD_PERCENT = {"north": 45, "central": 10, "south": 45}
_START_MINUTES = {"coal": 360, "gas": 90}
Lines = Iterator[str]


def write_scheduling(
    folder: Path, day: date, size: MarketSize, stops: tuple[Stop, ...] = (), more_sun_percent: int = 0
) -> None:
    """The load is what the plants made that day. More sun comes on top of it, so that units must stop."""
    fleet = Fleet(size, 0)
    opening_kw = trade(fleet, day - ONE_DAY, stops).target_kw[:, -1]
    made_wh = generated_wh(fleet, trade(fleet, day, stops), opening_kw)
    made_kw = {
        plant.id: made_wh[f"M-{plant.id}"] * MILLI**2 // (WH_PER_MW * plant.k_permille) for plant in fleet.plants
    }
    load_kw = np.sum(list(made_kw.values()), axis=0)
    for plant in fleet.plants:
        if plant.technology == "solar":
            made_kw[plant.id] += plant.mw * SUN * more_sun_percent // 100
    tables = {
        "dispatch_terms": _terms(fleet),
        "regional_loads": _loads(day, load_kw),
        "fixed_outputs": _fixed_outputs(fleet, day, made_kw),
        "start_times": _start_times(fleet),
        "hour_ahead_schedule": _openings(fleet, day, opening_kw),
        **_grid(day, int(load_kw.max()) // MILLI),
        **_reserves(fleet, day, int(load_kw.max()) // MILLI),
        **_gas_and_water(fleet, day),
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, lines in tables.items():
        (folder / f"{name}.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")


def _terms(fleet: Fleet) -> Lines:
    yield "plant,valid_from,region,standby_rank,cut_rank"
    for plant in fleet.plants:
        standby_rank = 1 if plant.participation == "indirect" else ""
        cut_rank = {"solar": 1, "wind": 2}.get(plant.technology, "")
        yield f"{plant.id},{fleet.size.since},{_REGION_OF.get(plant.technology, 'central')},{standby_rank},{cut_rank}"


def _loads(day: date, load_kw: Ints) -> Lines:
    yield "region,date,period,load_mw"
    for region, percent in _LOAD_PERCENT.items():
        yield from (f"{region},{day},{at},{kw * percent // 100_000}" for at, kw in enumerate(load_kw.tolist(), 1))


def _fixed_outputs(fleet: Fleet, day: date, made_kw: dict[str, Ints]) -> Lines:
    yield "plant,date,period,fixed_mw,standby_mw"
    for plant in (plant for plant in fleet.plants if not plant.bids):
        standby_mw = plant.mw // 20 if plant.participation == "indirect" else ""
        yield from (
            f"{plant.id},{day},{at},{plain(kw, MILLI)},{standby_mw}" for at, kw in enumerate(made_kw[plant.id], 1)
        )


def _start_times(fleet: Fleet) -> Lines:
    yield "unit,valid_from,start_minutes"
    for unit in fleet.units:
        if minutes := _START_MINUTES.get(unit.plant.technology):
            yield f"{unit.id},{fleet.size.since},{minutes}"


def _openings(fleet: Fleet, day: date, opening_kw: Ints) -> Lines:
    yield "unit,date,period,hour_ahead_mw"
    for unit, kw in zip(fleet.units, opening_kw.tolist(), strict=True):
        yield f"{unit.id},{day - ONE_DAY},{PERIODS},{plain(kw, MILLI)}"


def _grid(day: date, peak_mw: int) -> dict[str, Lines]:
    limits_mw = {"BAC-TRUNG": peak_mw * 20 // 100, "TRUNG-NAM": peak_mw * 26 // 100}
    limits = (f"{line},{day},1-{PERIODS},{mw},{mw}" for line, mw in limits_mw.items())
    losses = (
        row for line, mw in limits_mw.items() for row in (f"{line},0,0.01", f"{line},{min(mw // 2, MOST_MW)},0.03")
    )
    return {
        "tie_lines": iter(["line,from_region,to_region", "BAC-TRUNG,north,central", "TRUNG-NAM,central,south"]),
        "line_limits": iter(["line,date,period,forward_mw,reverse_mw", *limits]),
        "line_losses": iter(["line,from_mw,loss_rate", *losses]),
    }


def _reserves(fleet: Fleet, day: date, peak_mw: int) -> dict[str, Lines]:
    holders = (unit for unit in fleet.units if unit.plant.technology in ("hydro", "gas"))
    offers = (f"{unit.id},{day},1-{PERIODS},{unit.plant.mw // 10}" for unit in holders)
    need = f"national,{day},1-{PERIODS},{peak_mw // 50},{peak_mw // 100}"
    return {
        "reserve_offers": iter(["unit,date,period,offered_mw", *offers]),
        "reserve_needs": iter(["region,date,period,required_mw,least_mw", need]),
    }


def _gas_and_water(fleet: Fleet, day: date) -> dict[str, Lines]:
    terms = ["group,subject,factor"]
    limits = ["group,date,max_kwh"]
    for group, technology, hours in (("KHI", "gas", 23), ("NUOC", "hydro", 21)):
        plants = [plant for plant in fleet.plants if plant.bids and plant.technology == technology]
        terms += (f"{group},{plant.id},1" for plant in plants)
        limits.append(f"{group},{day},{sum(plant.units * plant.mw for plant in plants) * hours * MILLI}")
    return {"group_terms": iter(terms), "energy_limits": iter(limits)}

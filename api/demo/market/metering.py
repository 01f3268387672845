"""What the made-up market's meters read, in Wh for each half-hour."""

from datetime import date

import numpy as np

from api.demo.market.fleet import Fleet, Plant
from api.demo.market.shapes import LOAD, PERIOD_S, PERIODS, SUN, Dice, load_permille
from api.demo.market.trading import TradingDay, column
from domain.exact import Ints

WH_PER_MW = 500_000  # held for half an hour


def generated_wh(fleet: Fleet, trading: TradingDay, opening_kw: Ints) -> dict[str, Ints]:
    """By meter. The first plant's backup meter stays within 0.2% of its main one."""
    dice = Dice(fleet.seed, trading.day, "meters")
    terminal_wh = _terminal_wh(_ordered_wh(fleet, trading, opening_kw), dice) * ~trading.stopped
    terminal_wh = np.minimum(terminal_wh, column(unit.plant.mw * WH_PER_MW for unit in fleet.units))
    readings, row = {}, 0
    for plant in fleet.plants:
        own_wh = terminal_wh[row : row + plant.units].sum(axis=0) if plant.bids else _unbid_wh(plant, dice)
        readings[f"M-{plant.id}"] = own_wh * plant.k_permille // 1000
        row += plant.units
    first = fleet.plants[0].id
    readings[f"B-{first}"] = readings[f"M-{first}"] * dice.between(9_980, 10_020, PERIODS) // 10_000
    return readings | {f"T-{u.id}": wh for u, wh in zip(fleet.units, terminal_wh, strict=True) if u.plant.units > 1}


def consumed_wh(fleet: Fleet, day: date, generated: dict[str, Ints]) -> dict[str, Ints]:
    """By party. Buyers take all that was generated, less about 2% lost on the way."""
    dice = Dice(fleet.seed, day, "load")
    sent_wh = np.sum([generated[f"M-{plant.id}"] for plant in fleet.plants], axis=0)
    delivered_wh = sent_wh * 10_000 // (10_110 + LOAD // 9 + dice.between(-10, 10, PERIODS))
    weights = column(1_000 - 170 * (n % 5) for n in range(len(fleet.buyers)))
    weights = weights + dice.between(-15, 15, len(fleet.buyers), PERIODS)
    factory_mw = column(14 + 9 * (n % 3) for n in range(len(fleet.customers)))
    factory_wh = factory_mw * load_permille(day) * dice.between(450, 550, len(fleet.customers), PERIODS)
    buyers = zip(fleet.buyers, delivered_wh * weights // weights.sum(axis=0), strict=True)
    return dict(buyers) | dict(zip(fleet.customers, factory_wh, strict=True))


def _ordered_wh(fleet: Fleet, trading: TradingDay, opening_kw: Ints) -> Ints:
    """Near enough the area under the dispatch curve for a meter to follow."""
    rate = column(unit.ramp_kw_per_min for unit in fleet.units).ravel()
    level_kw, target_kw, areas = opening_kw, opening_kw, []
    for offset_s, next_target_kw in zip(trading.order_offset_s.T, trading.target_kw.T, strict=True):
        before, level_kw = _ramp(level_kw, target_kw, rate, offset_s)
        after, level_kw = _ramp(level_kw, next_target_kw, rate, PERIOD_S - offset_s)
        areas.append(before + after)
        target_kw = next_target_kw
    ordered_wh: Ints = np.column_stack(areas) * 10 // 36
    return ordered_wh


def _ramp(level_kw: Ints, target_kw: Ints, kw_per_min: Ints, seconds: Ints) -> tuple[Ints, Ints]:
    """The area in kW·s, and the level reached."""
    reach_kw = kw_per_min * seconds // 60
    move_kw = np.clip(target_kw - level_kw, -reach_kw, reach_kw)
    return (level_kw + move_kw) * seconds - move_kw * (abs(move_kw) * 60 // kw_per_min) // 2, level_kw + move_kw


def _terminal_wh(ordered_wh: Ints, dice: Dice) -> Ints:
    """Within 1% of the orders, but for one period in two hundred that strays by up to 9%."""
    stray = np.where(dice.between(0, 199, *ordered_wh.shape) == 0, 9, 1)
    return ordered_wh * (10_000 + stray * dice.between(-100, 100, *ordered_wh.shape)) // 10_000


def _unbid_wh(plant: Plant, dice: Dice) -> Ints:
    if plant.technology == "solar":
        permille = SUN * (dice.between(60, 95, 1) + dice.between(-5, 5, PERIODS)) // 100
    elif plant.technology == "wind":
        permille = np.clip(dice.between(150, 650, 1) + dice.between(-35, 35, PERIODS).cumsum(), 10, 970)
    else:
        permille = LOAD * dice.between(70, 85, 1) // 100
    output_wh: Ints = plant.mw * WH_PER_MW * permille // 1000
    return output_wh * dice.between(9_990, 10_010, PERIODS) // 10_000

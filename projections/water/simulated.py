"""A simulation beside the facts that it was worked from, and the figures that follow with no solver."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from domain.exact import ABSENT, MICRO, MILLI, Ints, positive, product, rounded
from domain.rules.price_schedule import stack
from domain.water.blocks import BLOCK_MINUTES, BLOCKS
from domain.water.problem import NO_PLANT, Problem
from domain.water.simulation import ByBlock, Simulation
from projections.scheduling.tables import decimal

_COMMON = int(np.lcm.reduce(BLOCK_MINUTES))


class ReservoirWeek(NamedTuple):
    plant: str
    week: date
    own_value: Decimal | None
    water_value: Decimal | None
    optimal_level_m: Decimal | None


def by_block(held: ByBlock) -> Ints:
    return np.array(held, np.int64).reshape(-1, BLOCKS)


class Simulated:
    def __init__(self, problem: Problem, simulation: Simulation) -> None:
        self.problem = problem
        self.simulation = simulation
        self.output_kwh = [by_block(week.output_kwh) for week in simulation.weeks]
        self.result_weeks = range(len(simulation.weeks))

    def reservoir_weeks(self, week: int) -> Iterator[ReservoirWeek]:
        """A cascade has the value of its largest reservoir (C16 Art. 50(5))."""
        curves = self.problem.reservoirs.curves
        paths = self.simulation.reservoirs
        own = self.problem.weeks[week]
        values = [decimal(path.own_values[week]) if path.own_values else None for path in paths]
        mouths = [own.rivers.course(row)[-1] for row in range(len(paths))]
        largest: dict[int, int] = {}
        for row in sorted(range(len(paths)), key=lambda row: -curves[row].useful_m3):
            largest.setdefault(mouths[row], row)
        for row, (path, curve) in enumerate(zip(paths, curves, strict=True)):
            level_m = curve.level_m(path.storage_m3[week]) if curve.levels_m else None
            yield ReservoirWeek(path.plant, own.monday, values[row], values[largest[mouths[row]]], level_m)

    def _delivered(self, week: int) -> tuple[list[str], Ints]:
        """By plant and block, in millionths of a kWh at the delivery point."""
        sources = self.problem.weeks[week].sources
        plants, plant_of = np.unique(sources.plants, return_inverse=True)
        totals = np.zeros((len(plants), BLOCKS), np.int64)
        np.add.at(totals, plant_of, self.output_kwh[week] * sources.k[:, None])
        return plants.tolist(), totals

    def week_kwh(self, week: int) -> dict[str, int]:
        plants, totals = self._delivered(week)
        return dict(zip(plants, rounded(totals.sum(axis=1), MICRO).tolist(), strict=True))

    def period_kwh(self, week: int) -> dict[str, Ints]:
        """Each plant's, at the delivery point. A period has its block's MW (C16 App. I Art. 28(4))."""
        plants, totals = self._delivered(week)
        return dict(zip(plants, self.in_periods(week, totals, MICRO), strict=True))

    def in_periods(self, week: int, energy: Ints, scale: int = 1) -> Ints:
        """Spreads each block's energy evenly over its time."""
        parts = self.problem.weeks[week].minutes * (_COMMON // BLOCK_MINUTES)
        return rounded(product(energy[:, None], parts, terms=BLOCKS).sum(axis=2), _COMMON * scale)

    def expected_smp(self, week: int) -> Ints:
        """Thermal units by cost, against the load less fixed and hydro output (C16 App. I Art. 17(7)(b)-(c)).

        In millionths, rounded to 0.001. It is ABSENT where no thermal unit is available.
        """
        own = self.problem.weeks[week]
        sources = own.sources
        most = sources.most + sources.fixed
        hydro_kwh = rounded(product(self.output_kwh[week], sources.most), np.maximum(most, 1))
        hydro_kwh = hydro_kwh[sources.reservoir != NO_PLANT].sum(axis=0, keepdims=True)
        hydro_kw = rounded(self.in_periods(week, hydro_kwh * 60 * MILLI)[0], own.minutes.sum(axis=1) * MILLI)
        widths_kw = sources.dispatched * (sources.available_kw * sources.thermal)[:, None]
        prices = np.broadcast_to(sources.cost[:, None], widths_kw.shape)
        wanted_kw = positive(own.unfixed_load_kw - hydro_kw)
        last = stack(widths_kw[None], prices[None], wanted_kw, np.arange(len(widths_kw))).last_price
        return np.where(last == ABSENT, ABSENT, rounded(np.clip(last, 0, own.price_cap), MILLI) * MILLI)

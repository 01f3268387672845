"""The dispatch curve and the areas under it (C45 Art. 86(2)(a), 86(4)).

A level is counted in 1/60 kW and time in seconds. A rate of 1 kW/min is then 1 a second, so the curve stands on a
whole number at every second.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from domain.exact import Ints, round_half_away
from domain.market_time import DAY_S, HOUR_S

LEVELS_PER_KW = 60
_AREA_PER_KWH = LEVELS_PER_KW * HOUR_S


class Leg(NamedTuple):
    """The curve from `second` until the next order: a ramp from `level` to `target`, then flat."""

    second: int
    level: int
    target: int
    rate: int
    ordered_s: int  # when the order was given, which is earlier than `second` for a leg carried over midnight

    def level_at(self, second: int) -> int:
        reach = self.rate * (second - self.second)
        return min(max(self.target, self.level - reach), self.level + reach)

    def carried_to(self, second: int) -> "Leg":
        return Leg(second, self.level_at(second), self.target, self.rate, self.ordered_s)


Order = tuple[int, int, int, int]
"""When it was given, its target in kW, and the rates up and down in force then."""


def follow(leg: Leg | None, orders: Iterable[Order]) -> list[Leg]:
    """An order ramps from wherever the curve stands. The first on record is an opening level, and acts at once."""
    legs = []
    for second, target_kw, ramp_up, ramp_down in orders:
        target = target_kw * LEVELS_PER_KW
        level = leg.level_at(second) if leg else target
        legs.append(leg := Leg(second, level, target, ramp_up if target > level else ramp_down, second))
    return legs


@dataclass(frozen=True)
class Curves:
    """Every unit's day, cut at each order and each period's start. `cell` is unit × periods + column, and ascends."""

    shape: tuple[int, int]
    cell: Ints
    firsts: Ints  # the first stretch of each cell
    start_level: Ints
    end_level: Ints
    rate: Ints
    seconds: Ints

    @classmethod
    def of(cls, legs: list[list[Leg]], start_s: int, period_s: int) -> "Curves":
        """`legs` has each unit's legs in time order, the first of them starting at `start_s`."""
        shape = len(legs), DAY_S // period_s
        flat = np.array([value for own in legs for leg in own for value in leg], np.int64).reshape(-1, len(Leg._fields))
        second, level, target, rate, _ = flat.T
        begins = np.repeat(np.arange(len(legs)) * DAY_S, [len(own) for own in legs]) + second - start_s
        cuts = np.sort(np.r_[np.arange(0, len(legs) * DAY_S, period_s), begins[begins % period_s != 0]], kind="stable")
        leg = np.searchsorted(begins, cuts, side="right") - 1
        seconds = np.diff(cuts, append=len(legs) * DAY_S)
        level, target, rate, elapsed = level[leg], target[leg], rate[leg], cuts - begins[leg]
        start, end = (np.clip(target, level - rate * at, level + rate * at) for at in (elapsed, elapsed + seconds))
        return cls(shape, cuts // period_s, np.flatnonzero(cuts % period_s == 0), start, end, rate, seconds)

    def _by_period(self, operation: np.ufunc, values: Ints) -> Ints:
        return operation.reduceat(values, self.firsts) if len(values) else values

    def peak_level(self) -> Ints:
        return self._by_period(np.maximum, np.maximum(self.start_level, self.end_level)).reshape(self.shape)

    def energy_above(self, floor_kw: Ints | None = None) -> Ints:
        """R(the area between the curve and a floor, where the curve is above it). With no floor this is Qdd."""
        floor = 0 if floor_kw is None else floor_kw.ravel()[self.cell] * LEVELS_PER_KW
        start, end = np.maximum(self.start_level - floor, 0), np.maximum(self.end_level - floor, 0)
        # Twice a stretch's area is that of its end level held throughout, plus a fraction for the ramp.
        ramp = abs(end * end - start * start) - 2 * end * abs(self.end_level - self.start_level)
        whole, rest = np.divmod(ramp, self.rate)
        doubled = self._by_period(np.add, 2 * end * self.seconds + whole)
        energy: Ints = (doubled + _AREA_PER_KWH) // (2 * _AREA_PER_KWH)
        # The fractions left over add up to less than their count, so only a period that close to a half needs them.
        most = doubled + self._by_period(np.add, (rest > 0).astype(np.int64))
        for cell in np.flatnonzero((most + _AREA_PER_KWH) // (2 * _AREA_PER_KWH) != energy):
            left_over = sum(Fraction(int(rest[i]), int(self.rate[i])) for i in np.flatnonzero(self.cell == cell))
            energy[cell] = round_half_away(Fraction(int(doubled[cell]) + left_over, 2 * _AREA_PER_KWH))
        return energy.reshape(self.shape)

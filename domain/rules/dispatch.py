"""The dispatch curve and the areas under it (C45 Art. 86(2)(a), 86(4)).

A level is counted in 1/60 kW and time in seconds. A rate of 1 kW/min is then 1 a second, so the curve stands on a
whole number at every second.
"""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from domain.exact import Ints, Unrounded, round_half_away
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
        ramped = self.rate * (second - self.second)
        return min(max(self.target, self.level - ramped), self.level + ramped)


SECOND, LEVEL, TARGET, RATE, ORDERED_S = range(len(Leg._fields))


class Orders(NamedTuple):
    """Each unit's orders in time order, one unit after another."""

    counts: Ints  # by unit
    fields: Ints  # by order: a row for its second, its target in kW, and the rates up and down in force then


def to_the_minute(orders: Orders) -> Orders:
    """Each order loses its seconds, and of a unit's orders in one minute only the last counts (C16 Art. 88(2)(a))."""
    fields = orders.fields.copy()
    fields[0] -= fields[0] % 60
    unit = np.repeat(np.arange(len(orders.counts)), orders.counts)
    last = np.ones(len(unit), np.bool_)
    last[:-1] = (unit[:-1] != unit[1:]) | (fields[0, :-1] != fields[0, 1:])
    return Orders(np.bincount(unit[last], minlength=len(orders.counts)), fields[:, last])


def flat_at(levels: Ints, second: Ints | int, on_record: bool) -> Ints:
    """Flat curves, as a row for each of a Leg's fields. With no order on record, `ordered_s` is 0."""
    return np.array(np.broadcast_arrays(second, levels, levels, 1, int(on_record)), np.int64)


def _levels_at(legs: Ints, second: Ints | int) -> Ints:
    ramped = legs[RATE] * (second - legs[SECOND])
    levels: Ints = np.minimum(np.maximum(legs[TARGET], legs[LEVEL] - ramped), legs[LEVEL] + ramped)
    return levels


@dataclass(frozen=True)
class Legs:
    """Each unit's opening leg and then one for each of its orders, one unit after another."""

    fields: Ints  # a row for each of a Leg's fields
    edges: Ints  # where each unit's begin, and where the last unit's end

    def __getitem__(self, unit: int) -> list[Leg]:
        return [Leg(*leg) for leg in self.fields[:, self.edges[unit] : self.edges[unit + 1]].T.tolist()]

    @property
    def openings(self) -> Ints:
        """Each unit's first leg."""
        return self.fields[:, self.edges[:-1]]

    def carried_to(self, second: int) -> Ints:
        """Each unit's last leg, as it stands at a later time."""
        last = self.fields[:, self.edges[1:] - 1]
        last[LEVEL] = _levels_at(last, second)
        last[SECOND] = second
        return last


def follow(openings: Ints, orders: Orders) -> Legs:
    """An order ramps from wherever the curve stands. The first on record is an opening level, and acts at once."""
    firsts = np.r_[0, np.cumsum(orders.counts)]
    edges = firsts + np.arange(len(firsts))
    legs = np.empty((len(Leg._fields), edges[-1]), np.int64)
    legs[:, edges[:-1]] = openings
    for depth in range(orders.counts.max(initial=0)):  # every unit's first order at once, then every unit's second
        units = np.flatnonzero(orders.counts > depth)
        second, target_kw, ramp_up, ramp_down = orders.fields[:, firsts[units] + depth]
        before = legs[:, edges[units] + depth]
        target = target_kw * LEVELS_PER_KW
        level = np.where(before[ORDERED_S], _levels_at(before, second), target)
        rate = np.where(target > level, ramp_up, ramp_down)
        legs[:, edges[units] + depth + 1] = second, level, target, rate, second
    return Legs(legs, edges)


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
    def of(cls, legs: Legs, start_s: int, period_s: int) -> "Curves":
        """Each unit's first leg starts at `start_s`."""
        units = len(legs.edges) - 1
        # The units' days are laid end to end on one line of seconds.
        begins = np.repeat(np.arange(units) * DAY_S, np.diff(legs.edges)) + legs.fields[SECOND] - start_s
        period_starts = np.arange(0, units * DAY_S, period_s)
        cuts = np.sort(np.r_[period_starts, begins[begins % period_s != 0]], kind="stable")
        seconds = np.diff(cuts, append=units * DAY_S)
        leg = np.searchsorted(begins, cuts, side="right") - 1
        level = legs.fields[LEVEL, leg]
        target = legs.fields[TARGET, leg]
        rate = legs.fields[RATE, leg]

        def level_after(elapsed: Ints) -> Ints:
            levels: Ints = np.clip(target, level - rate * elapsed, level + rate * elapsed)
            return levels

        elapsed = cuts - begins[leg]
        return cls(
            shape=(units, DAY_S // period_s),
            cell=cuts // period_s,
            firsts=np.flatnonzero(cuts % period_s == 0),
            start_level=level_after(elapsed),
            end_level=level_after(elapsed + seconds),
            rate=rate,
            seconds=seconds,
        )

    def _by_period(self, operation: np.ufunc, values: Ints) -> Ints:
        return operation.reduceat(values, self.firsts) if len(values) else values

    def peak_level(self) -> Ints:
        return self._by_period(np.maximum, np.maximum(self.start_level, self.end_level)).reshape(self.shape)

    def energy_above(self, floor_kw: Ints | None = None) -> Ints:
        """R(the area between the curve and a floor, where the curve is above it). With no floor this is Qdd."""
        doubled, rest = self._doubled_area(floor_kw)
        energy: Ints = (doubled + _AREA_PER_KWH) // (2 * _AREA_PER_KWH)
        # The fractions left over add up to less than their count, so only a period that close to a half needs them.
        most = doubled + self._by_period(np.add, (rest > 0).astype(np.int64))
        for cell in np.flatnonzero((most + _AREA_PER_KWH) // (2 * _AREA_PER_KWH) != energy):
            left_over = sum(Fraction(int(rest[i]), int(self.rate[i])) for i in np.flatnonzero(self.cell == cell))
            energy[cell] = round_half_away(Fraction(int(doubled[cell]) + left_over, 2 * _AREA_PER_KWH))
        return energy.reshape(self.shape)

    def exact_energy(self) -> Unrounded:
        """Qdd before it is rounded."""
        doubled, rest = self._doubled_area(None)
        numerator = doubled.astype(object)
        denominator = np.ones(len(doubled), object)
        for stretch in np.flatnonzero(rest):
            cell = self.cell[stretch]
            area = Fraction(numerator[cell], denominator[cell]) + Fraction(int(rest[stretch]), int(self.rate[stretch]))
            numerator[cell], denominator[cell] = area.as_integer_ratio()
        return Unrounded(numerator.reshape(self.shape), denominator.reshape(self.shape) * 2 * _AREA_PER_KWH)

    def _doubled_area(self, floor_kw: Ints | None) -> tuple[Ints, Ints]:
        """Twice the area above a floor: a whole number for each cell, and for each stretch a rest over its rate."""
        floor = 0 if floor_kw is None else floor_kw.ravel()[self.cell] * LEVELS_PER_KW
        start = np.maximum(self.start_level - floor, 0)
        end = np.maximum(self.end_level - floor, 0)
        # Twice a stretch's area is that of its end level held throughout, plus a fraction for the ramp.
        ramp = abs(end * end - start * start) - 2 * end * abs(self.end_level - self.start_level)
        whole, rest = np.divmod(ramp, self.rate)
        return self._by_period(np.add, 2 * end * self.seconds + whole), rest

"""The arithmetic of estimating a missing reading (Decision 35/2011, Art. 4-10; C45 Art. 77). Everything is exact."""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import pairwise
from math import prod
from typing import NamedTuple

from domain.market_time import HOUR_S, INTERVALS
from domain.rules.dispatch import LEVELS_PER_KW, Leg

LONGEST_SILENCE_S = HOUR_S  # samples further apart than this say nothing about the time between
FURTHEST_NEIGHBOUR = INTERVALS  # a reading more than 24 hours from a gap says nothing about it


class Order(NamedTuple):
    second: int
    target: int | None  # a level; None for a trip
    ramp_up: int
    ramp_down: int


def sampled_kwh(samples: Sequence[tuple[int, int]], start_s: int, end_s: int) -> Fraction | None:
    """Σ Pᵢ × (tᵢ − tᵢ₋₁), cut at the edges. None unless the samples, (second, kW) in order, cover the whole time."""
    first = bisect_right(samples, start_s, key=lambda sample: sample[0]) - 1
    last = bisect_left(samples, end_s, key=lambda sample: sample[0])
    if first < 0 or last == len(samples):
        return None
    steps = [(before, at, kw) for (before, _), (at, kw) in pairwise(samples[first : last + 1])]
    if any(at - before > LONGEST_SILENCE_S for before, at, _ in steps):
        return None
    return Fraction(sum(kw * (min(at, end_s) - max(before, start_s)) for before, at, kw in steps), HOUR_S)


def ordered_kwh(legs: Sequence[Leg], start_s: int, end_s: int) -> Fraction:
    """The area under a dispatch curve, unrounded."""
    area = Fraction(0)
    for leg, next_s in zip(legs, [*(leg.second for leg in legs[1:]), end_s], strict=True):
        begins = max(leg.second, start_s)
        ends = min(next_s, end_s)
        if begins < ends:
            last_level = leg.level_at(ends)
            drop = leg.level_at(begins) - last_level
            ramp_area = Fraction(drop * abs(drop), 2 * leg.rate)
            area += last_level * (ends - begins) + ramp_area
    return area / (LEVELS_PER_KW * HOUR_S)


def after_trips(opening: Leg, orders: Sequence[Order], trips_s: Sequence[int]) -> list[Leg]:
    """The curve that estimates use: 0 from a trip until the next order, which ramps from there (Art. 8(2), (4)(a))."""
    legs = [opening]
    trips = [Order(second, None, 1, 1) for second in trips_s]
    for second, target, ramp_up, ramp_down in sorted([*orders, *trips], key=lambda order: order.second):
        if target is None:
            legs.append(Leg(second, 0, 0, 1, second))
        else:
            level = legs[-1].level_at(second) if legs[-1].ordered_s else target
            legs.append(Leg(second, level, target, ramp_up if target > level else ramp_down, second))
    return legs


def quadratic(neighbours: Mapping[int, Fraction]) -> Fraction:
    """The mean of the parabolas through the first three and the last three, given by their distance from the gap."""
    points = sorted(neighbours.items())
    return max((_at_the_gap(points[:3]) + _at_the_gap(points[1:])) / 2, Fraction(0))


def linear(neighbours: Mapping[int, Fraction]) -> Fraction:
    return (neighbours[-1] + neighbours[1]) / 2


def _at_the_gap(points: Sequence[tuple[int, Fraction]]) -> Fraction:
    """Lagrange's polynomial through the points, at 0."""
    value = Fraction(0)
    for step, energy in points:
        value += energy * prod(Fraction(other, other - step) for other, _ in points if other != step)
    return value

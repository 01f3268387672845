"""The arithmetic of estimating a missing reading (Decision 35/2011, Art. 4-10; C45 Art. 77). Everything is exact."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from domain.market_time import HOUR_S
from domain.rules.dispatch import LEVELS_PER_KW, Leg

LONGEST_SILENCE_S = HOUR_S  # samples further apart than this say nothing about the time between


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
        begins, ends = max(leg.second, start_s), min(next_s, end_s)
        if begins < ends:
            first, last = leg.level_at(begins), leg.level_at(ends)
            area += last * (ends - begins) + Fraction((first - last) * abs(first - last), 2 * leg.rate)
    return area / (LEVELS_PER_KW * HOUR_S)


def quadratic(two_before: int, before: int, after: int, two_after: int) -> Fraction:
    """The mean of the parabola through the first three and the one through the last three."""
    return max(Fraction(4 * (before + after) - two_before - two_after, 6), Fraction(0))


def linear(before: int, after: int) -> Fraction:
    return Fraction(before + after, 2)

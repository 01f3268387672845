"""Each unit's share of its plant's metered energy (D13 Art. 5; C16 App. III Art. 2(4))."""

from typing import NamedTuple

import numpy as np

from domain.exact import Ints, Mask, apportion_groups, max_groups, mul_div, sum_groups
from domain.interpretations import Remainder


class UnitShares(NamedTuple):
    kwh: Ints
    rounded_alone: Mask  # R(Qmq⁺ × w / Σw)
    takes_rest: Mask  # any unit that is neither has its part of `apportion`


def unit_shares(plant_kwh: Ints, weights: Ints, plant_of: Ints, remainder: Remainder) -> UnitShares:
    """The meter is apportioned where the rest would be negative, or no unit has any weight."""
    apportioned = apportion_groups(plant_kwh, weights, plant_of)
    if remainder == "running":
        nowhere = np.zeros(weights.shape, np.bool_)
        return UnitShares(apportioned, nowhere, nowhere)
    plants = len(plant_kwh)
    total_weight = sum_groups(weights, plant_of, plants)
    taker = _taker(weights, plant_of, plants, remainder)
    shares = mul_div(plant_kwh[plant_of], weights, np.maximum(total_weight, 1)[plant_of])
    rest = plant_kwh - sum_groups(shares * ~taker, plant_of, plants)
    usable = ((total_weight > 0) & (rest >= 0))[plant_of]
    kwh = np.where(usable, np.where(taker, rest[plant_of], shares), apportioned)
    return UnitShares(kwh, usable & ~taker, usable & taker)


def _taker(weights: Ints, plant_of: Ints, plants: int, remainder: Remainder) -> Mask:
    """The last unit by id that has a weight, or the first of those with the largest."""
    place = np.arange(1, len(weights) + 1)[:, None]
    if remainder == "last":
        rank = place * (weights > 0)
    else:
        rank = place[::-1] * (weights == max_groups(weights, plant_of, plants)[plant_of])
    taker: Mask = rank == max_groups(rank, plant_of, plants)[plant_of]
    return taker

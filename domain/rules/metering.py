"""From meters to the energy of plants and units (C45 Art. 76, D13 Art. 4-5)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from domain.exact import MICRO, MILLI, Ints, Mask, apportion_groups, positive, product, rounded, sum_groups


class Weights(NamedTuple):
    """A measure by which a plant's energy might be shared among its units."""

    values: Ints
    known: Mask


def reading(net_wh: Ints, factor: Ints, owner: Ints, owners: int, to_even: bool = False) -> Ints:
    """R(Σ factor × (export − import)) over each owner's meters, rounded once."""
    common = int(np.gcd.reduce(factor, axis=None, initial=MICRO))  # most factors are 1, which keeps products small
    weighted = product(net_wh, factor // common, terms=len(owner) + 1)
    return rounded(sum_groups(weighted, owner, owners), MILLI * MICRO // common, to_even)


def with_steam(terminal: Ints, steam: Ints, combined_s: Ints, plant_of: Ints) -> Ints:
    """Gas turbines' terminal readings, with the steam turbine's shared out among them (D13 Art. 5(6))."""
    return terminal + apportion_groups(steam, positive(terminal) * combined_s, plant_of)


def first_usable(candidates: Sequence[Weights], plant_of: Ints, plants: int) -> Ints:
    """For each plant, the first of the weights that all its units have and that are not all zero.

    The last candidate serves when no other does (D13 Art. 5).
    """
    periods = candidates[0].values.shape[1]
    choice = np.full((plants, periods), len(candidates) - 1)
    for index in reversed(range(len(candidates) - 1)):
        weights, known = candidates[index]
        all_known = sum_groups(~known, plant_of, plants) == 0
        any_weight = sum_groups(weights > 0, plant_of, plants) > 0
        choice[all_known & any_weight] = index
    return choice

"""Apportioning within limits: the one routine behind every allocation of Qc."""

from collections.abc import Sequence

import numpy as np

from domain.exact import Ints, apportion_rows


def shares_of(total: int, weights: Sequence[int] | Ints) -> Ints:
    return apportion_rows(np.array([total], np.int64), np.asarray(weights, np.int64)[:, None])[:, 0]


def spread_within(total: int, weights: Sequence[int], least: Sequence[int], most: Sequence[int]) -> list[int]:
    """Apportions, holds each share to its limits, and gives the difference to the others until none is left.

    A share that has been held at one limit moves again only when no other share can.
    """
    weight, low, high = (np.array(values, np.int64) for values in (weights, least, most))
    if (low > high).any() or not sum(least) <= total <= sum(most):
        raise ValueError("the limits cannot hold the total")
    if not len(weight):
        return []
    shares = shares_of(total, weight)
    at_limit = np.zeros(len(weight), np.bool_)
    while (broken := (shares < low) | (shares > high)).any():
        shares = np.clip(shares, low, high)
        at_limit = at_limit | broken
        if difference := total - int(shares.sum()):
            has_room = shares < high if difference > 0 else shares > low
            others = has_room & ~at_limit
            takers = others if weight[others].any() else has_room
            shares[takers] += shares_of(difference, weight[takers])
    return [int(share) for share in shares]


def fill(total: int, weights: Sequence[int], room: Sequence[int]) -> list[int]:
    """As much of the total as there is room for, by weight. A share with no weight takes nothing."""
    usable = [max(space, 0) if weight else 0 for weight, space in zip(weights, room, strict=True)]
    return spread_within(min(total, sum(usable)), weights, [0] * len(usable), usable)

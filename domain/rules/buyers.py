"""The loss factor, and the price that it gives wholesale buyers (C45 Art. 82-84)."""

import numpy as np

from domain.exact import ABSENT, MICRO, Ints, apportion_groups, mul_div, times


def loss_factor(generated: Ints, bought: Ints, embedded: Ints) -> Ints:
    """k = R6(generated / (bought − embedded)), or ABSENT where either is not positive."""
    delivered = bought - embedded
    k = mul_div(generated, MICRO, np.maximum(delivered, 1))
    return np.where((delivered > 0) & (k > 0), k, ABSENT)


def buyers_price(k: Ints, smp: Ints, can: Ints) -> Ints:
    """CFMP = R6(k × SMP) + R6(k × CAN)."""
    return times(smp, k) + times(can, k)


def among_buyers(totals: Ints, weights: Ints) -> Ints:
    """Apportions each plant's figure among the buyers: plant by buyer by period."""
    plants, buyers = len(totals), len(weights)
    shares = apportion_groups(totals, np.tile(weights, (plants, 1)), np.repeat(np.arange(plants), buyers))
    return shares.reshape(plants, buyers, weights.shape[1])

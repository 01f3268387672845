"""The loss factor, and the price that it gives wholesale buyers (C45 Art. 82-84)."""

import numpy as np

from domain.exact import ABSENT, MICRO, Ints, apportion_groups, mul_div, product, rounded, times


def loss_factor(generated: Ints, bought: Ints, embedded: Ints) -> Ints:
    """k = R6(generated / (bought − embedded)), or ABSENT where either is not positive."""
    delivered = bought - embedded
    k = mul_div(generated, MICRO, np.maximum(delivered, 1))
    return np.where((delivered > 0) & (k > 0), k, ABSENT)


def implied_loss_factor(cfmp: Ints, fmp: Ints) -> Ints:
    """k = R6(CFMP / FMP), or ABSENT where either is missing or not positive."""
    k = mul_div(np.maximum(cfmp, 0), MICRO, np.maximum(fmp, 1))
    return np.where((fmp > 0) & (k > 0), k, ABSENT)


def buyers_price(k: Ints, smp: Ints, can: Ints) -> Ints:
    """CFMP = R6(k × SMP) + R6(k × CAN)."""
    return times(smp, k) + times(can, k)


def spot_ratio(plant_kwh: Ints, k: Ints, bought: Ints, decimals: int) -> Ints:
    """X2 = Qmq⁺ / (k × ΣQ(l)), rounded, or 0 where nothing was bought (C16 Art. 93(2)(c); App. III Art. 3)."""
    numerator = product(plant_kwh * np.sign(bought), MICRO, 10**decimals)
    ratio = rounded(numerator, product(k, np.maximum(abs(bought), 1)))
    return mul_div(ratio, MICRO, 10**decimals)


def among_buyers(totals: Ints, weights: Ints) -> Ints:
    """Apportions each plant's figure among the buyers: plant by buyer by period."""
    plants = len(totals)
    buyers = len(weights)
    plant_of = np.repeat(np.arange(plants), buyers)
    shares = apportion_groups(totals, np.tile(weights, (plants, 1)), plant_of)
    return shares.reshape(plants, buyers, weights.shape[1])

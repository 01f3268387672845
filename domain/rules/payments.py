"""The payments whose formula is more than a quantity times a price (C45 Art. 88-90, 97-100)."""

import numpy as np

from domain.exact import MICRO, Ints, product, rounded, times
from domain.interpretations import Interpretations
from domain.rules.quantities import AboveCap


def paid_as_bid(bands: AboveCap, qbp: Ints, highest_price: Ints, plant_of: Ints, to_even: bool = False) -> Ints:
    """Rbp = R(ΣQⱼ × Pⱼ − (ΣQⱼ − Qbp) × highest Pⱼ), over all of a plant's bands; nothing when Qbp is 0."""
    rows, columns = bands.cells
    plants = plant_of[rows]
    # The same sum as Qbp × highest − Σ Qⱼ × (highest − Pⱼ), whose terms are few.
    terms = len(bands.band_kwh) * (len(plant_of) + 1)
    below_highest = highest_price[plants, columns] - bands.band_price
    discounts = product(bands.band_kwh, below_highest, terms=terms).sum(axis=0)
    value = product(qbp, highest_price, terms=2)
    value = value.astype(np.result_type(value, discounts))
    np.subtract.at(value, (plants, columns), discounts)
    return np.where(qbp > 0, rounded(value, MICRO, to_even), 0)


def unit_amounts(kwh: Ints, price: Ints, plant_of: Ints, interpretations: Interpretations) -> Ints:
    """Each unit's Rcon, Rdu or Rdt. The plant's is their sum.

    Where only the plant's sum is rounded, a unit has what it adds to the rounded running sum, so tables still add up.
    """
    if interpretations.money == "unit" or not len(plant_of):
        return times(kwh, price, interpretations.halves_to_even)
    exact = product(kwh, price, terms=len(plant_of))
    running = np.cumsum(exact, axis=0)
    before = running - exact
    of_earlier_plants = before[plant_of.searchsorted(plant_of)]
    with_unit = rounded(running - of_earlier_plants, MICRO, interpretations.halves_to_even)
    without_unit = rounded(before - of_earlier_plants, MICRO, interpretations.halves_to_even)
    return with_unit - without_unit


def deviation_price(qdu: Ints, smp: Ints, pb_min: Ints, pb_max: Ints) -> Ints:
    """For |Qdu|: a surplus earns the lowest bid, and a shortfall pays for the dearest energy that replaced it."""
    return np.where(qdu > 0, pb_min, smp - pb_max)


def contract_difference(qc: Ints, contract_price: Ints, fmp: Ints, to_even: bool = False) -> Ints:
    """Rc. It is negative when the market pays more than the contract."""
    return times(qc, contract_price - fmp, to_even)

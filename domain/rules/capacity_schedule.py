"""Capacity and spinning reserve in the generation market, before 2019 (D23 Art. 40, 44, 48)."""

import numpy as np

from domain.exact import MICRO, Ints, mul_div, positive
from domain.rules.dispatch import LEVELS_PER_KW
from domain.rules.offers import Offers
from domain.rules.quantities import price_at_level

INCENTIVE_PERCENT = 3


def adjusted_load_kw(covered_by_bids_kw: Ints, system_kw: Ints, constrained_kw: Ints) -> Ints:
    """The load, plus whatever of 3% of the system's load the constrained-on units have not taken (Art. 40(1)(a))."""
    incentive_kw = mul_div(system_kw, INCENTIVE_PERCENT, 100)
    return covered_by_bids_kw + positive(incentive_kw - constrained_kw)


def widths_less(offers: Offers, withheld_kw: Ints) -> Ints:
    """The bands that are left when MW are taken off the top of each bid (Art. 40(1)(b)-(c))."""
    left_kw = positive(offers.offered_kw - withheld_kw)
    return np.diff(np.minimum(offers.tops_kw, left_kw), axis=0, prepend=0)


def reserved_price(offers: Offers) -> Ints:
    """Reserve is held at the top of the bid, so its dearest band is the last that is not empty."""
    return price_at_level(offers, offers.offered_kw * LEVELS_PER_KW)


def spinning_reserve(reserve_kw: Ints, smp: Ints, reserved: Ints, per_hour: int, to_even: bool = False) -> Ints:
    """Rspn: what the reserved MW would have earned above their bid (Art. 48)."""
    return mul_div(reserve_kw, positive(smp - reserved), MICRO * per_hour, to_even)

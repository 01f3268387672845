"""A direct-purchase customer's energy and its price (N57 Art. 14-16)."""

from domain.exact import MICRO, Ints, product, rounded


def delivered(plant_kwh: Ints, share: Ints, k: Ints, kpp: Ints) -> Ints:
    """One contract's term of Qm: its share of the plant's output, less transmission and distribution losses."""
    return rounded(product(plant_kwh, share, MICRO), product(k, kpp))


def market_energy_charge(qkhhc: Ints, cfmp: Ints, kpp: Ints) -> Ints:
    """cdn = R(Qkhhc × CFMP × kpp)."""
    return rounded(product(qkhhc, cfmp, kpp), MICRO * MICRO)

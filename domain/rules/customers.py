"""A direct-purchase customer's energy and its price (N57 Art. 14-16)."""

from decimal import Decimal
from fractions import Fraction

from domain.exact import MICRO, Ints, product, round_half_away, rounded

HIGH_VOLTAGE_KV = 110
LOWEST_VOLTAGE_KV = 22


def distribution_loss_factor(voltage_kv: Decimal, high_voltage_loss: Decimal, medium_voltage_loss: Decimal) -> int:
    """kpp, to six decimals (Art. 16(3))."""
    kept = 1 - Fraction(high_voltage_loss)
    if voltage_kv < HIGH_VOLTAGE_KV:
        kept *= 1 - Fraction(medium_voltage_loss)
    return round_half_away(MICRO / kept)


def delivered(plant_kwh: Ints, share: Ints, k: Ints, kpp: Ints) -> Ints:
    """One contract's term of Qm: its share of the plant's output, less transmission and distribution losses."""
    return rounded(product(plant_kwh, share, MICRO), product(k, kpp))


def market_energy_charge(qkhhc: Ints, cfmp: Ints, kpp: Ints) -> Ints:
    """cdn = R(Qkhhc × CFMP × kpp)."""
    return rounded(product(qkhhc, cfmp, kpp), MICRO * MICRO)

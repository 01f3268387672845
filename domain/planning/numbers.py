"""Single exact numbers, as planning holds them."""

from decimal import Decimal
from fractions import Fraction

from domain.exact import MICRO, round_half_away, unscaled

Number = Fraction | int


def micros(value: Number | Decimal) -> int:
    """R6, in millionths."""
    return round_half_away(Fraction(value) * MICRO)


def rounded(value: Number, decimals: int) -> Fraction:
    return Fraction(round_half_away(value * 10**decimals), 10**decimals)


def r6(value: Number) -> Fraction:
    return rounded(value, 6)


def as_decimal(value: Number | Decimal) -> Decimal:
    """For a message: at most six decimals."""
    return unscaled(micros(value))


def shown(value: Number | Decimal) -> str:
    return f"{as_decimal(value):,f}"

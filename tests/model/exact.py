"""Rounding and sharing, in exact fractions."""

from fractions import Fraction


class MissingFactError(LookupError):
    """A formula needs a value that is not on record."""


def need(value, *what):
    if value is None:
        raise MissingFactError(" ".join(map(str, what)))
    return value


def R(x):
    """To a whole number, halves away from zero."""
    whole = (2 * abs(x.numerator) + x.denominator) // (2 * x.denominator)
    return whole if x >= 0 else -whole


def to_decimals(x, places):
    return Fraction(R(x * 10**places), 10**places)


def R6(x):
    return to_decimals(x, 6)


def plus(x):
    return max(x, 0)


def apportion(total, weights):
    """Shares a whole number among the keys of `weights`, in their sorted order, losing none of it."""
    if not any(weights.values()):
        weights = dict.fromkeys(weights, 1)
    whole, running, given, shares = sum(weights.values()), 0, 0, {}
    for party in sorted(weights):
        running += weights[party]
        shares[party] = R(Fraction(total * running, whole)) - given
        given += shares[party]
    return shares

"""Fixed-point arithmetic on int64 arrays: the only place that rounds.

numpy wraps on overflow without a word, so every product is bounded before it is taken. One that might not fit is
worked in Python's unbounded integers, and a result that is still too large is refused.
"""

import itertools
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from domain.errors import Refusal
from domain.messages import Message

Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]
Wide = NDArray[Any]  # int64, or Python integers where int64 might not do
Whole = Ints | int

MILLI = 1_000  # Wh in a kWh, kW in a MW
MICRO = 1_000_000  # prices, factors, shares and rates are held in millionths
ABSENT = -(2**62)  # marks a cell with no value; far outside every limit, so it never passes for one

_HEADROOM = 2**61  # leaves room to add a few such products, and half a denominator
_LARGEST_RESULT = 10**15  # leaves room to add up thousands of results

_TOO_LARGE = Message(
    "exact.too_large", "A figure is above 10^15 for one period. Look for a reading, factor or price in the wrong unit."
)
_WEIGHTS_CANCEL = Message(
    "exact.weights_cancel",
    "Shares cannot be worked out from weights that cancel to zero. Look for a meter with the wrong sign.",
)


class Unrounded(NamedTuple):
    """An array of exact fractions."""

    numerator: Wide
    denominator: Wide | int = 1

    def at(self, *index: int) -> Fraction:
        denominator = np.broadcast_to(self.denominator, self.numerator.shape)
        return Fraction(int(self.numerator[index]), int(denominator[index]))

    def times(self, micros: Whole) -> Ints:
        """R(each × a factor)."""
        return rounded(product(self.numerator, micros), product(self.denominator, MICRO))


def _magnitude(values: Wide | int) -> int:
    array = np.asarray(values)
    return max(int(array.max()), -int(array.min())) if array.size else 0


def product(*factors: Wide | int, terms: int = 1) -> Wide:
    """The exact product, wide enough for `terms` such products to be added up."""
    bound = terms
    for factor in factors:
        bound *= max(_magnitude(factor), 1)
    result: Wide = np.asarray(factors[0], dtype=np.int64 if bound < _HEADROOM else object)
    for factor in factors[1:]:
        result = np.asarray(result * np.asarray(factor, dtype=result.dtype), dtype=result.dtype)
    return result


def rounded(numerator: Wide, denominator: Wide | int, to_even: bool = False) -> Ints:
    """R(numerator / denominator): halves go away from zero, or to the even neighbour. The denominator is positive."""
    if np.size(denominator) and np.min(denominator) <= 0:
        raise ZeroDivisionError("a denominator is not positive")
    is_negative = np.asarray(numerator < 0)
    has_negatives = is_negative.any()
    size = np.asarray(((abs(numerator) if has_negatives else numerator) + denominator // 2) // denominator)
    if to_even:
        size = np.asarray(size - ((2 * (abs(numerator) % denominator) == denominator) & (size % 2 == 1)))
    if _magnitude(size) > _LARGEST_RESULT:
        raise Refusal(_TOO_LARGE)
    narrow = size.astype(np.int64, copy=False)
    return np.where(is_negative, -narrow, narrow) if has_negatives else narrow


def mul_div(a: Whole, b: Whole, denominator: Wide | int, to_even: bool = False) -> Ints:
    """R(a × b / denominator)."""
    return rounded(product(a, b), denominator, to_even)


def times(quantity: Whole, micros: Whole, to_even: bool = False) -> Ints:
    """R(quantity × a price, factor or share)."""
    return mul_div(quantity, micros, MICRO, to_even)


def over(quantity: Whole, micros: Whole) -> Ints:
    """R(quantity / a factor)."""
    return mul_div(quantity, MICRO, micros)


def positive(values: Ints) -> Ints:
    return np.maximum(values, 0)


def in_any_row(mask: Mask) -> Mask:
    return np.asarray(mask.any(axis=0))


def apportion_rows(totals: Ints, weights: Ints) -> Ints:
    """Splits each column's total among the rows by weight, losing nothing. All-zero weights count as equal."""
    return apportion_groups(totals[None], weights, np.zeros(len(weights), np.int64))


def apportion_groups(totals: Ints, weights: Ints, group: Ints) -> Ints:
    """`apportion_rows` for many groups at once. Row i belongs to `group[i]`, and groups ascend."""
    if not len(group):
        return np.zeros_like(weights)
    opens = np.r_[True, group[1:] != group[:-1]]
    starts = np.flatnonzero(opens)
    run = np.cumsum(opens) - 1
    wide = product(weights, terms=len(weights))
    wide = np.where(np.logical_or.reduceat(weights != 0, starts)[run], wide, 1)
    running = np.cumsum(wide, axis=0)
    running = running - (running[starts] - wide[starts])[run]
    whole = running[np.r_[starts[1:], len(group)] - 1][run]
    if (whole == 0).any():
        raise Refusal(_WEIGHTS_CANCEL)
    if (whole < 0).any():
        running = np.where(whole < 0, -running, running)
        whole = abs(whole)
    reached = rounded(product(totals[group], running), whole)
    shares = reached.copy()
    shares[1:] -= reached[:-1]
    shares[starts] = reached[starts]
    return shares


def sum_groups(values: Wide, group: Ints, groups: int) -> Wide:
    """Adds up the rows of each group; a group with no rows is zero. Groups ascend."""
    return _by_group(np.add, values, group, groups)


def max_groups(values: Ints, group: Ints, groups: int) -> Ints:
    """The highest of each group's rows; a group with no rows is zero. Groups ascend."""
    return _by_group(np.maximum, values, group, groups)


def _by_group(operation: np.ufunc, values: Wide, group: Ints, groups: int) -> Wide:
    found = np.zeros((groups, *values.shape[1:]), object if values.dtype == object else np.int64)
    if len(group):
        starts = np.flatnonzero(np.r_[True, group[1:] != group[:-1]])
        found[group[starts]] = operation.reduceat(values, starts, axis=0, dtype=found.dtype)
    return found


def round_half_away(value: Fraction | Decimal | int) -> int:
    """R(x) for one number of any size."""
    exact = Fraction(value)
    size = (2 * abs(exact.numerator) + exact.denominator) // (2 * exact.denominator)
    return -size if exact < 0 else size


def apportion(total: int, weights: Sequence[int | Fraction]) -> list[int]:
    """Splits one whole number of any size by weight, losing nothing. All-zero weights count as equal."""
    counted: Sequence[int | Fraction] = weights if any(weights) else [1] * len(weights)
    whole = sum(counted)
    if counted and not whole:
        raise Refusal(_WEIGHTS_CANCEL)
    running = Fraction(0)
    reached = [0]
    for weight in counted:
        running += weight
        reached.append(round_half_away(total * running / whole))
    return [after - before for before, after in itertools.pairwise(reached)]


def scaled(value: Decimal, scale: int = MICRO) -> int:
    """A decimal as a whole number of 1/scale. It must have no finer digits."""
    numerator, denominator = value.as_integer_ratio()
    whole, rest = divmod(numerator * scale, denominator)
    if rest:
        raise ValueError(f"{value} has more than {len(str(scale)) - 1} decimals")
    return whole


def plain(value: int, scale: int = MICRO) -> str:
    """A scaled integer as a plain decimal with no trailing zeros."""
    whole, rest = divmod(abs(int(value)), scale)
    digits = f"{whole}.{rest:0{len(str(scale)) - 1}d}".rstrip("0") if rest else str(whole)
    return f"-{digits}" if value < 0 else digits


def unscaled(value: int, scale: int = MICRO) -> Decimal:
    return Decimal(plain(value, scale))

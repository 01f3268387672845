"""Each operator once: how it is worked, how it is printed, and how a spreadsheet writes it.

In a template, `{0:2}` is the first operand, in brackets unless it binds at least as tightly as a product.
`{*}` is every operand, as a list.
"""

import operator
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from domain.exact import MILLI

Exact = int | Fraction
LOOSE = 0
SUM = 1
PRODUCT = 2
ATOM = 3


class Operator(NamedTuple):
    work: Callable[..., Exact]
    printed: str
    in_cell: str
    binding: int = ATOM


PLUS = Operator(operator.add, "{0:1} + {1:1}", "{0:1}+{1:1}", SUM)
MINUS = Operator(operator.sub, "{0:1} − {1:2}", "{0:1}-{1:2}", SUM)
TIMES = Operator(operator.mul, "{0:2} × {1:2}", "{0:2}*{1:2}", PRODUCT)
DIVIDED = Operator(Fraction, "{0:2} / {1:3}", "{0:2}/{1:3}", PRODUCT)
PERCENT = Operator(lambda rate, whole: Fraction(rate * whole, 100), "{0:3}% × {1:2}", "{0:2}*{1:2}/100", PRODUCT)
ENERGY = Operator(lambda megawatts, hours: megawatts * MILLI * hours, "E({0})", "({0:2}*1000*{1:2})")
POSITIVE = Operator(lambda value: max(value, 0), "{0:3}⁺", "MAX({0},0)")
SIZE = Operator(abs, "|{0}|", "ABS({0})")
SIGN = Operator(lambda value: (value > 0) - (value < 0), "sgn({0})", "SIGN({0})")
LEAST = Operator(min, "min({*})", "MIN({*})")
GREATEST = Operator(max, "max({*})", "MAX({*})")
UNDER = Operator(operator.lt, "{0:1} < {1:1}", "{0:1}<{1:1}", LOOSE)
OVER = Operator(operator.gt, "{0:1} > {1:1}", "{0:1}>{1:1}", LOOSE)
AT_MOST = Operator(operator.le, "{0:1} ≤ {1:1}", "{0:1}<={1:1}", LOOSE)
AT_LEAST = Operator(operator.ge, "{0:1} ≥ {1:1}", "{0:1}>={1:1}", LOOSE)
IS_ZERO = Operator(lambda value: value == 0, "{0:1} = 0", "{0:1}=0", LOOSE)

"""The units in which the tables hold their numbers."""

import re
from functools import cache
from typing import NamedTuple


class Measure(NamedTuple):
    """One of it is 10^`power` of `base`, the unit that the tables use."""

    base: str
    power: int = 0


KWH = Measure("kWh")
KVARH = Measure("kvarh")
MW = Measure("MW")
RAMP = Measure("MW/min")
PRICE = Measure("đ/kWh")
DONG = Measure("đồng")
USD = Measure("USD")
FRACTION = Measure("1")
PERCENT = Measure(FRACTION.base, -2)

# The first pattern that fits a name gives its unit. None is a unit that is never converted.
_BY_NAME = (
    (r"kwh_per_m3|week_number", None),
    (r"(.*_)?kwh", KWH),
    (r".*_kvarh", KVARH),
    (r"(.*_)?mw\d*", MW),
    (r"ramp_(up|down)", RAMP),
    (r".*_usd", USD),
    (r".*_m3", Measure("m³")),
    (r".*_m3s", Measure("m³/s")),
    (r".*_kv", Measure("kV")),
    (r"amount|.*_wage|(start_)?cost|at_fmp", DONG),
    (r".*(fuel|transport)_price|.*(heat|exchange)_rate", None),
    (r".*(year|_hours|_m|_days|_minutes|_rank)|period", None),
    (r".*(price\d*|_part|_cost|_cap|smp|_charge|ceiling)|can|c?fmp|pb_m..|water_value|penalty", PRICE),
)


@cache
def measure_named(name: str) -> Measure | None:
    """The unit of a column or parameter, which its name tells."""
    return next((measure for pattern, measure in _BY_NAME if re.fullmatch(pattern, name)), FRACTION)

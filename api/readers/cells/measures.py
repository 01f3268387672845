"""Units of measure, as written in a header or beside a number."""

import re
from functools import lru_cache

from api.layouts.inputs.measures import DONG, FRACTION, KVARH, KWH, MW, PERCENT, PRICE, RAMP, USD, Measure
from api.readers.cells.words import plain_words
from api.readers.grid import Cell

__all__ = ["DONG", "FRACTION", "KVARH", "KWH", "MW", "PERCENT", "PRICE", "RAMP", "Measure", "measure_of"]

_SPELLINGS = (("vnd|dong|₫", "d"), ("phut|minute|ph$", "min"), ("ngan|1000", "nghin"), (r"^tr\b", "trieu"))
_MULTIPLES = {"": 0, "nghin": 3, "trieu": 6, "ty": 9, "thousand": 3, "million": 6, "billion": 9}
_UNITS = {
    **{f"{prefix}wh": Measure(KWH.base, power) for prefix, power in (("", -3), ("k", 0), ("m", 3), ("g", 6))},
    **{f"{prefix}w": Measure(MW.base, power) for prefix, power in (("k", -3), ("m", 0), ("g", 3))},
    **{"kvarh": KVARH, "mvarh": Measure(KVARH.base, 3), "mw/min": RAMP, "kw/min": Measure(RAMP.base, -3)},
    **{"d/kwh": PRICE, "d/mwh": Measure(PRICE.base, -3), "d": DONG, "usd": USD, "$": USD},
    **{"m3": Measure("m³"), "m3/s": Measure("m³/s"), "kv": Measure("kV")},
}
_MEASURES = {"%": PERCENT} | {
    multiple + spelling: Measure(unit.base, unit.power + power)
    for multiple, power in _MULTIPLES.items()
    for spelling, unit in _UNITS.items()
}


@lru_cache(maxsize=1_000)
def measure_of(cell: Cell) -> Measure | None:
    text = plain_words(cell).strip("()[] ")
    for pattern, usual in _SPELLINGS:
        text = re.sub(pattern, usual, text)
    return _MEASURES.get(re.sub(r"[ .]", "", text))

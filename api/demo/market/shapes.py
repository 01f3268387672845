"""How load, sun and the capacity price move through a day, and the day's own source of chance."""

from datetime import date

import numpy as np

from domain.exact import Ints

PERIODS, PERIOD_S = 48, 1_800


def _half_hourly(*hourly: int) -> Ints:
    values = np.array(hourly, dtype=np.int64)
    return np.column_stack([values, (values + np.roll(values, -1)) // 2]).ravel()


# In thousandths of the peak: a factory morning, a lunch dip, and an evening peak after the sun has gone.
LOAD = _half_hourly(
    690, 660, 640, 630, 635, 670, 730, 810, 890, 925, 940, 880,
    850, 915, 955, 950, 955, 990, 1000, 965, 925, 880, 810, 740,
)  # fmt: skip
SUN = _half_hourly(0, 0, 0, 0, 0, 0, 60, 270, 510, 700, 820, 870, 860, 790, 640, 430, 190, 20, 0, 0, 0, 0, 0, 0)
CAPACITY_PRICE_TENTHS = np.maximum(LOAD - 700, 0) * 9


def load_permille(day: date) -> Ints:
    return LOAD * {5: 96, 6: 88}.get(day.weekday(), 100) // 100


class Dice:
    """Whole numbers that depend only on the seed, the day and their purpose."""

    def __init__(self, seed: int, day: date, purpose: str) -> None:
        self._bits = np.random.PCG64([seed, day.toordinal(), *purpose.encode()])

    def between(self, low: int, high: int, *shape: int) -> Ints:
        # numpy keeps the raw stream the same in every release, which it does not promise of `Generator.integers`.
        raw = self._bits.random_raw(shape) >> np.uint64(1)
        return low + raw.astype(np.int64) % (high - low + 1)

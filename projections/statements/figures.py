"""The figures that a statement keeps of each settled day."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple

import numpy as np

from domain.exact import ABSENT, Ints, Mask
from projections.settlement.day import SettledDay


class Topic(NamedTuple):
    """What a run of figures is about.

    `name` is the unit, contract or wire; the plant's owner for `direct`; and else the party or plant itself.
    """

    kind: Literal["plant", "unit", "buyer", "direct", "purchases", "customer", "forward", "wire"]
    name: str
    plant: str = ""


@dataclass(frozen=True)
class DayFigures:
    """By period: energy in kWh, power in kW, money in đồng and prices in millionths, or ABSENT."""

    day: date
    columns: Mapping[str, Ints]
    estimated: Mask

    @classmethod
    def of(cls, day: SettledDay, estimated: Mask, **columns: Ints | int) -> "DayFigures":
        """Copies each column, so that a row does not keep the whole market's array alive."""
        own = {name: np.array(np.broadcast_to(values, estimated.shape), np.int64) for name, values in columns.items()}
        return cls(day.inputs.day.day, own, estimated.copy())

    def at(self, column: str, period: int) -> int | None:
        value = int(self.columns[column][period - 1])
        return None if value == ABSENT else value

    def total(self, column: str) -> int:
        return sum(self.columns[column].tolist())

    @property
    def periods(self) -> range:
        return range(1, len(self.estimated) + 1)

    def periods_with(self, column: str) -> list[int]:
        return [period for period in self.periods if self.columns[column][period - 1]]

    @property
    def estimated_periods(self) -> list[int]:
        return [period for period in self.periods if self.estimated[period - 1]]


def total_of(days: Iterable[DayFigures], column: str) -> int:
    return sum(day.total(column) for day in days)


def unscaled(value: int, places: int) -> Decimal:
    """Exactly, and with no zeros after its last decimal."""
    while places and value % 10 == 0:
        value, places = value // 10, places - 1
    return Decimal(f"{value}e-{places}")

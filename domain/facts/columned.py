"""Facts with several values for each period of a day."""

from collections.abc import Iterator
from typing import Any, ClassVar, NamedTuple

from domain.exact import MILLI, unscaled
from domain.facts.fact import Faults, Sheet
from domain.facts.values import MOST_MW
from domain.messages import Message, joined


class Value(NamedTuple):
    """A column of the table: one of some choices, or else a number that is held in thousandths."""

    name: str
    optional: bool = False  # an empty cell is held as None
    least: int = 0
    most: int = MOST_MW
    choices: tuple[str, ...] = ()

    def label(self, held: Any) -> Message:
        return joined([self.name, held if self.choices else unscaled(held, MILLI)])

    def is_outside(self, held: Any) -> bool:
        return held is not None and not self.choices and not self.least * MILLI <= held <= self.most * MILLI


class Columned(Sheet):
    VALUES: ClassVar[tuple[Value, ...]]  # one for each of COLUMNS
    RISING: ClassVar[tuple[str, str] | None] = None  # two values, of which the first may not be above the second

    def cell_label(self, cell: Any) -> Message:
        given = zip(self.VALUES, cell, strict=True)
        return joined([value.label(held) for value, held in given if held is not None], ", ")

    def faults(self) -> Faults:
        return [(index, cause) for index, cell in enumerate(self.cells().values()) for cause in self._causes(cell)]

    def _causes(self, cell: tuple[Any, ...]) -> Iterator[Message]:
        named = {}
        for value, held in zip(self.VALUES, cell, strict=True):
            named[value.name] = held
            if value.is_outside(held):
                outside = Message("columned.outside", "{column} must be from {least:,} to {most:,}")
                yield outside.filled(column=value.name, least=value.least, most=value.most)
        if self.RISING:
            low, high = self.RISING
            if named[low] is not None and named[high] is not None and named[low] > named[high]:
                yield out_of_order(low, high)


def out_of_order(low: str, high: str) -> Message:
    return Message("columned.out_of_order", "{low} is above {high}", low=low, high=high)

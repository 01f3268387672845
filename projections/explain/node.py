"""One figure in an explanation. Its inputs are worked out only when they are asked for."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime
from functools import cached_property
from typing import NamedTuple

from domain.messages import Text

Inputs = Callable[[], Iterable["Node | None"]]


class Owner(NamedTuple):
    """Whose figure it is. The market's own figures, and those that are published, have none."""

    what: str = ""  # plant, unit, buyer, customer or wire
    name: str = ""


MARKET = Owner()


class Origin(NamedTuple):
    """Where a fact is on record, and how it came to be there."""

    position: int
    recorder: str
    recorded_at: datetime
    reason: str
    file: str
    sheet: str
    row: int | None


@dataclass(frozen=True, eq=False)
class Node:
    figure: str  # as programs know it, so always in English
    value: int | Text | None  # whole kWh or đồng, or an exact decimal or a fact's words; None where there is no value
    formula: Text = ""  # with its numbers
    source: Text = ""  # the article and rulebook, or a fact's file and row
    find_inputs: Inputs = tuple
    owner: Owner = MARKET
    day: date | None = None
    period: int | None = None
    unit: str = ""
    why: Text = ""  # the branch taken
    reading: Text = ""  # the interpretation: a choice made where the text is silent or can be read two ways
    origin: Origin | None = None  # only a recorded fact has one
    is_sum: bool = False  # its inputs are the figures of whole days or periods, which are explained one at a time
    title: Text = ""  # what a person reads, where `figure` is not a column's name

    @classmethod
    def titled(cls, title: Text, value: int | Text | None, owner: Owner, source: Text, unit: str) -> "Node":
        return cls(str(title), value, source=source, owner=owner, unit=unit, title=title)

    def worked(self, formula: Text, inputs: Inputs, why: Text = "", interpretation: Text = "") -> "Node":
        return replace(self, formula=formula, find_inputs=inputs, why=why, reading=interpretation)

    @cached_property
    def inputs(self) -> list["Node"]:
        return list(dict.fromkeys(node for node in self.find_inputs() if node is not None))

    def facts(self, seen: "set[Node] | None" = None) -> Iterator["Node"]:
        """The recorded facts that it rests on, each once."""
        seen = set() if seen is None else seen
        if self not in seen:
            seen.add(self)
            if self.origin:
                yield self
            for node in self.inputs:
                yield from node.facts(seen)

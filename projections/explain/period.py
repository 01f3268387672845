"""One period of a settled day, with the small tools that every explanation uses."""

from collections.abc import Callable, Iterator
from functools import wraps
from typing import Concatenate, ParamSpec

from domain.exact import ABSENT, MICRO, MILLI, Ints, plain
from domain.facts.fact import Sheet
from projections.explain.articles import article
from projections.explain.leaves import Leaves
from projections.explain.node import MARKET, Inputs, Node, Owner
from projections.settlement.day import SettledDay

P = ParamSpec("P")
Head = tuple[str, Owner, tuple[int, str]]  # a figure, whose it is, and its value with its unit
KWH, DONG, PRICE, MW, FACTOR = "kWh", "đ", "đ/kWh", "MW", ""
_SCALES = {KWH: 1, DONG: 1, PRICE: MICRO, MW: MILLI, FACTOR: MICRO}


class Period:
    def __init__(self, day: SettledDay, period: int, leaves: Leaves) -> None:
        self.day, self.period, self.column, self.leaves = day, period, period - 1, leaves
        self.roster, self.rulebook, self.date = day.inputs.roster, day.inputs.rulebook, day.inputs.day.day
        self.hours = "1" if day.inputs.day.per_hour == 1 else "0.5"
        self.made: dict[tuple[object, ...], Node] = {}

    def at(self, values: Ints, *row: int) -> int:
        """The engine's value in this period. A column of one cell holds for every period."""
        return int(values[(*row, self.column if values.shape[-1] > 1 else 0)])

    def node(
        self,
        figure: str,
        owner: Owner,
        value: tuple[int, str],
        formula: str,
        topic: str,
        inputs: Inputs,
        why: str = "",
        reading: str = "",
    ) -> Node:
        number, unit = value
        shown = None if number == ABSENT else number if _SCALES[unit] == 1 else plain(number, _SCALES[unit])
        source = article(topic, self.rulebook.name)
        return Node(figure, shown, formula, source, inputs, owner, self.date, self.period, unit, why, reading)

    def payment(self, head: Head, formula: str, topic: str, inputs: Inputs, why: str = "") -> Node:
        """An amount whose halves go the way that `reading_halves` says."""
        return self.node(*head, formula, topic, lambda: [*inputs(), self.interpretation("reading_halves")], why)

    def unit_payment(self, head: Head, terms: tuple[str, str], topic: str, inputs: Inputs, why: str = "") -> Node:
        """A unit's Rcon, Rdu or Rdt. `terms` is the product in symbols and in numbers."""
        symbols, numbers = terms
        if not (by_plant := self.interpretation("reading_money")):
            return self.payment(head, f"R({symbols}) = R({numbers})", topic, inputs, why)
        formula = f"what {symbols} = {numbers} adds to the rounded running sum of the plant's units"
        return self.payment(head, formula, topic, lambda: [*inputs(), by_plant], why)

    def plant(self, row: int) -> Owner:
        return Owner("plant", self.roster.plant_ids[row])

    def unit(self, row: int) -> Owner:
        return Owner("unit", self.roster.unit_ids[row])

    def plant_of(self, unit_row: int) -> int:
        return int(self.roster.plant_of[unit_row])

    def units_of(self, plant_row: int) -> range:
        first, end = self.roster.plant_of.searchsorted([plant_row, plant_row + 1]).tolist()
        return range(first, end)

    def plant_fact(self, row: int) -> Node:
        return self.leaves.record(self.roster.plants[row], self.plant(row))

    def unit_fact(self, row: int) -> Node:
        return self.leaves.record(self.roster.units[row], self.unit(row))

    def parameter(self, name: str, owner: Owner = MARKET) -> Node | None:
        return self.leaves.parameter(name, self.date, owner)

    def interpretation(self, parameter: str) -> Node | None:
        """The `reading_*` parameter, where it is not at its default."""
        return self.parameter(parameter) if parameter in self.day.inputs.interpretations.alternatives else None

    def number(self, name: str, owner: Owner = MARKET) -> str:
        return self.roster.registry.parameters.text(name, self.date, owner.name) or "(not needed)"

    def series(self, table: type[Sheet], subject: str, owner: Owner = MARKET) -> Node | None:
        return self.leaves.cell(table, f"{subject}|{self.date}", self.date, self.period, owner)

    def events(self, owner: Owner, subjects: tuple[str, ...], *kinds: str) -> Iterator[Node]:
        """The events of those kinds, on those subjects, that touch this period."""
        events = self.day.inputs.events
        for event in events.of(*kinds):
            if event.subject in subjects and self.column in range(self.day.inputs.day.periods)[events.touched(event)]:
                yield self.leaves.record(event, owner)

    def unit_events(self, row: int, *kinds: str) -> Iterator[Node]:
        return self.events(self.unit(row), (self.roster.units[row].unit, self.roster.units[row].plant), *kinds)

    def plant_events(self, row: int, *kinds: str) -> Iterator[Node]:
        subjects = self.roster.plant_ids[row], *(self.roster.unit_ids[unit] for unit in self.units_of(row))
        return self.events(self.plant(row), subjects, *kinds)


def once(explain: Callable[Concatenate[Period, P], Node]) -> Callable[Concatenate[Period, P], Node]:
    """A figure that several others rest on is one node, so that a tree can tell when it comes up again."""

    @wraps(explain)
    def remembered(period: Period, /, *args: P.args, **kwargs: P.kwargs) -> Node:
        if (key := (explain, *args)) not in period.made:
            period.made[key] = explain(period, *args, **kwargs)
        return period.made[key]

    return remembered


def summed(values: list[int]) -> str:
    return " + ".join(map(str, values)).replace("+ -", "− ") or "0"

"""One period of a settled day, with the small tools that every explanation uses."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from domain.exact import ABSENT, Ints, plain
from domain.facts.fact import Sheet
from domain.messages import Message, Text, joined
from projections.explain.leaves import Leaves
from projections.explain.node import MARKET, Node, Owner
from projections.formulas import buyers, customers, scopes
from projections.formulas.articles import article
from projections.formulas.expression import Figure, Measure
from projections.formulas.settled import SettledFigures
from projections.formulas.subjects import Subject
from projections.formulas.table import RESULTS, UNIT_AMOUNTS

Explain = Callable[["Period", Figure, Subject], Node]
NO_VALUE = Message("explain.none", "none")
AS_PUBLISHED = Message("explain.as_published", "as published")
_COLUMNS = {figure for table in (*RESULTS.values(), UNIT_AMOUNTS) for figure in table.values()}
_OWNED_BY = {buyers.x2: scopes.MARKET, customers.term: scopes.CUSTOMER}


class Period:
    def __init__(self, figures: SettledFigures, period: int, leaves: Leaves, explain: Explain) -> None:
        self.figures = figures
        self.day = figures.day
        self.period = period
        self.column = period - 1
        self.leaves = leaves
        self.roster = self.day.inputs.roster
        self.rulebook = self.day.inputs.rulebook
        self.date = self.day.inputs.day.day
        self._explain = explain
        self._made: dict[tuple[object, ...], Node] = {}

    def once(self, explain: Callable[..., Node], *arguments: object) -> Node:
        """A figure that several others rest on is one node, so that a tree can tell when it comes up again."""
        if (key := (explain, *arguments)) not in self._made:
            self._made[key] = explain(self, *arguments)
        return self._made[key]

    def explained(self, figure: Figure, subject: Subject) -> Node:
        return self.once(self._explain, figure, subject)

    def of(self, figure: Figure, row: int = 0) -> Node:
        """The figure of the subject in one of the engine's rows."""
        return self.explained(figure, Subject(figure.scope, figure.scope.ids(self.day)[row]))

    def head(self, figure: Figure, subject: Subject, topic: str) -> Node:
        """The engine's value of a figure, with no working yet."""
        kept = self.figures.kept(figure, subject, self.column)
        value = ABSENT if kept is None else int(kept * figure.measure.scale)
        whose = _OWNED_BY.get(figure, scopes.BUYER if subject.scope is scopes.PURCHASE else subject.scope)
        owner = self.owner(self.figures.subjects.of(subject, whose))
        node = self.named(
            figure.name.format(name=subject.name, part=subject.part), owner, (value, figure.measure), topic
        )
        if figure in _COLUMNS:
            return replace(node, title="")
        symbol = figure.symbol if isinstance(figure.symbol, str) else ""
        counterpart = (subject.part or subject.name) if "{" in figure.name else ""
        return replace(node, title=joined([symbol, joined([figure.title, counterpart])], ": "))

    def head_of(self, figure: Figure, row: int, topic: str) -> Node:
        return self.head(figure, Subject(figure.scope, figure.scope.ids(self.day)[row]), topic)

    def named(self, title: Text, owner: Owner, value: tuple[int, Measure], topic: str) -> Node:
        """A value of the engine's that no formula uses."""
        number, measure = value
        shown = None if number == ABSENT else number if measure.scale == 1 else plain(number, measure.scale)
        node = Node.titled(title, shown, owner, article(topic, self.rulebook.name), measure.unit)
        return replace(node, day=self.date, period=self.period)

    def at(self, values: Ints, *row: int) -> int:
        """The engine's value in this period. A column of one cell holds for every period."""
        return int(values[(*row, self.column if values.shape[-1] > 1 else 0)])

    def owner(self, subject: Subject) -> Owner:
        return MARKET if subject.scope is scopes.MARKET else Owner(subject.scope.name, subject.name)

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
        owner = self.plant(row)
        return self.leaves.record(self.roster.registry.plants.nearest(owner.name, self.date), owner)

    def kept_out(self, owner: Owner) -> list[Node]:
        """The step by which a plant, a buyer or a contract is no member, if it is none."""
        step = self.roster.registry.members.kept_out_by(owner.name, self.date)
        return [self.leaves.record(step, owner)] if step else []

    def unit_fact(self, row: int) -> Node:
        return self.leaves.record(self.roster.units[row], self.unit(row))

    def parameter(self, name: str, owner: Owner = MARKET) -> Node | None:
        return self.leaves.parameter(name, self.date, owner)

    def interpretation(self, parameter: str) -> Node | None:
        """The `reading_*` parameter, where it is not at its default."""
        return self.parameter(parameter) if parameter in self.day.inputs.interpretations.alternatives else None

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


def summed(values: Iterable[int]) -> Message:
    terms = [part for value in values for part in ("−" if value < 0 else "+", abs(value))]
    return joined(terms[1:] if terms[:1] == ["+"] else terms or [0])


def amount_of(node: Node) -> int:
    return node.value if isinstance(node.value, int) else 0

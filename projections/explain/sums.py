"""A figure's total for a day, whose periods are explained only when it is opened."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from datetime import date

from domain.messages import Message
from projections.explain.leaves import Leaves
from projections.explain.node import Node
from projections.explain.period import Period
from projections.formulas.articles import article

OfPeriod = Callable[[Period], Iterable[Node | None]]


@dataclass(frozen=True)
class Days:
    leaves: Leaves
    periods_of: Callable[[date], list[Period]]

    def total(self, head: Node, day: date, topic: str, of_period: OfPeriod) -> Node:
        return replace(
            head,
            formula=Message("explain.over_periods", "the sum over its periods"),
            source=article(topic, self.leaves.registry.rulebook(day).name),
            find_inputs=lambda: (node for p in self.periods_of(day) for node in of_period(p)),
            day=day,
            is_sum=True,
        )

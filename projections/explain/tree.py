"""An explanation as plain data, for JSON and for printing."""

from typing import Any

from domain.market_time import MARKET_ZONE
from domain.messages import ENGLISH, Message, Wording
from projections.explain.node import Node

REPEATED_UP_TO = 30  # a larger figure that comes up again is not written out a second time


def as_tree(root: Node, depth: int | None = None, wording: Wording = ENGLISH, titled: bool = False) -> dict[str, Any]:
    """With no depth, a period's figure goes down to its facts, and a sum over a span goes down to its days.

    `titled` is for a person: a figure then has its title in place of its name.
    """
    return _Writer(depth, wording, titled).write(root, 0)


class _Writer:
    def __init__(self, depth: int | None, wording: Wording, titled: bool) -> None:
        self._depth = depth
        self._wording = wording
        self._titled = titled
        self._written = 0
        self._sizes: dict[Node, int] = {}

    def write(self, node: Node, level: int) -> dict[str, Any]:
        tree = self._worded(node)
        before = self._written
        self._written += 1
        if self._stops_at(node, level):
            return tree | {"inputs": [], **({"more": True} if node.is_sum or node.inputs else {})}
        if self._sizes.get(node, 0) > REPEATED_UP_TO:
            latest = max(node.facts(), key=lambda fact: fact.origin.position if fact.origin else 0, default=None)
            return tree | {"repeated": True, "inputs": [self._worded(latest) | {"inputs": []}] if latest else []}
        tree["inputs"] = [self.write(child, level + 1) for child in node.inputs]
        self._sizes[node] = self._written - before
        return tree

    def _worded(self, node: Node) -> dict[str, Any]:
        fields = _fields(node) | ({"figure": node.title} if self._titled and node.title else {})
        return {name: self._wording(value) if isinstance(value, Message) else value for name, value in fields.items()}

    def _stops_at(self, node: Node, level: int) -> bool:
        return node.is_sum and node.day is not None and level > 0 if self._depth is None else level >= self._depth


def _fields(node: Node) -> dict[str, Any]:
    fields: dict[str, Any] = {
        "figure": node.figure,
        "value": node.value,
        "formula": node.formula,
        "source": node.source,
    }
    optional = {
        "subject": node.owner.name,
        "date": node.day and str(node.day),
        "period": node.period,
        "unit": node.unit,
        "why": node.why,
        "reading": node.reading,
    }
    if node.origin:
        optional |= node.origin._asdict() | {"recorded_at": node.origin.recorded_at.astimezone(MARKET_ZONE).isoformat()}
    return fields | {name: value for name, value in optional.items() if value}

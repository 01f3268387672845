"""An explanation as an audience may see it: without other parties' figures and facts, even inside a formula."""

import re
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Any

from domain.market_time import Span
from domain.messages import Joined, Message
from projections.access.stamps import Stamps
from projections.explain.figures import PLANT, UNIT
from projections.explain.node import Node

HIDDEN = "…"
_NUMBER = re.compile(r"(?<![\w.])[0-9]+(?:\.[0-9]+)?(?![\w])")
_CONSTANTS = {"0", "1"}
_WITHHELD = Message("explain.withheld", "Other parties' figures and facts are not shown.")
_HIDDEN_FILE = Message("explain.hidden_file", "a file that is not shown")


class Narrowing:
    """Another party's part is one node, which does not say how many it stands for (C45 Art. 118)."""

    def __init__(self, stamps: Stamps, span: Span, line: str = "") -> None:
        self._audience = stamps.audience
        self._stamps = stamps
        self._span = span
        self._line = line
        self._kept: dict[Node, Node] = {}
        self._verdicts: dict[Node, bool] = {}
        self._withheld = Node("withheld", None, why=_WITHHELD, title=Message("explain.withheld_title", "withheld"))

    def tree(self, root: Node) -> Node:
        """The caller has checked that the root is the audience's to see."""
        if self._line:  # a charge and its parts are the seller's as much as the buyer's
            charges = [root] if root.figure == self._line else [node for node in root.inputs if not node.origin]
            self._verdicts = {part: True for charge in charges for part in (charge, *charge.inputs) if not part.origin}
        return self._keep(root)

    def _may_see(self, node: Node) -> bool:
        if node not in self._verdicts:
            self._verdicts[node] = self._judge(node)
        return self._verdicts[node]

    def _judge(self, node: Node) -> bool:
        if node.origin:
            return self._audience.is_shown(self._stamps.event(node.origin.position).event)
        if not node.owner.what or self._is_own(node):
            return True
        is_result = node.figure in (PLANT if node.owner.what == "plant" else UNIT)
        return is_result and node.day is not None and self._audience.follows(*node.owner, node.day)

    def _is_own(self, node: Node) -> bool:
        return any(self._audience.holds(*node.owner, day) for day in ([node.day] if node.day else self._span))

    def _keep(self, node: Node) -> Node:
        if node not in self._kept:
            shown = self._fact(node) if node.origin else self._figure(node)
            self._kept[node] = replace(shown, find_inputs=lambda: map(self._kept_or_withheld, node.inputs))
        return self._kept[node]

    def _kept_or_withheld(self, node: Node) -> Node:
        return self._keep(node) if self._may_see(node) else self._withheld

    def _fact(self, node: Node) -> Node:
        assert node.origin
        stamp = self._stamps.event(node.origin.position).stamp
        origin = node.origin._replace(reason=stamp.reason)
        if origin.file and stamp.source is None:
            return replace(node, source=_HIDDEN_FILE, origin=origin._replace(file="", sheet="", row=None))
        return replace(node, origin=origin)

    def _figure(self, node: Node) -> Node:
        """A formula hides what its inputs hide: it keeps only the numbers that the audience has from elsewhere."""
        if not _NUMBER.search(str(node.formula) + " " + str(node.why)):
            return node
        seen = [each for each in node.inputs if self._may_see(each)]
        if len(seen) == len(node.inputs) and (not node.owner.what or self._is_own(node) or not node.period):
            return node
        known = {number for each in (node, *seen) for number in _NUMBER.findall(str(each.value))} | _CONSTANTS
        return replace(node, formula=_hidden(node.formula, known), why=_hidden(node.why, known))


def _hidden(value: Any, known: set[str]) -> Any:
    """A message's values are searched, and never its words."""
    match value:
        case Message():
            return value.filled(**{name: _hidden(each, known) for name, each in value.values.items()})
        case Joined():
            return Joined(_hidden(value.parts, known), value.separator)
        case tuple() if not isinstance(value, Span):
            return tuple(_hidden(each, known) for each in value)
        case str():
            return _NUMBER.sub(lambda number: number[0] if number[0] in known else HIDDEN, value)
        case int() | Decimal():
            return value if f"{abs(Decimal(value)):f}" in known else HIDDEN
    return HIDDEN if isinstance(value, date) else value

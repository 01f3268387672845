"""An explanation as indented lines of text."""

import re
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from domain.messages import Message, Wording, label
from projections.explain.node import Node
from projections.explain.tree import as_tree

Tree = dict[str, Any]
INPUTS_SHOWN = 50
_DECIMAL = re.compile(r"-?[0-9]+\.[0-9]+")
_DETAILS = {"why": label("Why: {text}"), "reading": label("Interpretation: {text}"), "source": label("Source: {text}")}
_NONE = Message("explain.none", "none")


def outline(root: Node, depth: int | None, wording: Wording) -> list[str]:
    is_translated = wording(_NONE) != str(_NONE)  # in English a figure goes by its name, as scripts know it
    return list(_Outline(wording).lines(as_tree(root, depth, wording, titled=is_translated), "", ""))


class _Outline:
    def __init__(self, wording: Wording) -> None:
        self._wording = wording
        self._shown: set[str] = set()

    def lines(self, tree: Tree, first: str, indent: str) -> Iterator[str]:
        inputs = [] if tree.get("repeated") else tree["inputs"]
        headline = self._headline(tree)
        if tree.get("repeated") or (headline in self._shown and "position" not in tree and inputs):
            yield first + self._wording(label("{figure} (as above)", figure=headline))
            return
        self._shown.update([headline] if inputs else [])
        yield f"{first}{headline}{' …' if tree.get('more') else ''}"
        yield from (f"{indent}{'│' if inputs else ' '} {detail}" for detail in self._details(tree))
        for at, child in enumerate(inputs[:INPUTS_SHOWN]):
            last = at == len(inputs) - 1
            yield from self.lines(child, indent + ("└─ " if last else "├─ "), indent + ("   " if last else "│  "))
        if len(inputs) > INPUTS_SHOWN:
            yield f"{indent}└─ " + self._wording(label("and {count:,} more", count=len(inputs) - INPUTS_SHOWN))

    def _value(self, value: int | str | None) -> str:
        if isinstance(value, int):
            return self._wording(label("{figure:,}", figure=value))
        if not value:
            return self._wording(_NONE)
        return self._wording(label("{figure:,}", figure=Decimal(value))) if _DECIMAL.fullmatch(value) else value

    def _headline(self, tree: Tree) -> str:
        value = self._value(tree["value"])
        if "position" in tree:
            return f"{tree['figure']}: {value}"
        period = self._wording(label("period {period}", period=tree["period"])) if "period" in tree else None
        where = ", ".join(filter(None, [tree.get("subject"), tree.get("date"), period]))
        return f"{tree['figure']} = {value} {tree.get('unit', '')}".rstrip() + (f"  [{where}]" if where else "")

    def _details(self, tree: Tree) -> Iterator[str]:
        if "position" in tree:
            origin = label("position {position}, by {recorder}, from {source}")
            if "reason" in tree:
                origin = label("position {position}, by {recorder}, from {source}, because: {reason}")
            yield self._wording(origin.filled(**tree))
        elif "period" in tree or not tree.get("more"):
            yield from [tree["formula"]] if tree["formula"] != "0" and tree["value"] is not None else []
            yield from (self._wording(words, text=tree[name]) for name, words in _DETAILS.items() if tree.get(name))

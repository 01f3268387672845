"""A result as a script gets it: the same, with English text in place of each message."""

import copy
from collections.abc import Collection
from dataclasses import fields, is_dataclass, replace
from datetime import date, datetime
from decimal import Decimal
from typing import Any, TypeVar, cast

from pydantic import BaseModel

from domain.event import Event, Recorded
from domain.messages import Message
from projections.explain.node import Node
from projections.findings import Findings

T = TypeVar("T")
_WORDLESS = frozenset((int, str, bool, bytes, type(None), Decimal, date, datetime))


def plain_text(result: T) -> T:
    """The result itself is never changed, and a part that holds no message is not copied."""
    return cast(T, _Walk().plain(result))


class _Walk:
    def __init__(self) -> None:
        # By id, so that a part that is shared stays shared. The original is kept, or its id could be used again.
        self._done: dict[int, tuple[object, object]] = {}

    def plain(self, value: Any) -> Any:
        if type(value) in _WORDLESS:
            return value
        if isinstance(value, Message):
            return str(value)
        if isinstance(value, dict):
            return self._mapping(value)
        if isinstance(value, list | tuple | set | frozenset) and not isinstance(value, Recorded):
            return self._collection(value)
        if id(value) not in self._done:
            self._done[id(value)] = value, value  # ends a circle
            self._done[id(value)] = value, self._object(value)
        return self._done[id(value)][1]

    def _changed(self, items: Collection[Any]) -> list[Any] | None:
        if _WORDLESS.issuperset(map(type, items)):
            return None
        plain = [self.plain(item) for item in items]
        return plain if any(new is not old for new, old in zip(plain, items, strict=True)) else None

    def _collection(self, items: Any) -> Any:
        if (plain := self._changed(items)) is None:
            return items
        return items._make(plain) if hasattr(items, "_make") else type(items)(plain)

    def _mapping(self, mapping: dict[Any, Any]) -> dict[Any, Any]:
        keys = self._changed(mapping.keys())
        values = self._changed(mapping.values())
        if keys is None and values is None:
            return mapping
        plain = copy.copy(mapping)  # of the same class
        plain.clear()
        plain.update(dict(zip(keys or mapping, values or mapping.values(), strict=True)))
        return plain

    def _object(self, value: Any) -> Any:
        if isinstance(value, Event | Recorded | type):
            return value
        if isinstance(value, Findings):
            found = Findings()
            found.extend(map(self.plain, value))
            return found if value else value
        if isinstance(value, Node):  # its inputs are worked out only when they are asked for
            return self._record(replace(value, find_inputs=lambda: map(self.plain, value.inputs)))
        return self._record(value) if isinstance(value, BaseModel) or is_dataclass(value) else value

    def _record(self, record: Any) -> Any:
        parts = getattr(record, "__dict__", None)
        if parts is None:
            parts = {field.name: getattr(record, field.name) for field in fields(record)}
        if (values := self._changed(list(parts.values()))) is None:
            return record
        plain = copy.copy(record)
        for name, value in zip(parts, values, strict=True):
            object.__setattr__(plain, name, value)
        return plain

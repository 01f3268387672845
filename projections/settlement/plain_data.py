"""A day's results as plain data: JSON, then the arrays' bytes. Only the types named here are ever built from it."""

import json
from collections import Counter
from collections.abc import Callable, Collection
from dataclasses import fields
from datetime import date, datetime
from decimal import Decimal
from functools import partial
from typing import Any

import numpy as np

from domain.invoices import Account
from domain.market_time import Span
from domain.messages import Action, Joined, Message, Option, Term
from projections.findings import Finding
from projections.settlement.result import DayResult
from projections.settlement.tables import DayTable
from projections.settlement.totals import Allocation, ContractDay, DayTotals, Surplus

_SCALARS = frozenset((str, int, bool, type(None)))
_TEXTS: dict[type, Callable[[str], object]] = {
    date: date.fromisoformat,
    datetime: datetime.fromisoformat,
    Decimal: Decimal,
}
_TUPLES = (tuple, Account, Allocation, ContractDay, Finding, Surplus)
_COLLECTIONS = (list, set, *_TUPLES)
_MAPPINGS = (dict, Counter)
_RECORDS = (DayResult, DayTotals, DayTable, Span, Joined, Term, Option, Action)
_BY_NAME: dict[str, Any] = {kind.__name__: kind for kind in (*_TEXTS, *_COLLECTIONS, *_MAPPINGS, *_RECORDS)}
_ARRAY_TYPES = {np.dtype(kind).str: np.dtype(kind) for kind in (np.bool_, np.int8, np.int32, np.int64)}


class NotPlain(ValueError):
    """A value of a type that is not named here, or bytes that were not written here."""


def as_bytes(value: object) -> bytes:
    writer = _Writer()
    text = json.dumps(writer.value(value), separators=(",", ":"))
    return b"\n".join((text.encode(), writer.arrays))


def from_bytes(data: bytes) -> Any:
    text, _, arrays = data.partition(b"\n")
    try:
        return json.loads(text, object_hook=partial(_built, arrays))
    except (ValueError, TypeError, LookupError, ArithmeticError, RecursionError) as error:
        raise NotPlain from error


class _Writer:
    def __init__(self) -> None:
        self.arrays = bytearray()

    def value(self, value: Any) -> object:
        kind = type(value)
        if kind in _SCALARS:
            return value
        if kind in _TEXTS:
            return {kind.__name__: str(value)}
        if kind in _COLLECTIONS:
            return {kind.__name__: self._column(value)}
        if kind in _MAPPINGS:
            return {kind.__name__: [self._column(value), self._column(value.values())]}
        if kind in _RECORDS:
            return {kind.__name__: [self.value(getattr(value, field.name)) for field in fields(value)]}
        if kind is Message:
            return {"Message": [value.code, value.template, self.value(value.values)]}
        if kind is np.ndarray and value.dtype.str in _ARRAY_TYPES:
            return {"array": self._array(value)}
        raise NotPlain(kind)

    def _column(self, values: Collection[Any]) -> object:
        """Tuples of one shape are written column by column, which is many times quicker."""
        kinds = set(map(type, values))
        if kinds <= _SCALARS:
            return list(values)
        kind = kinds.pop()
        if not kinds and kind in _TUPLES and len(lengths := set(map(len, values))) == 1 and lengths != {0}:
            return {"rows": [kind.__name__, *map(self._column, zip(*values, strict=True))]}
        return list(map(self.value, values))

    def _array(self, array: Any) -> list[object]:
        is_constant = array.size and not any(array.strides)
        start = len(self.arrays)
        self.arrays += (array.flat[:1] if is_constant else array).tobytes()
        return [array.dtype.str, array.shape, start, len(self.arrays)]


def _built(arrays: bytes, tagged: dict[str, Any]) -> object:
    ((name, parts),) = tagged.items()
    if name == "array":
        dtype, shape, start, end = parts
        cells = np.frombuffer(arrays[start:end], _ARRAY_TYPES[dtype])
        return np.broadcast_to(cells[0], shape) if len(cells) == 1 else cells.reshape(shape)
    if name == "rows":
        return list(map(partial(tuple.__new__, _BY_NAME[parts[0]]), zip(*parts[1:], strict=True)))
    if name == "Message":
        return Message(parts[0], parts[1], **parts[2])
    kind = _BY_NAME[name]
    if kind in _TEXTS:
        return _TEXTS[kind](parts)
    if kind in _MAPPINGS:
        return kind(dict(zip(*parts, strict=True)))
    return kind(parts) if kind in (list, set, tuple) else kind(*parts)

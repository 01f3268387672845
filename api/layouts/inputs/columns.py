"""The columns of an input table, worked out from the fact that it holds."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from typing import Any, Literal, get_args, get_origin

from pydantic.fields import FieldInfo

from api.layouts.inputs.measures import Measure, measure_named
from domain.facts.bids import MOST_BANDS, TERMS, BidSubmitted
from domain.facts.columned import Columned
from domain.facts.fact import Fact, Record, Sheet
from domain.facts.metering import MeterSheet, ScadaSampled
from domain.facts.published import SeveralSeries
from domain.facts.series import PRICE_SERIES, PricesPublished, Series
from domain.facts.timed import DispatchOrdersIssued
from domain.facts.values import ClockTime, Month

Kind = Literal["text", "choice", "flag", "number", "integer", "day", "moment", "month", "clock", "slots"]
_KIND_BY_TYPE: dict[Any, Kind] = {
    bool: "flag",
    Decimal: "number",
    int: "integer",
    datetime: "moment",
    date: "day",
}
_KIND_BY_PATTERN: dict[str, Kind] = {
    get_args(Month)[1].pattern: "month",
    get_args(ClockTime)[1].pattern: "clock",
}


@dataclass(frozen=True)
class Column:
    name: str
    kind: Kind
    required: bool = True  # the header must have it
    may_be_empty: bool = False
    key: bool = False
    choices: tuple[str, ...] = ()
    places: int = 3  # the decimals that a series keeps
    headings: tuple[str, ...] = field(default=(), compare=False)  # in Vietnamese, the usual one first

    @property
    def is_numeric(self) -> bool:
        return self.kind in ("number", "integer")

    @property
    def measure(self) -> Measure | None:
        return measure_named(self.name) if self.is_numeric else None


RETRACT = Column("retract", "flag", required=False, may_be_empty=True, headings=("Thu hồi",))


def columns_of(fact: type[Fact]) -> list[Column]:
    if issubclass(fact, Record):
        fields = fact.model_fields.items()
        return sorted((_of_field(name, info, name in fact.KEY) for name, info in fields), key=_place)
    assert issubclass(fact, Sheet)
    return [*_keys(fact), *_values(fact)]


def _place(column: Column) -> tuple[bool, bool]:
    """The key comes first, and optional dates of validity last."""
    return column.name.startswith("valid_") and not column.required, not column.key


def _keys(fact: type[Sheet]) -> Iterator[Column]:
    if issubclass(fact, SeveralSeries):
        yield from (Column(name, "text", key=True) for name in fact.IDS)
    elif fact is not PricesPublished:
        yield Column(fact.SUBJECT, "text", key=True)
    if fact.SLOT == "time":
        yield Column("time", "moment", key=True)
    else:
        yield Column("date", "day", key=True)
        yield Column(fact.SLOT, "slots", key=True)


def _values(fact: type[Sheet]) -> Iterator[Column]:
    if fact is PricesPublished:
        yield from (_optional(name, places=6) for name in PRICE_SERIES)
    elif issubclass(fact, SeveralSeries):
        yield from (_optional(name, places=6) for name in fact.SERIES)
    elif issubclass(fact, Series):
        yield Column(fact.VALUE, "number", places=len(str(fact.SCALE)) - 1)
    elif issubclass(fact, Columned):
        for value in fact.VALUES:
            kind: Kind = "choice" if value.choices else "number"
            yield Column(value.name, kind, not value.optional, value.optional, choices=value.choices)
    elif issubclass(fact, MeterSheet):
        yield Column(f"export_{fact.UNIT}", "number")
        yield _optional(f"import_{fact.UNIT}")
    elif fact is DispatchOrdersIssued:
        yield Column("mw", "number")
    elif fact is ScadaSampled:
        yield Column("scada_mw", "number")
    elif fact is BidSubmitted:
        yield from _bid_columns()


def _bid_columns() -> Iterator[Column]:
    yield Column("mw1", "number")
    yield Column("price1", "number", places=6)
    for band in range(2, MOST_BANDS + 1):
        yield _optional(f"mw{band}")
        yield _optional(f"price{band}", places=6)
    yield from map(_optional, TERMS[1:])
    yield _optional("submitted", "moment", key=True)
    yield _optional("default", "flag", key=True)


def _optional(name: str, kind: Kind = "number", key: bool = False, places: int = 3) -> Column:
    return Column(name, kind, required=False, may_be_empty=True, key=key, places=places)


def _of_field(name: str, info: FieldInfo, key: bool) -> Column:
    parts = [*_parts(info.annotation), *info.metadata]
    literals = (part for part in parts if get_origin(part) is Literal)
    choices = tuple(str(value) for literal in literals for value in get_args(literal))
    may_be_empty = not info.is_required() or type(None) in parts
    return Column(name, "choice" if choices else _kind(parts), info.is_required(), may_be_empty, key, choices)


def _kind(parts: list[Any]) -> Kind:
    patterns = [getattr(part, "pattern", "") for part in parts]
    kinds = [kind for pattern, kind in _KIND_BY_PATTERN.items() if pattern in patterns]
    kinds += [kind for type_, kind in _KIND_BY_TYPE.items() if any(part is type_ for part in parts)]
    return kinds[0] if kinds else "text"


def _parts(annotation: Any) -> Iterator[Any]:
    yield annotation
    if get_origin(annotation) is not Literal:
        for part in get_args(annotation):
            yield from _parts(part)

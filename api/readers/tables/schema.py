"""The columns of every input table, worked out from the facts that it holds."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from functools import cache
from typing import Any, Literal, get_args, get_origin

from pydantic.fields import FieldInfo

from api.readers.cells.measures import DONG, FRACTION, KVARH, KWH, MW, PRICE, RAMP, USD, Measure
from domain.catalogue import TABLES
from domain.facts.bids import MOST_BANDS, TERMS, BidSubmitted
from domain.facts.fact import Fact, Record, Sheet
from domain.facts.metering import MeterSheet, ReadingsEstimated, ScadaSampled
from domain.facts.series import PRICE_SERIES, PricesPublished, Series
from domain.facts.timed import DispatchOrdersIssued
from domain.facts.values import ClockTime, Month

Kind = Literal["text", "choice", "flag", "number", "integer", "day", "moment", "month", "clock", "slots"]
_KINDS: dict[Any, Kind] = {bool: "flag", Decimal: "number", int: "integer", datetime: "moment", date: "day"}
_PATTERNS: dict[str, Kind] = {get_args(Month)[1].pattern: "month", get_args(ClockTime)[1].pattern: "clock"}
_MEASURES = (
    (r"(.*_)?kwh", KWH),
    (r".*_kvarh", KVARH),
    (r"(.*_)?mw\d*", MW),
    (r"ramp_(up|down)", RAMP),
    (r".*_usd", USD),
    (r".*_m3", Measure("m³")),
    (r".*_m3s", Measure("m³/s")),
    (r".*_kv", Measure("kV")),
    (r"amount|.*_wage|(start_)?cost|at_fmp", DONG),
    (r".*(fuel|transport)_price|.*(year|_hours|_m|heat_rate|exchange_rate|_days|_minutes)|period", None),
    (r".*(price\d*|_part|_cost|_cap|smp|_charge|ceiling)|can|pb_m..|water_value", PRICE),
)


@dataclass(frozen=True)
class Column:
    name: str
    kind: Kind
    required: bool = True  # the header must have it
    may_be_empty: bool = False
    key: bool = False
    choices: tuple[str, ...] = ()
    places: int = 3  # the decimals that a series keeps

    @property
    def measure(self) -> Measure | None:
        return measure_named(self.name) if self.kind in ("number", "integer") else None


@dataclass(frozen=True)
class Table:
    fact: type[Fact]
    columns: tuple[Column, ...]

    @property
    def name(self) -> str:
        return self.fact.KIND

    @property
    def values(self) -> list[Column]:
        return [column for column in self.columns if not column.key]


RETRACT = Column("retract", "flag", required=False, may_be_empty=True)


@cache
def measure_named(name: str) -> Measure | None:
    """The unit of a column or parameter, which its name tells."""
    return next((measure for pattern, measure in _MEASURES if re.fullmatch(pattern, name)), FRACTION)


@cache
def input_tables() -> dict[str, Table]:
    """Every table that can be imported. Estimates are recorded only by working them out."""
    tables = (Table(fact, tuple(_columns(fact))) for fact in TABLES.values() if fact is not ReadingsEstimated)
    return {table.name: table for table in tables if table.columns}


def _columns(fact: type[Fact]) -> Iterator[Column]:
    if issubclass(fact, Record):
        columns = [_of_field(name, field, name in fact.KEY) for name, field in fact.model_fields.items()]
        yield from sorted(columns, key=_place)
    elif issubclass(fact, Sheet) and (values := list(_values(fact))):
        if fact is not PricesPublished:
            yield Column(fact.SUBJECT, "text", key=True)
        if fact.SLOT == "time":
            yield Column("time", "moment", key=True)
        else:
            yield from (Column("date", "day", key=True), Column(fact.SLOT, "slots", key=True))
        yield from values


def _place(column: Column) -> tuple[bool, bool]:
    """The key comes first. Optional dates of validity, which a record inherits and so lists first, come last."""
    return column.name.startswith("valid_") and not column.required, not column.key


def _optional(name: str, kind: Kind = "number", key: bool = False, places: int = 3) -> Column:
    return Column(name, kind, required=False, may_be_empty=True, key=key, places=places)


def _values(fact: type[Sheet]) -> Iterator[Column]:
    if fact is PricesPublished:
        yield from (_optional(name, places=6) for name in PRICE_SERIES)
    elif issubclass(fact, Series):
        yield Column(fact.VALUE, "number", places=len(str(fact.SCALE)) - 1)
    elif issubclass(fact, MeterSheet):
        yield from (Column(f"export_{fact.UNIT}", "number"), _optional(f"import_{fact.UNIT}"))
    elif fact in (DispatchOrdersIssued, ScadaSampled):
        yield Column("mw" if fact is DispatchOrdersIssued else "scada_mw", "number")
    elif fact is BidSubmitted:
        yield from (Column("mw1", "number"), Column("price1", "number", places=6))
        for band in range(2, MOST_BANDS + 1):
            yield from (_optional(f"mw{band}"), _optional(f"price{band}", places=6))
        yield from map(_optional, TERMS[1:])
        yield from (_optional("submitted", "moment", key=True), _optional("default", "flag", key=True))


def _of_field(name: str, field: FieldInfo, key: bool) -> Column:
    parts = [*_parts(field.annotation), *field.metadata]
    choices = tuple(str(value) for part in parts if get_origin(part) is Literal for value in get_args(part))
    kinds = [kind for pattern, kind in _PATTERNS.items() if any(getattr(p, "pattern", "") == pattern for p in parts)]
    kinds += [kind for held, kind in _KINDS.items() if any(part is held for part in parts)]
    kind: Kind = "choice" if choices else kinds[0] if kinds else "text"
    return Column(name, kind, field.is_required(), not field.is_required() or type(None) in parts, key, choices)


def _parts(annotation: Any) -> Iterator[Any]:
    yield annotation
    for part in () if get_origin(annotation) is Literal else get_args(annotation):
        yield from _parts(part)

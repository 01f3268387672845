"""A span's results in the compact form in which they are cached."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from domain.exact import Ints
from domain.market_time import Span
from ledger.context import Context
from ledger.settling.settlement import settle as settle_span
from projections.settlement.day import SettledDay
from projections.settlement.span import Settlement
from projections.settlement.tables import DayTable, day_tables

KEPT_DAYS = 31  # a longer span's tables are worked out afresh, so that memory does not grow with the span


@dataclass(frozen=True)
class Results:
    settlement: Settlement
    days: list[dict[str, DayTable]]

    def table(self, name: str, narrow: Callable[[DayTable], DayTable]) -> Iterator[DayTable]:
        for table in (narrow(tables[name]) for tables in self.days):
            yield replace(table, columns={key: values.astype(np.int64) for key, values in table.columns.items()})


def settle(context: Context, span: Span, position: int, engine: int | None = None) -> Results:
    days: list[dict[str, DayTable]] = []

    def keep(day: SettledDay) -> None:
        days.append({name: _packed(table) for name, table in day_tables(day).items()})

    settlement = settle_span(context, span, position, keep if len(span) <= KEPT_DAYS else None, engine)
    return Results(settlement, days)


def _packed(table: DayTable) -> DayTable:
    return replace(table, columns={name: _narrowest(values) for name, values in table.columns.items()})


def _narrowest(values: Ints) -> NDArray[Any]:
    lowest, highest = (int(values.min()), int(values.max())) if values.size else (0, 0)
    if lowest == highest:
        return np.broadcast_to(np.int64(lowest), values.shape)
    kinds = (np.int8, np.int32, np.int64)
    return values.astype(next(kind for kind in kinds if np.iinfo(kind).min <= lowest and highest <= np.iinfo(kind).max))

"""Settles a span for someone who only looks: from stored days where there are any, and storing the rest."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import NDArray

from domain.exact import Ints
from domain.market_time import Span
from ledger.context import Context
from ledger.settling import cores
from ledger.settling.stored_days import StoredDays
from projections.facts.in_force import Facts
from projections.metering.empty_days import refuse_empty_days
from projections.settlement.day import SettledDay
from projections.settlement.result import DayResult
from projections.settlement.span import TO_SETTLE, OnDay, Settlement, settle
from projections.settlement.tables import DayTable, day_tables


@dataclass(frozen=True)
class WithTables:
    settlement: Settlement
    days: list[Mapping[str, DayTable]]  # each column is in the narrowest integers that hold it


def look(
    context: Context, facts: Facts, span: Span, on_day: OnDay | None = None, every_core: bool = False
) -> Settlement:
    """With `on_day`, each day is settled afresh. `every_core` is for a command, which has the machine to itself."""
    refuse_empty_days(facts, span, TO_SETTLE)
    stored = StoredDays(context, facts, span)
    days = {} if on_day else stored.found()
    if every_core and not on_day:
        days |= cores.settle_days(context, facts, [day for day in span if day not in days], stored)
    return settle(facts, span, on_day, unchanged=days, on_result=lambda _, result: stored.keep(result))


def look_with_tables(context: Context, facts: Facts, span: Span) -> WithTables:
    """All of the span's tables are held, so it should be a month at most."""
    stored = StoredDays(context, facts, span, tables=True)
    days = stored.found()

    def keep(day: SettledDay, result: DayResult) -> None:
        days[result.day] = replace(result, tables={name: _packed(table) for name, table in day_tables(day).items()})
        stored.keep(days[result.day])

    settlement = settle(facts, span, unchanged=dict(days), on_result=keep)
    return WithTables(settlement, [days[day].tables for day in span])


def stored_days(context: Context, facts: Facts, span: Span) -> dict[date, DayResult]:
    """Those that a command or the server has stored. They come without tables."""
    days = StoredDays(context, facts, span).found()
    if len(days) < len(span):
        with_tables = StoredDays(context, facts, span, tables=True).found()
        days |= {day: replace(result, tables={}) for day, result in with_tables.items()}
    return days


def _packed(table: DayTable) -> DayTable:
    return replace(table, columns={name: _narrowest(values) for name, values in table.columns.items()})


def _narrowest(values: Ints) -> NDArray[Any]:
    lowest, highest = (int(values.min()), int(values.max())) if values.size else (0, 0)
    if lowest == highest:
        return np.broadcast_to(np.int64(lowest), values.shape)
    kinds = (np.int8, np.int32, np.int64)
    return values.astype(next(kind for kind in kinds if np.iinfo(kind).min <= lowest and highest <= np.iinfo(kind).max))

"""A span's results in the compact form in which they are cached."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from domain.market_time import Span
from ledger.context import Context
from ledger.settling.looking import look, look_with_tables
from projections.settlement.span import Settlement
from projections.settlement.tables import DayTable

KEPT_DAYS = 31  # a longer span's tables are worked out afresh, so that memory does not grow with the span


@dataclass(frozen=True)
class Results:
    settlement: Settlement
    days: list[Mapping[str, DayTable]]

    def table(self, name: str, narrow: Callable[[DayTable], DayTable]) -> Iterator[DayTable]:
        for table in (narrow(tables[name]) for tables in self.days):
            yield replace(table, columns={key: values.astype(np.int64) for key, values in table.columns.items()})


def settle(context: Context, span: Span, position: int, engine: int | None = None) -> Results:
    facts = context.facts(position, engine)
    if len(span) > KEPT_DAYS:
        return Results(look(context, facts, span), [])
    found = look_with_tables(context, facts, span)
    return Results(found.settlement, found.days)

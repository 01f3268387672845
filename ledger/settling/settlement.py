"""Settles a span as of any position. Nothing here records anything."""

from collections.abc import Callable

from domain.errors import NotFound
from domain.market_time import Span
from domain.messages import Message
from ledger.context import AsOf, Context
from projections.access import Party
from projections.findings import Findings
from projections.settlement.dispatch_table import dispatch_tables
from projections.settlement.span import OnDay, Settlement
from projections.settlement.span import settle as settle_span
from projections.settlement.tables import SUBJECTS, Cell, DayTable, day_tables


def settle(
    context: Context, span: str | Span, as_of: AsOf = None, on_day: OnDay | None = None, engine: int | None = None
) -> Settlement:
    """Days are not kept, so that memory does not grow with the span. `on_day` is given each as it is settled."""
    return settle_span(context.facts(as_of, engine), Span.parse(span), on_day)


def dispatch(
    context: Context,
    span: str | Span,
    on_day: Callable[[DayTable], None],
    as_of: AsOf = None,
    engine: int | None = None,
) -> Findings:
    """Gives each day's Qdd to `on_day`, and returns the notices."""
    notices = Findings()
    for table in dispatch_tables(context.facts(as_of, engine), Span.parse(span), notices):
        on_day(table)
    return notices


def rows(
    context: Context, span: str | Span, table: str, as_of: AsOf = None, engine: int | None = None
) -> list[dict[str, Cell]]:
    """One period table, held whole: ask for a large market a few days at a time."""
    found: list[dict[str, Cell]] = []
    if table == "dispatch":
        dispatch(context, span, lambda day: found.extend(day.rows()), as_of, engine)
    elif table in SUBJECTS:
        settle(context, span, as_of, lambda day: found.extend(day_tables(day)[table].rows()), engine)
    else:
        raise NotFound(
            Message(
                "rows.unknown_table",
                "There is no table {table!r}. The tables are {tables} and dispatch.",
                table=table[:60],
                tables=list(SUBJECTS),
            )
        )
    return found


def view_of(context: Context, party: str, as_of: AsOf = None) -> Party:
    """Narrows results to one plant or participant."""
    return Party(context.facts(as_of), party)

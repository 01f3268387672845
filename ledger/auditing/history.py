"""Reads the log itself: one fact's history, a page of events, or the transactions."""

from collections.abc import Iterator
from difflib import get_close_matches
from itertools import islice
from typing import Any, NamedTuple

from domain.catalogue import TABLES
from domain.errors import NotFound
from domain.event import Recorded, Stamp
from domain.facts.fact import join_key
from domain.messages import Message
from ledger.context import AsOf, Context
from ledger.store.chain import Header


class Transaction(NamedTuple):
    first: int
    last: int
    stamp: Stamp  # of its last event


def history(
    context: Context, table: str, *key: str, as_of: AsOf = None, limit: int | None = None
) -> list[Recorded[Any]]:
    """Every event of the facts whose key begins with these values, oldest first."""
    headers = headers_of(context, table, join_key(*key), as_of)
    return [context.source.event(header.position) for header in islice(headers, limit)]


def require_table(table: str) -> None:
    if table not in TABLES:
        raise NotFound(_unknown_table(table))


def headers_of(context: Context, table: str, key_start: str, as_of: AsOf) -> Iterator[Header]:
    require_table(table)
    headers = context.source.headers(last=context.position(as_of), kind=table)
    return (header for header in headers if not key_start or f"{header.key}|".startswith(f"{key_start}|"))


def _unknown_table(table: str) -> Message:
    if nearest := get_close_matches(table, TABLES, 1):
        return Message(
            "history.misspelt_table",
            "There is no table {table!r}. Did you mean {nearest}?",
            table=table[:60],
            nearest=nearest[0],
        )
    return Message(
        "history.unknown_table",
        "There is no table {table!r}. The tables are {tables}.",
        table=table[:60],
        tables=list(TABLES),
    )


def event(context: Context, position: int) -> Recorded[Any]:
    return context.source.event(context.position(position))


def transactions(context: Context, as_of: AsOf = None) -> Iterator[Transaction]:
    """Each import, issue or other step, latest first."""
    last = context.position(as_of)
    while last > 0:
        stamp = context.source.event(last).stamp
        first = min(stamp.batch, last)
        yield Transaction(first, last, stamp)
        last = first - 1

"""Reads the log itself: one fact's history, a page of events, or the transactions."""

from collections.abc import Iterator
from difflib import get_close_matches
from itertools import islice
from typing import Any, NamedTuple

from domain.catalogue import TABLES
from domain.errors import NotFound
from domain.event import Recorded, Stamp
from domain.facts.fact import join_key
from ledger.context import AsOf, Context


class Transaction(NamedTuple):
    first: int
    last: int
    stamp: Stamp  # of its last event


def history(
    context: Context, table: str, *key: str, as_of: AsOf = None, limit: int | None = None
) -> list[Recorded[Any]]:
    """Every event of the facts whose key begins with these values, oldest first."""
    if table not in TABLES:
        nearest = get_close_matches(table, TABLES, 1)
        hint = f"Did you mean {nearest[0]}?" if nearest else f"The tables are {', '.join(TABLES)}."
        raise NotFound(f"There is no table {table[:60]!r}. {hint}")
    position, start = context.position(as_of), join_key(*key)
    headers = context.source.headers(last=position, kind=table)
    wanted = (header for header in headers if not start or f"{header.key}|".startswith(f"{start}|"))
    return [context.source.event(header.position) for header in islice(wanted, limit)]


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

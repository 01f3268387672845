"""What the procedure's use cases share."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime

from domain.errors import Refusal
from domain.market_time import ALWAYS
from domain.messages import Message
from ledger.context import AsOf, Context
from ledger.store import Writer
from projections.access import Party
from projections.billing.books import Books


def step_day(context: Context, on: date | None, *earlier_steps: date) -> date:
    """With no date, today or the day of the last step before it, whichever is later."""
    on = on or max([context.today, *earlier_steps])
    if isinstance(on, datetime) or on not in ALWAYS:
        raise Refusal(Message("step.bad_date", "{on} is not a date from 1990 to 2099.", on=on))
    return on


def books_of(context: Context, as_of: AsOf = None) -> Books:
    return Books(context.facts(as_of))


def known_party(party: str | None, books: Books) -> str | None:
    """A misspelt party must not look like one that owes nothing."""
    return Party(books.facts, party).party if party else None


@contextmanager
def deciding(context: Context, reason: str = "") -> Iterator[tuple[Books, Writer]]:
    """The books as they stand under the write lock."""
    with context.writing(reason) as writer:
        yield books_of(context, writer.base.position), writer

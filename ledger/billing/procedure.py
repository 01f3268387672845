"""What the procedure's use cases share."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime

from domain.errors import Refusal
from domain.market_time import ALWAYS
from ledger.base import AsOf, LedgerBase
from ledger.store import Writer
from projections.access import Party
from projections.billing.books import Books


class Procedure(LedgerBase):
    def _day(self, on: date | None, *earlier_steps: date) -> date:
        """With no date, today or the day of the last step before it, whichever is later."""
        on = on or max([self._today(), *earlier_steps])
        if isinstance(on, datetime) or on not in ALWAYS:
            raise Refusal(f"{on} is not a date from 1990 to 2099.")
        return on

    def _books(self, as_of: AsOf = None) -> Books:
        return Books(self._facts(as_of))

    def _known(self, party: str | None, books: Books) -> str | None:
        """A misspelt party must not look like one that owes nothing."""
        return Party(books.facts, party).party if party else None

    @contextmanager
    def _deciding(self, reason: str = "") -> Iterator[tuple[Books, Writer]]:
        """The books as they stand under the write lock."""
        with self._store.writing(self.recorder, reason) as writer:
            yield self._books(writer.base.position), writer

"""What every use case stands on: the store, who is recording, and the facts as of a position."""

import copy
import getpass
import os
import re
from datetime import date, datetime, time
from typing import Self, TypeVar

from domain.engines import engine_version
from domain.errors import NotFound, Refusal
from domain.facts.fact import Record
from domain.facts.values import one_line
from domain.market_time import FIRST_DAY, LAST_DAY, MARKET_ZONE
from ledger.store import Head, Store
from projections.facts.in_force import Facts

R = TypeVar("R", bound=Record)
AsOf = int | str | datetime | None
"""A position, a time (market time unless it has an offset), or a day, which means its end. None is the head."""


def _user() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError, ImportError):
        return "unknown"


class LedgerBase:
    def __init__(
        self, location: str | os.PathLike[str] = "ledger.db", *, recorder: str | None = None, create: bool = True
    ) -> None:
        """`location` is a file's path or a PostgreSQL URL. `recorder` is named on every event recorded."""
        self.location, self.recorder = os.fspath(location), one_line(recorder or _user(), "The recorder's name")
        self._store = Store(self.location, create)

    def close(self) -> None:
        self._store.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def acting_as(self, recorder: str) -> Self:
        """The same ledger, with another name on what it records."""
        view = copy.copy(self)
        view.recorder = one_line(recorder, "The recorder's name")
        return view

    def head(self) -> Head:
        return self._store.head()

    def position(self, as_of: AsOf = None) -> int:
        """An import is all or nothing, but a position inside one is still a place in the ledger and can be read."""
        last = self.head().position
        wanted = _parse_as_of(as_of) if isinstance(as_of, str) else as_of
        if isinstance(wanted, datetime):
            return self._store.position_at(wanted if wanted.tzinfo else wanted.replace(tzinfo=MARKET_ZONE))
        if wanted is not None and not 0 <= wanted <= last:
            raise NotFound(f"There is no position {wanted}: the ledger ends at {last}.")
        return last if wanted is None else wanted

    def records(self, table: type[R], as_of: AsOf = None) -> list[R]:
        """The rows in force of a table such as plants or parameters."""
        return self._facts(as_of).records(table)

    def _facts(self, as_of: AsOf = None, engine: int | None = None) -> Facts:
        return Facts(self._store.reader(self.position(as_of)), engine_version(engine))

    @staticmethod
    def _today() -> date:
        return datetime.now(MARKET_ZONE).date()


def _parse_as_of(text: str) -> int | datetime:
    text = text.strip()
    try:
        if re.fullmatch(r"[0-9]{1,18}", text):
            return int(text)
        moment = datetime.fromisoformat(text)
        if FIRST_DAY <= moment.date() <= LAST_DAY:
            return datetime.combine(moment, time.max) if len(text) <= len("2026-10-05") else moment
    except ValueError:
        pass
    raise Refusal(f"{text[:60]!r} is neither a position nor a time. Write 1234, 2026-10-05 or 2026-10-05T14:30.")

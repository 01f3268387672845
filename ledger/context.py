"""What every use case stands on: a source of events, who is recording, and today's date.

Every command loads this, so event types and rules are loaded only where they are used.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date, datetime, time
from functools import cached_property
from typing import TYPE_CHECKING, Any, Protocol, Self, TypeVar

from domain.errors import NotFound, Refusal
from domain.free_text import one_line
from domain.market_time import FIRST_DAY, LAST_DAY, MARKET_ZONE
from domain.messages import Message, label
from ledger.scratch import Scratch
from ledger.store import Head, Store
from ledger.store.chain import Header
from projections.dependencies.headings import Timeline

if TYPE_CHECKING:
    from domain.access import RequestCarriedOut
    from domain.event import Recorded
    from domain.facts.fact import Record
    from ledger.store import Writer
    from projections.facts.in_force import Facts

R = TypeVar("R", bound="Record")
AsOf = int | str | datetime | None
"""A position, a time (market time unless it has an offset), or a day, which means its end. None is the head."""


class EventSource(Timeline, Protocol):
    """All that a use case may read: a store answers it, and so does a bundle."""

    def head(self, position: int | None = None) -> Head:
        """The last position and its hash, or the hash at an earlier position."""

    def event(self, position: int) -> Recorded[Any]: ...

    def headers(
        self, first: int = 1, last: int | None = None, kind: str | None = None, subject: str | None = None
    ) -> Iterator[Header]: ...

    def days_with(self, kind: str) -> list[date]:
        """The days on which an event of this kind ends, in order."""

    def position_at(self, moment: datetime) -> int:
        """The last position recorded by then."""

    def transaction_end(self, position: int, until: int) -> int: ...

    def close(self) -> None: ...


def recorder_name(given: str) -> str:
    return one_line(given, label("The recorder's name"))


def market_today() -> date:
    return datetime.now(MARKET_ZONE).date()


@dataclass(frozen=True)
class Context:
    source: EventSource
    recorder: str  # named on every event recorded
    fixed_today: date | None = None  # with none, it follows the clock, since a server outlives a day
    request: RequestCarriedOut | None = None  # see `at_most_once`

    @property
    def today(self) -> date:
        return self.fixed_today or market_today()

    @property
    def now(self) -> datetime:
        """In market time. A fixed day stands at its first moment."""
        if self.fixed_today:
            return datetime.combine(self.fixed_today, time.min, MARKET_ZONE)
        return datetime.now(MARKET_ZONE)

    def time_on(self, day: date) -> time | None:
        """The hour of a step that is taken today. One dated on another day has none."""
        now = self.now
        return now.time() if day == now.date() and not self.fixed_today else None

    @property
    def store(self) -> Store:
        """For what only a whole ledger can do: record, copy and export."""
        if not isinstance(self.source, Store):
            raise Refusal(
                Message(
                    "bundle.not_a_ledger",
                    "This is an audit bundle, which can only be read and verified. Nothing was recorded. Use the "
                    "ledger itself.",
                )
            )
        return self.source

    @cached_property
    def scratch(self) -> Scratch:
        """A bundle has none of its own, so it gets one in memory."""
        return self.source.scratch if isinstance(self.source, Store) else Scratch(None)

    def acting_as(self, recorder: str) -> Self:
        """The same ledger, with another name on what it records."""
        return replace(self, recorder=recorder_name(recorder))

    def at_most_once(self, key: str, content: str) -> Self:
        """The same ledger for one request, which is refused if something was recorded under its key before."""
        from domain.access import RequestCarriedOut, sha256_of

        return replace(self, request=RequestCarriedOut(key_sha256=sha256_of(key), content_sha256=sha256_of(content)))

    def head(self, as_of: AsOf = None) -> Head:
        return self.source.head(None if as_of is None else self.position(as_of))

    def position(self, as_of: AsOf = None) -> int:
        """An import is all or nothing, but a position inside one is still a place in the ledger and can be read."""
        wanted = _parse_as_of(as_of) if isinstance(as_of, str) else as_of
        if isinstance(wanted, datetime):
            return self.source.position_at(wanted if wanted.tzinfo else wanted.replace(tzinfo=MARKET_ZONE))
        last = self.source.head().position
        if wanted is not None and not 0 <= wanted <= last:
            unknown = Message("position.unknown", "There is no position {position}: the ledger ends at {last}.")
            raise NotFound(unknown.filled(position=wanted, last=last))
        return last if wanted is None else wanted

    def facts(self, as_of: AsOf = None, engine: int | None = None) -> Facts:
        from domain.engines import engine_version
        from projections.facts.in_force import Facts

        return Facts(self.source.reader(self.position(as_of)), engine_version(engine))

    def records(self, table: type[R], as_of: AsOf = None) -> list[R]:
        """The rows in force of a table such as plants or parameters."""
        return self.facts(as_of).records(table)

    @contextmanager
    def writing(self, reason: str = "") -> Iterator[Writer]:
        """One transaction under the write lock. A request's key goes into it too, so that a crash cannot part them."""
        with self.store.writing(self.recorder, reason) as writer:
            if self.request:
                self._require_new(self.request, writer.base.position)
            yield writer
            if self.request and writer.head != writer.base:
                writer.append(self.request)

    def _require_new(self, request: RequestCarriedOut, position: int) -> None:
        from domain.access import AlreadyCarriedOut, KeyReused

        for earlier in self.source.reader(position).streams(request.KIND, [request.key()]):
            if earlier.event != request:
                raise KeyReused(
                    Message(
                        "request.key_reused", "This idempotency key was used for a different request. Use a new key."
                    )
                )
            repeated = Message(
                "request.carried_out",
                "This request was carried out before, at positions {first} to {last}. Nothing more was recorded.",
            )
            raise AlreadyCarriedOut(repeated.filled(first=earlier.stamp.batch, last=earlier.position))


def _parse_as_of(text: str) -> int | datetime:
    text = text.strip()
    try:
        if re.fullmatch(r"#?[0-9]{1,18}", text):  # the log writes #1234
            return int(text.lstrip("#"))
        moment = datetime.fromisoformat(text)
        if FIRST_DAY <= moment.date() <= LAST_DAY:
            return datetime.combine(moment, time.max) if len(text) <= len("2026-10-05") else moment
    except ValueError:
        pass
    unreadable = Message(
        "position.unreadable", "{text!r} is neither a position nor a time. Write 1234, 2026-10-05 or 2026-10-05T14:30."
    )
    raise Refusal(unreadable.filled(text=text[:60]))

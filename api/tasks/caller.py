"""Who is asking. Every command loads this, so it loads no event type and none of the engine."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property
from typing import TYPE_CHECKING

from api.tasks.cache import Cache
from api.tasks.denials import Forbidden
from domain.errors import Refusal
from domain.holders import Holder
from domain.market_time import MARKET_ZONE, Span
from domain.messages import ENGLISH, Message, Wording
from ledger.context import Context

if TYPE_CHECKING:
    from api.tasks.viewpoint import Viewpoint as Viewpoint

LONGEST_SERVED_DAYS = 366
_TERMINAL_CACHE_BYTES = 2**31


@dataclass(frozen=True)
class Caller:
    holder: Holder
    opened: Callable[[], Context]  # called when the ledger is first needed, since some tasks need none
    cache: Cache
    progress: Callable[[object], None] = lambda _: None  # takes a day, a file's name or a message
    wording: Wording = ENGLISH  # for messages that a task writes into a table
    is_local: bool = False  # at the command line, with the ledger's own file

    @classmethod
    def at_terminal(
        cls, opened: Callable[[], Context], progress: Callable[[object], None], wording: Wording
    ) -> "Caller":
        return cls(Holder("operator"), opened, Cache(_TERMINAL_CACHE_BYTES), progress, wording, is_local=True)

    @cached_property
    def context(self) -> Context:
        """It records under the holder's name."""
        return self.opened()

    def check_limits(self, arguments: Iterable[object]) -> None:
        for span in arguments:
            if isinstance(span, Span) and not self.is_local:
                _require_served(span)

    def at(self, as_of: str | int | None = None, engine: int | None = None) -> "Viewpoint":
        from api.tasks.viewpoint import Viewpoint

        viewpoint = Viewpoint(self, self.context.position(None if as_of == "" else as_of), engine)
        viewpoint.is_in_the_past = as_of not in (None, "")
        return viewpoint

    def acting_for(self, named: str | None) -> str:
        """The operator may act for a party that has written to it. A participant acts for itself."""
        if self.holder.participant and named and named != self.holder.participant:
            raise Forbidden(Message("access.acts_for", "You may act only for {party}.", party=self.holder.participant))
        return self.holder.participant or named or ""

    def dated(self, on: date | None) -> date | None:
        """A participant that could choose its dates could undo a time bar, or block the other side's next step."""
        if self.holder.participant and on not in (None, today()):
            raise Forbidden(
                Message("access.dated", "A participant's step is dated on the day it is sent. Leave out the date.")
            )
        return on


def today() -> date:
    return datetime.now(MARKET_ZONE).date()


def parse_span(text: str) -> Span:
    return _require_served(Span.parse(text))


def _require_served(span: Span) -> Span:
    if len(span) > LONGEST_SERVED_DAYS:
        too_long = Message("span.too_long", "The server settles at most {days} days at once. Ask for a shorter span.")
        raise Refusal(too_long.filled(days=LONGEST_SERVED_DAYS))
    return span


def __getattr__(name: str) -> object:
    """A task takes a `Caller` or a `Viewpoint`, and finds both here."""
    if name != "Viewpoint":
        raise AttributeError(name)
    from api.tasks.viewpoint import Viewpoint

    return Viewpoint

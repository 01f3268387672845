"""Events and facts in plain units, for other programs."""

from dataclasses import dataclass
from datetime import datetime
from difflib import get_close_matches
from typing import Any, Self

from domain.catalogue import EVENT_TYPES, TABLES
from domain.errors import NotFound, Refusal
from domain.event import Recorded, Source
from domain.facts.fact import Fact, FactRetracted
from domain.market_time import ALWAYS, Span
from domain.messages import Message, some_of
from ledger.auditing.event_log import log
from ledger.auditing.history import require_table
from ledger.context import AsOf, Context
from projections.facts.rows import Row, facts_in_force, rows_of

KINDS = sorted({event.KIND for event in EVENT_TYPES.values()} - {FactRetracted.KIND})


@dataclass(frozen=True)
class LoggedEvent:
    position: int
    type: str
    kind: str  # the table, or the family of events
    key: str
    recorded_at: datetime
    recorder: str
    reason: str
    corrects: bool
    transaction: int  # the position of the first event that was recorded with it
    source: Source | None
    fields: dict[str, Any]  # as stored: a day's series are scaled integers
    rows: list[Row] | None  # of a fact: as its table has them, in kWh, MW and đ/kWh

    @classmethod
    def of(cls, found: Recorded[Any]) -> Self:
        event = found.event
        stamp = found.stamp
        return cls(
            position=found.position,
            type=type(event).__name__,
            kind=event.stream_kind(),
            key=event.key(),
            recorded_at=stamp.recorded_at,
            recorder=stamp.recorder,
            reason=stamp.reason,
            corrects=stamp.corrects,
            transaction=stamp.batch,
            source=stamp.source,
            fields=event.model_dump(mode="json", exclude={"sha256", "base64"}),  # a token's digest, a file's bytes
            rows=rows_of(event) if isinstance(event, Fact) else None,
        )


def require_kind(kind: str) -> None:
    if kind and kind not in KINDS:
        unknown = Message("event.unknown_kind", "There is no kind of event {kind!r}. Did you mean {kinds}?")
        raise Refusal(unknown.filled(kind=kind[:60], kinds=some_of(get_close_matches(kind, KINDS, cutoff=0))))


def events(context: Context, after: int = 0, limit: int = 1_000, kind: str = "") -> list[LoggedEvent]:
    """Oldest first. Fewer than `limit` means that the ledger has no more."""
    require_kind(kind)
    last = context.position()
    if after > last:
        raise NotFound(past_the_end(after, last))
    found: list[Recorded[Any]] = []
    start: int | None = after + 1
    while start and start <= last and len(found) < limit:
        page, start = log(context, start, last, limit - len(found), kind)
        found += page
    return [LoggedEvent.of(each) for each in found]


def past_the_end(position: int, last: int) -> Message:
    return Message(
        "follow.past_the_end",
        "The ledger ends at {last}, before position {position}. It may be another ledger, or restored from a backup.",
        last=last,
        position=position,
    )


def facts(context: Context, table: str, span: str | Span | None = None, as_of: AsOf = None) -> list[Row]:
    """An input table as it stands, with every correction applied."""
    require_table(table)
    days = ALWAYS if span is None else Span.parse(span)
    return [row for fact in facts_in_force(context.facts(as_of), TABLES[table], days) for row in rows_of(fact)]

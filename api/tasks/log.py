"""The ledger's head, its transactions, and one fact's history."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Annotated, Any

from pydantic import BaseModel, Field

from api.layouts.view import Block, Cell, Lines, Notices, Table
from api.tasks.arguments import Argument
from api.tasks.caller import Viewpoint
from api.tasks.roles import EVERY_ROLE, INSIDERS
from api.tasks.task import task
from domain.errors import Refusal
from domain.event import Recorded, Stamp
from domain.facts.fact import FactRetracted, Sheet
from domain.facts.table_labels import table_label
from domain.market_time import market_time
from domain.messages import Message, Option, Text, joined, label
from ledger.auditing import history
from ledger.following.events import LoggedEvent
from projections.facts.wording import fact_label, fact_name, values_of

MOST_SERVED = 1_000
TableName = Annotated[
    str, Argument(label("Table"), label("An input table, such as meter_readings."), "TABLE", positional=True)
]
Limit = Annotated[int, Argument(label("At most"), label("Show at most this many."), "N")]
_KEY = Argument(label("Key"), label("Its key, or the start of it: 001 2026-10-05."), "KEY…", positional=True)
_PERIOD = Argument(label("Period"), label("Show one period's value."), "N", flags=("--period", "--interval"))


def require_limit(viewpoint: Viewpoint, limit: int) -> None:
    most = 10**9 if viewpoint.caller.is_local else MOST_SERVED
    if not 1 <= limit <= most:
        raise Refusal(Message("limit.range", "{option} is from 1 to {most:,}.", option=Option("limit"), most=most))


@dataclass(frozen=True)
class Versions:
    table: str
    key: list[str]
    period: int | None
    events: list[Recorded[Any]]
    more: bool


class History(BaseModel):
    events: list[LoggedEvent]
    more: bool = Field(description="Whether the limit cut it short. If so, give more of the key.")


@task(
    "history",
    label("A fact's history"),
    label("Show every version of a fact: what it said, who recorded it, when, why and from which file."),
    "ledger",
    EVERY_ROLE,
    route="GET /history/{table}",
)
def get_history(
    viewpoint: Viewpoint,
    table: TableName,
    key: Annotated[list[str] | None, _KEY] = None,
    period: Annotated[int | None, _PERIOD] = None,
    limit: Limit = 200,
) -> Versions:
    require_limit(viewpoint, limit)
    found = viewpoint.history(table, key or [], limit + 1)
    return Versions(table, key or [], period, found[:limit], len(found) > limit)


@get_history.sends
def send_history(found: Versions) -> History:
    return History(events=[*map(LoggedEvent.of, found.events)], more=found.more)


def _stated(found: Versions) -> Iterator[tuple[Recorded[Any], Text, int]]:
    """Each event that states the period, with its values and the index of their row in its source."""
    for recorded in found.events:
        event = recorded.event
        if found.period is None or not (isinstance(event, Sheet | FactRetracted) and event.slots):
            yield recorded, values_of(event), 0
        elif found.period in event.slots:
            values = event.cell_label(event.cells()[found.period]) if isinstance(event, Sheet) else label("retracted")
            yield recorded, values, event.slots.index(found.period)


def _when(stamp: Stamp) -> str:
    return f"{market_time(stamp.recorded_at):%Y-%m-%d %H:%M:%S}+07:00"


@get_history.prints
def print_history(found: Versions) -> list[dict[str, Any]]:
    return [
        {
            "position": recorded.position,
            "type": type(recorded.event).__name__,
            "fact": fact_name(recorded.event, found.period),
            "values": str(values),
            "recorded_at": _when(recorded.stamp),
            "recorder": recorded.stamp.recorder,
            "reason": recorded.stamp.reason,
            "source": recorded.stamp.source.place(index) if recorded.stamp.source else None,
        }
        for recorded, values, index in _stated(found)
    ]


@get_history.shows
def show_history(found: Versions) -> Iterator[Block]:
    if found.more:
        cut = Message(
            "history.cut_short", "Only the first {count:,} are shown. Give more of the key, or raise {option}."
        )
        yield Notices([cut.filled(count=len(found.events), option=Option("limit"))])
    stated = list(_stated(found))
    for recorded, values, index in stated:
        stamp = recorded.stamp
        source = stamp.source.where(index) if stamp.source else label("no file")
        lines = [
            values,
            label("by {recorder} at {time}, from {source}", recorder=stamp.recorder, time=_when(stamp), source=source),
        ]
        lines += [label("because: {reason}", reason=stamp.reason)] if stamp.reason else []
        title = joined(
            [recorded.position, type(recorded.event).__name__, fact_label(recorded.event, found.period)], "  "
        )
        yield Lines(lines, title)
    if not stated:
        nothing = label("Nothing is on record in {table} for {key}.")
        yield nothing.filled(table=table_label(found.table), key=" ".join(found.key) or label("any key"))


@dataclass(frozen=True)
class Transaction:
    first_position: int
    last_position: int
    recorded_at: str
    recorder: str
    last_event: str
    reason: str


@task(
    "log",
    label("Latest steps"),
    label("List the latest imports, issues and other steps, with their positions."),
    "ledger",
    INSIDERS,
    route="GET /transactions",
)
def list_transactions(viewpoint: Viewpoint, limit: Limit = 20) -> list[Transaction]:
    require_limit(viewpoint, limit)
    context = viewpoint.context
    shown = (
        Transaction(
            first, last, _when(stamp), stamp.recorder, type(history.event(context, last).event).__name__, stamp.reason
        )
        for first, last, stamp in history.transactions(context, viewpoint.position)
        if viewpoint.is_logged(history.event(context, first).event)
    )
    return list(islice(shown, limit))


@list_transactions.shows
def show_transactions(found: list[Transaction]) -> Iterator[Block]:
    rows: list[list[Cell]] = [
        [f"{each.first_position}-{each.last_position}", each.recorded_at, each.recorder, each.last_event, each.reason]
        for each in found
    ]
    yield Table([label("Positions"), label("Recorded at"), label("By"), label("Last event"), label("Reason")], rows)

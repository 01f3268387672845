"""The caller, the head of the ledger, and its events."""

from datetime import datetime
from typing import Annotated, Any, Self

from fastapi import Path, Query
from pydantic import BaseModel, Field

from api.http.bearer import api_routes
from api.serving.guard import Calling
from api.serving.params import MOST_POSITION, Seeing
from api.tasks.roles import EVERY_ROLE
from domain.access import AccessRole
from domain.event import Event, Recorded, Source
from ledger.auditing.event_log import LogPage

routes = api_routes("Ledger")
MOST_EVENTS = 1_000
Limit = Annotated[int, Query(ge=1, le=MOST_EVENTS)]


class Me(BaseModel):
    role: AccessRole
    participant: str | None
    recorder: str = Field(description="The name on the events that you record.")


class Head(BaseModel):
    position: int
    hash: str


class LoggedEvent(BaseModel):
    position: int
    type: str
    kind: str = Field(description="The table, or the family of events.")
    key: str
    recorded_at: datetime
    recorder: str
    reason: str
    corrects: bool
    transaction: int = Field(description="The position of the first event that was recorded with it.")
    source: Source | None
    fields: dict[str, Any] = Field(description="As stored. A day's series are scaled integers.")

    @classmethod
    def of(cls, found: Recorded[Event]) -> Self:
        event, stamp = found.event, found.stamp
        names = {"type": type(event).__name__, "kind": event.stream_kind(), "key": event.key()}
        stamped = stamp.model_dump(exclude={"batch"}) | {"transaction": stamp.batch}
        return cls(position=found.position, **names, **stamped, fields=shown_fields(event))


class Events(BaseModel):
    events: list[LoggedEvent]
    next: int | None = Field(description="The `after` of the next page. Null at the end.")


class History(BaseModel):
    events: list[LoggedEvent]
    more: bool = Field(description="Whether the limit cut it short. If so, give more of the key.")


def shown_fields(event: Event) -> dict[str, Any]:
    """Without a token's digest, or an attached file's bytes."""
    return event.model_dump(mode="json", exclude={"sha256", "base64"})


@routes.get("/me", EVERY_ROLE)
def who_am_i(caller: Calling) -> Me:
    """The holder of the token."""
    return Me(role=caller.holder.role, participant=caller.holder.participant or None, recorder=caller.ledger.recorder)


@routes.get("/head", EVERY_ROLE)
def get_head(caller: Calling) -> Head:
    """The last position and its hash."""
    return Head(**caller.ledger.head()._asdict())


@routes.get("/events", EVERY_ROLE, long=True)
def list_events(
    viewpoint: Seeing,
    after: Annotated[int, Query(ge=0, le=MOST_POSITION, description="Begin after this position.")] = 0,
    limit: Limit = 100,
    kind: Annotated[str, Query(description="Only this table or family, such as meter_readings.")] = "",
    subject: Annotated[str, Query(description="Only this plant, unit, meter or party.")] = "",
) -> Events:
    """The event log, oldest first. A page may be short or empty before the end, so go by `next`."""
    page = (
        viewpoint.log(after + 1, viewpoint.position, limit, kind, subject)
        if after < viewpoint.position
        else LogPage([], None)
    )
    return Events(events=[*map(LoggedEvent.of, page.events)], next=page.resume_at and page.resume_at - 1)


@routes.get("/events/{position}", EVERY_ROLE)
def get_event(caller: Calling, position: Annotated[int, Path(ge=1, le=MOST_POSITION)]) -> LoggedEvent:
    """One event."""
    return LoggedEvent.of(caller.at().event(position))


@routes.get("/history/{table}", EVERY_ROLE, long=True)
def get_history(
    viewpoint: Seeing,
    table: Annotated[str, Path(examples=["meter_readings"])],
    key: Annotated[list[str], Query(default_factory=list, description="Its key or the start of it, a part at a time.")],
    limit: Limit = 200,
) -> History:
    """Every version of a fact, oldest first."""
    found = viewpoint.history(table, key, limit + 1)
    return History(events=[*map(LoggedEvent.of, found[:limit])], more=len(found) > limit)

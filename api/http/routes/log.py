"""The caller, and the event log a page at a time."""

from typing import Annotated

from fastapi import Path, Query
from pydantic import BaseModel, Field

from api.http.bearer import api_routes
from api.serving.guard import Calling
from api.serving.params import MOST_POSITION, Seeing
from api.tasks.log import MOST_SERVED
from api.tasks.roles import EVERY_ROLE, WITH_FEEDS
from domain.access import AccessRole
from ledger.auditing.event_log import LogPage
from ledger.following.events import LoggedEvent, require_kind

routes = api_routes("Ledger")


class Me(BaseModel):
    role: AccessRole
    participant: str | None
    recorder: str = Field(description="The name on the events that you record.")


class Events(BaseModel):
    events: list[LoggedEvent] = Field(description="`fields` is as stored. A fact's `rows` are in its table's units.")
    next: int | None = Field(description="The `after` of the next page. Null at the end.")
    position: int = Field(description="How far this page reached, even if it is empty. Ask after it next time.")
    hash: str = Field(description="At that position. If it ever changes, the ledger is no longer the one you followed.")


@routes.get("/me", WITH_FEEDS)
def who_am_i(caller: Calling) -> Me:
    """The holder of the token."""
    return Me(role=caller.holder.role, participant=caller.holder.participant or None, recorder=caller.context.recorder)


@routes.get("/events", EVERY_ROLE, long=True)
def list_events(
    viewpoint: Seeing,
    after: Annotated[int, Query(ge=0, le=MOST_POSITION, description="Begin after this position.")] = 0,
    limit: Annotated[int, Query(ge=1, le=MOST_SERVED)] = 100,
    kind: Annotated[str, Query(description="Only this table or family, such as meter_readings.")] = "",
    subject: Annotated[str, Query(description="Only this plant, unit, meter or party.")] = "",
) -> Events:
    """The event log, oldest first. A page may be short or empty before the end, so go by `next`."""
    require_kind(kind)
    page = LogPage([], None)
    if after < viewpoint.position:
        page = viewpoint.log(after + 1, viewpoint.position, limit, kind, subject)
    following = page.resume_at and page.resume_at - 1
    reached = viewpoint.context.head(following or viewpoint.position)
    return Events(events=[*map(LoggedEvent.of, page.events)], next=following, **reached._asdict())


@routes.get("/events/{position}", EVERY_ROLE)
def get_event(caller: Calling, position: Annotated[int, Path(ge=1, le=MOST_POSITION)]) -> LoggedEvent:
    """One event."""
    return LoggedEvent.of(caller.at().event(position))

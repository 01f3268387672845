"""The event log, and one event with its values and the rows that they came from."""

import json
from collections.abc import Iterator
from contextlib import suppress
from typing import Annotated, Any

from fastapi import Query, Response

from api.tasks.parties import subjects_meant
from api.tasks.roles import EVERY_ROLE
from api.web.page import OnPage, Page, page_routes
from domain.catalogue import TABLES
from domain.errors import NotInBundle
from domain.event import Recorded
from domain.facts.fact import Fact, FactRetracted, Sheet
from domain.messages import Text
from ledger.auditing.event_log import LogPage
from ledger.following.events import KINDS, LoggedEvent
from projections.facts.wording import values_of

routes = page_routes()
EVENTS_SHOWN = 50
VERSIONS_SHOWN = 50


@routes.get("/log", EVERY_ROLE, long=True)
def log(page: OnPage, start: Annotated[int, Query(ge=0)] = 0, kind: str = "", subject: str = "") -> Response:
    viewpoint = page.viewpoint
    latest = min(start or viewpoint.position, viewpoint.position)
    subjects = subjects_meant(viewpoint, subject) if subject.strip() else [""]
    found = _merged([_log(page, latest, kind, each) for each in subjects])
    rows = [
        (each, values_of(each.event) if isinstance(each.event, Fact | FactRetracted) else "") for each in found.events
    ]
    return page.render("log", rows=rows, older=found.resume_at, start=start, kind=kind, subject=subject, kinds=KINDS)


def _log(page: Page, latest: int, kind: str, subject: str) -> LogPage:
    """A bundle's page says that it lists only the events which the bundle holds."""
    if not (bundle := page.bundle):
        return page.viewpoint.log(latest, 0, EVENTS_SHOWN, kind, subject)
    headers = bundle.headers(1, latest, kind or None, subject or None)
    held = [header.position for header in headers if bundle.holds(header.position)][::-1]
    return LogPage([*map(bundle.event, held[:EVENTS_SHOWN])], next(iter(held[EVENTS_SHOWN:]), None))


def _merged(pages: list[LogPage]) -> LogPage:
    """Only as far back as every one of them reaches, so that the next page misses nothing."""
    events = sorted((found for each in pages for found in each.events), key=lambda found: -found.position)
    unread = [each.resume_at for each in pages if each.resume_at is not None]
    resume_at = max([*unread, *(found.position for found in events[EVENTS_SHOWN:])], default=None)
    return LogPage([found for found in events if found.position > (resume_at or 0)], resume_at)


@routes.get("/log/{position}", EVERY_ROLE, long=True)
def event(page: OnPage, position: int, row: int | None = None) -> Response:
    found = page.caller.at().event(position)
    kind, key = found.event.stream_kind(), found.event.key()
    history = []
    with suppress(NotInBundle):
        history = page.caller.at().history(kind, key.split("|"), VERSIONS_SHOWN * 4) if kind in TABLES else []
    versions = [each for each in history if each.event.key() == key][-VERSIONS_SHOWN:]
    return page.render("event", found=found, values=list(_values(found)), versions=versions, marked=row)


def _values(found: Recorded[Any]) -> Iterator[tuple[Text, Text, int | None]]:
    """Each with its name, and its row in the source file."""
    event, rows = found.event, found.stamp.source.rows if found.stamp.source else ()
    if isinstance(event, Sheet):
        for at, (slot, cell) in enumerate(event.cells().items()):
            yield event.slot_label(slot), event.cell_label(cell), rows[at] if at < len(rows) else None
        return
    for name, value in LoggedEvent.of(found).fields.items():
        if value not in (None, "", []):
            yield name, value if isinstance(value, str) else json.dumps(value, ensure_ascii=False), None

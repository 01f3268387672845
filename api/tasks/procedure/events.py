"""Where operating events stand in their confirmation."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import BaseModel, Field

from api.language.names import EVENT_KINDS
from api.layouts.view import Block, Cell, Lines, Link, Notices, Table
from api.tasks.approving import how_to_approve
from api.tasks.arguments import Argument
from api.tasks.caller import Viewpoint
from api.tasks.common_arguments import AnyParty, InSpan, ReportDate
from api.tasks.roles import EVERY_ROLE
from api.tasks.task import group, task
from domain.billing.confirmation_steps import STEP_TO, ConfirmationStep
from domain.errors import NotFound
from domain.facts.operations import OperatingEventLogged
from domain.messages import Message, Term, joined, label, verbatim
from ledger.billing import confirming
from projections.billing.confirmations import EventStanding

group("event", label("Declare, determine, contest and confirm operating events."))

EventId = Annotated[str, Argument(label("Event"), label("The event's id."), "EVENT", positional=True)]
MOST_VERSIONS = 100
_STATUS_AFTER = {step: status for status, step in STEP_TO.items()}
_ANSWERS = {True: label("yes"), False: label("NO"), None: label("unknown")}


class Confirmation(BaseModel):
    latest: OperatingEventLogged
    counted: OperatingEventLogged | None = Field(description="The version that settlement uses.")
    standing: str
    deadline: dt.date | None = Field(description="The last day for the next step.")
    warnings: list[Message]
    notices: list[Message] = Field(description="Of the step that was just taken.")


def send_confirmation(found: EventStanding) -> Confirmation:
    return Confirmation.model_validate(vars(found) | {"warnings": [*map(verbatim, found.warnings)]})


def _printed(found: EventStanding) -> dict[str, Any]:
    return {
        **found.latest.model_dump(mode="json"),
        "counted": found.counted and found.counted.model_dump(mode="json"),
        "standing": found.standing,
        "deadline": found.deadline,
        "conditions": [condition._asdict() for condition in found.conditions],
        "warnings": found.warnings,
    }


def _is_open_to(viewpoint: Viewpoint, found: EventStanding) -> bool:
    view = viewpoint.view
    return view is None or all(view.sees(version) for version in (found.latest, found.counted) if version)


def reasons_for(viewpoint: Viewpoint, event: str) -> list[Message]:
    """Each version's reason, without the words that a step stores before it."""
    reasons = []
    for recorded in sorted(viewpoint.history("events", [event], MOST_VERSIONS), key=lambda each: each.position):
        status = recorded.event.status
        if reason := recorded.stamp.reason.removeprefix(f"Event {event} {status}").removeprefix(": "):
            reasons.append(joined([Term(status), reason], ": "))
    return reasons


@dataclass(frozen=True)
class EventShown:
    standing: EventStanding
    reasons: list[Message]
    position: int
    at_terminal: bool


@task(
    "event show",
    label("Where an event stands"),
    label("Show where an event stands, and check a paid start's conditions."),
    "procedure",
    EVERY_ROLE,
)
def get_confirmation(viewpoint: Viewpoint, event: EventId, date: ReportDate = None) -> EventShown:
    try:
        found = confirming.event_standing(viewpoint.context, event, date, viewpoint.position)
        if _is_open_to(viewpoint, found):
            return EventShown(found, reasons_for(viewpoint, event), viewpoint.position, viewpoint.caller.is_local)
    except NotFound:
        if not viewpoint.party:
            raise
    raise NotFound(Message("event.unknown", "There is no event {event!r}.", event=event[:120]))


@get_confirmation.sends
def send_event(shown: EventShown) -> Confirmation:
    return send_confirmation(shown.standing)


@get_confirmation.prints
def print_event(shown: EventShown) -> dict[str, Any]:
    return _printed(shown.standing) | {"position": shown.position, "reasons": shown.reasons}


@get_confirmation.shows
def show_event(shown: EventShown) -> Iterator[Block]:
    yield from show_standing(shown.standing)
    if shown.reasons:
        yield Lines(shown.reasons, label("Reasons given"))
    if shown.standing.deadline and shown.at_terminal:
        yield how_to_approve(shown.position)


def show_standing(found: EventStanding) -> Iterator[Block]:
    latest = found.latest
    stands = label(
        "Event {event}, {kind} on {subject}: {standing}.",
        event=latest.event,
        kind=EVENT_KINDS[latest.kind],
        subject=latest.subject or label("the market"),
        standing=Term(found.standing),
    )
    last_day = label("The last day for the next step is {day}.", day=found.deadline)
    yield joined([stands, last_day if found.deadline else None])
    if found.steps:
        yield Lines([_step(step) for step in found.steps])
    if latest.status in ("declared", "contested") and latest != found.counted:
        yield label("The generator's version: {times}.", times=_times(latest))
    if found.counted:
        yield label("Settlement uses {times}.", times=_times(found.counted))
    else:
        yield label("Settlement does not use it.")
    if found.conditions:
        rows: list[list[Cell]] = [[each.rule, _ANSWERS[each.met], each.detail] for each in found.conditions]
        yield Table([label("Condition"), label("Met"), label("Details")], rows)
    yield Notices([*_warnings(found), *found.notices])


def _step(step: ConfirmationStep) -> Message:
    late = label("(late)") if step.late else None
    reviewed = label("in the monthly review") if step.in_review else None
    return joined([step.on, Term(_STATUS_AFTER[type(step)]), late, reviewed])


def _times(version: OperatingEventLogged) -> Message:
    return label("{start} to {end}", start=version.start, end=version.end or label("no end yet"))


def _warnings(found: EventStanding) -> list[Message]:
    warned = Message("event.warning", "For event {event}, {warning}.")
    return [warned.filled(event=found.latest.event, warning=warning) for warning in found.warnings]


@task(
    "event list",
    label("Operating events"),
    label("List a span's events, with any that the evidence or a paid start's conditions speak against."),
    "procedure",
    EVERY_ROLE,
    route="GET /confirmations/{span}",
)
def list_confirmations(
    viewpoint: Viewpoint, span: InSpan, party: AnyParty = None, date: ReportDate = None
) -> list[EventStanding]:
    viewpoint.whose(party)
    found = confirming.event_standings(viewpoint.context, span, party, date, viewpoint.position)
    return [each for each in found if _is_open_to(viewpoint, each)]


@list_confirmations.sends
def send_confirmations(found: list[EventStanding]) -> list[Confirmation]:
    return [*map(send_confirmation, found)]


@list_confirmations.prints
def print_confirmations(found: list[EventStanding]) -> list[dict[str, Any]]:
    return [*map(_printed, found)]


@list_confirmations.shows
def show_confirmations(found: list[EventStanding]) -> Iterator[Block]:
    columns = [label("Event"), label("Kind"), label("Plant or unit"), label("Start"), label("End"), label("Status")]
    yield Table([*columns, label("Counts")], [_row(each) for each in found])
    yield Notices([warning for each in found for warning in _warnings(each)])


def _row(found: EventStanding) -> list[Cell]:
    version = found.counted or found.latest
    name = Link(version.event, "event show", {"event": version.event})
    counts = label("yes") if found.counted else label("no")
    return [name, EVENT_KINDS[version.kind], version.subject, version.start, version.end, Term(found.standing), counts]

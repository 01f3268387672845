"""Which steps in an event's confirmation are whose (Decision 13, Art. 54-55)."""

from typing import Literal

from pydantic import Field

from api.serving.params import Dated, Name, Seen, Words
from api.tasks.caller import Caller, Viewpoint
from api.tasks.denials import Forbidden, about_own_input
from domain.errors import NotFound, Refusal
from domain.facts.operations import EventKind, EventStatus
from domain.facts.values import Amount, Moment, one_line
from domain.market_time import Span
from projections.billing.confirmations import EventStanding

Move = Literal["declare", "determine", "contest", "confirm", "withdraw"]
_STATUS: dict[Move, EventStatus] = {
    "declare": "declared",
    "determine": "determined",
    "contest": "contested",
    "confirm": "confirmed",
    "withdraw": "withdrawn",
}


class EventStep(Dated):
    """What is left out is kept from the event's last version. A new event needs kind, subject and start."""

    event: Name = Field(description="The event's id.", min_length=1)
    step: Move
    reason: Words = ""
    kind: EventKind | None = None
    subject: Name | None = None
    start: Moment | None = None
    end: Moment | None = None
    price: Amount | None = None
    start_hours: Amount | None = None
    planned_start: Moment | None = None
    planned_end: Moment | None = None
    new: bool = Field(False, description="Refuse an id that is in use.")
    seen: Seen = None


def standings(viewpoint: Viewpoint, span: Span) -> list[EventStanding]:
    found = viewpoint.ledger.event_standings(span, as_of=viewpoint.position)
    return [each for each in found if not viewpoint.party or _is_open_to(viewpoint, each)]


def _is_open_to(viewpoint: Viewpoint, standing: EventStanding) -> bool:
    seen_by = viewpoint.visibility
    return seen_by is not None and all(seen_by.sees(v) for v in (standing.latest, standing.counted) if v)


def move(caller: Caller, sent: EventStep) -> EventStanding:
    on, sent = caller.dated(sent.date), sent.model_copy(update={"event": one_line(sent.event, "The event's id")})
    if caller.holder.participant:
        _check_own_step(caller.at(), sent)
    with about_own_input():
        stated = {name: value for name, value in vars(sent).items() if name not in ("event", "step", "date", "reason")}
        return caller.ledger.move_event(sent.event, _STATUS[sent.step], on, sent.reason, **stated)


def _check_own_step(viewpoint: Viewpoint, sent: EventStep) -> None:
    """A participant declares, contests, and takes back its own declaration. None of these changes a settlement."""
    try:
        known = viewpoint.ledger.event_standing(sent.event)
    except NotFound:
        known = None
    if known and known.party != viewpoint.party:
        raise Forbidden(f"The id {sent.event!r} is not one of your events. To declare a new one, choose another id.")
    if sent.step not in ("declare", "contest", "withdraw"):
        raise Forbidden(f"Only the operator can {sent.step} an event.")
    if known and sent.step == "withdraw" and (known.counted or known.latest.status != "declared"):
        raise Forbidden("Only the operator can withdraw an event that it has determined. You may contest it.")
    subject, start = (known.latest.subject, known.latest.start) if known else (None, None)
    if not ((subject := sent.subject or subject) and (start := sent.start or start)):
        raise Refusal(f"There is no event {sent.event!r}. A new one needs its kind, subject and start.")
    viewpoint.require(subject, start.date(), "plant", "unit", "customer")

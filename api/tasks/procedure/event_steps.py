"""The steps of an operating event's confirmation, and whose each is (Decision 13, Art. 54-55)."""

import datetime as dt
import re
from collections.abc import Callable
from decimal import Decimal
from typing import Annotated, Literal

from api.tasks.arguments import Argument, parse_day
from api.tasks.caller import Caller, Viewpoint
from api.tasks.common_arguments import Reason, Seen, StepDate
from api.tasks.denials import Forbidden, about_own_input
from api.tasks.index import TASKS
from api.tasks.procedure.events import EventId, send_confirmation, show_standing
from api.tasks.roles import OPERATOR, PARTIES
from api.tasks.task import task
from domain.errors import NotFound, Refusal
from domain.facts.operations import EventKind, EventStatus
from domain.facts.values import one_line
from domain.messages import Message, Term, label, terms
from ledger.billing import confirming
from projections.billing.confirmations import EventStanding

Step = Literal["declare", "determine", "contest", "confirm", "withdraw"]
terms(Step)
_STATUS: dict[Step, EventStatus] = {
    "declare": "declared",
    "determine": "determined",
    "contest": "contested",
    "confirm": "confirmed",
    "withdraw": "withdrawn",
}


def parse_moment(text: str) -> dt.datetime:
    if found := re.fullmatch(r"([0-9/-]+)[ T]([0-9]{1,2}):([0-5][0-9])(?::([0-5][0-9]))?", text.strip()):
        clock = dt.timedelta(hours=int(found[2]), minutes=int(found[3]), seconds=int(found[4] or 0))
        if clock <= dt.timedelta(days=1):
            return dt.datetime.combine(parse_day(found[1]), dt.time.min) + clock
    wrong = Message(
        "argument.not_market_time", "{text!r} is not a market time. Write 2026-10-05 14:30 or 05/10/2026 14:30."
    )
    raise Refusal(wrong.filled(text=text[:60]))


def _moment(title: Message) -> Argument:
    return Argument(title, metavar="TIME", parse=parse_moment)


_KIND = Argument(label("Kind"), label("As in the table events. For a new event."), "KIND")
_SUBJECT = Argument(label("Plant or unit"), label("The plant or unit. For a new event."), "ID")
_START = _moment(label("Start"))
_END = _moment(label("End"))
_PRICE = Argument(label("Price of a test (đ/kWh) or a paid start (đ)"))
_HOURS = Argument(label("Hours allowed for a slow start"))
_PLANNED_START = _moment(label("Planned start of gas maintenance"))
_PLANNED_END = _moment(label("Planned end of gas maintenance"))
_NEW = Argument(label("A new event"), label("Refuse an id that is in use."))


def taking(step: Step) -> Callable[..., EventStanding]:
    """What is left out is kept from the event's last version."""

    def move_event(
        caller: Caller,
        event: EventId,
        kind: Annotated[EventKind | None, _KIND] = None,
        subject: Annotated[str | None, _SUBJECT] = None,
        start: Annotated[dt.datetime | None, _START] = None,
        end: Annotated[dt.datetime | None, _END] = None,
        price: Annotated[Decimal | None, _PRICE] = None,
        start_hours: Annotated[Decimal | None, _HOURS] = None,
        planned_start: Annotated[dt.datetime | None, _PLANNED_START] = None,
        planned_end: Annotated[dt.datetime | None, _PLANNED_END] = None,
        reason: Reason = "",
        date: StepDate = None,
        new: Annotated[bool, _NEW] = False,
        seen: Seen = None,
    ) -> EventStanding:
        on = caller.dated(date)
        event = one_line(event, label("The event's id"))
        if caller.holder.participant:
            _require_own_step(caller.at(), step, event, subject, start)
        with about_own_input():
            return confirming.move_event(
                caller.context,
                event,
                _STATUS[step],
                on,
                reason,
                kind=kind,
                subject=subject,
                start=start,
                end=end,
                price=price,
                start_hours=start_hours,
                planned_start=planned_start,
                planned_end=planned_end,
                new=new,
                seen=seen,
            )

    return move_event


def _require_own_step(
    viewpoint: Viewpoint, step: Step, event: str, subject: str | None, start: dt.datetime | None
) -> None:
    """A participant declares, contests, and takes back its own declaration. None of these changes a settlement."""
    try:
        known = confirming.event_standing(viewpoint.context, event)
    except NotFound:
        known = None
    if known and known.party != viewpoint.party:
        taken = Message(
            "event.not_yours", "The id {event!r} is not one of your events. To declare a new one, choose another id."
        )
        raise Forbidden(taken.filled(event=event))
    if step not in ("declare", "contest", "withdraw"):
        raise Forbidden(Message("event.operators_step", "Only the operator can {step} an event.", step=Term(step)))
    if known and step == "withdraw" and (known.counted or known.latest.status != "declared"):
        determined = Message(
            "event.operators_version",
            "Only the operator can withdraw an event that it has determined. You may contest it.",
        )
        raise Forbidden(determined)
    if known:
        subject = subject or known.latest.subject
        start = start or known.latest.start
    if not (subject and start):
        unknown = Message(
            "event.incomplete", "There is no event {event!r}. A new one needs its kind, subject and start."
        )
        raise Refusal(unknown.filled(event=event))
    viewpoint.require(subject, start.date(), "plant", "unit", "customer")


task(
    "event declare",
    label("Declare an event"),
    label("As the generator, declare an event. A declaration alone settles nothing."),
    "procedure",
    PARTIES,
    records=True,
    route="by hand",
    page="/confirmations",
)(taking("declare"))
task(
    "event determine",
    label("Determine an event"),
    label("As the operator, set an event's version. It counts unless another is confirmed."),
    "procedure",
    OPERATOR,
    records=True,
    route="by hand",
    page="/confirmations",
)(taking("determine"))
task(
    "event contest",
    label("Contest an event"),
    label("As the generator, contest the operator's version, giving a reason and your own times."),
    "procedure",
    PARTIES,
    records=True,
    route="by hand",
    page="/confirmations",
)(taking("contest"))
task(
    "event confirm",
    label("Confirm an event"),
    label("Record the version that both sides agree. In a monthly review, it can add an event."),
    "procedure",
    OPERATOR,
    records=True,
    route="by hand",
    page="/confirmations",
)(taking("confirm"))
task(
    "event withdraw",
    label("Withdraw an event"),
    label("Withdraw an event. A confirmed one can be withdrawn only in the monthly review."),
    "procedure",
    PARTIES,
    records=True,
    route="by hand",
    page="/confirmations",
)(taking("withdraw"))

for _step in _STATUS:
    TASKS[f"event {_step}"].shows(show_standing)
    TASKS[f"event {_step}"].sends(send_confirmation)

"""Declares, determines, contests, confirms and withdraws operating events (Decision 13, Art. 35-55)."""

from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from pydantic import ValidationError

from domain.billing.confirmations import Confirmation, Review
from domain.billing.tables import EventTimeEvidenced
from domain.errors import IllegalMove, NotFound, Refusal
from domain.event import Source
from domain.facts.fact import Batch, Entry
from domain.facts.operations import EventStatus, OperatingEventLogged
from domain.facts.values import one_line
from domain.market_time import Span
from domain.messages import Action, Message, Option, Term, label
from domain.procedure.articles import event_article
from domain.procedure.dates import if_in_the_future, require_within_a_year
from domain.validation import causes_of
from ledger.billing.procedure import books_of, deciding, known_party, step_day
from ledger.billing.working_days import working_days
from ledger.context import AsOf, Context
from ledger.recording.approval import Approved, require_as_seen
from ledger.recording.what_if import admit
from projections.billing.confirmations import EventRegister, EventStanding
from projections.billing.leaving_conditions import ARTICLES
from projections.billing.outage_times import Retiming, retimed, retimings
from projections.billing.paid_starts import unmet
from projections.billing.slips import slips_in
from projections.facts.in_force import Facts

_SOURCE = Source(file="event confirmation")
_RETIMED = "Outage times set by the best-ranked evidence (Decision 13, Art. 44-47)"  # stored as the reason
_OPERATORS = ("determined", "confirmed")  # the versions that count


def move_event(
    context: Context,
    event: str,
    status: EventStatus,
    on: date | None = None,
    reason: str = "",
    *,
    kind: str | None = None,
    subject: str | None = None,
    start: datetime | None = None,
    end: datetime | None = None,
    price: Decimal | None = None,
    start_hours: Decimal | None = None,
    planned_start: datetime | None = None,
    planned_end: datetime | None = None,
    new: bool = False,
    seen: int | None = None,
) -> EventStanding:
    """Takes an event to a status. What is not given is kept from its last version; a new one needs all of it.

    With `new`, an id that is in use is refused.
    """
    on = step_day(context, on)
    reason = one_line(reason, label("The reason"))
    event = one_line(event, label("The event's id"))
    stated = {"kind": kind, "subject": subject, "start": start, "end": end, "price": price}
    stated |= {"start_hours": start_hours, "planned_start": planned_start, "planned_end": planned_end}
    require_within_a_year(on, context.today)
    given = {name: value for name, value in stated.items() if value is not None}
    if status == "contested" and not reason:
        raise Refusal(
            Message(
                "event.no_reason", "Say why the operator's version is contested. ({option})", option=Option("reason")
            )
        )
    with deciding(context, f"Event {event} {status}" + (f": {reason}" if reason else "")) as (books, writer):
        register = _register(books.facts)
        confirmation = register.confirmation(event)
        if new and confirmation.latest:
            raise IllegalMove(
                Message(
                    "event.id_in_use", "The id {event!r} is in use. To add an event, choose another id.", event=event
                )
            )
        require_as_seen(context, books.facts, seen, _as_shown(confirmation))
        version = _version(confirmation, {"event": event, "status": status, **given})
        if status in _OPERATORS:
            version = _checked(register, version, given, reason)
        in_review = register.in_review(confirmation.latest or version, on)
        step = confirmation.move(version, on, in_review, context.time_on(on))
        what_if = admit(context, books.facts, Batch([Entry(version, _SOURCE)]))
        if not what_if.changes:
            raise IllegalMove(
                Message(
                    "event.unchanged", "Event {event} is already {status}, just so.", event=event, status=Term(status)
                )
            )
        writer.append(step)
        what_if.append_to(writer)
    notices = (
        *_if_replaced(confirmation.latest, version),
        *slips_in(context.facts(writer.head.position), [version], context.today),
        *if_in_the_future(on, context.today),
    )
    return replace(event_standing(context, event, on), notices=notices)


def event_standing(context: Context, event: str, on: date | None = None, as_of: AsOf = None) -> EventStanding:
    register = _register(context.facts(as_of))
    if (confirmation := register.confirmation(event)).latest is None:
        unknown = Message("event.not_listed", "There is no event {event!r}. {action} shows them.")
        raise NotFound(unknown.filled(event=event[:120], action=Action("event list")))
    return register.standing(confirmation, step_day(context, on))


def event_standings(
    context: Context, span: str | Span, party: str | None = None, on: date | None = None, as_of: AsOf = None
) -> list[EventStanding]:
    """The events that touch a span: everyone's, or a plant's or participant's own and the market's."""
    books = books_of(context, as_of)
    register = _register(books.facts)
    party = known_party(party, books)
    found = (register.standing(each, step_day(context, on)) for each in register.confirmations(Span.parse(span)))
    return [each for each in found if not party or not each.party or party in (each.plant, each.party)]


def review_events(
    context: Context, month: str | Span, plant: str, on: date | None = None, close: bool = False
) -> Review:
    """Opens a plant's monthly review, in which events may be added and removed; or closes it."""
    month = Span.parse_month(month)
    on = step_day(context, on)
    require_within_a_year(on, context.today)
    with deciding(context) as (books, writer):
        register = _register(books.facts)
        if plant not in register.registry.plants.by_id:
            raise NotFound(Message("plant.unknown", "{plant!r} is not a registered plant.", plant=plant[:120]))
        review = register.review(plant, month)
        writer.append(review.close(on) if close else review.open(on))
    return _register(context.facts()).review(plant, month)


def outage_retimings(context: Context, span: str | Span, as_of: AsOf = None) -> list[Retiming]:
    """The stops in the outage log that the best-ranked evidence puts at another time."""
    return retimings(context.facts(as_of), Span.parse(span))


def retime_outages(context: Context, span: str | Span) -> list[Retiming]:
    """Corrects them."""
    with deciding(context, _RETIMED) as (books, writer):
        found = retimings(books.facts, Span.parse(span))
        admit(context, books.facts, retimed(found, _SOURCE)).append_to(writer)
    return found


def _register(facts: Facts) -> EventRegister:
    return EventRegister(facts, working_days(facts))


def _as_shown(now: Confirmation) -> Approved:
    event = now.event
    subject = now.latest.subject if now.latest else None
    kinds = (OperatingEventLogged.KIND, EventTimeEvidenced.KIND)
    return Approved(label("event {event}", event=event), lambda facts: _register(facts).in_words(event, subject), kinds)


def _if_replaced(last: OperatingEventLogged | None, version: OperatingEventLogged) -> list[Message]:
    """Another kind, or other days altogether, suggests a second event under the first one's id."""
    if last is None or (last.kind == version.kind and last.market_days().overlaps(version.market_days())):
        return []
    replaced = Message(
        "event.replaced", "Event {event} was a {kind} from {start}. This step replaces that, and adds no event."
    )
    return [replaced.filled(event=last.event, kind=last.kind, start=last.start)]


def _version(confirmation: Confirmation, given: dict[str, Any]) -> OperatingEventLogged:
    last = confirmation.latest
    if last is None and not {"kind", "start"} <= given.keys():
        unknown = Message(
            "event.incomplete", "There is no event {event!r}. A new one needs its kind, subject and start."
        )
        raise NotFound(unknown.filled(event=confirmation.event))
    version = _validated({**(vars(last) if last else {}), **given})
    if last and version.subject != last.subject:
        moved = Message("event.other_subject", "Event {event} is on {subject}. Use a new id for another subject.")
        raise IllegalMove(moved.filled(event=last.event, subject=last.subject or label("the market")))
    if last and last.status == "contested" and version.status == "confirmed" and not given.keys() & {"start", "end"}:
        _require_one_version(confirmation, last)
    return version


def _require_one_version(confirmation: Confirmation, claimed: OperatingEventLogged) -> None:
    if (counted := confirmation.counted) and (counted.start, counted.end) != (claimed.start, claimed.end):
        raise Refusal(
            Message(
                "event.two_versions",
                "Say which times were agreed ({options}). The operator has {counted}, and the generator {claimed}.",
                options=[Option("start"), Option("end")],
                counted=_times(counted),
                claimed=_times(claimed),
            )
        )


def _times(version: OperatingEventLogged) -> Message:
    return label("{start} to {end}", start=version.start, end=version.end or label("no end"))


def _checked(
    register: EventRegister, version: OperatingEventLogged, given: dict[str, Any], reason: str
) -> OperatingEventLogged:
    """The best-ranked evidence sets each time, and the event must not be known to fail a condition."""
    rulings = register.rulings(version)
    for edge, ruling in rulings.items():
        if edge in given and getattr(version, edge) != ruling.evidence.time:
            against = Message(
                "event.against_evidence", "For event {event}, {ruling}. Leave out the {edge}, or correct the evidence."
            )
            raise IllegalMove(against.filled(event=version.event, ruling=ruling.message, edge=Term(edge)))
    version = _validated(vars(version) | {edge: ruling.evidence.time for edge, ruling in rulings.items()})
    if not reason and (failed := unmet(register.conditions(version))):
        article = event_article(ARTICLES.get(version.kind, 36), register.rulebook_of(version))
        summary = Message(
            "paid_start.fails",
            "The record fails these conditions of a paid start ({article}). To go on, give a reason.",
        )
        if version.kind in ARTICLES:
            summary = Message("event.fails", "The record fails these conditions ({article}). To go on, give a reason.")
        raise IllegalMove(summary.filled(article=article), failed)
    return version


def _validated(fields: dict[str, Any]) -> OperatingEventLogged:
    try:
        return OperatingEventLogged(**fields)
    except ValidationError as error:
        raise Refusal(Message("event.invalid", "The event cannot be recorded:"), causes_of(error)) from None

"""Declares, determines, contests, confirms and withdraws operating events (Decision 13, Art. 35-55)."""

from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from pydantic import ValidationError

from domain.billing.confirmations import Confirmation, Review
from domain.billing.dating import if_in_the_future, require_within_a_year
from domain.billing.tables import EventTimeEvidenced
from domain.errors import IllegalMove, NotFound, Refusal
from domain.event import Source
from domain.facts.fact import Batch, Entry
from domain.facts.operations import EventStatus, OperatingEventLogged
from domain.facts.values import one_line
from domain.market_time import Span
from domain.procedure.articles import event_article
from ledger.approving.guard import Approved, require_as_seen
from ledger.base import AsOf
from ledger.billing.procedure import Procedure
from ledger.billing.working_days import working_days
from ledger.recording import Recording
from projections.billing.confirmations import EventRegister, EventStanding
from projections.billing.outage_times import Retiming, retimed, retimings
from projections.billing.paid_starts import unmet
from projections.billing.slips import slips_in
from projections.facts.in_force import Facts

_SOURCE = Source(file="event confirmation")
_OPERATORS = ("determined", "confirmed")  # the versions that count


class Confirming(Procedure, Recording):
    def move_event(
        self,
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
        on, reason, event = self._day(on), one_line(reason, "The reason"), one_line(event, "The event's id")
        stated = {"kind": kind, "subject": subject, "start": start, "end": end, "price": price}
        stated |= {"start_hours": start_hours, "planned_start": planned_start, "planned_end": planned_end}
        require_within_a_year(on, self._today(), "A step")
        given = {name: value for name, value in stated.items() if value is not None}
        if status == "contested" and not reason:
            raise Refusal("Say why the operator's version is contested. (--reason)")
        with self._deciding(f"Event {event} {status}" + (f": {reason}" if reason else "")) as (books, writer):
            register = _register(books.facts)
            confirmation = register.confirmation(event)
            if new and confirmation.latest:
                raise IllegalMove(f"The id {event!r} is in use. To add an event, choose another id.")
            require_as_seen(self._store, books.facts, seen, _as_shown(confirmation))
            version = _version(confirmation, {"event": event, "status": status, **given})
            if status in _OPERATORS:
                version = _checked(register, version, given, reason)
            step = confirmation.move(version, on, register.in_review(confirmation.latest or version, on))
            changes = self._admitted(books.facts, Batch([Entry(version, _SOURCE)]))
            if not changes.changes:
                raise IllegalMove(f"Event {event} is already {status}, just so.")
            writer.append(step)
            self._append(writer, changes)
        notices = (
            *_if_replaced(confirmation.latest, version),
            *slips_in(self._facts(writer.head.position), [version], self._today()),
            *if_in_the_future(on, self._today(), "This step"),
        )
        return replace(self.event_standing(event, on), notices=notices)

    def event_standing(self, event: str, on: date | None = None, as_of: AsOf = None) -> EventStanding:
        register = _register(self._facts(as_of))
        if (confirmation := register.confirmation(event)).latest is None:
            raise NotFound(f"There is no event {event[:120]!r}. `vwem event list SPAN` shows them.")
        return register.standing(confirmation, self._day(on))

    def event_standings(
        self, span: str | Span, party: str | None = None, on: date | None = None, as_of: AsOf = None
    ) -> list[EventStanding]:
        """The events that touch a span: everyone's, or a plant's or participant's own and the market's."""
        books = self._books(as_of)
        register, party = _register(books.facts), self._known(party, books)
        found = (register.standing(each, self._day(on)) for each in register.confirmations(Span.parse(span)))
        return [each for each in found if not party or not each.party or party in (each.plant, each.party)]

    def review_events(self, month: str | Span, plant: str, on: date | None = None, close: bool = False) -> Review:
        """Opens a plant's monthly review, in which events may be added and removed; or closes it."""
        month, on = Span.parse_month(month), self._day(on)
        require_within_a_year(on, self._today(), "A step")
        with self._deciding() as (books, writer):
            register = _register(books.facts)
            if plant not in register.registry.plants.by_id:
                raise NotFound(f"{plant[:120]!r} is not a registered plant.")
            review = register.review(plant, month)
            writer.append(review.close(on) if close else review.open(on))
        return _register(self._facts()).review(plant, month)

    def outage_retimings(self, span: str | Span, as_of: AsOf = None) -> list[Retiming]:
        """The stops in the outage log that the best-ranked evidence puts at another time."""
        return retimings(self._facts(as_of), Span.parse(span))

    def retime_outages(self, span: str | Span) -> list[Retiming]:
        """Corrects them."""
        with self._deciding("Outage times set by the best-ranked evidence (Decision 13, Art. 44-47)") as (
            books,
            writer,
        ):
            found = retimings(books.facts, Span.parse(span))
            self._append(writer, self._admitted(books.facts, retimed(found, _SOURCE)))
        return found


def _register(facts: Facts) -> EventRegister:
    return EventRegister(facts, working_days(facts))


def _as_shown(now: Confirmation) -> Approved:
    event = now.event
    subject = now.latest.subject if now.latest else None
    kinds = (OperatingEventLogged.KIND, EventTimeEvidenced.KIND)
    return Approved(f"event {event}", lambda facts: _register(facts).in_words(event, subject), kinds)


def _if_replaced(last: OperatingEventLogged | None, version: OperatingEventLogged) -> list[str]:
    """Another kind, or other days altogether, suggests a second event under the first one's id."""
    if last is None or (last.kind == version.kind and last.market_days().overlaps(version.market_days())):
        return []
    return [f"Event {last.event} was a {last.kind} from {last.start}. This step replaces that, and adds no event."]


def _version(confirmation: Confirmation, given: dict[str, Any]) -> OperatingEventLogged:
    last = confirmation.latest
    if last is None and not {"kind", "start"} <= given.keys():
        raise NotFound(f"There is no event {confirmation.event!r}. A new one needs its kind, subject and start.")
    version = _validated({**(vars(last) if last else {}), **given})
    if last and version.subject != last.subject:
        raise IllegalMove(f"Event {last.event} is on {last.subject or 'the market'}. Use a new id for another subject.")
    if last and last.status == "contested" and version.status == "confirmed" and not given.keys() & {"start", "end"}:
        _require_one_version(confirmation, last)
    return version


def _require_one_version(confirmation: Confirmation, claimed: OperatingEventLogged) -> None:
    if (counted := confirmation.counted) and (counted.start, counted.end) != (claimed.start, claimed.end):
        versions = (f"{version.start} to {version.end or 'no end'}" for version in (counted, claimed))
        raise Refusal(
            f"Say which times were agreed (--start, --end). The operator has {next(versions)}, "
            f"and the generator {next(versions)}."
        )


def _checked(
    register: EventRegister, version: OperatingEventLogged, given: dict[str, Any], reason: str
) -> OperatingEventLogged:
    """The best-ranked evidence sets each time, and a paid start must not be known to fail a condition."""
    rulings = register.rulings(version)
    for edge, ruling in rulings.items():
        if edge in given and getattr(version, edge) != ruling.evidence.time:
            raise IllegalMove(f"For event {version.event}, {ruling}. Leave out the {edge}, or correct the evidence.")
    version = _validated(vars(version) | {edge: ruling.evidence.time for edge, ruling in rulings.items()})
    if not reason and (failed := unmet(register.conditions(version))):
        article = event_article(36, register.rulebook_of(version))
        summary = f"The record fails these conditions of a paid start ({article}). To go on, give a reason."
        raise IllegalMove(summary, failed)
    return version


def _validated(fields: dict[str, Any]) -> OperatingEventLogged:
    try:
        return OperatingEventLogged(**fields)
    except ValidationError as error:
        causes = (" ".join([*map(str, e["loc"]), e["msg"].removeprefix("Value error, ")]) for e in error.errors())
        raise Refusal("The event cannot be recorded:", causes) from None

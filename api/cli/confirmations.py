"""`vwem event …`: the confirmation of operating events."""

import re
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Annotated

import typer

from api.cli.approving import Seen, say_how_to_approve
from api.cli.common import (
    AsOf,
    Json,
    MonthText,
    OnDate,
    SpanText,
    notice,
    open_ledger,
    parse_day,
    print_json,
    say,
    show_table,
)
from api.cli.procedure import Day, Party
from domain.errors import Refusal
from domain.facts.operations import EventStatus, OperatingEventLogged
from projections.billing.confirmations import EventStanding

commands, event = typer.Typer(), typer.Typer(no_args_is_help=True)
commands.add_typer(event, name="event", help="Declare, determine, contest and confirm operating events.")

Name = Annotated[str, typer.Argument(metavar="EVENT", help="The event's id.")]
Time = Annotated[str | None, typer.Option(metavar="TIME", help='Such as "2026-10-05 14:30".')]
_PLAIN_PRICE = re.compile(r"(?![1-9][0-9]{0,2}\.[0-9]{3}$)[0-9]{1,16}(\.[0-9]{1,6})?")  # 1.250 could be read two ways
_MOVES: dict[str, tuple[EventStatus, str]] = {
    "declare": ("declared", "As the generator, declare an event. A declaration alone settles nothing."),
    "determine": ("determined", "As the operator, set an event's version. It counts unless another is confirmed."),
    "contest": ("contested", "As the generator, contest the operator's version, giving a reason and your own times."),
    "confirm": ("confirmed", "Record the version that both sides agree. In a monthly review, it can add an event."),
    "withdraw": ("withdrawn", "Withdraw an event. A confirmed one can be withdrawn only in the monthly review."),
}


def _moment(text: str | None) -> datetime | None:
    if text is None:
        return None
    if found := re.fullmatch(r"([0-9/-]+)[ T]([0-9]{1,2}):([0-5][0-9])(?::([0-5][0-9]))?", text.strip()):
        day, clock = parse_day(found[1]), timedelta(0, int(found[2]) * 3600 + int(found[3]) * 60 + int(found[4] or 0))
        if day and clock <= timedelta(days=1):
            return datetime.fromordinal(day.toordinal()) + clock
    raise Refusal(f'{text[:60]!r} is not a market time. Write "2026-10-05 14:30" or "05/10/2026 14:30".')


def _number(text: str | None, what: str) -> Decimal | None:
    if text is not None and not _PLAIN_PRICE.fullmatch(text):
        raise Refusal(f"{text[:60]!r} is not a plain {what}. Write 1250 or 1250.5, with no mark between thousands.")
    return None if text is None else Decimal(text)


def _add_move(verb: str, status: EventStatus, summary: str) -> None:
    @event.command(verb, help=summary)
    def move(
        name: Name,
        kind: Annotated[str | None, typer.Option(help="As in the table `events`. For a new event.")] = None,
        subject: Annotated[str | None, typer.Option(help="The plant or unit. For a new event.")] = None,
        start: Time = None,
        end: Time = None,
        price: Annotated[str | None, typer.Option(help="Of a test in đ/kWh, or of a paid start in đồng.")] = None,
        reason: Annotated[str, typer.Option(help="Why.")] = "",
        on: OnDate = None,
        start_hours: Annotated[str | None, typer.Option(help="Of a slow start: the hours that are allowed.")] = None,
        planned_start: Time = None,
        planned_end: Time = None,
        new: Annotated[bool, typer.Option("--new", help="Refuse an id that is in use.")] = False,
        seen: Seen = None,
    ) -> None:
        with open_ledger() as ledger:
            found = ledger.move_event(
                name,
                status,
                parse_day(on),
                reason,
                kind=kind,
                subject=subject,
                start=_moment(start),
                end=_moment(end),
                price=_number(price, "price"),
                start_hours=_number(start_hours, "number of hours"),
                planned_start=_moment(planned_start),
                planned_end=_moment(planned_end),
                new=new,
                seen=seen,
            )
        _show(found)
        notice(*found.notices)


for _verb, _move in _MOVES.items():
    _add_move(_verb, *_move)


def _window(version: OperatingEventLogged) -> str:
    return f"{version.start} to {version.end or 'no end yet'}"


def _show(found: EventStanding) -> None:
    latest, last_day = found.latest, f" (last day for the next step: {found.deadline})" if found.deadline else ""
    say(f"Event {latest.event}, {latest.kind} on {latest.subject or 'the market'}: {found.standing}{last_day}.")
    for step in found.steps:
        marks = " (late)" * step.late + " in the monthly review" * step.in_review
        say(f"  {step.on}  {type(step).__name__.removeprefix('Event').lower()}{marks}")
    if latest.status in ("declared", "contested") and latest != found.counted:
        say(f"The generator's version: {_window(latest)}.")
    say(f"Settlement uses {_window(found.counted)}." if found.counted else "Settlement does not use it.")
    if found.conditions:
        answers = {True: "yes", False: "NO", None: "unknown"}
        show_table(["Paid start: condition", "Met", ""], ([c.rule, answers[c.met], c.detail] for c in found.conditions))
    _warn(found)


def _warn(found: EventStanding) -> None:
    notice(*(f"For event {found.latest.event}, {warning}." for warning in found.warnings))


def _as_json(found: EventStanding) -> dict[str, object]:
    return {
        **found.latest.model_dump(mode="json"),
        "counted": found.counted and found.counted.model_dump(mode="json"),
        "standing": found.standing,
        "deadline": found.deadline,
        "conditions": [condition._asdict() for condition in found.conditions],
        "warnings": found.warnings,
    }


@event.command()
def show(name: Name, on: Day = None, as_json: Json = False, as_of: AsOf = None) -> None:
    """Show where an event stands, and check a paid start's conditions."""
    with open_ledger() as ledger:
        position = ledger.position(as_of)
        found = ledger.event_standing(name, parse_day(on), position)
    if as_json:
        print_json(_as_json(found) | {"position": position})
    else:
        _show(found)
        if found.deadline:
            say_how_to_approve(position)


@event.command("list")
def list_events(span: SpanText, party: Party = None, on: Day = None, as_json: Json = False, as_of: AsOf = None) -> None:
    """List a span's events, with any that the evidence or a paid start's conditions speak against."""
    with open_ledger() as ledger:
        found = ledger.event_standings(span, party, parse_day(on), as_of)
    if as_json:
        return print_json([_as_json(each) for each in found])
    versions = ((each, each.counted or each.latest) for each in found)
    rows = ([v.event, v.kind, v.subject, v.start, v.end, e.standing, "yes" if e.counted else "no"] for e, v in versions)
    show_table(["Event", "Kind", "Subject", "Start", "End", "Standing", "Counts"], rows)
    for each in found:
        _warn(each)
    return None


@event.command()
def outages(
    span: SpanText, record: Annotated[bool, typer.Option("--record", help="Correct the outage log.")] = False
) -> None:
    """List the trips and repairs whose best-ranked evidence gives another time than the outage log."""
    with open_ledger() as ledger:
        found = ledger.retime_outages(span) if record else ledger.outage_retimings(span)
    if found:
        rows = ([line.unit, line.boiler, line.status, line.time, best.time, best.source] for line, best in found)
        show_table(["Unit", "Boiler", "Status", "Logged", "By the evidence", "Source"], rows)
        say("The outage log is corrected." if record else "Nothing was recorded. To correct the log, add --record.")
    else:
        say(f"No evidence speaks against the outage log for {span}.")


@event.command()
def review(
    month: MonthText,
    plant: Annotated[str, typer.Option("--for", metavar="PLANT", help="The plant whose list was received.")],
    close: Annotated[bool, typer.Option("--close", help="Both sides have agreed the list.")] = False,
    on: OnDate = None,
) -> None:
    """Open a plant's monthly review: three working days in which events may be added and removed."""
    with open_ledger() as ledger:
        found = ledger.review_events(month, plant, parse_day(on), close)
    say(f"The review of {plant} for {month} is {'closed' if close else f'open until {found.deadline}'}.")

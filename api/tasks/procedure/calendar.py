"""What is due from whom, and the deadlines that the rules set."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Annotated

from api.language.wording import PaperLanguage
from api.layouts.view import Block, Cell, Link, Notices, Table
from api.tasks.caller import Viewpoint
from api.tasks.case_readers import case_reader
from api.tasks.common_arguments import AnyParty, InSpan, ReportDate, writes
from api.tasks.files import Output
from api.tasks.roles import EVERY_ROLE
from api.tasks.task import task
from api.writers.reports.calendar import CALENDAR, Appointment, icalendar
from domain.market_time import Span
from domain.messages import Message, Term, joined, label
from domain.procedure.life_cycle import Duty
from domain.procedure.timetable import Deadline
from ledger.billing import calendar
from ledger.oversight import violations

CalendarFile = Annotated[Output | None, writes("ics", kind=lambda _: CALENDAR)]


@dataclass(frozen=True)
class Duties:
    duties: list[Duty]
    notices: list[Message]


@task(
    "calendar",
    label("Due and overdue"),
    label("Show what is due from whom, and what is overdue."),
    "procedure",
    EVERY_ROLE,
    route="GET /duties",
)
def list_duties(
    viewpoint: Viewpoint, party: AnyParty = None, date: ReportDate = None, out: CalendarFile = None
) -> Duties:
    context = viewpoint.context
    party = viewpoint.whose(party)
    key = "duties", party, date, context.now.strftime("%F %H"), viewpoint.position  # deadlines fall on the hour
    duties = viewpoint.remembered(key, lambda: calendar.duties(context, party, date, viewpoint.position))
    in_cases = violations.duties(context, case_reader(viewpoint.caller), party, date, viewpoint.position)
    duties = sorted([*duties, *in_cases], key=lambda duty: duty.due_on)
    if out:
        _write(viewpoint, out, "calendar", map(_duty_appointment, duties))
    return Duties(duties, calendar.holiday_notices(context, (duty.due_on for duty in duties), viewpoint.position))


def _write(viewpoint: Viewpoint, out: Output, name: str, appointments: Iterable[Appointment]) -> None:
    out.write(f"{name}.ics", icalendar(appointments, PaperLanguage(out.lang), viewpoint.context.now))


def _duty_appointment(duty: Duty) -> Appointment:
    amount = label("{amount:,} đ", amount=duty.amount) if duty.amount else None
    details = joined([joined([duty.party, duty.counterparty], " → "), amount, duty.article], "\n")
    key = (duty.kind, duty.about, duty.party, duty.counterparty)
    return Appointment(key, duty.due_on, duty.due_at, joined([duty.text, duty.about], ": "), details)


@list_duties.sends
def send_duties(found: Duties) -> list[Duty]:
    return found.duties


@list_duties.shows
def show_duties(found: Duties) -> Iterator[Block]:
    yield Notices(found.notices)
    yield duty_table(found.duties) if found.duties else label("Nothing is due.")


def duty_table(duties: list[Duty], title: Message | str = "") -> Table:
    columns = [label("Due"), label("Overdue"), label("Due from"), label("Owed to"), label("About")]
    return Table([*columns, label("Amount (đồng)"), label("What is due")], [_row(duty) for duty in duties], title)


def _row(duty: Duty) -> list[Cell]:
    due = joined([duty.due_on, duty.due_at])
    return [due, lateness(duty), duty.party, duty.counterparty, _about(duty), duty.amount, duty.text]


def lateness(duty: Duty) -> Message | None:
    if duty.working_days_late > 0:
        return label("{days:working day|working days}", days=duty.working_days_late)
    return label("under a working day") if duty.overdue else None


def _about(duty: Duty) -> Cell:
    """It leads to where the duty is met."""
    if duty.kind.startswith("member_"):
        return Link(duty.about, "member show", {"member": duty.about})
    match duty.kind:
        case "violation":
            return Link(duty.about, "violation show", {"case": duty.about})
        case "pay":
            return Link(duty.about, "invoice", {"number": duty.about})
        case "issue" | "adjust":
            return Link(joined([Span.parse(duty.about)]), "issue", {"month": duty.about})
        case "finalise_statement":
            return Link(joined([Span.parse(duty.about)]), "statements finalise", {"span": duty.about})
        case "answer_statement":
            return Link(joined([Span.parse(duty.about)]), "statements accept", {"span": duty.about, "by": duty.party})
        case "review_events":
            return Link(joined([Span.parse(duty.about)]), "event review", {"month": duty.about, "close": "yes"})
        case "confirm_event" | "contest_event" | "agree_event":
            return Link(duty.about, "event declare", {"event": duty.about})  # the page of all its steps
    return Link(duty.about, "dispute show", {"dispute": duty.about})


@dataclass(frozen=True)
class Timetable:
    deadlines: list[Deadline]
    notices: list[Message]


@task(
    "timetable",
    label("The rules' timetable"),
    label("Show the deadlines that the rules set for a span's trading days and months."),
    "procedure",
    EVERY_ROLE,
)
def get_timetable(viewpoint: Viewpoint, span: InSpan, out: CalendarFile = None) -> Timetable:
    context = viewpoint.context
    deadlines = calendar.timetable(context, span, viewpoint.position)
    if out:
        _write(viewpoint, out, f"timetable-{span}", map(_fixed_appointment, deadlines))
    return Timetable(deadlines, calendar.holiday_notices(context, (each.on for each in deadlines), viewpoint.position))


def _fixed_appointment(deadline: Deadline) -> Appointment:
    title = joined([deadline.text, Span.parse(deadline.about)], ": ")
    details = joined([Term(deadline.role), deadline.article], "\n")
    return Appointment((deadline.step, deadline.about), deadline.on, deadline.hour, title, details)


@get_timetable.sends
def send_timetable(found: Timetable) -> list[Deadline]:
    return found.deadlines


@get_timetable.shows
def show_timetable(found: Timetable) -> Iterator[Block]:
    yield Notices(found.notices)
    columns = [
        label("Deadline"),
        label("Hour"),
        label("Due from"),
        label("Span"),
        label("What is due"),
        label("Article"),
    ]
    rows: list[list[Cell]] = [
        [each.on, each.hour, Term(each.role), Span.parse(each.about), each.text, each.article]
        for each in found.deadlines
    ]
    yield Table(columns, rows)

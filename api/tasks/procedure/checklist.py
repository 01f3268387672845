"""A month's steps: which are done, which is next, and who is late. All of it is read from the ledger."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from typing import Literal

from pydantic import BaseModel

from api.layouts.view import Block, Cell, Link, Table
from api.tasks import metering
from api.tasks.caller import Viewpoint
from api.tasks.common_arguments import InMonth
from api.tasks.procedure.calendar import duty_table, list_duties
from api.tasks.procedure.events import list_confirmations
from api.tasks.procedure.statements import list_statements
from api.tasks.roles import INSIDERS
from api.tasks.task import task
from domain.errors import MissingFacts
from domain.invoices import InvoiceIssued, MonthIssued
from domain.market_time import ONE_DAY, Span
from domain.messages import Message, Term, joined, label, terms
from domain.procedure.deadlines import MONTHLY_STATEMENT
from domain.procedure.life_cycle import Duty
from ledger.billing import calendar, disputing
from projections.invoices import issued

State = Literal["done", "do_next", "to_do", "left_open", "not_yet"]
terms(State)


@dataclass(frozen=True)
class Step:
    name: str
    title: Message
    state: State
    detail: Message
    links: tuple[Link, ...] = ()  # the first is the one to take
    due_on: date | None = None


@dataclass(frozen=True)
class Checklist:
    month: Span
    steps: list[Step]
    late: list[Duty]


def _state(is_done: bool) -> State:
    return "done" if is_done else "to_do"


@task(
    "checklist",
    label("The month's checklist"),
    label("Show which of a month's steps are done, which is next, and who is late."),
    "procedure",
    INSIDERS,
    page="/",
)
def get_checklist(viewpoint: Viewpoint, month: InMonth) -> Checklist:
    issues = issued(viewpoint.context.facts(viewpoint.position), MonthIssued, month)
    invoices = viewpoint.invoices(str(month))
    events = list_confirmations(viewpoint, month)
    disputes = [
        found
        for found in disputing.disputes(viewpoint.context, as_of=viewpoint.position)
        if found.opened.month == str(month)
    ]
    about = {str(month), *map(str, month), *(invoice.number for invoice in invoices)}
    about |= {found.id for found in disputes} | {found.latest.event for found in events}
    duties = [duty for duty in list_duties(viewpoint).duties if duty.about in about]
    before = [
        _facts(viewpoint, month),
        _meters(viewpoint, month),
        _events(month, sum(duty.kind.endswith(("_event", "_events")) for duty in duties), len(events)),
        _daily_statements(viewpoint, month),
    ]
    after = [
        _disputes(sum(not found.ended for found in disputes)),
        _adjustments(month, duties, issues),
        _payments(duties, invoices),
    ]
    if issues:
        before = [replace(step, state="left_open") if step.state == "to_do" else step for step in before]
    else:
        waiting = label("After the month is issued.")
        after = [step if step.state == "to_do" else Step(step.name, step.title, "not_yet", waiting) for step in after]
    steps = [*before, _issue(viewpoint, month, issues), *after]
    first = next((step for step in steps if step.state == "to_do"), None)
    steps = [replace(step, state="do_next") if step is first else step for step in steps]
    return Checklist(month, steps, [duty for duty in duties if duty.overdue])


def _facts(viewpoint: Viewpoint, month: Span) -> Step:
    title = label("Record the month's data")
    links = (Link(label("Import files"), "import"),)
    try:
        viewpoint.whole_settlement(month)
    except MissingFacts:
        return Step("facts", title, "to_do", label("Some facts are missing"), links)
    return Step("facts", title, "done", label("Every day of the month can be settled."), links)


def _meters(viewpoint: Viewpoint, month: Span) -> Step:
    title = label("Check meter data")
    last = min(month.last, max(viewpoint.context.today - ONE_DAY, month.first))
    span = Span(month.first, last)
    try:
        count = len(metering.check(viewpoint, span).findings.messages())
    except MissingFacts:
        return Step("meters", title, "to_do", label("No meter is registered in this month."))
    see = Link(label("Details"), "check", {"span": span})
    if count:
        estimate = Link(label("Estimate missing readings"), "estimate", {"span": span})
        return Step("meters", title, "to_do", label("Gaps or doubts: {count:,}.", count=count), (see, estimate))
    clear = label("No gap and nothing doubtful in the meter data of {span}.", span=span)
    return Step("meters", title, _state(last == month.last), clear, (see,))


def _events(month: Span, awaited: int, count: int) -> Step:
    detail = label("Events: {count:,}. Steps still awaited: {awaited:,}.", count=count, awaited=awaited)
    events = Link(label("Operating events"), "event declare", {"month": month})
    review = Link(label("Monthly review"), "event review", {"month": month})
    return Step("events", label("Confirm operating events"), _state(not awaited), detail, (events, review))


def _daily_statements(viewpoint: Viewpoint, month: Span) -> Step:
    lives = [life for life in list_statements(viewpoint, month).lives if len(life.span) == 1]
    published = {life.span.first for life in lives}
    unfinished = {life.span.first for life in lives if life.status != "final"}
    links = []
    if unfinished:
        links.append(Link(label("Make final"), "statements finalise", {"span": min(unfinished)}))
    if unpublished := [day for day in month if day not in published]:
        links.append(Link(label("Publish statements"), "statements publish", {"span": unpublished[0]}))
    detail = label("Of {days} days, {published} are published and {final} final.")
    detail = detail.filled(days=len(month), published=len(published), final=len(published - unfinished))
    return Step("statements", label("Daily statements"), _state(not links), detail, tuple(links))


def _issue(viewpoint: Viewpoint, month: Span, issues: list[MonthIssued]) -> Step:
    title = label("Issue the statement and invoices")
    if issues:
        last = issues[-1]
        detail = label("Revision {revision} was issued on {day}.", revision=last.revision, day=last.issued_on)
        documents = Link(label("Every party's documents"), "documents", {"month": month})
        return Step("issue", title, "done", detail, (documents, Link(label("Invoices"), "invoices", {"month": month})))
    deadlines = calendar.timetable(viewpoint.context, month, viewpoint.position)
    due_on = next(each.on for each in deadlines if each.step == MONTHLY_STATEMENT.name)
    links = (Link(label("See what would be issued"), "issue", {"month": month}),)
    return Step("issue", title, "to_do", label("Not issued yet"), links, due_on)


def _disputes(count: int) -> Step:
    detail = label("Open disputes: {count:,}.", count=count)
    links = (Link(label("Disputes"), "dispute list"),) if count else ()
    return Step("disputes", label("Resolve disputes"), _state(not count), detail, links)


def _adjustments(month: Span, duties: list[Duty], issues: list[MonthIssued]) -> Step:
    title = label("Issue adjustments")
    duty = next((duty for duty in duties if duty.kind == "adjust"), None)
    if duty is None:
        return Step("adjustments", title, "done", label("The invoices agree with the settlement."))
    issue = Link(label("See what would be issued"), "issue", {"month": month})
    changes = Link(label("What has changed since"), "diff", {"span": month, "since": issues[-1].position})
    return Step("adjustments", title, "to_do", joined([duty.text, "."], ""), (issue, changes), duty.due_on)


def _payments(duties: list[Duty], invoices: list[InvoiceIssued]) -> Step:
    unpaid = [duty for duty in duties if duty.kind == "pay"]
    detail = label("Invoices still to be paid: {unpaid:,} of {count:,}.", unpaid=len(unpaid), count=len(invoices))
    links = (Link(label("Record a payment"), "pay"), Link(label("What is owed"), "balances")) if unpaid else ()
    due_on = unpaid[0].due_on if unpaid else None
    return Step("payments", label("Follow the payments"), _state(not unpaid), detail, links, due_on)


class SentStep(BaseModel):
    name: str
    title: Message
    state: State
    detail: Message
    due_on: date | None


class SentChecklist(BaseModel):
    steps: list[SentStep]
    late: list[Duty]


@get_checklist.sends
def send_checklist(found: Checklist) -> SentChecklist:
    return SentChecklist(steps=[SentStep.model_validate(vars(step)) for step in found.steps], late=found.late)


@get_checklist.shows
def show_checklist(found: Checklist) -> Iterator[Block]:
    rows: list[list[Cell]] = [[step.title, Term(step.state), step.due_on, step.detail] for step in found.steps]
    yield Table([label("Step"), label("Status"), label("Deadline"), label("Details")], rows)
    yield duty_table(found.late, label("Who is late")) if found.late else label("Nobody is late.")

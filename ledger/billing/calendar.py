"""The calendar: the rules' deadlines, and what is still due."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from functools import cache

from domain.billing.tables import CalendarDaySet
from domain.market_time import Span
from domain.messages import Message
from domain.procedure.life_cycle import Duty
from domain.procedure.timetable import Deadline
from domain.procedure.timetable import timetable as deadlines_of
from domain.procedure.working_days import WorkingDays
from ledger.billing.procedure import books_of, known_party, step_day
from ledger.billing.working_days import working_days
from ledger.context import AsOf, Context
from ledger.issuing import adjusting
from projections.billing.claims import operator_of
from projections.billing.confirmations import EventRegister
from projections.billing.duties import (
    adjustments_due,
    dispute_duties,
    event_duties,
    months_to_issue,
    payments_due,
    statement_duties,
)
from projections.facts.registry import Registry
from projections.oversight.members import MemberRegister


@cache
def _last_year_announced() -> int:
    """The government swaps days year by year, and the installed `holidays` knows of none after this one."""
    import holidays

    return max(day.year for day in holidays.country_holidays("VN", years=range(2020, 2040)).weekend_workdays)


def timetable(context: Context, span: str | Span, as_of: AsOf = None) -> list[Deadline]:
    """Every fixed deadline that a span's days and months set, met or not."""
    facts = context.facts(as_of)
    registry = Registry(facts)
    return deadlines_of(Span.parse(span), working_days(facts), lambda day: registry.rulebook(day).name)


def holiday_notices(context: Context, days: Iterable[date], as_of: AsOf = None) -> list[Message]:
    """For deadlines that fall in a year whose days off are not known for certain."""
    imported = {row.date.year for row in context.facts(as_of).records(CalendarDaySet)}
    years = {day.year for day in days} - imported
    unconfirmed = Message(
        "calendar.unconfirmed",
        "The days off and the worked weekend days of {year} are not confirmed, so a deadline counted in working "
        "days may be wrong. Import the government's announcement for that year as the table calendar_days.",
    )
    return [unconfirmed.filled(year=year) for year in sorted(years) if year > _last_year_announced()]


def duties(context: Context, party: str | None = None, on: date | None = None, as_of: AsOf = None) -> list[Duty]:
    """What is still due on a day, from or to a participant or anyone, the earliest first."""
    books = books_of(context, as_of)
    on = step_day(context, on)
    calendar = working_days(books.facts)
    party = known_party(party, books)
    register = EventRegister(books.facts, calendar)
    if party in register.registry.plants.by_id and party not in register.registry.participants:
        party = register.registry.plants.nearest(party, on).owner
    found = [
        *payments_due(books, books.invoices_of(party), on),
        *dispute_duties(books, on),
        *event_duties(books, register, on),
        *statement_duties(books, register.registry, on),
        *MemberRegister(books.facts, calendar).duties(on),
        *months_to_issue(books, register, calendar, on),
        *adjustments_due(
            adjusting.months_to_adjust(context, books.facts.position), operator_of(register.registry), party
        ),
    ]
    own = (
        duty
        for duty in found
        if not party or duty.kind in ("issue", "adjust") or party in (duty.party, duty.counterparty)
    )
    return with_lateness(context, own, on, calendar)


def with_lateness(context: Context, found: Iterable[Duty], on: date, calendar: WorkingDays) -> list[Duty]:
    hour = context.time_on(on)
    timed = (
        replace(duty, overdue=duty.is_overdue(on, hour), working_days_late=calendar.between(duty.due_on, on))
        for duty in found
    )
    return sorted(timed, key=lambda duty: (duty.due_on, duty.due_at, duty.kind, duty.about, duty.party))

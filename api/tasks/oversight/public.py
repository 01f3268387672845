"""What needs no token. These functions take no caller, so nothing here can depend on who asks."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from api.layouts.view import Block, Cell, Table
from api.tasks.cache import Cache
from api.tasks.caller import Caller
from api.tasks.common_arguments import AnyMonth
from api.tasks.files import Output
from api.tasks.oversight.monitor import as_table
from api.tasks.oversight.reports import last_edition, write
from api.tasks.roles import EVERY_ROLE
from api.tasks.task import task
from domain.errors import NotFound, Refusal
from domain.market_time import Span
from domain.messages import Message, label, some_of
from ledger.auditing.event_log import last_change
from ledger.context import Context
from ledger.oversight import public, reports
from ledger.oversight.reports import Wanted
from projections.oversight.reports.asked import DayFigures, price_range
from projections.oversight.reports.members import MemberList

_UNAVAILABLE = Message("public.unavailable", "These figures cannot be given now. Ask the operator.")


@dataclass(frozen=True)
class PriceRange:
    lowest: Decimal | None
    mean: Decimal | None
    highest: Decimal | None


@dataclass(frozen=True)
class PublicDay:
    date: dt.date
    load_kwh: int  # all that the plants gave to the grid
    smp: PriceRange
    fmp: PriceRange

    @classmethod
    def of(cls, day: DayFigures) -> "PublicDay":
        smp, fmp = (PriceRange(*price_range([day], name)) for name in ("smp", "fmp"))
        return cls(day.day, day.technologies.total(), smp, fmp)


@dataclass(frozen=True)
class PublicReport:
    kind: str
    span: str
    date: dt.date


@dataclass(frozen=True)
class PublicMonth:
    month: str
    months: list[str]
    days: list[PublicDay]
    days_without_figures: list[dt.date]
    members: MemberList
    reports: list[PublicReport]


def public_month(context: Context, cache: Cache, month: Span | None) -> PublicMonth:
    """Only a month with readings is worked, and only once, so a stranger cannot keep the server busy."""
    head = last_change(context)
    read = cache.get((head, "public days"), lambda: public.public_days(context))
    months = sorted({Span.month_of(day) for day in read}, reverse=True)
    chosen = month or months[0]
    if chosen not in months:
        raise NotFound(Message("public.no_month", "There are no figures for {month}.", month=chosen))
    try:
        found = cache.get(
            (head, "public", chosen), lambda: public.market_month(context, chosen, read, head.position), heavy=True
        )
    except Refusal:  # its words may name a party
        raise NotFound(_UNAVAILABLE) from None
    return PublicMonth(
        month=str(chosen),
        months=[*map(str, months)],
        days=[*map(PublicDay.of, found.days)],
        days_without_figures=found.unsettled,
        members=found.members,
        reports=[PublicReport(each.report, each.span, each.on) for each in public.public_reports(context)],
    )


def public_report(context: Context, cache: Cache, wanted: Wanted, out: Output) -> None:
    """One that is not public gets the same answer as one that was never published."""
    event = last_edition([each for each in public.public_reports(context) if Wanted.of(each) == wanted], wanted)
    try:
        found = cache.get(event, lambda: reports.as_published(context, event), heavy=True)
    except Refusal:
        raise NotFound(_UNAVAILABLE) from None
    with cache.heavy:
        write(found, out, event)


@task(
    "public",
    label("Public information"),
    label("Show what anyone may see with no token: the members, the load and statistics of prices."),
    "oversight",
    EVERY_ROLE,
    route="by hand",
    page="/public",
)
def show_public(caller: Caller, month: AnyMonth = None) -> PublicMonth:
    return public_month(caller.context, caller.cache, month)


@show_public.shows
def public_tables(found: PublicMonth) -> Iterator[Block]:
    kinds = (label("Lowest {price}"), label("Mean {price}"), label("Highest {price}"))
    prices = [kind.filled(price=name) for name in ("SMP", "FMP") for kind in kinds]
    rows: list[list[Cell]] = [
        [day.date, day.load_kwh, *vars(day.smp).values(), *vars(day.fmp).values()] for day in found.days
    ]
    yield Table([label("Trading day"), label("Total load (kWh)"), *prices], rows, label("Load and prices (đ/kWh)"))
    if found.days_without_figures:
        yield label("These days have no figures yet: {days}.", days=some_of(found.days_without_figures))
    yield from map(as_table, found.members.sections())

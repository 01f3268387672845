"""What anyone may see: the members, the load and statistics of prices (C45 Art. 116(4))."""

from dataclasses import dataclass
from datetime import date

from domain.errors import NotFound
from domain.facts.metering import MeterRead
from domain.market_time import Span
from domain.messages import Message
from domain.oversight.reports import ReportPublished
from ledger.context import Context
from ledger.oversight.reports import recorded
from projections.facts.registry import Registry
from projections.findings import Findings
from projections.oversight.reports.asked import DayFigures
from projections.oversight.reports.kinds import KINDS
from projections.oversight.reports.members import MemberList
from projections.settlement.day import Engine
from projections.settlement.inputs import complete_days


@dataclass(frozen=True)
class MarketMonth:
    members: MemberList
    days: list[DayFigures]  # everyone's: only their totals and prices may be shown
    unsettled: list[date]


def public_days(context: Context) -> list[date]:
    """One party's own ledger publishes nothing: its total load would be that party's output."""
    registry = Registry(context.facts())
    if days := [day for day in context.source.days_with(MeterRead.KIND) if registry.whole_market(day)]:
        return days
    raise NotFound(Message("public.nothing", "Nothing is public here: this ledger holds no day of the whole market."))


def market_month(context: Context, month: Span, read: list[date], position: int) -> MarketMonth:
    engine = Engine(context.facts(position))
    wanted = [day for day in read if day in month]
    days = [DayFigures.of(day) for day in complete_days(wanted, engine.settle, Findings())]
    unsettled = sorted(set(wanted) - {each.day for each in days})
    return MarketMonth(MemberList.of(engine.registry, month), days, unsettled)


def public_reports(context: Context) -> list[ReportPublished]:
    """The last edition of each, the latest first."""
    events = (found.event for found in recorded(context.facts()))
    last = {event.key(): event for event in events if KINDS[event.report].readers == "public"}
    return sorted(last.values(), key=lambda event: event.on, reverse=True)

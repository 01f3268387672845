"""Facts that are allowed, but are probably slips; and what a check would say of readings before they are recorded."""

from collections.abc import Iterator, Sequence
from datetime import date

from domain.errors import DamagedLedger, Refusal, StoreFailure
from domain.event import Event
from domain.facts.metering import MeterRead
from domain.facts.operations import OperatingEventLogged, OutageEntry
from domain.market_time import Span
from projections.facts.in_force import Facts
from projections.facts.registry import Registry
from projections.findings import Findings, runs


def slips_in(after: Facts, events: Sequence[Event], today: date) -> list[str]:
    """`after` already holds the events."""
    found = Findings()
    for event in events:
        if isinstance(event, MeterRead) and event.day > today:
            found.add("A meter reading is dated after today. Check its date", event.subject, event.day)
        elif isinstance(event, OutageEntry) and event.time.date() > today:
            found.add("A line of the outage log is dated after today. Check its date", event.unit, event.time.date())
        elif isinstance(event, OperatingEventLogged) and event.status != "withdrawn":
            if (last_day := (event.end or event.start).date()) > today:
                found.add("An event starts or ends after today. Check its dates", event.event, last_day)
            if _has_no_price(after, event):
                message = (
                    "A paid start has no price, and its unit no start_cost. Its month cannot be settled without one"
                )
                found.add(message, event.event, event.start.date())
    return found.lines()


def _has_no_price(after: Facts, event: OperatingEventLogged) -> bool:
    if event.kind != "paid_start" or event.price is not None:
        return False
    registry = Registry(after)
    day = event.start.date()
    units = [unit.unit for unit in registry.units.on(day) if event.subject in (unit.unit, unit.plant)]
    return registry.parameters.find("start_cost", day, units[0] if len(units) == 1 else "") is None


def doubts_of_readings(after: Facts, events: Sequence[Event]) -> list[str]:
    """What a check would find on the days that these readings are for."""
    from projections.metering.checks import check

    findings = Findings()
    for span in _days_read(events):
        try:
            findings.extend(check(after, span).findings)
        except (DamagedLedger, StoreFailure):
            raise
        except Refusal:
            findings.add("The readings cannot be checked until more facts are on record", day=span.first)
    return findings.lines()


def _days_read(events: Sequence[Event]) -> Iterator[Span]:
    days = (event.market_days().first for event in events if event.stream_kind() == MeterRead.KIND)
    for first, last in runs(day.toordinal() for day in days):
        yield Span(date.fromordinal(first), date.fromordinal(last))

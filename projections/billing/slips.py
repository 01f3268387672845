"""Facts that are allowed, but are probably slips; and what a check would say of readings before they are recorded."""

from collections.abc import Iterator, Sequence
from datetime import date

from domain.errors import DamagedLedger, Refusal, StoreFailure
from domain.event import Event
from domain.facts.metering import MeterRead
from domain.facts.operations import OperatingEventLogged, OutageEntry
from domain.market_time import Span
from domain.messages import Message
from projections.facts.in_force import Facts
from projections.facts.registry import Registry
from projections.findings import Findings, runs

_FUTURE_READING = Message("slip.future_reading", "A meter reading is dated after today. Check its date")
_FUTURE_OUTAGE = Message("slip.future_outage", "A line of the outage log is dated after today. Check its date")
_FUTURE_EVENT = Message("slip.future_event", "An event starts or ends after today. Check its dates")
_UNPRICED_START = Message(
    "slip.unpriced_start",
    "A paid start has no price, and its unit no start_cost. Its month cannot be settled without one",
)
_UNCHECKED = Message("slip.unchecked", "The readings cannot be checked until more facts are on record")


def slips_in(after: Facts, events: Sequence[Event], today: date) -> list[Message]:
    """`after` already holds the events."""
    found = Findings()
    for event in events:
        if isinstance(event, MeterRead) and event.day > today:
            found.add(_FUTURE_READING, event.subject, event.day)
        elif isinstance(event, OutageEntry) and event.time.date() > today:
            found.add(_FUTURE_OUTAGE, event.unit, event.time.date())
        elif isinstance(event, OperatingEventLogged) and event.status != "withdrawn":
            if (last_day := (event.end or event.start).date()) > today:
                found.add(_FUTURE_EVENT, event.event, last_day)
            if _has_no_price(after, event):
                found.add(_UNPRICED_START, event.event, event.start.date())
    return found.messages()


def _has_no_price(after: Facts, event: OperatingEventLogged) -> bool:
    if event.kind != "paid_start" or event.price is not None:
        return False
    registry = Registry(after)
    day = event.start.date()
    units = [unit.unit for unit in registry.units.on(day) if event.subject in (unit.unit, unit.plant)]
    return registry.parameters.find("start_cost", day, units[0] if len(units) == 1 else "") is None


def doubts_of_readings(after: Facts, events: Sequence[Event]) -> list[Message]:
    """What a check would find on the days that these readings are for."""
    from projections.metering.checks import check

    findings = Findings()
    for span in _days_read(events):
        try:
            findings.extend(check(after, span).findings)
        except (DamagedLedger, StoreFailure):
            raise
        except Refusal:
            findings.add(_UNCHECKED, day=span.first)
    return findings.messages()


def _days_read(events: Sequence[Event]) -> Iterator[Span]:
    days = (event.market_days().first for event in events if event.stream_kind() == MeterRead.KIND)
    for first, last in runs(day.toordinal() for day in days):
        yield Span(date.fromordinal(first), date.fromordinal(last))

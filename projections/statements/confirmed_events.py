"""The events that a plant's settlement rests on, for both sides to sign (D13 Art. 55, App. 7)."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import NamedTuple

from domain.errors import NotFound
from domain.facts.operations import OperatingEventLogged, OutageEntry
from domain.market_time import DAY_S, Span, TradingDay, midnight_s, moment_at
from domain.rules.outages import GRACE_S, Outage, qc_cut_from_s
from projections.access import Party
from projections.facts.in_force import Facts
from projections.facts.registry import Registry
from projections.findings import Findings
from projections.settlement.operating_events import EventLog, counted_events
from projections.settlement.outage_log import OutageLog
from projections.settlement.submissions import Submissions


class Occurrence(NamedTuple):
    kind: str  # an event's kind, or an outage's
    subject: str
    start: datetime
    end: datetime | None
    planned_start: datetime | None = None
    planned_end: datetime | None = None
    event: str = ""
    status: str = "confirmed"


@dataclass(frozen=True)
class ConfirmedEvents:
    span: Span
    position: int
    head_hash: str
    registry: Registry
    by_plant: dict[str, list[Occurrence]]
    notices: Findings
    last_days: dict[str, date] = field(default_factory=dict)  # on which each plant was the party's, to name its owner


def confirmed_events(facts: Facts, head_hash: str, span: Span, party: str) -> ConfirmedEvents:
    """It needs no meter readings, since events are confirmed before the month is settled."""
    view, registry, gaps, notices = Party(facts, party), Registry(facts), Findings(), Findings()
    last_days = {
        plant.plant: day for day in span for plant in registry.plants.on(day) if view.holds("plant", plant.plant, day)
    }
    by_plant: dict[str, list[Occurrence]] = {plant: [] for plant in sorted(last_days)}
    if not by_plant:
        raise NotFound(f"Events are confirmed for a plant, and {party} has none in force in {span}.")
    happened = [*_events(facts, registry, span), *_outages(facts, registry, span, view, gaps)]
    for plant, found in sorted(happened, key=lambda item: (item[1].start, item[1].subject)):
        days = Span(max(found.start.date(), span.first), min((found.end or datetime.max).date(), span.last))
        for name in by_plant if plant == "" else by_plant.keys() & {plant}:
            if any(view.holds("plant", name, day) for day in (days.first, *days)):
                by_plant[name].append(found)
    notices.extend(gap._replace(message=f"An outage's end is in doubt, for want of {gap.message}") for gap in gaps)
    return ConfirmedEvents(span, facts.position, head_hash, registry, by_plant, notices, last_days)


def _plant_of(registry: Registry, subject: str, start: datetime) -> str:
    return registry.units.nearest(subject, start.date()).plant if subject in registry.units.by_id else subject


def _events(facts: Facts, registry: Registry, span: Span) -> Iterator[tuple[str, Occurrence]]:
    """Those that count in settlement. One that is contested now counts as the operator determined it, provisionally."""
    latest = {event.event: event.status for event in facts.records(OperatingEventLogged, span)}
    for event in counted_events(facts, span):
        if event.start.date() in span or (event.kind != "paid_start" and event.window_s()[1] > midnight_s(span.first)):
            status = "contested" if latest.get(event.event) == "contested" else event.status
            found = Occurrence(event.kind, event.subject, event.start, event.end, event=event.event, status=status)
            yield _plant_of(registry, event.subject, event.start), found


def _outages(
    facts: Facts, registry: Registry, span: Span, view: Party, gaps: Findings
) -> Iterator[tuple[str, Occurrence]]:
    log = OutageLog(facts, Submissions(facts, registry, EventLog(facts)))
    found: dict[OutageEntry, Outage] = {}
    for day in span:
        units = {unit.unit for unit in registry.units.on(day) if view.holds("unit", unit.unit, day)}
        found |= {outage.opening: outage for outage in log.touching(TradingDay(day, 60), units, gaps)}
    for entry, outage in found.items():
        if _runs_long(outage, registry, span):
            subject, end = f"{entry.unit} {entry.boiler}".strip(), None if outage.running else moment_at(outage.end_s)
            long = Occurrence(outage.kind, subject, entry.time, end, entry.planned_start, entry.planned_end)
            yield _plant_of(registry, entry.unit, entry.time), long


def _runs_long(outage: Outage, registry: Registry, span: Span) -> bool:
    """A forced outage of over 72 hours, or a repair that has come to hold Qc down, by the span's end."""
    until_s = min(outage.end_s, midnight_s(span.last) + DAY_S)
    if outage.kind == "forced":
        return until_s > outage.start_s + GRACE_S
    period_s = 60 * int(registry.parameters.text("period_minutes", outage.opening.time.date()) or 60)
    return until_s > qc_cut_from_s(outage, period_s, registry.rulebook(span.last))

"""The events that a plant's settlement rests on, for both sides to sign (D13 Art. 55, App. 7)."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time
from typing import NamedTuple, get_args

from domain.errors import NotFound
from domain.facts.operations import OperatingEventLogged, OutageEntry
from domain.market_time import DAY_S, Span, TradingDay, midnight_s, moment_at
from domain.messages import Message
from domain.rules.outages import GRACE_S, Outage, OutageKind, qc_cut_from_s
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
    status: str = "confirmed"  # of an outage: `returned` while its end is provisional
    logged: OperatingEventLogged | None = None

    @property
    def is_outage(self) -> bool:
        return self.kind in get_args(OutageKind)


def last_moment(day: date) -> datetime:
    """As a form that has no seconds writes it."""
    return datetime.combine(day, time(23, 59))


@dataclass(frozen=True)
class ConfirmedEvents:
    span: Span
    position: int
    head_hash: str
    registry: Registry
    by_plant: dict[str, list[Occurrence]]  # those that are confirmed
    outages: dict[str, list[Occurrence]]  # by plant: every one, however short
    notices: Findings
    last_days: dict[str, date]  # on which each plant was the party's, to name its owner


def confirmed_events(facts: Facts, head_hash: str, span: Span, party: str) -> ConfirmedEvents:
    """It needs no meter readings, since events are confirmed before the month is settled."""
    view, registry, gaps, notices = Party(facts, party), Registry(facts), Findings(), Findings()
    last_days = {
        plant.plant: day for day in span for plant in registry.plants.on(day) if view.holds("plant", plant.plant, day)
    }
    if not last_days:
        no_plant = Message(
            "events.no_plant", "Events are confirmed for a plant, and {party} has none in force in {span}."
        )
        raise NotFound(no_plant.filled(party=party, span=span))
    outages = _outages(facts, registry, span, view, gaps)
    confirmed = [_outage(registry, outage) for outage in outages if _is_confirmed(outage, registry, span)]
    confirmed += _events(facts, registry, span)
    every_outage = [_outage(registry, outage) for outage in outages]
    in_doubt = Message("events.end_in_doubt", "An outage's end is in doubt, for want of {what}")
    notices.extend(gap._replace(message=in_doubt.filled(what=gap.message)) for gap in gaps)
    return ConfirmedEvents(
        span,
        facts.position,
        head_hash,
        registry,
        by_plant={plant: _of_plant(plant, confirmed, span, view) for plant in sorted(last_days)},
        outages={plant: _of_plant(plant, every_outage, span, view) for plant in sorted(last_days)},
        notices=notices,
        last_days=last_days,
    )


def _of_plant(plant: str, happened: list[tuple[str, Occurrence]], span: Span, view: Party) -> list[Occurrence]:
    """Its own and the market's, while it was the party's."""
    own = []
    for whose, found in happened:
        days = Span(max(found.start.date(), span.first), min((found.end or datetime.max).date(), span.last))
        if whose in ("", plant) and any(view.holds("plant", plant, day) for day in (days.first, *days)):
            own.append(found)
    return sorted(own, key=lambda found: (found.start, found.subject))


def _plant_of(registry: Registry, subject: str, start: datetime) -> str:
    return registry.units.nearest(subject, start.date()).plant if subject in registry.units.by_id else subject


def _events(facts: Facts, registry: Registry, span: Span) -> Iterator[tuple[str, Occurrence]]:
    """Those that count in settlement. One that is contested now counts as the operator determined it, provisionally."""
    latest = {event.event: event.status for event in facts.records(OperatingEventLogged, span)}
    for event in counted_events(facts, span):
        if event.start.date() in span or (event.kind != "paid_start" and event.window_s()[1] > midnight_s(span.first)):
            status = "contested" if latest.get(event.event) == "contested" else event.status
            planned = event.planned_start, event.planned_end
            found = Occurrence(event.kind, event.subject, event.start, event.end, *planned, event.event, status, event)
            yield _plant_of(registry, event.subject, event.start), found


def _outages(facts: Facts, registry: Registry, span: Span, view: Party, gaps: Findings) -> list[Outage]:
    log = OutageLog(facts, Submissions(facts, registry, EventLog(facts)))
    found: dict[OutageEntry, Outage] = {}
    for day in span:
        units = {unit.unit for unit in registry.units.on(day) if view.holds("unit", unit.unit, day)}
        found |= {outage.opening: outage for outage in log.touching(TradingDay(day, 60), units, gaps)}
    return list(found.values())


def _outage(registry: Registry, outage: Outage) -> tuple[str, Occurrence]:
    entry = outage.opening
    found = Occurrence(
        outage.kind,
        subject=f"{entry.unit} {entry.boiler}".strip(),
        start=entry.time,
        end=None if outage.running else moment_at(outage.end_s),
        planned_start=entry.planned_start,
        planned_end=entry.planned_end,
        status="confirmed" if outage.final or outage.running else "returned",
    )
    return _plant_of(registry, entry.unit, entry.time), found


def _is_confirmed(outage: Outage, registry: Registry, span: Span) -> bool:
    """A forced outage of over 72 hours or a repair that overran, by the span's end; an unplanned one that counts."""
    if outage.kind == "unplanned_repair":
        return registry.rulebook(span.last).unplanned_repair != "no_cut"
    until_s = min(outage.end_s, midnight_s(span.last) + DAY_S)
    if outage.kind == "forced":
        return until_s > outage.start_s + GRACE_S
    period_s = 60 * int(registry.parameters.text("period_minutes", outage.opening.time.date()) or 60)
    return until_s > qc_cut_from_s(outage, period_s, registry.rulebook(span.last))

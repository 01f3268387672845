"""Long stretches with no meter data, found from the index before any day is worked. A mistyped year makes them."""

from datetime import date

from domain.errors import MissingFacts
from domain.facts.agreed import ReadingsAgreed
from domain.facts.fact import Sheet
from domain.facts.metering import MeterRead, ReadingsEstimated, ScadaSampled
from domain.facts.timed import DispatchOrdersIssued
from domain.market_time import ONE_DAY, Span
from domain.messages import Message, Text, joined, some_of
from projections.facts.in_force import Facts
from projections.facts.registry import Registry
from projections.findings import runs

LONGEST_WORKED_DAYS = 31  # a shorter stretch is worked day by day, which names each thing that it lacks
READINGS: tuple[type[Sheet], ...] = (MeterRead, ReadingsEstimated)
SOURCES_OF_ESTIMATES: tuple[type[Sheet], ...] = (*READINGS, ReadingsAgreed, ScadaSampled, DispatchOrdersIssued)


def empty_stretches(facts: Facts, span: Span, tables: tuple[type[Sheet], ...] = READINGS) -> list[Span]:
    """Those of over a month in which readings are due and none of the tables has anything."""
    if len(span) <= LONGEST_WORKED_DAYS:
        return []
    registry = Registry(facts)
    empty = _days_due(registry, span)
    for table in tables:
        for subject in (registry.units if table.SUBJECT == "unit" else registry.meters).by_id:
            if len(empty) <= LONGEST_WORKED_DAYS:
                return []
            doubted = Span(min(empty), max(empty))
            empty -= set(facts.reader.days_before(table.KIND, subject, doubted.last + ONE_DAY, len(doubted)))
    ordinals = runs(day.toordinal() for day in empty)
    stretches = (Span(date.fromordinal(first), date.fromordinal(last)) for first, last in ordinals)
    return [stretch for stretch in stretches if len(stretch) > LONGEST_WORKED_DAYS]


def refuse_empty_days(facts: Facts, span: Span, doing: Text, tables: tuple[type[Sheet], ...] = READINGS) -> None:
    if stretches := empty_stretches(facts, span, tables):
        days = some_of([joined([stretch.first, stretch.last], "..") for stretch in stretches])
        raise MissingFacts(
            Message(
                "facts.empty_days",
                "Cannot {doing} {span}: facts are missing. Check the span, or import them and try again.",
                doing=doing,
                span=span,
            ),
            [Message("gap.every_meter", "meter readings: every meter on {days}", days=days)],
        )


def _days_due(registry: Registry, span: Span) -> set[date]:
    """The days on which a plant, unit or customer has a main meter."""
    is_due: dict[int, bool] = {}
    for day in span:
        if (stretch := registry.stretch(day)) not in is_due:
            plants = {plant.plant for plant in registry.plants.on(day)}
            units = {unit.unit for unit in registry.units.on(day) if unit.plant in plants}
            subjects = {*plants, *units, *registry.with_role("customer")}
            is_due[stretch] = any(m.role == "main" and m.subject in subjects for m in registry.meters.on(day))
    return {day for day in span if is_due[registry.stretch(day)]}

"""Finds the missing readings of a span, and estimates each (C45 Art. 77)."""

from collections.abc import Collection, Iterator
from datetime import date
from typing import Any, NamedTuple

from domain.errors import MissingFacts, NotFound, Refusal
from domain.facts.fact import WHOLE_DAY, FactRetracted
from domain.facts.metering import ReadingsEstimated
from domain.facts.registry import MeterRegistered
from domain.market_time import INTERVAL_S, ONE_DAY, Span, midnight_s
from domain.messages import Message, Option
from projections.facts.in_force import Facts
from projections.facts.registry import Registry
from projections.findings import Findings
from projections.metering.curves import TrippingCurves
from projections.metering.empty_days import SOURCES_OF_ESTIMATES, refuse_empty_days
from projections.metering.meter_book import SETTLED_ROLES, MeterBook
from projections.metering.methods import Estimate, Estimator
from projections.settlement.day import Engine


class Estimation(NamedTuple):
    sheets: list[ReadingsEstimated]  # the estimates that are new, or whose value or method has changed
    notices: Findings


class EstimatedInterval(NamedTuple):
    meter: MeterRegistered
    day: date
    interval: int
    estimate: Estimate
    real_wh: tuple[int, int] | None  # export and import, once a real reading has replaced the estimate


def estimation(facts: Facts, span: Span, meters: Collection[str], today: date) -> Estimation:
    """A gap that no method can fill refuses them all."""
    engine = Engine(facts)
    _require_registered(engine.registry, meters)
    found = Estimation([], Findings())
    span = _until(today, span, found.notices)
    refuse_empty_days(facts, span, Message("doing.estimate", "estimate"), SOURCES_OF_ESTIMATES)
    book = MeterBook(facts, engine.registry)
    curves = TrippingCurves(engine)
    unfilled = Findings()
    for day in span:
        points = [point for name, point in book.points(day).items() if name == point[0].meter]
        firsts = [point[0] for point in points]
        on_record = {sheet.subject: sheet.cells() for sheet in facts.sheets(ReadingsEstimated, Span.of_day(day))}
        for point in points:
            if any(own.meter in meters for own in point) if meters else point[0].role in SETTLED_ROLES:
                estimator = Estimator(point[0], day, firsts, engine.registry, book, curves.legs_of)
                earlier = {slot: cell for own in point[::-1] for slot, cell in on_record.get(own.meter, {}).items()}
                found.sheets.extend(_of_day(estimator, earlier, unfilled, found.notices))
    if unfilled:
        summary = Message(
            "estimate.no_method",
            "Nothing was recorded: these intervals have no backup meter, balance, SCADA samples or orders, and "
            "are too many to interpolate. Import their readings or such a source, or name the other meters with "
            "{option}.",
            option=Option("meter"),
        )
        raise MissingFacts(summary, unfilled.messages(by_subject=True))
    return found


def _require_registered(registry: Registry, meters: Collection[str]) -> None:
    if unknown := sorted(set(meters) - registry.meters.by_id.keys()):
        raise NotFound(Message("estimate.unknown_meter", "{meter!r} is not a registered meter.", meter=unknown[0]))


def _until(today: date, span: Span, notices: Findings) -> Span:
    """An order that stays in force would give an estimate for any day to come."""
    if span.first > today:
        raise Refusal(
            Message(
                "estimate.future",
                "Cannot estimate {span}: it is after today, {today}, so no reading is missing yet.",
                span=span,
                today=today,
            )
        )
    if span.last > today:
        notices.add(
            Message(
                "estimate.future_skipped",
                "Days after today were skipped: {days}",
                days=Span(today + ONE_DAY, span.last),
            )
        )
    return Span(span.first, min(span.last, today))


def _of_day(
    estimator: Estimator, earlier: dict[int, Any], unfilled: Findings, notices: Findings
) -> Iterator[ReadingsEstimated]:
    meter = estimator.meter.meter
    day = estimator.day
    read = estimator.book.intervals_read(estimator.meter, day)
    cells = {}
    for interval in sorted(set(WHOLE_DAY) - read):
        estimate = estimator.estimate(midnight_s(day) + (interval - 1) * INTERVAL_S)
        if estimate is None and interval not in earlier:
            unfilled.add("meter readings", meter, day, [interval])
        elif estimate and estimate[:3] != earlier.get(interval, ())[:3]:
            cells[interval] = estimate
    if cells:
        if not read:
            notices.add(
                Message("estimate.whole_day", "A whole day is estimated, since the meter has no real reading in it"),
                meter,
                day,
            )
        columns = dict(zip(ReadingsEstimated.COLUMNS, zip(*cells.values(), strict=True), strict=True))
        yield ReadingsEstimated(subject=meter, day=day, slots=tuple(cells), **columns)


def retractions(facts: Facts, span: Span, meters: Collection[str], intervals: Collection[int]) -> list[FactRetracted]:
    """Of the estimates on record in a span: every meter's and interval's, unless some are named."""
    _require_registered(Registry(facts), meters)
    found = []
    for sheet in facts.sheets(ReadingsEstimated, span, meters or None):
        if slots := tuple(slot for slot in sheet.slots if slot in intervals or not intervals):
            found.append(FactRetracted(kind=sheet.KIND, fact_key=sheet.key(), slots=slots))
    if not found:
        raise NotFound(
            Message(
                "estimate.none_to_retract",
                "No such estimate is on record in {span}, so there is nothing to retract.",
                span=span,
            )
        )
    return found


def estimated_intervals(facts: Facts, span: Span) -> list[EstimatedInterval]:
    """Every estimate on record, in order of meter and time."""
    registry = Registry(facts)
    book = MeterBook(facts, registry)
    found = []
    for sheet in sorted(facts.sheets(ReadingsEstimated, span), key=lambda sheet: sheet.day):
        meter = registry.meters.nearest(sheet.subject, sheet.day)
        for interval, cell in sheet.cells().items():
            real_wh = _real_wh(book, meter, midnight_s(sheet.day) + (interval - 1) * INTERVAL_S)
            found.append(EstimatedInterval(meter, sheet.day, interval, Estimate(*cell), real_wh))
    return sorted(found, key=lambda row: (row.meter.meter, row.day, row.interval))


def _real_wh(book: MeterBook, meter: MeterRegistered, start_s: int) -> tuple[int, int] | None:
    flow = book.flow(meter, start_s)
    return flow and flow.on_the_dial(meter).in_wh()

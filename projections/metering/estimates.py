"""Finds the missing readings of a span, and estimates each (C45 Art. 77)."""

from collections.abc import Collection, Iterator, Sequence
from datetime import date
from functools import cached_property
from typing import NamedTuple

from domain.errors import MissingFacts, NotFound
from domain.facts.metering import ReadingsEstimated
from domain.facts.registry import MeterRegistered
from domain.market_time import INTERVAL_S, INTERVALS, Span, midnight_s
from domain.rules.dispatch import Leg
from projections.facts.in_force import Facts
from projections.findings import Findings
from projections.metering.meter_book import SETTLED_ROLES, MeterBook
from projections.metering.methods import Estimate, Estimator
from projections.settlement.curves import Dispatch
from projections.settlement.day import Engine
from projections.settlement.inputs import Inputs


class EstimatedInterval(NamedTuple):
    meter: MeterRegistered
    day: date
    interval: int
    estimate: Estimate
    real_wh: tuple[int, int] | None  # export and import, once a real reading has replaced the estimate


class _Curves:
    """A day's dispatch curves, worked out only if a gap comes to need them."""

    def __init__(self, engine: Engine, day: date) -> None:
        self._engine, self._day = engine, day

    @cached_property
    def _dispatch(self) -> tuple[Inputs, Dispatch]:
        inputs = self._engine.inputs(self._day, or_half_hourly=True)
        return inputs, self._engine.dispatch(inputs)[1]

    def legs_of(self, unit: str, start_s: int) -> Sequence[Leg] | None:
        """None under frequency control, whose set-points are not logged. Empty before the first order."""
        inputs, dispatch = self._dispatch
        row, column = inputs.roster.unit_row.get(unit), (start_s - inputs.day.start_s) // inputs.day.period_s
        if row is None or inputs.events.on_units(inputs.roster, "frequency_control")[row, column]:
            return None
        legs = dispatch.legs[row]
        return legs if any(leg.ordered_s and leg.second <= start_s for leg in legs) else []


def estimates(facts: Facts, span: Span, meters: Collection[str] = ()) -> list[ReadingsEstimated]:
    """Those that are new, or whose value or method has changed. A gap that no method can fill refuses them all."""
    engine, book, unfilled = Engine(facts), MeterBook(facts), Findings()
    found: list[ReadingsEstimated] = []
    if unknown := sorted(set(meters) - engine.registry.meters.by_id.keys()):
        raise NotFound(f"{unknown[0]!r} is not a registered meter.")
    for day in span:
        in_force, curves = engine.registry.meters.on(day), _Curves(engine, day)
        earlier = {sheet.subject: sheet.cells() for sheet in facts.sheets(ReadingsEstimated, Span.of_day(day))}
        for meter in in_force:
            if meter.meter in meters if meters else meter.role in SETTLED_ROLES:
                estimator = Estimator(meter, day, in_force, engine.registry, book, curves.legs_of)
                found += _of_day(estimator, earlier.get(meter.meter, {}), unfilled)
    if unfilled:
        summary = (
            "Nothing was recorded: these intervals have no backup meter, balance, SCADA samples or orders, and are too "
            "many to interpolate. Import their readings or such a source, or name the other meters with --meter."
        )
        raise MissingFacts(summary, unfilled.lines(by_subject=True))
    return found


def _of_day(
    estimator: Estimator, earlier: dict[int, tuple[object, ...]], unfilled: Findings
) -> Iterator[ReadingsEstimated]:
    meter, day = estimator.meter.meter, estimator.day
    sheet, cells = estimator.book.sheets(day).get(meter), {}
    for interval in sorted(set(range(1, INTERVALS + 1)) - set(sheet.slots if sheet else ())):
        estimate = estimator.estimate(midnight_s(day) + (interval - 1) * INTERVAL_S)
        if estimate is None and interval not in earlier:
            unfilled.add("meter readings", meter, day, [interval])
        elif estimate and estimate[:3] != earlier.get(interval, ())[:3]:
            cells[interval] = estimate
    if cells:
        columns = dict(zip(ReadingsEstimated.COLUMNS, zip(*cells.values(), strict=True), strict=True))
        yield ReadingsEstimated(subject=meter, day=day, slots=tuple(cells), **columns)


def estimated_intervals(facts: Facts, span: Span) -> list[EstimatedInterval]:
    """Every estimate on record, in order of meter and time."""
    meters, book = Engine(facts).registry.meters, MeterBook(facts)
    found = [
        EstimatedInterval(
            meters.nearest(sheet.subject, sheet.day),
            sheet.day,
            interval,
            Estimate(*cell),
            book.channels_wh(sheet.subject, midnight_s(sheet.day) + (interval - 1) * INTERVAL_S),
        )
        for sheet in sorted(facts.sheets(ReadingsEstimated, span), key=lambda sheet: sheet.day)
        for interval, cell in sheet.cells().items()
    ]
    return sorted(found, key=lambda row: (row.meter.meter, row.day, row.interval))

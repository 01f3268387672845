"""A day's schedule with other bids, load or outages, against the one from the facts on record."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from domain.exact import MILLI, unscaled
from domain.messages import Message
from domain.scheduling.runs import Run
from projections.facts.in_force import Facts
from projections.scheduling.as_scheduled import as_scheduled
from projections.scheduling.inputs import read_inputs
from projections.scheduling.recorded import Scheduled
from projections.scheduling.results import work_out
from projections.scheduling.solver.highs import Watch
from projections.settlement.day import Engine
from projections.settlement.inputs import Incomplete
from projections.settlement.tables import plant_payments

Figures = dict[tuple[str, int], Decimal]


@dataclass(frozen=True)
class Moved:
    """A figure of one period that differs."""

    subject: str
    period: int
    before: Decimal | None
    after: Decimal | None


@dataclass(frozen=True)
class Revenue:
    """One line of a plant's payments for the day, in đồng."""

    plant: str
    line: str
    before: int
    after: int


@dataclass(frozen=True)
class WhatIf:
    before: Scheduled
    after: Scheduled
    power: list[Moved]
    regional_prices: list[Moved]
    expected_smp: list[Moved]
    revenue: list[Revenue] | None  # None where settlement lacks a fact, which the notices then name
    notices: list[Message]


def what_if(facts: Facts, supposed: Facts, day: date, watch: Watch) -> WhatIf:
    recorded = read_inputs(facts, Run(day=day))
    changed = read_inputs(supposed, Run(day=day), outages_since=facts)
    before = Scheduled(recorded, work_out(recorded, watch))
    is_same = changed.problem.digest() == recorded.problem.digest()
    after = Scheduled(changed, before.schedule if is_same else work_out(changed, watch))
    notices = changed.horizon.notices.messages()
    if is_same:
        notices.insert(0, Message("what_if.same", "These files change nothing that the schedule is worked from."))
    revenue = None
    try:
        watch.progress(Message("what_if.settling", "Settling both schedules"))
        revenue = _revenue(_payments(before), _payments(after))
    except Incomplete as incomplete:
        notices.append(Message("what_if.no_revenue", "Revenue cannot be worked out without these facts:"))
        notices += incomplete.gaps.messages()
    moved = (list(_moved(figures(before), figures(after))) for figures in (_power, _regional_prices, _expected_smp))
    power, regional_prices, expected_smp = moved
    return WhatIf(before, after, power, regional_prices, expected_smp, revenue, notices)


def _power(found: Scheduled) -> Figures:
    return _figures({each.subject: each.power_kw for each in found.schedule.subjects}, MILLI)


def _regional_prices(found: Scheduled) -> Figures:
    return _figures({each.region: each.prices for each in found.schedule.regions}, MILLI)


def _expected_smp(found: Scheduled) -> Figures:
    return _figures({"": found.schedule.expected_smp}, MILLI * MILLI)


def _figures(rows: dict[str, tuple[int | None, ...]], scale: int) -> Figures:
    cells = ((name, period, value) for name, values in rows.items() for period, value in enumerate(values, 1))
    return {(name, period): unscaled(value, scale) for name, period, value in cells if value is not None}


def _moved(before: Figures, after: Figures) -> Iterator[Moved]:
    for key in sorted(before | after):
        if before.get(key) != after.get(key):
            yield Moved(*key, before.get(key), after.get(key))


def _payments(found: Scheduled) -> dict[tuple[str, str], int]:
    settled = Engine(as_scheduled(found)).settle(found.schedule.run.day)
    lines = {line: amounts.sum(axis=1).tolist() for line, amounts in plant_payments(settled).items()}
    plants = settled.inputs.roster.plant_ids
    return {(plant, line): totals[row] for row, plant in enumerate(plants) for line, totals in lines.items()}


def _revenue(before: dict[tuple[str, str], int], after: dict[tuple[str, str], int]) -> list[Revenue]:
    lines = (Revenue(*key, before.get(key, 0), after.get(key, 0)) for key in before | after)
    return [line for line in lines if line.before or line.after]

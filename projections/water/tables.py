"""A simulation's result tables. Each gives its header and then its rows."""

from collections.abc import Callable, Iterator
from datetime import date
from decimal import Decimal
from itertools import chain

from domain.exact import rounded, unscaled
from domain.facts.fact import Fact, Record
from domain.facts.series import Series
from domain.water.blocks import BLOCK_MINUTES
from projections.scheduling.tables import Rows, decimal
from projections.water.simulated import ReservoirWeek, Simulated

MaySeePlant = Callable[[str, date], bool]


def result_tables(found: Simulated, may_see: MaySeePlant) -> dict[str, Rows]:
    simulation = found.simulation
    costs = ("expected_cost", "simulated_cost", "standard_error", "rounds")
    return {
        "reservoir_weeks": chain([ReservoirWeek._fields], reservoir_weeks(found, may_see)),
        "plant_weeks": _plant_weeks(found, may_see),
        "blocks": _blocks(found),
        "cost": iter([costs, tuple(getattr(simulation, name) for name in costs)]),
    }


def reservoir_weeks(found: Simulated, may_see: MaySeePlant) -> list[ReservoirWeek]:
    rows = (row for week in found.result_weeks for row in found.reservoir_weeks(week))
    return sorted(row for row in rows if may_see(row.plant, row.week))


def _plant_weeks(found: Simulated, may_see: MaySeePlant) -> Rows:
    yield "plant", "week", "energy_kwh"
    for week, own in enumerate(found.simulation.weeks):
        yield from (
            (plant, own.monday, kwh) for plant, kwh in found.week_kwh(week).items() if may_see(plant, own.monday)
        )


def _blocks(found: Simulated) -> Rows:
    yield "region", "week", "block", "hours", "load_kwh", "regional_price"
    hours = [Decimal(minutes) / 60 for minutes in BLOCK_MINUTES.tolist()]
    for week, own in zip(found.problem.weeks, found.simulation.weeks, strict=False):
        loads_kwh = rounded(week.network.load, 60).tolist()
        for region, loads, prices in zip(week.network.regions, loads_kwh, own.prices, strict=True):
            for block, figures in enumerate(zip(hours, loads, map(decimal, prices), strict=True), 1):
                yield region, own.monday, block, *figures


def fed_tables(facts: list[Fact]) -> dict[str, Rows]:
    """In the columns in which they are imported."""
    kinds = dict.fromkeys(fact.KIND for fact in facts)
    return {kind: _fed([fact for fact in facts if kind == fact.KIND]) for kind in kinds}


def _fed(facts: list[Fact]) -> Rows:
    first = facts[0]
    yield (first.SUBJECT, "date", "period", first.VALUE) if isinstance(first, Series) else tuple(vars(first))
    for fact in facts:
        yield from _rows_of(fact)


def _rows_of(fact: Fact) -> Iterator[tuple[object, ...]]:
    if isinstance(fact, Series):
        for period, value in zip(fact.slots, fact.values, strict=True):
            yield fact.subject, fact.day, period, unscaled(value, fact.SCALE)
    elif isinstance(fact, Record):
        yield tuple(("yes" if cell else "no") if isinstance(cell, bool) else cell for cell in vars(fact).values())

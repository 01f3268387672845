"""The regions, the lines between them, and the groups that limits are set on (D23 App. 4)."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise

import numpy as np

from domain.errors import Refusal
from domain.exact import ABSENT, MICRO, MILLI, Ints, product, rounded, scaled
from domain.market_time import Span, TradingDay
from domain.messages import Message
from domain.scheduling import facts as tables
from domain.scheduling.problem import Fleet, Grid, Groups, Limits, Line
from domain.scheduling.schedule import PENALTIES
from projections.scheduling.horizon import Horizon
from projections.scheduling.published import last_published_kw
from projections.settlement.inputs import or_zero


def grid_of(horizon: Horizon) -> Grid:
    lines = horizon.facts.records(tables.TieLineRegistered)
    named = horizon.named_in(tables.RegionalLoadForecast) | {end for line in lines for end in _ends(line)}
    for day in horizon.columns:
        terms = horizon.in_force(tables.DispatchTermsSet, day.day)
        named |= {terms[plant.plant].region for plant in horizon.registry.plants.on(day.day) if plant.plant in terms}
    regions = sorted(named)
    areas = [*regions, tables.NATIONAL]
    names = [line.line for line in lines]
    losses = _losses(horizon, names)
    if faults := [*_loops(lines), *_falling_rates(losses), *_stray_regions(horizon, regions)]:
        raise Refusal(Message("schedule.bad_grid", "The grid cannot be scheduled as it is recorded."), faults)
    load_kw = horizon.series(tables.RegionalLoadForecast, "load_kw", regions)
    no_limits = Message("schedule.no_line_limits", "the line's limits, in line_limits")
    forward_kw, reverse_kw = (
        horizon.require(no_limits, names, horizon.series(tables.LineLimitsSet, field, names))
        for field in tables.LineLimitsSet.COLUMNS
    )
    return Grid(
        regions=regions,
        load_kw=horizon.require(Message("schedule.no_load", "the region's load, in regional_loads"), regions, load_kw),
        lines=[
            Line(line.line, regions.index(line.from_region), regions.index(line.to_region), losses[line.line])
            for line in lines
        ],
        forward_kw=forward_kw,
        reverse_kw=reverse_kw,
        required_kw=or_zero(horizon.series(tables.ReserveRequired, "required_kw", areas)),
        least_kw=or_zero(horizon.series(tables.ReserveRequired, "least_kw", areas)),
    )


def _ends(line: tables.TieLineRegistered) -> tuple[str, str]:
    return line.from_region, line.to_region


def _losses(horizon: Horizon, lines: list[str]) -> dict[str, tuple[tuple[int, int], ...]]:
    rows = sorted(horizon.facts.records(tables.LineLossSet), key=lambda row: row.from_mw)
    return {
        line: tuple((scaled(row.from_mw, MILLI), scaled(row.loss_rate)) for row in rows if row.line == line)
        for line in lines
    }


def _loops(lines: list[tables.TieLineRegistered]) -> Iterator[Message]:
    linked: dict[str, set[str]] = {}
    for line in lines:
        first, second = (linked.get(end, {end}) for end in _ends(line))
        if first == second:
            loop = Message("schedule.loop", "The line {line} closes a loop. Enter parallel circuits as one line.")
            yield loop.filled(line=line.line)
        linked |= dict.fromkeys(first | second, first | second)


def _falling_rates(losses: dict[str, tuple[tuple[int, int], ...]]) -> Iterator[Message]:
    for line, parts in losses.items():
        if any(later <= rate for (_, rate), (_, later) in pairwise(parts)):
            yield Message("schedule.falling_losses", "The loss rates of {line} must rise with from_mw.", line=line)


def _stray_regions(horizon: Horizon, regions: list[str]) -> Iterator[Message]:
    if tables.NATIONAL in regions:
        yield Message("schedule.national_load", "Load is recorded for national. Retract it, and give each region's.")
    for name in sorted(horizon.named_in(tables.ReserveRequired) - {*regions, tables.NATIONAL}):
        stray = Message("schedule.stray_region", "Reserve is needed in {name!r}, which is none of {regions}.")
        yield stray.filled(name=name, regions=[*regions, tables.NATIONAL])


def groups_of(horizon: Horizon, fleet: Fleet, grid: Grid) -> Groups:
    terms = horizon.facts.records(tables.GroupTermSet)
    ids = sorted({term.group for term in terms})
    rows: dict[str, set[int]] = {}
    for row, names in enumerate(zip(fleet.ids, fleet.plants, strict=True)):
        for name in names:
            rows.setdefault(name, set()).add(row)
    lines = [line.name for line in grid.lines]
    subject_factors = np.zeros((len(ids), len(fleet.ids)), np.int64)
    line_factors = np.zeros((len(ids), len(lines)), np.int64)
    burns_gas = np.ones(len(ids), np.bool_)
    for term in terms:
        group = ids.index(term.group)
        subject_factors[group, sorted(rows.get(term.subject, ()))] += scaled(term.factor)
        if term.subject in lines:
            line_factors[group, lines.index(term.subject)] = scaled(term.factor)
        burns_gas[group] &= term.factor > 0 and _burns_gas(horizon, term.subject)
    _check_names(horizon, ids, {term.subject for term in terms}, fleet, lines)
    lower, upper, penalty = (horizon.series(tables.GroupLimitsSet, name, ids) for name in tables.GroupLimitsSet.COLUMNS)
    power = Limits(lower, upper, np.where(penalty == ABSENT, PENALTIES["group"] * MILLI, penalty))
    factors = np.concatenate([subject_factors, line_factors], axis=1)
    days = [
        _energy_limits(horizon, day, ids, _taken_wh(horizon, day, fleet.ids, lines, factors)) for day in horizon.columns
    ]
    return Groups(ids, subject_factors, line_factors, burns_gas, power, Limits(*np.stack(days, axis=-1)))


def _burns_gas(horizon: Horizon, name: str) -> bool:
    registry = horizon.registry
    plant = registry.units.nearest(name, horizon.run.day).plant if name in registry.units.by_id else name
    return plant in registry.plants.by_id and registry.plants.nearest(plant, horizon.run.day).technology == "gas"


def _check_names(horizon: Horizon, ids: list[str], subjects: set[str], fleet: Fleet, lines: list[str]) -> None:
    """A limit that would bind nothing, or the wrong thing, must not pass unseen."""
    days = Span(horizon.run.day, horizon.periods[-1].day)
    limited = {limit.group for limit in horizon.facts.records(tables.EnergyLimitsSet, days)}
    for group in sorted((limited | horizon.named_in(tables.GroupLimitsSet)) - set(ids)):
        horizon.gaps.add(Message("schedule.no_group_terms", "the terms of a group that has limits"), group)
    if shared := sorted(subjects & set(lines) & {*fleet.ids, *fleet.plants}):
        message = Message("schedule.line_or_unit", "A group names {names}, which is both a line and a plant or unit.")
        raise Refusal(message.filled(names=shared))
    units = horizon.registry.units
    fixed = {plant for plant, periods in zip(fleet.plants, fleet.fixed, strict=True) if periods.any()}
    for unit in sorted(subjects & units.by_id.keys() - fixed):
        if units.nearest(unit, horizon.run.day).plant in fixed:
            message = Message("schedule.fixed_in_group", "A group leaves out a unit while its plant has fixed output")
            horizon.notices.add(message, unit)


def _taken_wh(horizon: Horizon, day: TradingDay, subjects: list[str], lines: list[str], factors: Ints) -> Ints:
    """Each group's energy in the day's other periods, at their last published MW (C16 App. II Art. 35(3))."""
    others = np.setdiff1d(np.arange(day.periods), horizon.columns[day])
    if not len(others):
        return np.zeros(len(factors), np.int64)
    power_kw = last_published_kw(horizon.facts, day.day, day.periods, subjects)
    flow_kw = last_published_kw(horizon.facts, day.day, day.periods, lines, of_lines=True)
    totals = or_zero(np.concatenate([power_kw, flow_kw]))[:, others].sum(axis=1)
    return rounded(product(factors, totals, terms=len(totals)).sum(axis=1), MICRO // MILLI * day.per_hour)


def _energy_limits(horizon: Horizon, day: TradingDay, ids: list[str], taken_wh: Ints) -> Ints:
    limits = np.full((3, len(ids)), ABSENT, np.int64)
    limits[2] = PENALTIES["energy"] * MILLI
    for limit in horizon.facts.records(tables.EnergyLimitsSet, Span.of_day(day.day)):
        if limit.group in ids:
            row = ids.index(limit.group)
            for side, kwh in enumerate((limit.min_kwh, limit.max_kwh)):
                limits[side, row] = ABSENT if kwh is None else scaled(kwh, MILLI) - taken_wh[row]
            limits[2, row] = scaled(limit.penalty or Decimal(PENALTIES["energy"]), MILLI)
    return limits

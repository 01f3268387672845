"""Holds a schedule to its facts, in whole numbers and with no solver.

A rule that never gives way holds exactly. Any other holds within its recorded violation, and 1 kW for each term.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from domain.exact import ABSENT, MICRO, Ints, Mask, Whole, positive, product, rounded
from domain.messages import Message
from domain.scheduling import arithmetic
from domain.scheduling.facts import NATIONAL
from domain.scheduling.problem import Limits
from domain.scheduling.schedule import ABOVE, BELOW, NEITHER, OFF, ON, LimitKind
from projections.findings import Findings
from projections.scheduling.limits import LIMIT_NAMES
from projections.scheduling.recorded import Scheduled

_BROKEN = Message("schedule.broken", "It breaks a rule by more than it records ({rule})")
_DIFFERS = Message("schedule.differs", "Its {column} does not follow from the facts and its MW")


class _Test(NamedTuple):
    fault: Message
    names: Sequence[str]
    fails: Mask


def faults_in(found: Scheduled) -> list[Message]:
    faults = Findings()
    for tests in (_bands, _units, _grid, _reserves, _groups, _replayed):
        for test in tests(found):
            found.inputs.horizon.flag(faults, *test)
    if found.schedule.bid_cost != arithmetic.bid_cost(found.problem, found.power_kw):
        faults.add(_DIFFERS.filled(column="bid_cost"))
    if found.schedule.stop_order != tuple(found.problem.fleet.ids[row] for row in found.problem.operation.stop_order):
        faults.add(_DIFFERS.filled(column="stop_order"))
    return faults.messages()


def _soft(found: Scheduled, kind: LimitKind, names: Sequence[str], beyond_kw: Ints, terms: Whole = 1) -> _Test:
    return _Test(_BROKEN.filled(rule=LIMIT_NAMES[kind]), names, beyond_kw > found.given_way(kind, names) + terms)


def _beyond(values: Ints, lower: Ints, upper: Ints) -> Ints:
    below = np.where(lower == ABSENT, 0, lower - values)
    return positive(below) + positive(np.where(upper == ABSENT, 0, values - upper))


def _bands(found: Scheduled) -> Iterator[_Test]:
    fleet = found.problem.fleet
    running = found.states != OFF
    taken_whole_kw = fleet.fixed_kw * (fleet.cut_rank == 0)
    outside = (found.power_kw < taken_whole_kw) | (found.power_kw > fleet.declared_kw * running)
    listed = np.array([[kw is not None for kw in each.power_kw] for each in found.schedule.subjects])
    message = Message("schedule.outside_bands", "Output is outside the bands, or the unit is off")
    yield _Test(message, fleet.ids, outside | (listed != fleet.present))
    cut_kw = ((fleet.widths_kw - found.cleared_kw) * fleet.may_be_cut).sum(axis=0) * running
    yield _soft(found, "cut", fleet.ids, cut_kw)
    yield _soft(found, "standby", fleet.ids, found.cleared_kw[1] * fleet.fixed)


def _units(found: Scheduled) -> Iterator[_Test]:
    fleet = found.problem.fleet
    operation = found.problem.operation
    power_kw = found.power_kw
    states = found.states
    overruled = ((operation.states == OFF) & (states != OFF)) | (operation.must_run & (states != ON))
    undecided = fleet.thermal & fleet.bidding & (states == NEITHER)
    stopped = ~(fleet.thermal & fleet.bidding) & (states != operation.states)
    message = Message("schedule.wrong_state", "A unit is on or off against its recorded state")
    yield _Test(message, fleet.ids, overruled | undecided | stopped)
    least_kw = np.maximum(operation.min_kw, fleet.pmin_kw * (states == ON))
    yield _soft(found, "limit", fleet.ids, _beyond(power_kw, least_kw, operation.max_kw) * (states != OFF), 2)
    before_kw = arithmetic.earlier(power_kw, positive(operation.opening_kw))
    up_kw, down_kw = arithmetic.ramp_limits_kw(found.problem, states)
    beyond_kw = _beyond(power_kw - before_kw, -down_kw, up_kw) * arithmetic.ramped(found.problem)
    yield _soft(found, "ramp", fleet.ids, beyond_kw, 2)
    for (row, from_kw, to_kw), sides in zip(operation.zones, found.sides, strict=True):
        inside_kw = np.minimum(power_kw[row] - from_kw, to_kw - power_kw[row]) * fleet.bidding[row]
        past_kw = np.select(
            [sides == ABOVE, sides == BELOW], [to_kw - power_kw[row], power_kw[row] - from_kw], inside_kw
        )
        yield _soft(found, "zone", [fleet.ids[row]], past_kw[None])


def _grid(found: Scheduled) -> Iterator[_Test]:
    problem = found.problem
    grid = problem.grid
    lines = [line.name for line in grid.lines]
    overloaded = (found.flow_kw > grid.forward_kw) | (found.flow_kw < -grid.reverse_kw)
    yield _Test(Message("schedule.overloaded", "A line is over its limit"), lines, overloaded)
    loss_kw = arithmetic.losses_kw(problem, found.flow_kw, found.lossless)
    yield _Test(_DIFFERS.filled(column="loss_mw"), lines, found.loss_kw != loss_kw)
    shortage_kw = found.given_way("shortage", grid.regions)
    supply_kw = arithmetic.supply_kw(problem, found.power_kw, found.flow_kw, loss_kw)
    residual_kw = supply_kw + shortage_kw - found.given_way("surplus", grid.regions) - grid.load_kw
    yield _Test(_DIFFERS.filled(column="residual_mw"), grid.regions, found.residual_kw != residual_kw)
    ends = [end for line in grid.lines for end in (line.sender, line.receiver)]
    terms = arithmetic.in_regions(problem).sum(axis=1) + 2 * np.bincount(ends, minlength=len(grid.regions))[:, None] + 2
    unbalanced = (abs(residual_kw) > terms) | (shortage_kw > grid.load_kw)
    yield _Test(Message("schedule.unbalanced", "A region is out of balance"), grid.regions, unbalanced)


def _reserves(found: Scheduled) -> Iterator[_Test]:
    grid = found.problem.grid
    areas = [*grid.regions, NATIONAL]
    counted = arithmetic.reserve_areas(found.problem)
    held_kw = (counted * found.reserve_kw).sum(axis=1)
    terms = counted.sum(axis=1) + 1
    yield _soft(found, "least_reserve", areas, grid.least_kw - held_kw, terms)
    yield _soft(found, "reserve", areas, grid.required_kw - held_kw - found.given_way("least_reserve", areas), terms)


def _groups(found: Scheduled) -> Iterator[_Test]:
    problem = found.problem
    groups = problem.groups
    factors = np.concatenate([groups.subject_factors, groups.line_factors], axis=1)
    sums = factors @ np.concatenate([found.power_kw, found.flow_kw])  # in millionths of a kW
    terms = (-(-abs(factors) // MICRO)).sum(axis=1, keepdims=True) + 1
    yield _soft(found, "group", groups.ids, _outside(rounded(sums, MICRO), groups.power), terms)
    in_day = problem.day_of[:, None] == np.arange(len(problem.days))
    wh_in_a_kw = 1_000 // problem.per_hour
    energy_wh = rounded(product(product(sums, terms=len(in_day)) @ in_day, wh_in_a_kw), MICRO)
    test = _soft(
        found, "energy", groups.ids, _outside(energy_wh, groups.energy), terms * in_day.sum(axis=0) * wh_in_a_kw
    )
    yield test._replace(fails=test.fails[:, problem.day_of])


def _outside(values: Ints, limits: Limits) -> Ints:
    return _beyond(values, limits.lower, limits.upper)


def _replayed(found: Scheduled) -> Iterator[_Test]:
    ids = found.problem.fleet.ids
    free = arithmetic.unconstrained(found.problem)
    smp = np.array([[ABSENT if price is None else price for price in found.schedule.expected_smp]])
    shares_kw = arithmetic.reserve_shares_kw(found.problem, found.power_kw)
    yield _Test(_DIFFERS.filled(column="unconstrained_mw"), ids, found.unconstrained_kw != free.power_kw)
    yield _Test(_DIFFERS.filled(column="expected_smp"), [""], smp != free.expected_smp)
    yield _Test(_DIFFERS.filled(column="reserve_mw"), ids, found.reserve_kw != shares_kw)

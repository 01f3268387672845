"""Works a schedule out, and rounds it once. Whatever follows from the rounded MW is then exact."""

from collections.abc import Iterable, Iterator
from datetime import date
from typing import Any

import numpy as np

from domain.exact import ABSENT, MILLI, Ints
from domain.messages import Message
from domain.scheduling import arithmetic
from domain.scheduling.problem import Problem
from domain.scheduling.schedule import (
    Binding,
    LimitKind,
    LineSchedule,
    RegionSchedule,
    Schedule,
    SubjectSchedule,
    Violation,
    ZoneSides,
)
from projections.scheduling.commitment import commit_and_solve
from projections.scheduling.inputs import Inputs
from projections.scheduling.solver.duals import lowest_duals
from projections.scheduling.solver.highs import Watch, solver_version
from projections.scheduling.solver.linear import Floats, values_at
from projections.scheduling.solving import Answer, WarmModel, thousandths

Place = tuple[LimitKind, str, date, int | None]


def work_out(inputs: Inputs, watch: Watch) -> Schedule:
    problem = inputs.problem
    model = WarmModel(problem, watch)
    answer = commit_and_solve(model)
    if not model.ties_broken:
        tied = Message("schedule.tied", "The schedule is a cheapest one, but equal bids may not share pro rata in it")
        inputs.horizon.notices.add(tied)
    watch.progress(Message("schedule.pricing", "Working out the regional prices"))
    programme = model.programme
    duals = lowest_duals(programme.linear, answer.optimum, programme.balances.ravel(), watch)
    power_kw = np.clip(thousandths(answer.power_mw), 0, problem.fleet.declared_kw)
    flow_kw = thousandths(answer.flow_mw)
    loss_kw = arithmetic.losses_kw(problem, flow_kw, answer.lossless)
    violations = violations_of(problem, answer)
    supply_kw = arithmetic.supply_kw(problem, power_kw, flow_kw, loss_kw)
    residual_kw = supply_kw + unbalanced_kw(problem, violations) - problem.grid.load_kw
    prices = thousandths(duals.lowest).reshape(residual_kw.shape)
    free = arithmetic.unconstrained(problem)
    priced = ((kind, names, values_at(duals.together, rows)) for kind, names, rows in programme.rules)
    return Schedule(
        run=problem.run,
        position=inputs.horizon.facts.position,
        engine=inputs.horizon.facts.engine.number,
        solver=solver_version(),
        inputs_digest=problem.digest(),
        periods=tuple(problem.periods),
        subjects=tuple(_subjects(problem, power_kw, free.power_kw, answer.commitment.states)),
        lines=tuple(
            LineSchedule(line=line.name, flow_kw=_held(flow), loss_kw=_held(loss))
            for line, flow, loss in zip(problem.grid.lines, flow_kw, loss_kw, strict=True)
        ),
        regions=tuple(
            RegionSchedule(region=region, prices=_held(own), residual_kw=_held(residual))
            for region, own, residual in zip(problem.grid.regions, prices, residual_kw, strict=True)
        ),
        zones=tuple(
            ZoneSides(unit=problem.fleet.ids[zone.row], from_kw=zone.from_kw, sides=_held(sides))
            for zone, sides in zip(problem.operation.zones, answer.commitment.sides, strict=True)
        ),
        lossless=tuple(answer.lossless.tolist()),
        expected_smp=_held(free.expected_smp),
        stop_order=tuple(problem.fleet.ids[row] for row in problem.operation.stop_order),
        violations=violations,
        binding=tuple(Binding(**_fields(place), price=price) for place, price in _by_place(problem, priced).items()),
        bid_cost=arithmetic.bid_cost(problem, power_kw),
        penalty_cost=round(answer.penalties()),
    )


def violations_of(problem: Problem, answer: Answer) -> tuple[Violation, ...]:
    kwh_in_a_mw = MILLI / problem.per_hour
    amounts = ((kind, names, mw * (kwh_in_a_mw if kind == "energy" else 1)) for kind, names, mw, _ in answer.given_way)
    return tuple(Violation(**_fields(place), amount=amount) for place, amount in _by_place(problem, amounts).items())


def unbalanced_kw(problem: Problem, violations: Iterable[Violation]) -> Ints:
    """Each region's shortage less its surplus."""
    net = np.zeros_like(problem.grid.load_kw)
    column_of = {tuple(period): column for column, period in enumerate(problem.periods)}
    for each in violations:
        if sign := {"shortage": 1, "surplus": -1}.get(each.kind):
            net[problem.grid.regions.index(each.subject), column_of[each.day, each.period]] += sign * each.amount
    return net


def _subjects(problem: Problem, power_kw: Ints, unconstrained_kw: Ints, states: Ints) -> Iterator[SubjectSchedule]:
    reserve_kw = arithmetic.reserve_shares_kw(problem, power_kw)
    scheduled_kw = np.where(problem.fleet.present, power_kw, ABSENT)
    for row, name in enumerate(problem.fleet.ids):
        yield SubjectSchedule(
            subject=name,
            power_kw=_held(scheduled_kw[row]),
            reserve_kw=_held(reserve_kw[row]),
            unconstrained_kw=_held(unconstrained_kw[row]),
            states=_held(states[row]),
        )


def _held(values: Ints) -> tuple[Any, ...]:
    return tuple(None if value == ABSENT else value for value in values.tolist())


def _by_place(problem: Problem, blocks: Iterable[tuple[LimitKind, list[str], Floats]]) -> dict[Place, int]:
    """In thousandths, where that is not 0. An energy block has a column for each day."""
    totals: dict[Place, float] = {}
    for kind, names, values in blocks:
        for row, column in np.argwhere(values).tolist():
            day, period = (problem.days[column], None) if kind == "energy" else problem.periods[column]
            place = kind, names[row], day, period
            totals[place] = totals.get(place, 0) + values[row, column]
    places = sorted(totals)
    amounts = thousandths(np.array([totals[place] for place in places])).tolist()
    return {place: amount for place, amount in zip(places, amounts, strict=True) if amount}


def _fields(place: Place) -> dict[str, Any]:
    return dict(zip(("kind", "subject", "day", "period"), place, strict=True))

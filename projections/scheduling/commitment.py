"""Which units run. The objective has no start cost (C16 App. II Art. 10(2)), so there are steps and no integers."""

import numpy as np

from domain.exact import ABSENT, MICRO, MILLI, Ints, Mask
from domain.messages import Message
from domain.scheduling.problem import Problem
from domain.scheduling.schedule import ABOVE, BELOW, NEITHER, OFF, ON
from projections.scheduling.programme import Commitment
from projections.scheduling.solving import Answer, WarmModel, thousandths

_WORTH_A_STOP = 1_000  # đồng
_A_KW = (1 - 1e-3) / MILLI


def commit_and_solve(model: WarmModel) -> Answer:
    problem = model.problem
    report = model.watch.progress
    report(Message("schedule.first_solve", "Solving with no unit committed"))
    first = model.finished(model.solve(first_commitment(problem)))
    states = _within_gas_limits(problem, _on_where_needed(problem, first))
    report(Message("schedule.second_solve", "Solving with the units committed"))
    answer = model.solve(Commitment(states, _nearer_sides(problem, first, states)))
    for place, row in enumerate(problem.operation.stop_order, 1):
        if (stop := _stop_periods(problem, answer, row)).any():
            trying = Message("schedule.trying_stop", "Trying a stop of {unit}, {place} of {count} in the stop order")
            report(trying.filled(unit=problem.fleet.ids[row], place=place, count=len(problem.operation.stop_order)))
            trial = model.solve(_stopped(problem, answer.commitment, row, stop))
            answer = trial if _relieves(answer, trial) else answer
    return model.finished(answer)


def first_commitment(problem: Problem) -> Commitment:
    operation = problem.operation
    return Commitment(operation.states, np.full((len(operation.zones), len(problem.periods)), NEITHER, np.int64))


def _on_where_needed(problem: Problem, first: Answer) -> Ints:
    """A slow unit stays on between its first and last such period, so that it does not cycle (C45 Art. 53(3)(d))."""
    operation = problem.operation
    needed = first.power_mw >= _A_KW
    has_started = np.logical_or.accumulate(needed, axis=1) | (operation.opening_kw > 0)[:, None]
    is_needed_again = np.logical_or.accumulate(needed[:, ::-1], axis=1)[:, ::-1]
    on = np.where(problem.slow, has_started & is_needed_again, needed)
    undecided = problem.fleet.thermal & problem.fleet.bidding & (operation.states == NEITHER)
    return np.where(undecided, np.where(on, ON, OFF), operation.states)


def _within_gas_limits(problem: Problem, states: Ints) -> Ints:
    """Stops the dearest units until the gas covers the Pmin of the rest (C16 App. II Art. 25(2), 36(3))."""
    groups = problem.groups
    states = states.copy()
    for factors, max_kw in zip(
        groups.subject_factors[groups.burns_gas], groups.power.upper[groups.burns_gas], strict=True
    ):
        most = np.where(max_kw == ABSENT, 0, max_kw) * MICRO
        for row in (row for row in problem.operation.cost_order if factors[row]):
            too_much = (max_kw != ABSENT) & (factors @ (problem.fleet.pmin_kw * (states == ON)) > most)
            states[row, too_much & (states[row] == ON) & ~problem.operation.must_run[row]] = OFF
    return states


def _nearer_sides(problem: Problem, first: Answer, states: Ints) -> Ints:
    """A tie goes up, but never above what is declared (D23 App. 4)."""
    fleet = problem.fleet
    level_kw = np.maximum(thousandths(first.power_mw), fleet.pmin_kw)
    sides = first.commitment.sides.copy()
    for index, (row, from_kw, to_kw) in enumerate(problem.operation.zones):
        above = (2 * level_kw[row] >= from_kw + to_kw) & (to_kw <= fleet.declared_kw[row])
        sides[index] = np.where(fleet.bidding[row] & (states[row] != OFF), np.where(above, ABOVE, BELOW), NEITHER)
    return sides


def _stop_periods(problem: Problem, answer: Answer, row: int) -> Mask:
    """Where the unit is on and power is left over. A stop lasts at least as long as the unit takes to start."""
    operation = problem.operation
    on = answer.commitment.states[row] == ON
    stop: Mask = on & answer.periods_with("cut", "surplus") & ~operation.must_run[row]
    shortest = -(-int(operation.start_minutes[row]) // problem.period_minutes)
    for column in range(len(stop)):
        if stop[column] and not (column and stop[column - 1]):
            stop[column : column + shortest] = True
    return np.asarray(stop & on & ~operation.must_run[row])


def _stopped(problem: Problem, commitment: Commitment, row: int, stop: Mask) -> Commitment:
    states = commitment.states.copy()
    states[row, stop] = OFF
    zoned = [zone.row for zone in problem.operation.zones]
    return Commitment(states, np.where(states[zoned] == OFF, NEITHER, commitment.sides))


def _relieves(answer: Answer, trial: Answer) -> bool:
    saved = answer.penalties("cut", "surplus") - trial.penalties("cut", "surplus")
    others_rise = trial.penalties() - answer.penalties() + saved
    return saved > _WORTH_A_STOP and others_rise < _WORTH_A_STOP

"""Checks a published schedule. No check asks a solver for the same floats, so a newer HiGHS passes it too."""

from dataclasses import dataclass, field

from domain.errors import DamagedLedger, Refusal, StoreFailure
from domain.messages import Message, joined
from domain.scheduling.arithmetic import bid_cost
from domain.scheduling.schedule import Schedule
from projections.facts.in_force import Facts
from projections.findings import Findings
from projections.scheduling.feasibility import faults_in
from projections.scheduling.inputs import Inputs, read_inputs
from projections.scheduling.limits import LIMIT_NAMES
from projections.scheduling.programme import Commitment
from projections.scheduling.recorded import Scheduled
from projections.scheduling.results import violations_of, work_out
from projections.scheduling.solver.highs import SolverAbsent, Watch
from projections.scheduling.solving import WarmModel, thousandths

_COST_MARGIN = 100_000  # đồng, besides a millionth
_VIOLATION_MARGIN_KW = 2


@dataclass
class Checked:
    faults: list[Message] = field(default_factory=list)
    notices: list[Message] = field(default_factory=list)
    solved: bool = False


def beside_its_facts(then: Facts, schedule: Schedule) -> Scheduled:
    """`then` is at the schedule's position, under its engine version."""
    inputs = read_inputs(then, schedule.run)
    if inputs.problem.digest() != schedule.inputs_digest or _rows_of(schedule) != _rows_wanted(inputs):
        message = Message("schedule.other_inputs", "The facts at position {position} are not those that it names.")
        raise Refusal(message.filled(position=schedule.position))
    return Scheduled(inputs, schedule)


def _rows_of(schedule: Schedule) -> list[object]:
    return [
        list(schedule.periods),
        [each.subject for each in schedule.subjects],
        [each.line for each in schedule.lines],
        [each.region for each in schedule.regions],
        [(each.unit, each.from_kw) for each in schedule.zones],
    ]


def _rows_wanted(inputs: Inputs) -> list[object]:
    problem = inputs.problem
    zones = [(problem.fleet.ids[zone.row], zone.from_kw) for zone in problem.operation.zones]
    return [problem.periods, problem.fleet.ids, [line.name for line in problem.grid.lines], problem.grid.regions, zones]


def check(then: Facts, schedule: Schedule, watch: Watch) -> Checked:
    checked = Checked()
    try:
        found = beside_its_facts(then, schedule)
        checked.faults += faults_in(found)
        if not checked.faults:
            checked.faults += _against_fresh_solve(found, watch)
            checked.solved = True
            checked.notices += _against_whole_procedure(found, watch)
    except SolverAbsent:
        pass  # `solved` says so
    except (DamagedLedger, StoreFailure):
        raise
    except Refusal as refusal:
        checked.faults.append(joined([refusal.message, *refusal.details[:5]]))
    return checked


def _against_fresh_solve(found: Scheduled, watch: Watch) -> list[Message]:
    problem = found.problem
    answer = WarmModel(problem, watch).solve_with(Commitment(found.states, found.sides), found.lossless)
    faults = Findings()
    least = bid_cost(problem, thousandths(answer.power_mw))
    if abs(found.schedule.bid_cost - least) > _COST_MARGIN + abs(least) // 10**6:
        message = Message(
            "schedule.other_cost", "Its bids cost {stated:,} đ, but those of a fresh solve cost {least:,} đ"
        )
        faults.add(message.filled(stated=found.schedule.bid_cost, least=least))
    recorded, fresh = (
        {(each.kind, each.subject, each.day, each.period): each.amount for each in violations}
        for violations in (found.schedule.violations, violations_of(problem, answer))
    )
    for place in recorded | fresh:
        kind, subject, day, period = place
        margin = _VIOLATION_MARGIN_KW * (1_000 // problem.per_hour if kind == "energy" else 1)
        if abs(recorded.get(place, 0) - fresh.get(place, 0)) > margin:
            message = Message("schedule.other_violation", "A fresh solve gives way by another amount ({rule})")
            faults.add(message.filled(rule=LIMIT_NAMES[kind]), subject, day, [period] if period else [])
    return faults.messages()


def _against_whole_procedure(found: Scheduled, watch: Watch) -> list[Message]:
    again = Scheduled(found.inputs, work_out(found.inputs, watch))
    alike = (again.states == found.states).all() and all(
        (abs(new - old) <= 2).all() for new, old in ((again.power_kw, found.power_kw), (again.prices, found.prices))
    )
    message = Message(
        "schedule.other_answer", "Worked afresh by {solver}, it has other states, MW or prices. It was worked by {old}."
    )
    return [] if alike else [message.filled(solver=again.schedule.solver, old=found.schedule.solver)]

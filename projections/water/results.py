"""Works a simulation out, and rounds it once. Whatever follows from the rounded figures is then exact."""

from collections.abc import Iterator

import numpy as np

from domain.exact import MICRO, Ints
from domain.messages import Message
from domain.water.blocks import BLOCKS
from domain.water.problem import Problem
from domain.water.simulation import ByBlock, ReservoirPath, Shortfall, Simulation, WeekSimulated
from projections.scheduling.solver.highs import Watch, solver_version
from projections.scheduling.solver.linear import Floats, values_at
from projections.scheduling.solving import thousandths
from projections.water.programme import DONG, PRICE, WeekProgramme
from projections.water.sddp import Policy, Trial


def work_out(problem: Problem, position: int, watch: Watch) -> Simulation:
    policy = Policy(problem, watch)
    trial, converged = policy.learn()
    watch.progress(Message("water.valuing", "Working out the water values and regional prices"))
    own = range(len(problem.weeks))
    duals = [policy.stages[week].mean_duals(trial.visits[week]) * PRICE for week in own]
    count = len(problem.reservoirs.plants)
    spread = 0 if policy.has_all_paths else trial.costs.std(ddof=1) / np.sqrt(len(trial.costs))
    return Simulation(
        outlook=problem.outlook,
        settings=problem.settings,
        position=position,
        solver=solver_version(),
        inputs_digest=problem.digest(),
        rounds=trial.rounds,
        converged=converged,
        paths=len(trial.costs),
        expected_cost=round(trial.bound * DONG),
        simulated_cost=round(float(trial.costs.mean()) * DONG),
        standard_error=round(float(spread) * DONG),
        reservoirs=tuple(_reservoirs(problem, policy, trial, [each[:count] for each in duals])),
        weeks=tuple(
            _week(policy.stages[week].programme, trial.visits[week].mean_values, duals[week][count:])
            for week in range(problem.outlook.result_weeks)
        ),
    )


def _whole(millions: Floats) -> Ints:
    """kWh from GWh, or m³ from millions of them."""
    return np.rint(millions * MICRO).astype(np.int64)


def _held(values: Ints) -> ByBlock:
    return tuple(map(tuple, values.tolist()))


def _reservoirs(problem: Problem, policy: Policy, trial: Trial, duals: list[Floats]) -> Iterator[ReservoirPath]:
    own = range(len(problem.weeks))
    inflows = _whole(np.array([policy.stages[week].inflows[policy.paths[:, week]].mean(axis=0) for week in own]))
    storages = _whole(np.array([trial.visits[week].chances @ trial.visits[week].storage for week in own]))
    rho = np.array([week.rivers.rho() for week in problem.weeks])
    values = thousandths(np.maximum(-np.array(duals) / rho, 0))
    for row, (plant, curve) in enumerate(zip(problem.reservoirs.plants, problem.reservoirs.curves, strict=True)):
        yield ReservoirPath(
            plant=plant,
            inflow_m3=inflows[:, row].tolist(),
            storage_m3=storages[:, row].tolist(),
            own_values=values[:, row].tolist() if curve.levels_m else (),
        )


def _week(programme: WeekProgramme, values: Floats, prices: Floats) -> WeekSimulated:
    values = np.maximum(values, 0)
    sent, received = np.zeros((2, len(programme.week.network.lines), BLOCKS))
    for path in programme.paths:
        flow = path.direction * values_at(values, path.columns)
        sent[path.line] += flow * (1 - path.loss_rate * (path.direction < 0))
        received[path.line] += flow * (1 - path.loss_rate * (path.direction > 0))
    return WeekSimulated(
        monday=programme.week.monday,
        output_kwh=_held(_whole(programme.outputs(values))),
        shortage_kwh=_held(_whole(values[programme.shortage])),
        prices=_held(thousandths(prices.reshape(-1, BLOCKS))),
        sent_kwh=_held(_whole(sent)),
        received_kwh=_held(_whole(received)),
        spill_m3=_whole(values[programme.spill]).tolist(),
        shortfalls=tuple(
            Shortfall(kind=kind, subject=name, amount=amount)
            for kind, names, columns in programme.slacks
            for name, own in zip(names, values_at(values, columns), strict=True)
            if (amount := round(float(own.sum()) * MICRO))
        ),
    )

"""One warm HiGHS model, with a time limit and progress. Nothing else in the product imports highspy."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from domain.errors import Refusal
from domain.exact import Ints
from domain.messages import Message, Option
from projections.scheduling.solver.linear import Bounds, Entries, Floats, Linear

TIME_LIMIT_S = 600
_DEVEX = 1  # steepest edge would first solve once for each row
_EITHER_SIMPLEX = 0  # HiGHS then takes the primal one after a change of costs


class SolverAbsent(Refusal):
    """The extra `scheduling` is not installed."""


class OutOfTime(Refusal):
    """A run reached its time limit."""


@dataclass(frozen=True)
class Watch:
    """Whoever starts a run gives it a clock, since a projection reads none. The default never runs out."""

    limit_s: float = TIME_LIMIT_S
    elapsed_s: Callable[[], float] = lambda: 0.0
    progress: Callable[[Message], None] = lambda _: None

    def seconds_left(self) -> float:
        if (left := self.limit_s - self.elapsed_s()) <= 0:
            raise self.refusal()
        return left

    def refusal(self) -> OutOfTime:
        template = Message(
            "solver.out_of_time",
            "The run did not finish within {seconds:second|seconds}, and nothing was recorded. Raise {option}.",
        )
        return OutOfTime(template.filled(seconds=int(self.limit_s), option=Option("time_limit")))


class Optimum(NamedTuple):
    values: Floats
    reduced_costs: Floats
    duals: Floats  # the rise in cost from raising each row's bound


def _highspy() -> Any:
    try:
        return import_module("highspy")
    except ImportError:
        message = Message("solver.absent", "This needs the HiGHS solver, which is not installed. Install it: {command}")
        raise SolverAbsent(message.filled(command='pip install "vwem-ledger[scheduling]"')) from None


def solver_version() -> str:
    return f"HiGHS {_highspy().Highs().version()}"


class Solver:
    """Change the programme's bounds or costs in place, and solve again: only what differs is passed on."""

    def __init__(self, linear: Linear, watch: Watch) -> None:
        self.linear = linear
        self.watch = watch
        self._library = _highspy()
        self._highs = self._library.Highs()
        self._highs.setOptionValue("output_flag", False)
        self._pass_model()
        self._remember()

    def minimise(self) -> float:
        """The least cost. The programme must have one."""
        self._pass_changes()
        return self._minimise()

    def minimise_at(self, equations: NDArray[np.int32], targets: Floats) -> float:
        """For many solves of a small model: it sets the rows' values and looks for no other change."""
        placed = equations + np.int32(len(self._pool_rows))
        self._highs.changeRowsBounds(len(placed), placed, targets, targets)
        return self._minimise()

    def set_costs(self, costs: Floats) -> None:
        """For `minimise_at`. The programme's own are left alone."""
        self._highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)

    def values(self) -> Floats:
        return _floats(self._highs.getSolution().col_value)

    def first_duals(self, count: int) -> Floats:
        return _floats(self._highs.getSolution().row_dual[len(self._pool_rows) : len(self._pool_rows) + count])

    def _minimise(self) -> float:
        if not self._run():
            self._highs.clearSolver()  # a warm start can stall where a cold one does not
            if not self._run():
                message = Message(
                    "solver.no_answer",
                    "No answer was found, and nothing was recorded. "
                    "Look for a limit, factor or penalty in the wrong unit.",
                )
                raise Refusal(message)
        self._highs.setOptionValue("simplex_strategy", _EITHER_SIMPLEX)
        return float(self._highs.getObjectiveValue())

    def solve(self) -> Optimum:
        self.minimise()
        found = self._highs.getSolution()
        duals = _floats(found.row_dual)[len(self._pool_rows) :]
        return Optimum(_floats(found.col_value), _floats(found.col_dual), duals)

    def start_from_pools(self) -> None:
        """Starts with every pool basic, which it must be in the end. That spares a cold solve most of its pivots."""
        linear = self.linear
        self._pass_changes()
        status = self._library.HighsBasisStatus
        statuses = np.array([status.kLower, status.kBasic], object)
        is_pool = np.zeros(len(linear.cost), np.int64)
        is_pool[linear.pool[linear.members]] = 1
        basis = self._library.HighsBasis()
        basis.col_status = statuses[is_pool].tolist()
        basis.row_status = [status.kLower] * len(self._pool_rows) + [status.kBasic] * linear.row_count
        basis.alien = False
        self._highs.setBasis(basis)
        self._highs.setOptionValue("simplex_dual_edge_weight_strategy", _DEVEX)

    def add_row(self, columns: Ints, values: Floats, lower: float, upper: float = np.inf) -> None:
        """Such as a cut. Only this solver has it, as its last row, so that many solvers can share one programme."""
        self._highs.addRow(lower, upper, len(columns), columns.astype(np.int32), values)

    def _run(self) -> bool:
        self._highs.setOptionValue("time_limit", self._highs.getRunTime() + self.watch.seconds_left())
        self._highs.run()
        status = self._highs.getModelStatus()
        if status == self._library.HighsModelStatus.kTimeLimit:
            raise self.watch.refusal()
        return bool(status == self._library.HighsModelStatus.kOptimal)

    def _pass_model(self) -> None:
        """The rows that define the pools come first."""
        linear = self.linear
        members = linear.members
        pools, pool_row = np.unique(linear.pool[members], return_inverse=True)
        self._pool_rows = np.arange(len(pools))
        entries = Entries(
            np.r_[pool_row, self._pool_rows, linear.entries.row + len(pools)],
            np.r_[members, pools, linear.entries.column],
            np.r_[np.ones(len(members)), -np.ones(len(pools)), linear.entries.value],
        ).by_column()
        count = len(linear.cost)
        lower, upper = (np.r_[np.zeros(len(pools)), side] for side in (linear.rows.lower, linear.rows.upper))
        starts = np.searchsorted(entries.column, np.arange(count)).astype(np.int32)
        nothing = np.zeros(0, np.int32)
        self._highs.addRows(len(lower), lower, upper, 0, nothing, nothing, np.zeros(0))
        matrix = (len(entries.row), starts, entries.row.astype(np.int32), entries.value)
        self._highs.addCols(count, linear.cost, linear.columns.lower, linear.columns.upper, *matrix)

    def _pass_changes(self) -> None:
        linear = self.linear
        if len(at := _changed(self._columns, linear.columns)):
            self._highs.changeColsBounds(len(at), at, linear.columns.lower[at], linear.columns.upper[at])
        if len(at := _changed(self._rows, linear.rows)):
            placed = at + np.int32(len(self._pool_rows))
            self._highs.changeRowsBounds(len(at), placed, linear.rows.lower[at], linear.rows.upper[at])
        if len(at := np.flatnonzero(self._cost != linear.cost).astype(np.int32)):
            self._highs.changeColsCost(len(at), at, linear.cost[at])
        self._remember()

    def _remember(self) -> None:
        self._cost = self.linear.cost.copy()
        self._columns = self.linear.columns.copy()
        self._rows = self.linear.rows.copy()


def _floats(values: list[float]) -> Floats:
    return np.fromiter(values, np.float64, len(values))


def _changed(old: Bounds, new: Bounds) -> Any:
    return np.flatnonzero((old.lower != new.lower) | (old.upper != new.upper)).astype(np.int32)

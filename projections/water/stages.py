"""One warm model for each week of a run, with the cuts that stand for the cost of all later weeks."""

from typing import NamedTuple

import numpy as np

from domain.exact import Ints
from projections.scheduling.solver.highs import Solver, Watch
from projections.scheduling.solver.linear import NONE, Floats
from projections.water.programme import M3, WeekProgramme

_A_LITTLE = 1e-4  # of water: 100 m³, which is well above the solver's tolerance
_PREFERENCE = 1e-6  # 0.001 đ for each m³ or kWh
_NO_SLOPE = 1e-9


class Visits(NamedTuple):
    """How some paths pass through one week. Paths that have been alike so far share a visit."""

    water: Floats  # visit by reservoir: the opening storage and the inflow
    chances: Floats
    storage: Floats  # visit by reservoir, at the week's end
    costs: Floats  # of this week alone
    mean_values: Floats  # of the programme's columns


class Stage:
    def __init__(self, programme: WeekProgramme, inflows_m3: Ints, watch: Watch) -> None:
        self.programme = programme
        # From dry to wet, so that each solve starts near its answer.
        self.inflows: Floats = inflows_m3[np.argsort(inflows_m3.sum(axis=1), kind="stable")] / M3
        self._solver = Solver(programme.linear, watch)
        self._rows = np.arange(inflows_m3.shape[1], dtype=np.int32)
        self._cuts: set[int] = set()

    def storage_left(self, water: Floats) -> Floats:
        self._solver.minimise_at(self._rows, water)
        return np.maximum(self._solver.values()[self.programme.storage], 0)

    def expected_cost(self, storage: Floats) -> tuple[float, Floats]:
        """From this week on, as a mean over its inflows, and its slope by opening storage."""
        costs = []
        slopes = []
        for water in storage + self.inflows:
            costs.append(self._solver.minimise_at(self._rows, water))
            slopes.append(self._solver.first_duals(len(water)))
        return sum(costs) / len(costs), np.mean(slopes, axis=0)

    def add_cut(self, storage: Floats, cost: float, slopes: Floats) -> None:
        """The later weeks cost at least the plane that touches `cost` at this closing storage."""
        sloped = abs(slopes) > _NO_SLOPE
        least = cost - float(slopes[sloped] @ storage[sloped])
        if (cut := hash(np.r_[least, slopes].round(9).tobytes())) not in self._cuts:
            self._cuts.add(cut)
            columns = np.r_[self.programme.future, self.programme.storage[sloped]]
            self._solver.add_row(columns, np.r_[1, -slopes[sloped]], least)

    def visit(self, water: Floats, chances: Floats) -> Visits:
        """Where it costs nothing, water is kept, and fixed output goes before a turbine's."""
        programme = self.programme
        costs = programme.linear.cost.copy()
        costs[programme.storage] -= _PREFERENCE
        costs[programme.turbines[programme.turbines != NONE]] += _PREFERENCE
        self._solver.set_costs(costs)
        values = np.empty((len(water), len(costs)))
        for visit, at_hand in enumerate(water):
            self._solver.minimise_at(self._rows, at_hand)
            values[visit] = self._solver.values()
        self._solver.set_costs(programme.linear.cost)
        values[:, programme.future] = 0
        storage = np.maximum(values[:, programme.storage], 0)
        return Visits(water, chances, storage, values @ programme.linear.cost, chances @ values)

    def mean_duals(self, visits: Visits) -> Floats:
        """Of the balances of water, and then of power. At a kink they are those of a little less water."""
        stores = self.programme.week.rivers.highest_m3 > 0
        count = len(self._rows) + self.programme.balances.size
        duals = []
        for water in visits.water - np.clip(visits.water, 0, _A_LITTLE) * stores:
            self._solver.minimise_at(self._rows, water)
            duals.append(self._solver.first_duals(count))
        return np.asarray(visits.chances @ np.array(duals))

"""The tie-break against HiGHS's own quadratic method, and the wrapper's changes to a warm model."""

import highspy
import numpy as np
import pytest

from projections.scheduling.solver.highs import Solver, Watch
from projections.scheduling.solver.linear import Builder
from projections.scheduling.solver.ties import one_answer

COLUMNS = 12
ROWS = 5


@pytest.mark.parametrize("seed", range(20))
def test_a_tie_goes_to_the_least_weighted_squares(seed):
    random = np.random.default_rng(seed)
    widths = random.choice([5.0, 20, 300], COLUMNS)
    matrix = random.choice([0, 0, 1, -1, 0.5], (ROWS, COLUMNS))
    feasible = matrix @ (widths * random.choice([0, 0.5, 1], COLUMNS))
    lower = feasible - random.choice([0, 0, 10], ROWS)
    upper = feasible + random.choice([0, 10], ROWS)
    builder = Builder()
    columns = builder.columns(np.ones(COLUMNS, bool), widths, weight=widths)
    builder.enter(builder.rows(np.ones(ROWS, bool), lower, upper)[:, None], columns, matrix)
    linear = builder.built()
    found = one_answer(linear, Solver(linear, Watch()).solve(), Watch())

    model = highspy.Highs()
    model.silent()
    values = [model.addVariable(0, width) for width in widths]
    for factors, low, high in zip(matrix, lower, upper, strict=True):
        model.addConstr(low <= sum(f * value for f, value in zip(factors.tolist(), values, strict=True)) <= high)
    diagonal = np.arange(COLUMNS + 1, dtype=np.int32)
    model.passHessian(COLUMNS, COLUMNS, 1, diagonal, diagonal[:-1], 1_000 / widths)
    model.run()
    assert found == pytest.approx(model.getSolution().col_value, abs=2e-4)


def test_a_warm_model_follows_new_bounds_costs_and_rows():
    builder = Builder()
    columns = builder.columns(np.ones(2, bool), upper=10, cost=[1, 2])
    builder.enter(builder.rows(np.ones(1, bool), 12), builder.pools(np.ones(1, bool), columns[:, None]))
    solver = Solver(builder.built(), Watch())
    assert solver.minimise() == 10 + 2 * 2
    solver.linear.rows.lower[0] = 15
    solver.linear.cost[1] = 3
    assert solver.minimise() == 10 + 5 * 3
    solver.add_row(columns[1:], np.ones(1), 8)
    assert solver.solve().duals.tolist() == [1, 2]

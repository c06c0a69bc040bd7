import itertools
import math

import numpy as np
import pulp
import pytest

from planning.toolkit.mip import Model, solve_pulp


def knapsack(seed, items=10, rows=2):
    random = np.random.default_rng(seed)
    worth, weight = random.integers(1, 50, items), random.integers(1, 50, (rows, items))
    model = Model(maximise=True, constant=1000)
    chosen = model.add_variables(items, cost=worth, upper=1, integer=True)
    for row in weight:
        model.add_row(chosen, row, upper=row.sum() // 2)
    picks = map(np.array, itertools.product((0, 1), repeat=items))
    return model, 1000 + max(worth @ x for x in picks if (weight @ x <= weight.sum(axis=1) // 2).all())


@pytest.mark.parametrize("seed", range(5))
def test_maximisation_with_a_constant_matches_brute_force(seed):
    model, best = knapsack(seed)
    bounds = []
    outcome = model.solve(30, on_bound=bounds.append)
    assert (outcome.status, outcome.objective) == ("optimal", pytest.approx(best))
    assert min(bounds) >= best - 1e-6
    assert model.solve(30, relax=True).objective >= best


@pytest.mark.parametrize("seed", range(10))
def test_a_poor_partial_start_never_gives_a_false_bound(seed):
    model, best = knapsack(seed, items=14, rows=4)
    bounds = []
    model.solve(30, start={0: 0, 1: 0, 2: 0}, on_bound=bounds.append)
    assert min(bounds) >= best - 1e-6


def test_a_stopped_solve_claims_nothing_and_can_be_repeated():
    model, best = knapsack(1, items=14, rows=4)
    stopped = model.solve(30, stop=lambda: True)
    assert stopped.status != "optimal" and stopped.bound >= best
    assert model.solve(30).objective == pytest.approx(best)


def test_columns_can_be_priced_from_duals():
    model = Model()
    first = model.add_variables(1, cost=3)
    row = model.add_row([first[0], first[0]], 0.5, lower=2)
    assert model.solve(30).row_duals[row] == pytest.approx(3)
    model.add_variables(1, cost=4, entries=([0], [row], [2]))
    assert model.solve(30).objective == pytest.approx(4)


def test_pulp_model_gets_its_values_and_an_impossible_one_says_so():
    problem = pulp.LpProblem("small", pulp.LpMaximize)
    x, y = problem.add_variable("x", 0, 4, "Integer"), problem.add_variable("y", 0)
    problem += 3 * x + y + 7
    problem += 2 * x + y <= 5.5
    outcome = solve_pulp(problem, 30, start={x: 1})
    assert (x.value(), y.value(), outcome.bound) == pytest.approx((2, 1.5, 14.5))
    problem += x >= 3
    assert solve_pulp(problem, 30).status == "infeasible"


def test_no_time_means_no_claim():
    outcome = knapsack(0)[0].solve(0)
    assert (outcome.status, outcome.bound) == ("unknown", math.inf)

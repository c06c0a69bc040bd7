"""Every claim of a best plan, a bound or no plan at all, against brute force."""

from dataclasses import replace

import numpy as np
import pytest

from planning.planners.chw.parameters import ChwParameters
from planning.planners.chw.problem import prepare
from planning.planners.chw.solver.proof import relaxation
from planning.planners.chw.solver.proof.supervision_bound import supervision_bounds
from planning.planners.chw.solver.search.schedule import Schedule
from tests.planning.planners.chw.brute_force import best_objective, random_case
from tests.situations import random_situation, situation_at, solve


def check_against_brute_force(method, situation, settings):
    best = best_objective(situation, ChwParameters(**settings))
    result = solve("chw", situation, method=method, time_limit=300, **settings)
    if best is not None:
        assert (result.status, result.objective) == ("optimal", pytest.approx(best, rel=1e-4))
        assert result.bound <= best + 1e-6 if "budget" not in settings else result.bound >= best - 1e-6
        return
    assert result.status == "infeasible"
    assert result.remedies
    for remedy in result.remedies:
        eased = replace(situation, locks=tuple(lock for lock in situation.locks if lock not in remedy.unlock))
        assert best_objective(eased, ChwParameters(**settings | remedy.changes)) is not None


@pytest.mark.parametrize("method", ["auto", "paper"])
@pytest.mark.parametrize("seed", range(10))
def test_cheapest_plan(method, seed):
    check_against_brute_force(method, *random_case(seed))


@pytest.mark.parametrize("method", ["auto", "paper"])
@pytest.mark.parametrize("seed", range(100, 112))
def test_cheapest_plan_that_keeps_the_locks(method, seed):
    check_against_brute_force(method, *random_case(seed, locks=2))


@pytest.mark.parametrize("method", ["auto", "paper"])
@pytest.mark.parametrize("seed", range(200, 208))
def test_most_people_within_a_budget(method, seed):
    situation, settings = random_case(seed, locks=seed % 3 == 0)
    check_against_brute_force(method, situation, settings | {"budget": 70 + 30 * (seed % 7)})


@pytest.mark.parametrize("seed", range(3))
def test_the_two_exact_methods_agree_beyond_brute_force(seed):
    situation = random_situation(seed, 8, side_km=12, people=(30, 300))
    auto, paper = (
        solve("chw", situation, method=method, time_limit=300, radius_km=4, max_route_km=14)
        for method in ("auto", "paper")
    )
    assert (auto.status, paper.status) == ("optimal", "optimal")
    assert auto.objective == pytest.approx(paper.objective, rel=2e-4)


@pytest.mark.parametrize("seed", range(500, 508))
def test_the_tree_finds_the_best_plan_without_the_annealing(seed, monkeypatch):
    """Otherwise a bound that is too high could hide behind a plan that was the best already."""
    monkeypatch.setattr(Schedule, "step", lambda _: False)
    situation, settings = random_case(seed)
    check_against_brute_force("auto", situation, settings | {"radius_km": 5})


@pytest.mark.parametrize("seed", range(300, 304))
def test_two_steps_give_a_plan_and_claim_nothing(seed):
    situation, settings = random_case(seed)
    settings |= {"max_supervisors_per_village": None}
    result = solve("chw", situation, method="two-step", time_limit=300, **settings)
    assert (result.status, result.bound) == ("feasible", None)
    assert result.objective >= best_objective(situation, ChwParameters(**settings)) - 1e-6


@pytest.mark.parametrize("seed", range(400, 404))
def test_bound_holds_where_the_rounds_are_too_many_to_list(seed, monkeypatch):
    monkeypatch.setattr(relaxation, "MOST_ROUNDS", 0)
    monkeypatch.setattr("planning.planners.chw.solver.search.schedule.PATIENCE", 1)
    monkeypatch.setattr("planning.planners.chw.solver.search.schedule.SHORT_PATIENCE", 1)
    situation, settings = random_case(seed)
    settings |= {"max_supervisors_per_village": None}
    result = solve("chw", situation, time_limit=300, **settings)
    assert result.bound - 1e-6 <= best_objective(situation, ChwParameters(**settings)) <= result.objective + 1e-6


def large_district_bound(situation, parameters):
    problem, bounds = prepare(situation, parameters), [0]
    if problem.underserved.any():
        supervision_bounds(problem, np.flatnonzero(problem.underserved), lambda: 300, bounds.append)
    return max(bounds)


@pytest.mark.parametrize("seed", range(600, 630))
def test_the_bound_for_large_districts_holds(seed):
    situation, settings = random_case(seed, locks=seed % 2)
    parameters = ChwParameters(**settings | {"max_supervisors_per_village": None})
    best = best_objective(situation, parameters)
    assert large_district_bound(situation, parameters) <= (np.inf if best is None else best + 1e-6)


def test_the_bound_for_large_districts_knows_that_each_far_valley_needs_a_supervisor():
    valleys = situation_at([(100 * valley + km, 0, 100) for valley in range(3) for km in (0, 1, 8)])
    assert 6 * 15 + 3 * 60 < large_district_bound(valleys, ChwParameters()) <= 6 * 15 + 3 * 60 + 3 * 14 * 0.05

import math
from dataclasses import replace

import numpy as np
import pytest

from planning.planners.posts.planner import PLANNER
from planning.planners.posts.solver.covering import searching
from planning.planners.posts.solver.covering.bounds import lagrangian_bound, simple_bound
from planning.planners.posts.solver.covering.cover import cover_of, plan_from
from planning.planners.posts.solver.covering.greedy import greedy
from planning.planners.posts.solver.covering.program import CoverProgram
from planning.runtime.solving import Task, solve_task
from tests.planning.planners.posts.regions import brute_force, problem_of, tangled, valley_of_clinics
from tests.situations import random_situation, situation_at, solve

AMPLE_SECONDS = 600  # every search here ends by proof


def tangled_coverage(seed):
    """Every third has walks whose times do not follow their lengths."""
    situation, settings = tangled(seed)
    random, travel = np.random.default_rng([seed, 1]), situation.travel
    if seed % 3 == 0:
        timed_km = travel.km * random.uniform(0.8, 1.6, travel.km.shape)
        situation = replace(situation, travel=replace(travel, timed_km=timed_km))
    settings["capacity"] = settings["capacity"] and settings["capacity"] - 100
    return situation, settings | {"goal": "coverage", "coverage_km": int(random.integers(6, 20))}


@pytest.mark.parametrize(("method", "seed"), [*(("auto", n) for n in range(80)), *(("paper", n) for n in range(12))])
def test_agrees_with_brute_force_and_every_remedy_works(method, seed):
    situation, settings = tangled_coverage(seed)
    best = -brute_force(problem_of(situation, **settings))
    result = solve("posts", situation, method=method, seed=seed, time_limit=AMPLE_SECONDS, **settings)
    if math.isfinite(best):
        assert result.status == "optimal"
        assert result.objective == result.figures["people_covered"] == pytest.approx(best)
        assert result.bound >= best - 1e-6
        return
    assert result.status == "infeasible"
    assert result.remedies
    for remedy in result.remedies:
        eased = replace(situation, locks=tuple(lock for lock in situation.locks if lock not in remedy.unlock))
        parameters = PLANNER.parameters.read(settings).changed(remedy.changes)
        assert solve_task(Task("posts", eased, parameters, time_limit=AMPLE_SECONDS)).status == "optimal"


@pytest.mark.parametrize("seed", range(100, 140))
def test_the_quick_bounds_hold(seed):
    situation, settings = tangled_coverage(seed)
    problem = problem_of(situation, **settings)
    best, cover = -brute_force(problem), cover_of(problem)
    assert simple_bound(cover) >= best - 1e-6
    assert lagrangian_bound(cover, 0, lambda: False)[0] >= best - 1e-6
    assert -CoverProgram(cover, assigns=False).model.solve(AMPLE_SECONDS).bound >= best - 1e-6


@pytest.mark.parametrize("limits", [{}, {"capacity": 1500}, {"default_min_workload": 1200}])
def test_the_way_for_large_problems_agrees_with_the_studys_model(monkeypatch, limits):
    monkeypatch.setattr(searching, "_SMALL_PAIRS", 0)
    monkeypatch.setattr(searching, "_PROMPT_ENTRIES", 0)
    settings = {"goal": "coverage", "coverage_km": 4, "max_open": 5, "village_sites": True, **limits}
    situation = random_situation(1, 24, 1)
    ours, theirs = (solve("posts", situation, method=m, time_limit=AMPLE_SECONDS, **settings) for m in PLANNER.methods)
    assert ours.status == theirs.status == "optimal"
    assert ours.objective == pytest.approx(theirs.objective, rel=1e-4)


def test_two_posts_beat_the_greedy_choice_of_the_middle():
    situation = situation_at([(0, 0, 90), (4, 0, 100), (8, 0, 100), (12, 0, 90)], [(2, 0), (6, 0), (10, 0)])
    settings = {"goal": "coverage", "coverage_km": 2, "max_open": 2}
    cover = cover_of(problem := problem_of(situation, **settings))
    assert PLANNER.evaluate(problem, plan_from(cover, greedy(cover)), {}).objective == 290
    result = solve("posts", situation, **settings)
    assert (result.objective, result.plan["open"]) == (380, ["F1", "F3"])


def test_of_equal_plans_it_takes_the_fewest_new_posts_at_the_shortest_walks_and_keeps_the_clinics_at_work():
    settings = {"goal": "coverage", "coverage_km": 8, "keep_existing": True, "village_sites": True}
    plan = solve("posts", valley_of_clinics(), **settings).plan
    assert plan["open"] == plan["seasons"]["all"]["operated"] == ["V3", "V5", "F1", "F2"]


@pytest.mark.parametrize("method", PLANNER.methods)
@pytest.mark.parametrize(
    ("villages", "facilities", "covered"),
    [([], [], 0), ([], [(0, 0)], 0), ([(0, 0, 10)], [], 10), ([(0, 0, 10)], [(30, 4)], 0), ([(0, 0, 0)], [(3, 4)], 0)],
)
def test_next_to_no_data(method, villages, facilities, covered):
    situation = situation_at(villages, facilities)
    result = solve("posts", situation, method=method, goal="coverage")
    assert (result.status, result.objective) == ("optimal", covered)
    problem, plan = problem_of(situation, goal="coverage"), PLANNER.plan.model_validate(result.plan)
    assert PLANNER.describe(problem, plan, {}).headline
    assert all(low < high for low, high, _ in PLANNER.sliders(problem).values())

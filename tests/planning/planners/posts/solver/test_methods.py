import math
from concurrent.futures import Future
from dataclasses import replace

import numpy as np
import pytest

from geodata.errors import InputError
from planning.planners.posts.planner import PLANNER
from planning.planners.posts.solver import auto
from planning.planners.posts.solver.feasibility import find_solution
from planning.planners.posts.solver.instance import distances_of, instance_of, plan_from
from planning.planners.posts.solver.proof.relaxation import Relaxation
from planning.planners.posts.solver.search.descent import descend
from planning.planners.posts.study import paper
from planning.runtime.solving import Task, solve_task
from planning.toolkit.search import Search
from tests.planning.planners.posts.regions import brute_force, herders, problem_of, tangled, valley
from tests.situations import random_situation, situation_at, solve

AMPLE_SECONDS = 600  # every search here ends by proof


def solver_view(problem):
    distances = distances_of(problem, np.flatnonzero(problem.candidate))
    return distances, instance_of(problem, distances)


@pytest.mark.parametrize(("method", "seed"), [*(("auto", n) for n in range(45)), *(("paper", n) for n in range(10))])
def test_agrees_with_brute_force_and_every_remedy_works(method, seed):
    situation, settings = tangled(seed)
    best = brute_force(problem_of(situation, **settings))
    result = solve("posts", situation, method=method, seed=seed, time_limit=AMPLE_SECONDS, **settings)
    if math.isfinite(best):
        assert result.status == "optimal"
        assert result.objective == pytest.approx(best, rel=1e-4)
        assert result.bound <= best + 1e-6
        return
    assert result.status == "infeasible"
    assert result.remedies
    for remedy in result.remedies:
        eased = replace(situation, locks=tuple(lock for lock in situation.locks if lock not in remedy.unlock))
        parameters = PLANNER.parameters.read(settings).changed(remedy.changes)
        assert solve_task(Task("posts", eased, parameters, time_limit=AMPLE_SECONDS)).status == "optimal"


@pytest.mark.parametrize("seed", range(100, 125))
def test_the_bound_holds_and_prunes_no_best_plan(seed):
    situation, settings = tangled(seed)
    problem = problem_of(situation, **settings)
    if math.isinf(best := brute_force(problem)):
        assert find_solution(solver_view(problem)[1], AMPLE_SECONDS, lambda: False).impossible
        return
    distances, instance = solver_view(problem)
    first = find_solution(instance, AMPLE_SECONDS, lambda: False).solution
    relaxation = Relaxation(instance, first)
    for _ in range(150):
        relaxation.step(first.cost)
    assert relaxation.bound <= best + 1e-6

    plan = solve("posts", situation, method="paper", time_limit=AMPLE_SECONDS, **settings).plan
    kept = set(zip(*relaxation.pairs(best + 1e-3, 100), strict=True))
    for camp, (season, village) in enumerate(zip(distances.season, distances.village, strict=True)):
        site = plan["seasons"][problem.seasons[season]]["assignment"][problem.places.ids[village]]
        assert (camp, int(site[1:]) - 1) in kept


@pytest.mark.parametrize("seed", range(25))
def test_the_local_search_prices_and_judges_a_plan_as_evaluate_does(seed):
    situation, settings = tangled(seed)
    problem = problem_of(situation, **settings)
    distances, instance = solver_view(problem)
    found = descend(instance, np.random.default_rng(seed).random((2, 4)) < 0.5, lambda: False)
    assert found.cost >= min(brute_force(problem), instance.penalty) - 1e-6
    if found.cost < instance.penalty:
        evaluation = PLANNER.evaluate(problem, plan_from(problem, distances, found), {})
        assert not evaluation.breaches
        assert evaluation.objective == pytest.approx(found.cost)


@pytest.mark.parametrize(
    ("situation", "settings"),
    [
        (herders(0, 30, 10), {"max_open": 4, "operated": {"dry": 3, "rainy": 3}}),
        (herders(1, 20, 8, (500, 2500)), {"operated": 3, "operated_rule": "at_least", "opening_costs": False}),
        (herders(2, 12, 6, (0, 1000)), {"capacity": 3000, "budget": 1_000_000}),
        (random_situation(3, 35), {"max_open": 7}),
    ],
)
def test_auto_agrees_with_the_studys_model_beyond_brute_force(situation, settings):
    ours, theirs = (solve("posts", situation, method=m, time_limit=AMPLE_SECONDS, **settings) for m in PLANNER.methods)
    assert ours.status == theirs.status == "optimal"
    assert ours.objective == pytest.approx(theirs.objective, rel=1e-4)
    assert ours.bound <= theirs.objective * (1 + 1e-7)


def test_a_large_search_gives_a_plan_and_can_be_cancelled():
    reports = []
    task = Task("posts", random_situation(0, 1000), PLANNER.parameters(max_open=25), time_limit=AMPLE_SECONDS)
    result = solve_task(task, report=reports.append, cancelled=lambda: bool(reports))
    assert result.status == "feasible"
    assert len(result.plan["seasons"]["all"]["assignment"]) == 1000


def test_a_neighbours_plan_that_breaks_the_new_limit_is_repaired():
    start = solve("posts", valley()).plan
    assert len(start["open"]) == 3
    result = solve("posts", valley(), max_open=2, starts=[start])
    assert (result.status, result.plan["open"]) == ("optimal", ["F1", "F3"])


def test_a_small_problem_is_solved_while_the_loops_still_compile(monkeypatch):
    monkeypatch.setattr(auto, "descend", None)
    problem = problem_of(valley(min_workload=150))
    search = Search(lambda plan: PLANNER.evaluate(problem, plan, {}), time_limit=AMPLE_SECONDS, compiler=Future())
    auto.solve(problem, search)
    assert search.proven
    assert search.objective == pytest.approx(brute_force(problem))


def test_the_studys_model_refuses_a_size_that_it_cannot_build():
    villages = math.isqrt(paper.MOST_PAIRS) + 1
    with pytest.raises(InputError, match='Use the method "auto"'):
        solve("posts", random_situation(0, villages), method="paper")


@pytest.mark.parametrize("method", PLANNER.methods)
@pytest.mark.parametrize(
    ("villages", "facilities", "cost"),
    [
        ([], [], 0),
        ([], [(0, 0)], 0),
        ([(0, 0, 10)], [], 0),
        ([(0, 0, 10)], [(3, 4)], 50),
        ([(0, 0, 0), (1, 1, 0)], [(3, 4)], 0),
        ([(0, 0, 10), (0, 0, 10), (9, 9, 0)], [(0, 1), (0, 1)], 20),
    ],
)
def test_next_to_no_data(method, villages, facilities, cost):
    situation = situation_at(villages, facilities)
    settings = PLANNER.starting_values(situation) | {"village_sites": False, "goal": "cost"}
    result = solve("posts", situation, method=method, **settings)
    assert (result.status, result.objective) == ("optimal", cost)
    problem, plan = problem_of(situation, **settings), PLANNER.plan.model_validate(result.plan)
    assert PLANNER.describe(problem, plan, {}).headline
    assert all(low < high for low, high, _ in PLANNER.sliders(problem).values())


def test_every_slider_at_both_ends_gives_a_plan_or_a_way_to_one():
    situation = valley(min_workload=50)
    sliders = PLANNER.sliders(problem_of(situation))
    for key, setting in PLANNER.parameters.settings().items():
        for value in sliders.get(key, setting.slider or ())[:2]:
            result = solve("posts", situation, time_limit=AMPLE_SECONDS, **{key: value})
            assert result.status == "optimal" or (result.status == "infeasible" and result.remedies), (key, value)

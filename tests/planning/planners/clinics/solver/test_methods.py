import itertools
import math
from concurrent.futures import Future
from functools import cache

import pytest

from planning.planners.clinics.parameters import ClinicsParameters
from planning.planners.clinics.planner import PLANNER
from planning.planners.clinics.solver import auto, routes
from planning.planners.clinics.solver.proof.branching import Tree
from planning.planners.clinics.solver.proof.depot_bound import prove_by_depots
from planning.planners.clinics.solver.proof.rough_bound import rough_bounds
from planning.planners.clinics.solver.search.annealer import Annealer
from planning.planners.clinics.solver.search.greedy import first_timetables
from planning.planners.clinics.study import paper
from planning.runtime.solving import Task, solve_task
from planning.toolkit.search import Search
from tests.planning.planners.clinics.brute_force import every_outcome, random_case
from tests.situations import random_situation, situation_at, solve

SEEDS = range(40)


@cache
def known(seed):
    """A random problem, and its best benefit. That is None if it has no plan."""
    situation, settings = random_case(seed)
    problem = PLANNER.prepare(situation, ClinicsParameters.read(settings))
    outcomes = every_outcome(situation, problem.parameters)
    return problem, max((benefit for benefit, cost in outcomes if cost <= problem.budget), default=None)


def search_for(problem, **options):
    return Search(lambda plan: PLANNER.evaluate(problem, plan, {}), maximise=True, time_limit=600, **options)


def until_a_plan(task, *, bound=False):
    reports = []
    return solve_task(
        task, report=reports.append, cancelled=lambda: any(not bound or each.bound is not None for each in reports)
    )


@pytest.mark.parametrize("method", ["auto", "paper"])
@pytest.mark.parametrize("seed", SEEDS)
def test_both_methods_prove_the_best_of_all_calendars(seed, method):
    situation, settings = random_case(seed)
    result, best = solve("clinics", situation, method=method, time_limit=60, **settings), known(seed)[1]
    if best is None:
        assert result.status == "infeasible"
    else:
        assert result.status == "optimal"
        assert result.objective == pytest.approx(best, rel=1e-4)
        assert result.bound >= best - 1e-6


def test_bounds_hold_without_help_from_a_plan():
    solvable = [seed for seed in SEEDS if known(seed)[1] is not None]
    assert len(solvable) > len(SEEDS) / 2
    for seed in solvable:
        problem, best = known(seed)
        rough, search, by_depots = [], search_for(problem), search_for(problem)
        list(prove_by_depots(problem, by_depots, lambda timetable: None))
        list(rough_bounds(problem, rough.append))
        list(Tree(routes.all_routes(problem, lambda: False), search, lambda timetable: None).explore())
        assert min(*rough, search.bound, by_depots.bound) >= best - 1e-6, seed


@pytest.mark.parametrize("seed", range(12))
def test_the_annealing_keeps_the_rules_and_its_own_score(seed):
    situation = random_situation(seed, 30, 4, side_km=25, people=(10, 400))
    settings = random_case(seed)[1] | {"clinics": 3, "days": 8, "budget": 1500, "setup_minutes": 10}
    problem = PLANNER.prepare(situation, ClinicsParameters.read(settings))
    first = next(first_timetables(problem))
    found = Annealer(problem, seed, lambda: False).run(first, 30_000, 0.1, 0.002)
    before, after = (PLANNER.evaluate(problem, each.to_plan(problem), {}) for each in (first, found.timetable))
    assert before.breaches == after.breaches == ()
    assert after.objective >= before.objective
    assert found.score == pytest.approx(after.objective, rel=1e-4)


def test_a_clinic_moves_when_its_depot_runs_out_of_work():
    situation = situation_at([(1, 0, 50), (101, 0, 50)], [(0, 0), (100, 0)])
    result = solve("clinics", situation, clinics=1, days=3, max_visits=1)
    assert (result.status, result.objective) == ("optimal", 100)
    assert [list(day) for day in result.plan["clinics"][0]["days"]] == [["route"], ["move"], ["route"]]
    assert solve("clinics", situation, clinics=1, days=3, max_visits=1, budget=700).figures["moves"] == 0


def test_the_reward_for_villages_trades_repeat_visits_for_reach():
    situation = situation_at([(1, 0, 50), (0, 1, 50), (1, 1, 50)], [(0, 0)], village_columns={"score": [9, 1, 1]})
    low, high = (
        solve("clinics", situation, clinics=1, days=3, rest_days=0, coverage_benefit=reward).figures
        for reward in (0, 500)
    )
    assert (low["villages_covered"], low["seen_three_times"]) == (1, 1)
    assert high["villages_covered"] == 3
    assert high["seen_three_times"] < 0.2


def test_of_equally_good_plans_it_takes_a_cheap_one():
    situation = situation_at([(1, 0, 900), (4, 0, 900)], [(0, 0), (5, 0)])
    result = solve("clinics", situation, clinics=2, days=1, budget="off")
    assert (result.figures["consultations"], result.figures["depots"]) == (100, 1)


def test_one_thread_reaches_the_same_proof():
    situation, settings = random_case(2)
    result = solve_task(Task("clinics", situation, ClinicsParameters.read(settings), time_limit=60, threads=1))
    assert (result.status, result.objective) == ("optimal", pytest.approx(known(2)[1], rel=1e-4))


def test_too_many_routes_still_give_a_plan_and_a_true_bound(monkeypatch):
    monkeypatch.setattr(routes, "MOST_ROUTES", 2)
    situation, settings = random_case(2)
    problem, best = known(2)
    assert not routes.all_routes(problem, lambda: False).complete
    result = until_a_plan(Task("clinics", situation, problem.parameters, time_limit=60), bound=True)
    assert result.objective <= best + 1e-6 <= result.bound + 2e-6
    shortened = solve("clinics", situation, method="paper", **settings)
    assert (shortened.status, shortened.bound) == ("feasible", None)


def test_the_study_method_claims_no_bound_from_a_shortlist(monkeypatch):
    monkeypatch.setattr(paper, "_MOST_VARIABLES", 60)
    result = solve("clinics", random_situation(0, 6, 2, side_km=8), method="paper", clinics=1, days=3)
    assert (result.status, result.bound) == ("feasible", None)
    assert result.figures["clinic_days"] > 1


def test_a_first_plan_and_bound_come_while_the_loops_compile(monkeypatch):
    monkeypatch.setattr(auto, "Improver", None)
    problem = PLANNER.prepare(random_situation(0, 40, 5), ClinicsParameters(coverage_benefit=10))
    search = search_for(problem, cancelled=lambda: search.bound is not None, compiler=Future())
    auto.solve(problem, search)
    assert 0.5 * search.bound < search.objective <= search.bound


def test_a_start_from_other_settings_is_repaired():
    situation = random_situation(3, 25, 4)
    larger = until_a_plan(Task("clinics", situation, ClinicsParameters(clinics=4, days=12, rest_days=0)))
    problem = PLANNER.prepare(situation, ClinicsParameters(clinics=2, days=6, rest_days=3, budget=1200))
    search = search_for(problem, starts=[PLANNER.plan.model_validate(larger.plan)])
    auto.Improver(problem, search, auto.Pool(problem, search), 0).begin([])
    assert search.objective > 0


@pytest.mark.parametrize("seed", range(1, 12, 2))
def test_each_set_of_stops_is_listed_once_in_its_shortest_order(seed):
    problem = known(seed)[0]
    listed, travel = routes.all_routes(problem, lambda: False), problem.travel
    shortest = {}
    for depot, size in itertools.product(problem.depots.tolist(), range(1, 5)):
        for stops in itertools.permutations(problem.eligible.nonzero()[0].tolist(), size):
            legs = list(itertools.pairwise((depot, *stops, depot)))
            fits = 60 * sum(travel.hours[leg] for leg in legs) + 30 * size <= problem.free_minutes
            if fits and min(problem.patients(stops)) >= 1:
                key = depot, frozenset(stops)
                shortest[key] = min(shortest.get(key, math.inf), sum(travel.drive_km[leg] for leg in legs))
    found = {(listed.depot[row], frozenset(listed.stops_of(row))): listed.km[row] for row in range(len(listed))}
    assert len(listed) == len(shortest)
    assert found == pytest.approx(shortest)


def test_both_ends_of_every_slider_give_a_plan_or_a_remedy():
    situation = random_situation(1, 12, 3)
    problem = PLANNER.prepare(situation, ClinicsParameters())
    for key, setting in ClinicsParameters.settings().items():
        for value in PLANNER.sliders(problem).get(key, setting.slider or ())[:2]:
            parameters = ClinicsParameters.read({key: value})
            result = until_a_plan(Task("clinics", situation, parameters, time_limit=60))
            assert result.plan or result.remedies, (key, value)

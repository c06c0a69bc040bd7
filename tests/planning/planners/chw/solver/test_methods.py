from concurrent.futures import Future
from dataclasses import replace

import numpy as np
import pytest

from geodata.errors import InputError
from geodata.travel.tables import Travel
from planning.contract.situation import Lock
from planning.planners.chw.planner import PLANNER
from planning.planners.chw.roster import Roster
from planning.planners.chw.solver import auto
from planning.planners.chw.solver.greedy import greedy_roster
from planning.runtime.solving import Task, solve_task
from planning.toolkit.search import Search
from tests.planning.planners.chw.districts import BEST_COST, plan_of, problem_of, valley
from tests.situations import random_situation, situation_at, solve

each_method = pytest.mark.parametrize("method", PLANNER.methods)
SLIDER_ENDS = [(key, end) for key, s in PLANNER.parameters.settings().items() if s.slider for end in s.slider[:2]]


def first_plan(situation, **settings):
    plans = []
    task = Task("chw", situation, PLANNER.parameters.read(settings), time_limit=300)
    return solve_task(task, report=plans.append, cancelled=lambda: bool(plans))


@each_method
def test_the_valley(method):
    result = solve("chw", valley(), method=method)
    assert result.objective == pytest.approx(BEST_COST)
    assert result.plan["assignment"] == {"V1": "V1", "V2": "V1", "V3": "V3"}


def test_one_core_proves_what_two_do():
    situation = random_situation(3, 9)
    one, two = (solve_task(Task("chw", situation, PLANNER.parameters(), time_limit=300, threads=n)) for n in (1, 2))
    assert (one.status, one.objective) == ("optimal", pytest.approx(two.objective, rel=1e-4))


@each_method
@pytest.mark.parametrize(
    ("villages", "cost"),
    [([], 0), ([(1, 0, 500)], 0), ([(9, 0, 100)], 75), ([(9, 0, 0), (10, 0, 0)], 0), ([(9, 0, 4250)], 17 * 15 + 120)],
)
def test_the_smallest_districts(method, villages, cost):
    situation = situation_at(villages, [(0, 0)])
    result = solve("chw", situation, method=method)
    assert result.objective == cost
    assert PLANNER.describe(problem_of(situation), PLANNER.plan.model_validate(result.plan), {}).headline


@pytest.mark.parametrize(("key", "value"), SLIDER_ENDS)
def test_every_slider_at_both_ends(key, value):
    assert solve("chw", valley(), time_limit=300, **{key: value}).status == "optimal"


def test_a_round_passes_through_a_village_where_there_is_no_direct_road():
    situation = situation_at([(0, 0, 200), (3, 0, 100), (6, 0, 200)], [(3, 1)])
    km = situation.travel.km.copy()
    km[0, 2] = km[2, 0] = np.inf
    result = solve("chw", replace(situation, travel=Travel(km, km / 30, km)), facility_km=2)
    (route,) = [day["route"] for each in result.plan["supervisors"] for day in each["days"] if len(day["route"]) > 1]
    assert (result.status, route[1::2]) == ("optimal", ["V2", "V2"])


def test_a_small_budget_names_the_villages_left_out():
    result = solve("chw", valley(), budget=95)
    assert (result.status, result.objective, result.figures["cost"]) == ("optimal", 500, 90)
    assert [(left.id, left.reason) for left in result.unserved] == [
        ("V3", "The budget does not stretch to this village.")
    ]


@each_method
def test_a_large_budget_is_not_spent_for_the_sake_of_it(method):
    result = solve("chw", valley(), method=method, budget=5000)
    assert (result.objective, result.figures["cost"]) == (700, pytest.approx(BEST_COST))


def test_even_workloads_cost_nothing():
    situation = situation_at([(0, 0, 18 * 250)])
    plain, even = (solve("chw", situation, even_workloads=choice) for choice in (False, True))
    assert even.objective == plain.objective
    assert (plain.figures["workload_gap_hours"] > 0, even.figures["workload_gap_hours"]) == (True, 0)


def test_a_plan_for_other_settings_is_mended_and_not_thrown_away():
    detour = [{"base": "V3", "days": [{"route": ["V3", "V1"], "visits": {"V1": 2, "V3": 1}}]}]
    problem = problem_of(radius_km=1)
    start = plan_of(supervisors=detour)
    assert PLANNER.evaluate(problem, start, {}).breaches
    plan = greedy_roster(problem, [0, 1, 2], Roster.of(problem, start)).to_plan(problem)
    assert not PLANNER.evaluate(problem, plan, {}).breaches
    assert [supervisor.base for supervisor in plan.supervisors] == ["V3"]


def test_a_large_district_has_a_first_plan_and_stops_when_told():
    result = first_plan(random_situation(1, 450, 3, side_km=90))
    assert (result.status, result.figures["share_reached"]) == ("feasible", 1)


def test_the_first_plan_does_not_wait_for_the_compiler():
    problem, never_ends = problem_of(), Future()
    search = Search(
        lambda plan: PLANNER.evaluate(problem, plan, {}), cancelled=lambda: search.best is not None, compiler=never_ends
    )
    auto.solve(problem, search)
    assert search.objective >= BEST_COST


@each_method
@pytest.mark.parametrize(
    ("situation", "settings", "words", "label"),
    [
        (valley(), {"visit_hours": 9}, "does not fit into a working day", "Shorten visits to 8 hours"),
        (
            situation_at([(0, 0, 40 * 250)]),
            {"max_supervisors_per_village": 1},
            "at most 1 supervisor may live in a village",
            "Allow 3 supervisors in a village",
        ),
        (
            valley(locks=[Lock(place="V4", role="worker")]),
            {},
            "within 5 km of a facility",
            "Undo the what-if: Village 4 must have a health worker",
        ),
        (
            valley(locks=[Lock(place="V2", role="worker"), Lock(place="V3", role="base", rule="must_not")]),
            {"max_route_km": 10},
            'workers in "Village 3" cannot all be visited',
            "Undo the what-if: Village 3 must not have a supervisor's base",
        ),
        (valley(locks=[Lock(place="V2", role="base")]), {"budget": 50}, "budget", "Raise the budget to 75 a week"),
    ],
)
def test_no_plan_names_its_cause_and_a_change_that_works(method, situation, settings, words, label):
    result = solve("chw", situation, method=method, time_limit=300, **settings)
    assert (result.status, result.remedies[0].label) == ("infeasible", label)
    assert words in result.reason
    for remedy in result.remedies:
        eased = replace(situation, locks=tuple(lock for lock in situation.locks if lock not in remedy.unlock))
        assert first_plan(eased, **settings | remedy.changes).plan is not None


@pytest.mark.parametrize("method", ["paper", "two-step"])
def test_the_study_methods_refuse_what_they_cannot_hold(method):
    with pytest.raises(InputError, match='Use the method "auto"'):
        solve("chw", random_situation(0, 401), method=method)

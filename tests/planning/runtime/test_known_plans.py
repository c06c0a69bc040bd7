import math

import pytest

from planning.contract.result import Result
from planning.contract.scenario import load_scenario
from planning.runtime.known_plans import KnownPlans, SolveRequest
from planning.runtime.loading import task_for
from planning.runtime.solving import judge
from tests.scenarios import VILLAGES, posts_plan, write_scenario


@pytest.fixture
def scenario(tmp_path):
    return load_scenario(write_scenario(tmp_path))


def ask(scenario, method="auto", **changes):
    return SolveRequest(scenario.changed(changes), method)


def found(objective, bound=None):
    return Result(planner="posts", status="feasible", objective=objective, bound=bound, plan={"cost": objective})


def opening(request, count):
    task = task_for(request.scenario)
    return judge(task, posts_plan(task, count))


def test_whatever_decides_the_answer_changes_the_key(scenario):
    changes = [{}, {"budget": 5}, {"season": "rainy"}, {"detour": 2}, {"populations.01": 3}, {"facilities": "off"}]
    requests = [ask(scenario, **each) for each in [*changes, {"locks": [{"place": "S1", "role": "post"}]}]]
    keys = {request.key for request in [*requests, ask(scenario, "paper")]}
    assert ask(scenario, season="dry", cost_per_person_km=1.0).key == SolveRequest(scenario).key
    scenario.data.villages.write_text(VILLAGES + "06,Sixth,0,0,5,\n")
    assert len(keys | {SolveRequest(scenario).key}) == 9


def test_the_best_plan_and_the_best_bound_may_come_from_different_searches(scenario):
    known_plans, request = KnownPlans(), SolveRequest(scenario)
    assert known_plans.record(request, found(100, 50), 1)
    assert not known_plans.get(request).settled(2)
    assert not known_plans.record(request, found(120, 99.999), 0.5)
    entry = known_plans.get(request)
    assert (entry.result.objective, entry.result.status, entry.searched_s) == (100, "optimal", 1)
    assert entry.settled(math.inf)


def test_a_search_that_finds_nothing_erases_nothing(scenario):
    known_plans, request, nothing = KnownPlans(), SolveRequest(scenario), Result(planner="posts", status="no_plan")
    for earlier in (found(100), Result(planner="posts", status="infeasible")):
        known_plans.record(request, earlier, replace=True)
        known_plans.record(request, nothing)
        assert known_plans.get(request).result == earlier


def test_the_entry_used_longest_ago_goes_first(scenario):
    known_plans, (first, second, third) = KnownPlans(2), (ask(scenario, budget=budget) for budget in (1, 2, 3))
    known_plans.record(first, found(1))
    known_plans.record(second, found(2))
    known_plans.get(first)
    known_plans.record(third, found(3))
    assert known_plans.get(first) and not known_plans.get(second)


def test_starts_are_the_nearest_plans_and_only_for_the_usual_method(scenario):
    known_plans = KnownPlans()
    for method in ("auto", "paper"):
        for budget in (10, 500, 90):
            known_plans.record(ask(scenario, method, budget=budget), found(budget))
    assert [plan["cost"] for plan in known_plans.starts(ask(scenario, budget=100))] == [90, 500, 10]
    assert known_plans.starts(ask(scenario, "paper", budget=100)) == []


def test_a_plan_passes_only_where_it_holds_and_is_better(scenario):
    known_plans, (one, two, three) = KnownPlans(), (ask(scenario, max_open=count) for count in (1, 2, 3))
    for request, count in ((one, 1), (two, 2), (three, 1)):
        known_plans.record(request, opening(request, count))
    assert not known_plans.pass_plan(two, one) and not known_plans.pass_plan(one, two)
    assert known_plans.pass_plan(two, three)
    assert (known_plans.get(three).result.figures["open"], known_plans.get(three).result.parameters["max_open"]) == (
        2,
        3,
    )


def test_a_plan_proven_within_the_tolerance_still_gives_way_to_a_better_one(scenario):
    known_plans, tight, easy = KnownPlans(), ask(scenario, max_open=2), ask(scenario, max_open=3)
    known_plans.record(tight, better := opening(tight, 2))
    known_plans.record(easy, found(better.objective + 1).with_bound(better.objective - 1))
    assert known_plans.get(easy).result.status == "optimal"
    assert known_plans.pass_plan(tight, easy)
    assert (known_plans.get(easy).result.objective, known_plans.get(easy).result.status) == (
        better.objective,
        "optimal",
    )

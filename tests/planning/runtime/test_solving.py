from dataclasses import replace
from types import SimpleNamespace

import pytest

from planning.contract.scenario import load_scenario
from planning.runtime import solving
from planning.runtime.loading import task_for
from planning.runtime.solving import judge, solve_task
from planning.toolkit.search import ImpossibleError, Remedy
from tests.scenarios import posts_plan, write_scenario


@pytest.fixture
def task(tmp_path):
    return task_for(load_scenario(write_scenario(tmp_path, "[parameters]\nmax_open = 2")), seed=7)


@pytest.fixture
def solver(monkeypatch):
    """A method that does only what the test tells it to."""
    method = SimpleNamespace(solve=lambda problem, search: None)
    monkeypatch.setattr(solving, "load_solver", lambda *_, **__: method)
    return method


def test_a_result_records_how_it_was_made_and_agrees_with_a_fresh_evaluation(task):
    reports = []
    result = solve_task(task, report=reports.append)
    assert (result.status, result.method, result.seed, result.season) == ("optimal", "auto", 7, "dry")
    assert result.parameters["max_open"] == 2 and result.bound <= result.objective
    objectives = [report.objective for report in reports]
    assert objectives == sorted(objectives, reverse=True) and objectives[-1] == result.objective
    again = judge(task, result.plan)
    assert (again.objective, again.figures) == (result.objective, result.figures)
    assert (again.status, again.bound, again.seconds) == ("feasible", None, 0)


def test_a_plan_that_breaks_a_limit_is_not_judged(task):
    assert judge(task, posts_plan(task, 3)) is None


def test_the_best_valid_start_is_the_floor_and_foreign_starts_are_ignored(task, solver):
    seen = []
    solver.solve = lambda problem, search: seen.extend(search.starts)
    foreign = [{"open": ["elsewhere"], "seasons": {}}, {"nonsense": 1}]
    result = solve_task(replace(task, starts=[*foreign, *(posts_plan(task, count) for count in (1, 3, 2))]))
    assert (result.status, len(result.plan["open"]), len(seen)) == ("feasible", 2, 3)


def test_a_bound_that_passes_the_objective_by_rounding_is_pulled_back(task, solver):
    solver.solve = lambda problem, search: search.prove(search.objective + 1e-7)
    result = solve_task(replace(task, starts=[posts_plan(task, 2)]))
    assert (result.status, result.bound) == ("optimal", result.objective)


def test_no_plan_in_time_is_not_called_impossible(task, solver):
    remedy = Remedy(label="Open more", changes={"max_open": 3})
    solver.solve = lambda problem, search: search.advise("Perhaps too few posts.", remedy)
    result = solve_task(task)
    assert (result.status, result.reason, result.remedies) == ("no_plan", "Perhaps too few posts.", (remedy,))


def test_a_proof_of_impossibility_carries_its_reason(task, solver):
    def refuse(problem, search):
        raise ImpossibleError("Too few posts.")

    solver.solve = refuse
    result = solve_task(task)
    assert (result.status, result.reason, result.plan, result.objective) == ("infeasible", "Too few posts.", None, None)

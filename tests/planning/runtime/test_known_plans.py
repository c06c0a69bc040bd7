import math

import pytest

from planning.contract.result import Result
from planning.contract.scenario import load_scenario
from planning.runtime.known_plans import Book, Question
from planning.runtime.loading import task_for
from planning.runtime.solving import judge
from tests.scenarios import VILLAGES, posts_plan, write_scenario


@pytest.fixture
def scenario(tmp_path):
    return load_scenario(write_scenario(tmp_path))


def ask(scenario, method="auto", **changes):
    return Question(scenario.changed(changes), method)


def found(objective, bound=None):
    return Result(planner="posts", status="feasible", objective=objective, bound=bound, plan={"cost": objective})


def opening(question, count):
    task = task_for(question.scenario)
    return judge(task, posts_plan(task, count))


def test_whatever_decides_the_answer_changes_the_key(scenario):
    changes = [{}, {"budget": 5}, {"season": "rainy"}, {"detour": 2}, {"populations.01": 3}, {"facilities": "off"}]
    questions = [ask(scenario, **each) for each in [*changes, {"locks": [{"place": "S1", "role": "post"}]}]]
    keys = {question.key for question in [*questions, ask(scenario, "paper")]}
    assert ask(scenario, season="dry", cost_per_person_km=1.0).key == Question(scenario).key
    scenario.data.villages.write_text(VILLAGES + "06,Sixth,0,0,5,\n")
    assert len(keys | {Question(scenario).key}) == 9


def test_the_best_plan_and_the_best_bound_may_come_from_different_searches(scenario):
    book, question = Book(), Question(scenario)
    assert book.record(question, found(100, 50), 1)
    assert not book.get(question).settled(2)
    assert not book.record(question, found(120, 99.999), 0.5)
    entry = book.get(question)
    assert (entry.result.objective, entry.result.status, entry.searched_s) == (100, "optimal", 1)
    assert entry.settled(math.inf)


def test_a_search_that_finds_nothing_erases_nothing(scenario):
    book, question, nothing = Book(), Question(scenario), Result(planner="posts", status="no_plan")
    for earlier in (found(100), Result(planner="posts", status="infeasible")):
        book.record(question, earlier, replace=True)
        book.record(question, nothing)
        assert book.get(question).result == earlier


def test_the_entry_used_longest_ago_goes_first(scenario):
    book, (first, second, third) = Book(2), (ask(scenario, budget=budget) for budget in (1, 2, 3))
    book.record(first, found(1))
    book.record(second, found(2))
    book.get(first)
    book.record(third, found(3))
    assert book.get(first) and not book.get(second)


def test_starts_are_the_nearest_plans_and_only_for_the_usual_method(scenario):
    book = Book()
    for method in ("auto", "paper"):
        for budget in (10, 500, 90):
            book.record(ask(scenario, method, budget=budget), found(budget))
    assert [plan["cost"] for plan in book.starts(ask(scenario, budget=100))] == [90, 500, 10]
    assert book.starts(ask(scenario, "paper", budget=100)) == []


def test_a_plan_passes_only_where_it_holds_and_is_better(scenario):
    book, (one, two, three) = Book(), (ask(scenario, max_open=count) for count in (1, 2, 3))
    for question, count in ((one, 1), (two, 2), (three, 1)):
        book.record(question, opening(question, count))
    assert not book.pass_plan(two, one) and not book.pass_plan(one, two)
    assert book.pass_plan(two, three)
    assert (book.get(three).result.figures["open"], book.get(three).result.parameters["max_open"]) == (2, 3)


def test_a_plan_proven_within_the_tolerance_still_gives_way_to_a_better_one(scenario):
    book, tight, easy = Book(), ask(scenario, max_open=2), ask(scenario, max_open=3)
    book.record(tight, better := opening(tight, 2))
    book.record(easy, found(better.objective + 1).with_bound(better.objective - 1))
    assert book.get(easy).result.status == "optimal"
    assert book.pass_plan(tight, easy)
    assert (book.get(easy).result.objective, book.get(easy).result.status) == (better.objective, "optimal")

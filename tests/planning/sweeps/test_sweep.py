import itertools
import random

import pytest

from planning.contract.result import Result
from planning.contract.scenario import load_scenario
from planning.runtime.known_plans import KnownPlans
from planning.runtime.loading import task_for
from planning.runtime.solving import judge
from planning.sweeps.sweep import Sweep
from tests.scenarios import posts_plan, write_scenario


@pytest.fixture
def scenario(tmp_path):
    return load_scenario(write_scenario(tmp_path))


def solve_poorly(sweep, known_plans, point, count):
    """Record the plan with `count` posts if it holds, and else that none was found."""
    task = task_for(point.request.scenario)
    known_plans.record(point.request, judge(task, posts_plan(task, count)) or Result(planner="posts", status="no_plan"))
    sweep.spread(known_plans, point)


def test_a_grid_has_every_combination_and_keeps_the_fault_of_a_bad_one(scenario):
    points = Sweep.grid(scenario, {"max_open": [0, 2], "budget": [5, None]}).points
    assert [tuple(point.changes.values()) for point in points] == [(0, 5), (0, None), (2, 5), (2, None)]
    assert points[0].request is None and "cannot be 0" in points[0].fault
    assert points[3].request.scenario.parameters.max_open == 2


@pytest.mark.parametrize("seed", range(6))
def test_easing_a_limit_never_shows_a_worse_objective(scenario, seed):
    pick, known_plans = random.Random(seed), KnownPlans()
    axes = {"max_open": [1, 2, 4, None], "budget": [11, 33, "off"]}  # each from tight to easy
    sweep = Sweep.grid(scenario, {key: pick.sample(values, len(values)) for key, values in axes.items()})
    for point in pick.sample(sweep.points, len(sweep.points)):
        solve_poorly(sweep, known_plans, point, pick.randint(1, 5))
    for tight, easy in itertools.permutations(sweep.points, 2):
        eased = all(values.index(tight.changes[key]) <= values.index(easy.changes[key]) for key, values in axes.items())
        if eased and (objective := sweep.result(known_plans, tight).objective) is not None:
            assert sweep.result(known_plans, easy).objective <= objective


def test_choices_without_an_order_are_all_neighbours(scenario):
    locks = [[{"place": site, "role": "post", "rule": rule}] for site, rule in (("S1", "must"), ("S2", "must_not"))]
    sweep, known_plans = Sweep.grid(scenario, {"locks": [*locks, []]}), KnownPlans()
    for point, count in zip(sweep.points, (3, 1, 1), strict=True):
        solve_poorly(sweep, known_plans, point, count)
    assert [sweep.result(known_plans, point).figures["open"] for point in sweep.points] == [3, 1, 3]


def test_the_studys_own_method_gets_no_help(scenario):
    sweep, known_plans = Sweep.grid(scenario, {"max_open": [2, 3]}, "paper"), KnownPlans()
    for point, count in zip(sweep.points, (2, 1), strict=True):
        solve_poorly(sweep, known_plans, point, count)
    assert sweep.result(known_plans, sweep.points[1]).figures["open"] == 1

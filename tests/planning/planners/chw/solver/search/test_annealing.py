import math

import numpy as np
import pytest

from planning.planners.chw.planner import PLANNER
from planning.planners.chw.roster import Day, Roster, Supervisor
from planning.planners.chw.solver.greedy import greedy_roster
from planning.planners.chw.solver.groups import find_ways
from planning.planners.chw.solver.search.annealer import Aim, Annealer
from tests.planning.planners.chw.brute_force import best_objective, random_case
from tests.planning.planners.chw.districts import BEST_COST, problem_of
from tests.situations import random_situation


def annealed(problem, aim, start=None):
    villages = np.flatnonzero(problem.underserved)
    start = start or greedy_roster(problem, villages.tolist(), only=None if problem.parameters.budget is None else ())
    roster = Annealer(find_ways(problem), villages, 0).run(start, aim, 6000, math.inf, lambda: False)
    return roster and PLANNER.evaluate(problem, roster.to_plan(problem), {})


@pytest.mark.parametrize("seed", range(0, 12, 2))
def test_annealing_alone_finds_the_best_plan_of_a_tiny_district(seed):
    situation, settings = random_case(seed)
    problem = problem_of(situation, **settings | {"max_supervisors_per_village": None})
    assert annealed(problem, Aim.EXPLORE).objective == pytest.approx(best_objective(situation, problem.parameters))


@pytest.mark.parametrize("settings", [{}, {"budget": 600}, {"visit_hours": 0.5, "max_route_km": 100}, {"radius_km": 8}])
def test_what_the_annealing_returns_keeps_every_rule(settings):
    evaluation = annealed(problem_of(random_situation(5, 40, 1, side_km=35), **settings), Aim.EXPLORE)
    assert evaluation.objective > 0 and not evaluation.breaches


@pytest.mark.parametrize(("max_route_km", "cost"), [(30, BEST_COST), (10, None)])
def test_a_supervisor_is_spared_only_where_the_others_can_cope(max_route_km, cost):
    team = [Supervisor(0, [Day((0,), {0: 2})]), Supervisor(2, [Day((2,), {2: 1})])]
    start = Roster({0: 2, 2: 1}, {0: 0, 1: 0, 2: 2}, team)
    evaluation = annealed(problem_of(max_route_km=max_route_km), Aim.ONE_FEWER, start)
    assert (evaluation and evaluation.objective) == pytest.approx(cost)

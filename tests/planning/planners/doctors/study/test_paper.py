import pytest

from planning.planners.doctors.planner import PLANNER
from planning.planners.doctors.study import paper
from planning.runtime.solving import Task, solve_task
from tests.planning.planners.doctors.brute_force import RULES, problem_of
from tests.situations import random_situation, solve

SITUATION = random_situation(3, 6, 2, village_columns={"visits": [12, 8, 8, 4, 2, 1]})


@pytest.mark.parametrize("rules", RULES)
def test_the_program_takes_a_valid_plan_as_its_start(rules):
    settings = {"doctors": 2, "bases": 1, **rules}
    best = solve("doctors", SITUATION, time_limit=600, **settings)
    program = paper._Program(problem_of(SITUATION, **settings))
    values = program.values(PLANNER.plan.model_validate(best.plan))
    program.model.set_bounds(range(len(values)), values, values)
    assert program.model.solve(600).objective == pytest.approx(best.objective)


def test_the_program_starts_from_the_plan_of_the_studys_heuristic():
    heuristic, seen = solve("doctors", SITUATION, method="cluster-first", time_limit=600, cluster_rounds=5), []
    task = Task("doctors", SITUATION, PLANNER.parameters.read({}), "paper", time_limit=600)
    solve_task(task, report=seen.append, cancelled=lambda: len(seen) > 1)
    assert seen[0].objective > seen[1].objective == pytest.approx(heuristic.objective)

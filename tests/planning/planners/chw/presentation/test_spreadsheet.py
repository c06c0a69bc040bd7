import pandas as pd
import pytest

from geodata.errors import InputError
from planning.planners.chw.planner import PLANNER
from planning.planners.chw.solver.greedy import greedy_roster
from tests.planning.planners.chw.districts import BEST_COST, problem_of
from tests.situations import random_situation


def typed(*rows, columns=("Village", "Health workers")):
    return pd.DataFrame(rows, columns=list(columns), index=range(2, 2 + len(rows)))


@pytest.mark.parametrize("seed", range(6))
def test_a_plan_survives_the_spreadsheet_whatever_the_names(seed):
    situation = random_situation(seed, 25, 1, people=(30, 1200))
    situation.places.villages.loc[:5, "name"] = ["Twin", "twin", "V9", "<b>x</b> {{7*7}} ${1+1}", "Odd [V2]", "12"]
    problem = problem_of(situation)
    plan = greedy_roster(problem, problem.underserved.nonzero()[0].tolist()).to_plan(problem)
    assert PLANNER.from_rows(problem, PLANNER.to_rows(problem, plan, {}).astype(str)) == plan


def test_a_list_of_workers_is_enough():
    problem = problem_of()
    evaluation = PLANNER.evaluate(problem, PLANNER.from_rows(problem, typed(("village 1", "2"), ("V3", ""))), {})
    assert (evaluation.objective, evaluation.breaches) == (pytest.approx(BEST_COST), ())


def test_a_village_with_no_worker_in_reach_is_left_out_and_not_given_one():
    problem = problem_of()
    evaluation = PLANNER.evaluate(problem, PLANNER.from_rows(problem, typed(("V1", "2"))), {})
    assert [left.village for left in evaluation.unserved] == [2]


def test_a_round_that_is_too_long_is_kept_and_named():
    problem = problem_of(max_route_km=10)
    rows = typed(("V1", "2", "A"), ("V3", "1", "A"), columns=("Village", "Health workers", "Supervisor"))
    (breach,) = PLANNER.evaluate(problem, PLANNER.from_rows(problem, rows), {}).breaches
    assert "the route is 20.0 km" in breach.message


def test_every_faulty_row_is_reported_at_once():
    with pytest.raises(InputError) as refusal:
        PLANNER.from_rows(problem_of(), typed(("Vilage 1", "2"), ("V3", "1.5"), ("", "1"), ("", ""), ("V2", "inf")))
    assert [fault[:5] for fault in refusal.value.faults] == ["Row 2", "Row 3", "Row 4", "Row 6"]

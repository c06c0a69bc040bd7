from dataclasses import replace

import numpy as np
import pytest

from geodata.errors import InputError
from planning.contract.situation import Lock
from planning.planners.chw.planner import PLANNER
from tests.planning.planners.chw.districts import BEST_COST, plan_of, problem_of, valley

HOME_DAY = {"route": ["V1"], "visits": {"V1": 2}}
AWAY_DAY = {"route": ["V1", "V3"], "visits": {"V3": 1}}
TWO_SUPERVISORS = [{"base": "V1", "days": [HOME_DAY]}, {"base": "V1", "days": [AWAY_DAY]}]


def test_figures_worked_out_by_hand():
    evaluation = PLANNER.evaluate(problem_of(), plan_of(), {})
    assert (evaluation.objective, evaluation.breaches, evaluation.unserved) == (pytest.approx(BEST_COST), (), ())
    assert {figure.key: figure.value for figure in evaluation.figures} == pytest.approx(
        {
            "cost": 106,
            "people_reached": 700,
            "workers": 3,
            "supervisors": 1,
            "road_km": 20,
            "share_reached": 1,
            "underserved_villages": 3,
            "worker_villages": 2,
            "people_per_worker": 700 / 3,
            "mean_walk_km": 2 * 100 / 700,
            "travel_cost": 1,
            "cost_per_person": 106 / 700,
            "supervisor_days": 1,
            "supervisor_km": 20,
            "supervisor_visit_hours": 6,
            "supervisor_work_hours": 6 + 20 / 30,
            "workload_gap_hours": 0,
        }
    )
    assert evaluation.service.values.tolist() == [0, 2, 0, 1]


@pytest.mark.parametrize(
    ("settings", "changes", "words"),
    [
        ({"radius_km": 1.5}, {}, "Village 2 is 2.0 km from its health worker in Village 1"),
        ({"max_people": 200}, {}, "Village 1 has 2 health workers for 500 people, and needs 3"),
        ({"max_route_km": 15}, {}, "the route is 20.0 km, over the limit of 15 km"),
        ({"day_hours": 6.5}, {}, "take 6.7 hours"),
        ({"budget": 100}, {}, "over the budget of 100"),
        ({"facility_km": 0.5}, {}, 'No health worker serves "Village 4"'),
        ({"facility_km": 35}, {}, "Village 3 is within 35 km of a facility"),
        ({"days_per_week": 1}, {"days": [HOME_DAY, AWAY_DAY]}, "works 2 days a week"),
        ({"max_supervisors_per_village": 1}, {"supervisors": TWO_SUPERVISORS}, "over the limit of 1"),
        ({"radius_km": 9}, {"assignment": {"V1": "V1", "V2": "V2", "V3": "V3"}}, "which has no health worker"),
        (
            {"radius_km": 11, "max_people": 900},
            {"assignment": {"V1": "V3", "V2": "V1", "V3": "V3"}},
            "which is smaller",
        ),
        ({}, {"days": [HOME_DAY]}, "Village 3 has 1 health worker and gets 0 visits"),
        ({}, {"days": [HOME_DAY, AWAY_DAY, AWAY_DAY]}, "gets 2 visits"),
        ({}, {"days": [HOME_DAY, AWAY_DAY | {"route": ["V3"]}]}, "does not start at home"),
        ({}, {"days": [HOME_DAY, AWAY_DAY | {"route": ["V1"]}]}, 'does not pass "Village 3"'),
    ],
)
def test_each_broken_rule_is_named(settings, changes, words):
    (breach,) = PLANNER.evaluate(problem_of(**settings), plan_of(**changes), {}).breaches
    assert words in breach.message


def test_a_supervisor_lives_beside_a_worker():
    plan = plan_of(supervisors=[{"base": "V1", "days": [HOME_DAY, AWAY_DAY]}, {"base": "V2"}])
    (breach,) = PLANNER.evaluate(problem_of(), plan, {}).breaches
    assert breach.message == "Village 2 houses 1 supervisor but has 0 health workers."


def test_a_lock_that_is_not_kept_is_named():
    problem = problem_of(valley(locks=[Lock(place="V3", role="base"), Lock(place="V1", role="worker")]))
    (breach,) = PLANNER.evaluate(problem, plan_of(), {}).breaches
    assert "Village 3 must have a supervisor's base" in breach.message


def test_a_cut_road_leaves_out_only_the_villages_beyond_it():
    situation = valley()
    hours = situation.travel.hours.copy()
    hours[2, 0] = np.inf
    problem = problem_of(replace(situation, travel=replace(situation.travel, hours=hours)))
    evaluation = PLANNER.evaluate(problem, plan_of(), {})
    (left,) = evaluation.unserved
    assert left.village == 2 and "no open road from Village 3 to Village 1" in left.reason
    assert all(np.isfinite(figure.value) for figure in evaluation.figures)


def test_a_plan_for_other_villages_is_refused():
    with pytest.raises(InputError, match='"V9"'):
        PLANNER.evaluate(problem_of(), plan_of(chws={"V9": 1}), {})

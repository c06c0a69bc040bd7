"""Who gets no visit, and the study's own figures and analyses."""

import pytest

from planning.contract.controls import controls_for
from planning.planners.clinics.planner import PLANNER
from tests.planning.planners.clinics.test_plans import figures, plan_of, problem_for
from tests.situations import situation_at, solve


def test_every_village_without_a_visit_is_counted_whether_or_not_it_is_in_reach():
    problem = problem_for()
    unserved = PLANNER.evaluate(problem, plan_of(), {}).unserved
    assert [(left.village, left.passed_over) for left in unserved] == [(3, True), (4, False)]
    assert (figures(problem)["villages_not_visited"], figures(problem)["people_not_visited"]) == (2, 100)


def test_the_study_averages_over_villages_where_the_older_figures_pool_people():
    found = figures(problem_for())  # 65 consultations for 40 people, 25 for 160 and 50 for 100
    assert found["mean_seen_once"] == pytest.approx((1 + 25 / 160 + 0.5) / 3)
    assert found["mean_seen_twice"] == pytest.approx(25 / 40 / 3)
    assert found["seen_once"] == pytest.approx(115 / 300)


def test_the_walk_from_an_uncounted_village_counts():
    situation = situation_at([(8, 0, 200), (28, 0, 0)], [(0, 0)], village_columns={"unknown_population": [False, True]})
    found = solve("clinics", situation).figures
    assert (found["unvisited_max_km"], found["unvisited_within_5_km"]) == (20, 0)


def test_care_given_beside_a_facility_is_named():
    situation = situation_at([(0.2, 0, 400), (15, 0, 400)], [(0, 0)])
    plan = plan_of([{"route": ["F1", "V1"]}], ["F1"])
    (warning,) = PLANNER.describe(problem_for(situation, days=1), plan, {}).warnings
    assert warning.startswith("100% of the consultations are in 1 village within 2 km of a facility")


def test_the_analyses_of_fleet_size_have_no_budget():
    assert [study.settings["budget"] for study in PLANNER.studies if "clinics" in study.keys] == [None, None]


def test_the_first_analysis_trades_repeat_visits_for_villages():
    situation = situation_at([(1 + number, 0, 50 * number) for number in range(1, 7)], [(0, 0)])
    settings = {"clinics": 1, "days": 3, "rest_days": 0, **PLANNER.studies[0].settings}
    problem = problem_for(situation, **settings)
    stops = controls_for(PLANNER, problem.parameters, problem)["coverage_benefit"].stops
    low, high = (solve("clinics", situation, **settings | {"coverage_benefit": stops[end]}).figures for end in (0, -1))
    assert (low["villages_covered"], high["villages_covered"]) == (1, 6)
    assert low["mean_seen_once"] == low["mean_seen_twice"] == 1 > high["mean_seen_once"] > high["mean_seen_twice"]

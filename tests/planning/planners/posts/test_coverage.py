from dataclasses import replace

import pytest

from planning.contract.controls import controls_for
from planning.contract.description import Role
from planning.contract.situation import Lock
from planning.planners.posts.planner import PLANNER
from tests.planning.planners.posts.regions import problem_of, tangled, valley, valley_of_clinics
from tests.situations import solve

NEXT = {"goal": "coverage", "keep_existing": True, "village_sites": True}


def plan_with(*posts, **assignment):
    return PLANNER.plan(open=posts, seasons={"all": {"operated": posts, "assignment": assignment}})


def judged(plan, situation=None, **settings):
    problem = problem_of(situation or valley_of_clinics(), **NEXT | settings)
    return PLANNER.evaluate(problem, plan, {}), PLANNER.describe(problem, plan, {})


def figures(evaluation):
    return {figure.key: figure.value for figure in evaluation.figures}


def test_people_within_the_walk_are_covered_and_nobody_else_need_be_assigned():
    evaluation, description = judged(plan_with("V3", "F1", "F2"))
    assert (evaluation.objective, evaluation.breaches) == (1000, ())
    expected = {"people_covered": 1000, "people_gained": 900, "new_posts": 1, "people_not_reached": 50}
    assert figures(evaluation).items() >= expected.items()
    assert [(left.village, left.reason) for left in evaluation.unserved] == [
        (4, "The nearest post, Facility 2, is 20.0 km away.")
    ]
    assert description.headline == "1 new post brings a further 900 people within 5 km of care: 95% in all"
    assert description.shading.of_village == (0, 1, 1, 1, 2)
    assert [item.places for layer in description.layers if layer.role is Role.BASE for item in layer.items] == [(2,)]
    assert PLANNER.studies[-1].figures == ("people_covered", "people_gained")


def test_the_story_of_a_village_without_a_post_says_why_and_what_a_post_there_would_do():
    assert PLANNER.story(problem_of(valley_of_clinics(), **NEXT), plan_with("V4", "F1", "F2"), {}, 1) == [
        "200 people live here, and are not covered. The nearest post, Village 4, is 8.0 km away.",
        "A post here would be within 5 km of 200 people whom the plan does not cover.",
    ]


def test_a_walk_of_exactly_the_limit_covers_and_the_longest_journey_holds_too():
    plan = plan_with("V3", "F1", "F2")
    limits = ({"coverage_km": 4}, {"coverage_km": 3.9}, {"max_journey_km": 3.9})
    assert [judged(plan, **limit)[0].objective for limit in limits] == [1000, 400, 400]


def test_the_limit_is_on_the_time_of_the_walk_towards_the_post():
    situation = valley_of_clinics()
    timed_km = situation.travel.km.copy()
    timed_km[1, 2] = 6
    uphill = replace(situation, travel=replace(situation.travel, timed_km=timed_km))
    evaluation, _ = judged(plan_with("V3", "F1", "F2"), uphill)
    assert (evaluation.objective, evaluation.unserved[0].reason) == (
        800,
        "The nearest post, Village 3, is 72 minutes away.",
    )


def test_people_sent_beyond_the_walk_are_neither_covered_nor_part_of_a_workload():
    situation = valley_of_clinics(min_workload=[0, 50])
    evaluation, _ = judged(plan_with("F1", "F2", V5="F2"), situation)
    assert evaluation.objective == 100
    assert [breach.message for breach in evaluation.breaches] == [
        "Facility 2 serves 0 people, and its minimum workload is 50."
    ]


def test_a_full_post_covers_no_more_and_may_not_be_sent_more():
    evaluation, _ = judged(plan_with("V3", "F1", "F2"), capacity=650)
    assert (evaluation.objective, evaluation.breaches) == (700, ())
    assert evaluation.unserved[0].reason == "No post within 5 km has room for all of its people."
    assert judged(plan_with("V3", "F1", "F2", V3="V3", V4="V3"), capacity=650)[0].breaches


def test_seasons_count_equally():
    result = solve("posts", valley(), goal="coverage", max_open=2, operated={"dry": 1})
    assert (result.figures["covered_dry"], result.figures["covered_rainy"], result.objective) == (300, 400, 350)
    assert result.unserved[0].reason == "Dry: The nearest post, Facility 1, is 10.0 km away."


def test_each_further_post_is_credited_only_with_those_whom_it_adds():
    _, description = judged(plan_with("V2", "V4", "V5", "F1", "F2"))
    assert description.tables[0].rows.to_numpy().tolist() == [
        [1, "Village 4", 700, 700],
        [2, "Village 2", 200, 900],
        [3, "Village 5", 50, 950],
    ]
    assert description.charts[0].rows["People gained"].tolist() == [700, 200, 50]


@pytest.mark.parametrize(
    "limit",
    [{"max_open": 2}, {"village_sites": False}, {"default_opening_cost": 9, "budget": 8}, {"capacity": 20}],
)
def test_a_plan_that_adds_nobody_says_so_and_offers_the_change_that_helps(limit):
    situation = valley_of_clinics()
    plan = PLANNER.plan.model_validate(solve("posts", situation, **NEXT | limit).plan)
    _, description = judged(plan, **limit)
    (suggestion,) = description.suggestions
    assert description.warnings
    assert solve("posts", situation, **NEXT | limit | suggestion.changes).figures["people_gained"] == 950


def test_those_who_lose_a_closed_clinic_are_not_passed_off_as_gained():
    situation = valley_of_clinics(locks=[Lock(place="F1", role="post", rule="must_not")])
    assert figures(judged(plan_with("V1", "F2"), situation)[0])["people_gained"] == 0
    assert "closed for 100 people" in judged(plan_with("V3", "F2"), situation)[1].warnings[0]


@pytest.mark.parametrize("seed", range(12))
def test_any_plan_can_be_shown_and_its_spreadsheet_reads_back_the_same(seed):
    situation, settings = tangled(seed)
    settings = {"goal": "coverage", "coverage_km": 12, "capacity": 350, "keep_existing": settings["keep_existing"]}
    problem, plan = (
        problem_of(situation, **settings),
        PLANNER.plan.model_validate(solve("posts", situation, **settings).plan),
    )
    assert PLANNER.from_rows(problem, PLANNER.to_rows(problem, plan, {})) == plan
    assert all(PLANNER.story(problem, plan, {}, place) for place in range(len(situation.places)))
    assert PLANNER.describe(problem, plan, {"season": "rainy"}).headline
    listed = sum(sheet.itinerary.rows["People"].sum() for sheet in PLANNER.sheets(problem, plan, {}))
    assert listed == 2 * PLANNER.evaluate(problem, plan, {}).objective


def test_the_page_opens_on_the_next_sites_only_where_all_facilities_exist():
    settings = PLANNER.starting_values(valley_of_clinics())
    assert settings.items() >= (NEXT | {"max_open": 7}).items()
    assert PLANNER.starting_values(valley(existing="yes"))["goal"] == "coverage"
    assert "goal" not in PLANNER.starting_values(valley())
    assert "goal" not in PLANNER.starting_values(valley_of_clinics(existing=["yes", "no"]))

    problem = problem_of(valley_of_clinics(), **settings)
    assert PLANNER.question_for(problem.parameters) == "Where should the next facilities go?"
    controls = controls_for(PLANNER, problem.parameters, problem)
    assert {key for key, control in controls.items() if control.setting.main} == {*NEXT, "coverage_km", "max_open"}
    assert controls["max_open"].curve(3) == [2, 3, 4, 5, 6, 7]

import pytest

from planning.contract.description import Role
from planning.planners.chw.planner import PLANNER
from tests.planning.planners.chw.districts import plan_of, problem_of
from tests.situations import situation_at


def places_of(description, role):
    return [item.places for layer in description.layers if layer.role == role for item in layer.items]


def test_the_map_shows_who_is_served_from_where_and_the_rounds():
    description = PLANNER.describe(problem_of(), plan_of(), {})
    assert description.headline == "3 health workers and 1 supervisor reach 700 people"
    assert {role: places_of(description, role) for role in (Role.ASSIGNMENT, Role.ROUTE, Role.STOP, Role.BASE)} == {
        Role.ASSIGNMENT: [(0, 1)],
        Role.ROUTE: [(0, 2, 0)],
        Role.STOP: [(2,)],
        Role.BASE: [(0,)],
    }
    assert description.shading.of_village == (0, 0, 0, -1)


def test_choosing_a_supervisor_shows_that_one_alone():
    team = [{"base": base, "days": [{"route": [base], "visits": {base: n}}]} for base, n in (("V1", 2), ("V3", 1))]
    problem, plan = problem_of(), plan_of(supervisors=team)
    chosen, stale = (PLANNER.describe(problem, plan, {"supervisor": number}) for number in "27")
    assert places_of(chosen, Role.BASE) == [(2,)]
    assert chosen.calendars[0].cells[0][0].text == "Village 3"
    assert places_of(stale, Role.BASE) == [(0,), (2,)]


@pytest.mark.parametrize(
    ("place", "words"),
    [
        (0, "2 health workers live here, for 500 people in this village and Village 2."),
        (1, "It is served from Village 1, 2.0 km away on foot."),
        (2, "Supervisor 1, from Village 1, visits on day 1."),
        (3, "That is within 5 km, so it needs no health worker."),
        (4, "Facility 1 is within 5 km of 1 village with 90 people."),
    ],
)
def test_each_place_tells_its_story(place, words):
    assert words in PLANNER.story(problem_of(), plan_of(), {}, place)


def test_the_field_sheet_leads_there_and_back():
    (sheet,) = PLANNER.sheets(problem_of(), plan_of(), {})
    assert sheet.itinerary.rows.to_numpy().tolist() == [
        [1, "Village 1", "Visit 2 workers", 0, 0, 4],
        [1, "Village 3", "Visit 1 worker", 10, 20, 2],
        [1, "Village 1", "Back home", 10, 20, 0],
    ]


@pytest.mark.parametrize(
    "changes",
    [
        {"chws": {}},
        {"assignment": {}},
        {"supervisors": []},
        {"days": [{"route": [], "visits": {"V2": 1}}]},
        {"days": [{"route": ["V4", "V2"], "visits": {}}] * 6},
    ],
)
def test_a_plan_that_breaks_rules_can_still_be_shown(changes):
    problem, plan = problem_of(), plan_of(**changes)
    assert PLANNER.evaluate(problem, plan, {}).breaches
    assert PLANNER.describe(problem, plan, {}).headline
    assert all(PLANNER.story(problem, plan, {}, place) for place in range(5))
    assert len(PLANNER.sheets(problem, plan, {})) == len(plan.supervisors)
    assert len(PLANNER.to_rows(problem, plan, {}))


def test_data_with_every_village_near_a_facility_starts_with_something_to_plan():
    situation = situation_at([(1, 0, 100), (2, 0, 100), (4, 0, 100)], [(0, 0)])
    assert problem_of(situation, **PLANNER.starting_values(situation)).underserved.tolist() == [False, False, True]

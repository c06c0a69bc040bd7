"""In every planner, an empty village needs nothing, and one of unknown population does not vanish."""

import pytest

from planning.contract.people import villages_and_people
from planning.contract.planner import PLANNER_NAMES, planner_named
from tests.situations import situation_at, solve


def district(*, unknown):
    columns = {"unknown_population": [False, unknown]}
    return situation_at([(8, 0, 200), (28, 0, 0)], [(0, 0)], village_columns=columns)


def test_unknown_populations_do_not_pass_for_zero():
    places = district(unknown=True).places
    assert [villages_and_people(places, villages) for villages in ([0], [1], [0, 1])] == [
        "1 village with 200 people",
        "1 village of unknown population",
        "2 villages with at least 200 people (1 of unknown population)",
    ]


@pytest.mark.parametrize(("unknown", "workers"), [(False, 1), (True, 2)])
def test_only_a_village_that_is_known_to_be_empty_gets_no_worker(unknown, workers):
    result = solve("chw", district(unknown=unknown))
    assert (result.figures["workers"], result.objective, result.unserved) == (workers, 75 * workers, ())


@pytest.mark.parametrize(("unknown", "villages"), [(False, 1), (True, 2)])
def test_only_a_village_that_is_known_to_be_empty_gets_no_doctor(unknown, villages):
    result = solve("doctors", district(unknown=unknown))
    assert (result.figures["villages"], result.unserved) == (villages, ())


@pytest.mark.parametrize("planner", ["tours", "clinics", "posts"])
@pytest.mark.parametrize("unknown", [False, True])
def test_a_village_of_unknown_population_is_listed_when_it_gets_nothing(planner, unknown):
    assert [left.id for left in solve(planner, district(unknown=unknown)).unserved] == ["V2"] * unknown


@pytest.mark.parametrize("name", PLANNER_NAMES)
def test_no_story_calls_it_empty(name):
    planner, situation = planner_named(name), district(unknown=True)
    plan = planner.plan.model_validate(solve(name, situation).plan)
    story = " ".join(planner.story(planner.prepare(situation, planner.parameters()), plan, {}, 1))
    assert "unknown" in story and "Nobody lives" not in story and " 0 people" not in story

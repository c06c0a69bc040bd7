import pytest

from geodata.errors import InputError
from tests.planning.planners.posts.regions import problem_of, valley
from tests.situations import situation_at

VILLAGES = [(0, 0, 10), (1, 0, 20), (2, 0, 30)]


@pytest.mark.parametrize(
    ("columns", "seasons", "people"),
    [
        ({}, ("all",), [[10, 20, 30]]),
        ({"population_2021": 5, "population_female": 5, "population_worldpop": 9}, ("all",), [[10, 20, 30]]),
        ({"population_high": [10, 0, 5], "population_low": [1, 20, 30]}, ("high", "low"), [[10, 0, 5], [1, 20, 30]]),
        ({"Season": ["Winter", "winter", None]}, ("Winter",), [[10, 20, 30]]),
        ({"season": [1.0, 2.0, 3.0]}, ("1", "2", "3"), [[10, 0, 0], [0, 20, 0], [0, 0, 30]]),
        (
            {"population_dry": [5, None, None], "population_rainy": [0, 7, None]},
            ("dry", "rainy"),
            [[5, 0, 30], [0, 7, 30]],
        ),
    ],
)
def test_who_lives_where(columns, seasons, people):
    problem = problem_of(situation_at(VILLAGES, [(0, 0)], village_columns=columns))
    assert (problem.seasons, problem.people.tolist()) == (seasons, people)


def test_a_missing_cost_is_the_default_or_else_typical_and_that_is_said():
    situation = valley(opening_cost=[100, None, 300], operating_cost_rainy=[7, 8, None])
    problem = problem_of(situation)
    assert problem.opening_cost[3:].tolist() == [100, 200, 300]
    assert problem.operating_cost[:, 3:].tolist() == [[100, 100, 100], [7, 8, 100]]
    assert problem.notes == ("No opening cost is given for 1 site, so 200 is used.",)
    assert problem_of(situation, default_opening_cost=50).opening_cost[4] == 50


def test_costs_for_a_season_that_nobody_has_are_pointed_out():
    assert "operating_cost_winter" in problem_of(valley(operating_cost_winter=1)).notes[0]


def test_one_number_operated_holds_for_every_season_that_has_none_of_its_own():
    assert problem_of(valley(), operated=2).most_operated.tolist() == [2, 2]
    assert problem_of(valley(), operated={"all": 2, "Rainy": 1}).most_operated.tolist() == [2, 1]


def test_seasons_that_only_the_settings_name_have_the_same_people_and_that_is_said():
    problem = problem_of(situation_at(VILLAGES, [(0, 0)]), operated={"dry": 2, "rainy": 1})
    assert problem.people.tolist() == [[10, 20, 30]] * 2
    assert "Nobody moves" in problem.notes[0]


@pytest.mark.parametrize(
    ("situation", "settings", "message"),
    [
        (valley(opening_cost=["1", "free", "3"]), {}, r'Facility 2 \(id F2\) has "free" in the column "opening_cost"'),
        (valley(min_workload=[1, 2, -3]), {}, 'Facility 3 .* has "-3" in the column "min_workload"'),
        (valley(existing=["yes", "", "soon"]), {"keep_existing": True}, "Give yes or no"),
        (valley(beds=1), {"capacity_column": "bed"}, 'no column "bed".*"beds"'),
        (valley(), {"operated": {"rainey": 1}}, 'season "rainey".*"rainy"'),
        (valley(), {"operated": {"dry": -1}}, "Posts operated"),
        (valley(), {"operated": "many"}, "Posts operated"),
    ],
)
def test_bad_input_is_named(situation, settings, message):
    with pytest.raises(InputError, match=message):
        problem_of(situation, **settings)

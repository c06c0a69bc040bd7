"""On the valley, where everything can be worked out by hand."""

from dataclasses import replace

import numpy as np
import pytest

from geodata.errors import InputError
from planning.contract.situation import Lock
from planning.planners.posts.planner import PLANNER
from tests.planning.planners.posts.regions import problem_of, valley, with_km
from tests.situations import situation_at, solve

FOLLOWING = {  # a post in town, and one at each camp while the herders are there
    "open": ["F1", "F2", "F3"],
    "seasons": {
        "dry": {"operated": ["F1", "F2"], "assignment": {"V1": "F1", "V2": "F2"}},
        "rainy": {"operated": ["F1", "F3"], "assignment": {"V1": "F1", "V3": "F3"}},
    },
}
MUST, MUST_NOT = (Lock(place="F2", role="post", rule=rule) for rule in ("must", "must_not"))


def judged(situation, plan=FOLLOWING, **settings):
    return PLANNER.evaluate(problem_of(situation, **settings), PLANNER.plan.model_validate(plan), {})


def flooded(situation, *places):
    km = situation.travel.km.copy()
    km[places, :] = km[:, places] = np.inf
    return with_km(situation, km)


def test_posts_follow_the_herders():
    result = solve("posts", valley())
    assert result.plan == FOLLOWING
    assert result.objective == 3 * 500 + 4 * 100


def test_figures():
    assert solve("posts", valley(), max_open=2).figures == {
        "cost": 2300,
        "open": 2,
        "mean_journey_km": 1000 / 800,
        "longest_journey_km": 10,
        "spending": 1300,
        "travel_cost": 1000,
        "opening_cost": 1000,
        "operating_cost": 300,
        "people_served": 400,
        "people_not_reached": 0,
        "operated_dry": 1,
        "operated_rainy": 2,
    }


@pytest.mark.parametrize(
    ("situation", "settings", "message"),
    [
        (valley(), {"max_open": 2}, "3 posts are open, and the limit is 2."),
        (valley(), {"operated": {"dry": 1}}, "operates 2 posts in the dry season, and the limit is 1."),
        (valley(), {"operated": {"rainy": 3}, "operated_rule": "at_least"}, "rainy season, and the minimum is 3."),
        (valley(), {"budget": 1899}, "The posts cost 1,900, and the budget is 1,899."),
        (valley(min_workload=[0, 101, 100]), {}, "Facility 2 serves 100 people in the dry season, and its minimum"),
        (valley(beds=[300, 100, 99]), {"capacity_column": "beds"}, "Facility 3 serves 100 people in the rainy season"),
        (valley([MUST_NOT]), {}, 'breaks the what-if "Facility 2 must not have a post"'),
        (flooded(valley(), 5), {}, 'The way to Facility 3 is cut in the rainy season for "Village 3".'),
    ],
)
def test_a_broken_rule_is_named(situation, settings, message):
    (breach,) = judged(situation, **settings).breaches
    assert message in breach.message


def test_a_long_journey_and_a_forgotten_camp_name_who_loses():
    town = {"operated": ["F1"], "assignment": {"V1": "F1", "V3": "F1"}}
    breaches = judged(valley(), {"open": ["F1"], "seasons": {"all": town}}, max_journey_km=20).breaches
    assert [(breach.message, breach.villages) for breach in breaches] == [
        ('No post serves "Village 2" in the dry season.', (1,)),
        ('The journey to Facility 1 from "Village 3" is 30.0 km in the rainy season, and the limit is 20 km.', (2,)),
    ]


def test_an_unknown_site_is_bad_input():
    with pytest.raises(InputError, match='site "F9"'):
        judged(valley(), {"open": ["F9"], "seasons": {}})


def test_people_pass_a_nearer_post_to_fill_a_minimum_workload():
    situation = situation_at(
        [(0, 0, 300), (4, 0, 50), (10, 0, 100)], [(0, 0), (10, 0)], facility_columns={"min_workload": 150}
    )
    result = solve("posts", situation)
    assert result.plan["seasons"]["all"]["assignment"] == {"V1": "F1", "V2": "F2", "V3": "F2"}
    story = PLANNER.story(problem_of(situation), PLANNER.plan.model_validate(result.plan), {}, 1)
    assert "Facility 1 is nearer (4.0 km), but Facility 2 needs them" in story[0]


def test_an_existing_post_stays_open_for_nothing_and_may_stand_idle():
    situation = valley(existing=["no", "yes", "no"], min_workload=[0, 1000, 0])
    result = solve("posts", situation, keep_existing=True)
    assert result.plan["open"] == ["F1", "F2", "F3"]
    assert all("F2" not in season["operated"] for season in result.plan["seasons"].values())
    assert result.figures["opening_cost"] == 1000


def test_what_ifs_are_kept():
    assert solve("posts", valley([MUST]), max_open=1).plan["open"] == ["F2"]
    assert solve("posts", valley([MUST_NOT])).plan["open"] == ["F1", "F3"]
    assert solve("posts", valley([Lock(place="V3", role="village_post")])).plan["open"] == ["V3", "F1", "F2"]


def test_a_village_site_that_shares_an_id_with_a_facility_is_told_apart():
    situation = situation_at([(0, 0, 10)], [(5, 0)])
    places = replace(situation.places, facilities=situation.places.facilities.assign(id="V1"))
    result = solve("posts", replace(situation, places=places), village_sites=True)
    assert (result.plan["open"], result.objective) == (["village:V1"], 0)


def test_a_camp_that_no_road_reaches_is_listed_with_its_people():
    result = solve("posts", flooded(valley(), 2))
    (left,) = result.unserved
    assert (left.id, left.population, result.figures["people_not_reached"]) == ("V3", 100, 100)
    assert left.reason == "No road or path leads to any candidate site in the rainy season."


def test_each_season_on_its_own_roads():
    roads = {"dry": valley().travel, "rainy": flooded(valley(), 5).travel}
    result = solve("posts", replace(valley(), by_season=roads), seasonal_roads=True)
    assert result.plan["seasons"]["rainy"]["assignment"] == {"V1": "F1", "V3": "F2"}
    with pytest.raises(InputError, match="same season names for people and roads"):
        problem_of(replace(valley(), by_season={"summer": roads["dry"]}), seasonal_roads=True)


def test_settled_people_take_the_roads_seasons_and_their_plan_can_be_judged_in_each():
    situation = situation_at([(0, 0, 100)], [(1, 0), (2, 0)])
    plan = solve("posts", situation).plan
    situation = replace(situation, by_season={"dry": situation.travel, "rainy": flooded(situation, 1).travel})
    (breach,) = judged(situation, plan, seasonal_roads=True).breaches
    assert "cut in the rainy season" in breach.message
    assert solve("posts", situation, seasonal_roads=True).objective == 100 + 200


@pytest.mark.parametrize(
    ("situation", "settings", "reason", "changes"),
    [
        (
            valley(),
            {"max_open": 1, "operated": {"dry": 2}, "operated_rule": "at_least"},
            "At least 2 posts must be operated in the dry season, but at most 1 may open.",
            [{"max_open": 2}, {"operated.dry": 1}],
        ),
        (
            valley(min_workload=500),
            {},
            "Every minimum workload is 500 people or more, but there are only 400 to serve",
            [{"workload_share": 0.8}],
        ),
        (
            valley([MUST_NOT]),
            {"max_journey_km": 4},
            "The longest journey of 4 km strands Village 2, whose nearest allowed site is 10.0 km away",
            [{}, {"max_journey_km": 10}, {"village_sites": True}],
        ),
        (valley(), {"budget": 100}, "a budget of 100", [{"budget": 700}]),
        (valley(), {"capacity": 200}, "Village 1 has 300 people in the dry season", [{"capacity": 300}]),
        (
            valley(),
            {"max_journey_km": 5, "operated": 1},
            "a longest journey of 5 km",
            [{"max_journey_km": 20}, {"operated.dry": 2, "operated.rainy": 2}],
        ),
        (
            valley(),
            {"keep_existing": True, "max_open": 2},
            "The existing posts call for 3 posts",
            [{"max_open": 3}, {"keep_existing": False}],
        ),
    ],
)
def test_contradictions_are_named_with_the_nearest_values_that_work(situation, settings, reason, changes):
    result = solve("posts", situation, time_limit=600, **settings)
    assert result.status == "infeasible"
    assert reason in result.reason
    assert [remedy.changes for remedy in result.remedies] == changes


def test_a_what_if_that_cannot_hold_is_named_and_can_be_undone():
    result = solve("posts", valley([MUST], min_workload=[0, 800, 0]), time_limit=600)
    assert "Facility 2 must have a post" in result.reason
    assert (result.remedies[0].label, result.remedies[0].unlock) == (
        "Undo the what-if: Facility 2 must have a post",
        (MUST,),
    )

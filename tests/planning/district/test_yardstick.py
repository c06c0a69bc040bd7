import math

import numpy as np
import pytest

import carereach
from planning.contract.work import WEEKS_A_MONTH, FixedCare, Work
from planning.district.care import Care
from planning.district.tables import gained_by
from planning.runtime.loading import situation_for, yardstick_for
from tests.chains import PRICES, VILLAGES, by_hand, planned, write_chain


@pytest.fixture
def chain(tmp_path):
    return planned(write_chain(tmp_path))


def test_one_plan_against_today(chain):
    posts = chain[0].earlier(0)
    values = yardstick_for(posts, by_hand(posts)).values
    people = np.array([100, 500, 200, 300, 100, 40, 10])
    assert values == pytest.approx(
        {
            "people_near_care_today": 100,
            "people_near_care": 800,
            "people_brought_near": 700,
            "care_days_a_month": 5 * WEEKS_A_MONTH,
            "mean_walk_minutes_today": 12 * people @ [2, 20, 23, 50, 51, 80, 90] / 1250,
            "mean_walk_minutes": 12 * people @ [2, 0, 3, 30, 31, 60, 70] / 1250,
            "longest_walk_minutes_today": 12 * 90,
            "longest_walk_minutes": 12 * 70,
            "people_without_path_today": 0,
            "people_without_path": 0,
            "cost_a_month": 1200 / 12 + 2400 / 120,  # of the new post alone
            "cost_per_person_gained": 120 / 700,
        }
    )


def test_a_chain_counts_everyone_once(chain):
    yardstick = yardstick_for(*chain)
    assert not any(stage.evaluation.breaches for stage in yardstick.stage.chain)
    assert [gained_by(stage) for stage in yardstick.stage.chain] == [700, 400, 40]
    assert yardstick.people_gained == 1140
    assert yardstick.stage.care.far.tolist() == [False] * 6 + [True]
    assert yardstick.care_days == pytest.approx(5 * WEEKS_A_MONTH)  # with one stop, the unit is there all week
    assert yardstick.shares[1] == "8% → 99%"


def test_a_cost_that_is_not_known_is_never_taken_as_nothing(chain):
    scenario, result = chain
    unpriced = yardstick_for(scenario, result)
    assert unpriced.values["cost_a_month"] is None and unpriced.values["cost_per_person_gained"] is None
    assert "not known (at least 511)" in unpriced.table().rows.iloc[-2].tolist()
    assert {figure.key: figure.show() for figure in unpriced.figures}["cost_a_month"] == "not known"
    priced = yardstick_for(scenario.changed(PRICES), result)
    assert priced.values["cost_a_month"] == pytest.approx(120 + 90 * WEEKS_A_MONTH + 500)


def test_a_walk_of_exactly_the_limit_is_within_it(chain):
    yardstick = yardstick_for(*chain)
    assert [yardstick.within(minutes).people_gained for minutes in (35.9, 36, 120)] == [940, 1140, 1140]


@pytest.mark.parametrize(
    "changes", [{}, {"access.limit_minutes": 250}, {"travel.walk_kmh": 1.5}, {"access.closed": ["F"]}]
)
def test_today_is_that_of_access_today(chain, changes):
    scenario = chain[0].earlier(0).changed(changes)
    today, access = yardstick_for(scenario, by_hand(scenario)).stage.today, carereach.access(scenario)
    assert today.people[today.near].sum() == access.people_within(scenario.access.limit_minutes)
    assert today.minutes == pytest.approx(access.villages["minutes"].fillna(math.inf).to_numpy(), abs=0.1)


def test_a_possible_site_gives_no_care(tmp_path):
    sites = "id,name,x,y,existing\nF,Clinic,0,0,yes\nS,Site,50,0,no\n"
    scenario, result = planned(write_chain(tmp_path, facilities=sites))
    yardstick = yardstick_for(scenario, result)
    assert yardstick.values["people_near_care_today"] == 100
    assert yardstick.stage.chain[1].problem.underserved.tolist() == [False] * 3 + [True] * 4


def test_closing_a_facility_loses_its_people_and_leaves_them_to_later_plans(chain):
    scenario, _ = chain
    content = scenario.content()
    content["builds_on"][0]["locks"] = [{"place": "F", "role": "post", "rule": "must_not"}]
    scenario = scenario.read(content)
    plan = {"open": ["B"], "seasons": {"all": {"operated": ["B"], "assignment": dict.fromkeys("ABCDEGH", "B")}}}
    result = by_hand(scenario.earlier(0)).model_copy(update={"plan": plan})
    assert yardstick_for(scenario.earlier(0), result).people_gained == 700 - 100
    assert situation_for(scenario.with_earlier(0, result).earlier(1)).closed == (7,)


def test_with_no_facility_nobody_has_a_path(chain):
    situation = situation_for(chain[0])
    today = Care.today(situation.places, situation.travel, [], 60, 5)
    assert today.far.all() and math.isinf(today.minutes.min())


def test_a_group_with_two_camps_counts_once_and_needs_a_post_in_its_season(tmp_path):
    camps = "id,name,x,y,population,season\nA,Summer,20,0,100,summer\nB,Winter,40,0,100,winter\nG,Town,21,0,10,\n"
    situation = situation_for(planned(write_chain(tmp_path, camps))[0].earlier(0))
    today = Care.today(situation.places, situation.travel, [3], 60, 5)
    care = today.with_plan(0, Work(fixed=tuple(FixedCare(at, (), season="summer") for at in (0, 1))))
    assert today.people.sum() == 110
    assert care.near.tolist() == [True, False, False]


@pytest.mark.parametrize("seed", range(10))
def test_care_is_the_shortest_walk_to_any_plan_that_serves_the_village(tmp_path, seed):
    random = np.random.default_rng(seed)
    rows = [f"V{n},V{n},{random.uniform(0, 25):.3f},{random.uniform(0, 9):.3f},{n + 1}" for n in range(12)]
    path = write_chain(tmp_path, "\n".join([VILLAGES.splitlines()[0], *rows]))
    situation = situation_for(planned(path)[0].earlier(0))
    care, options = Care.today(situation.places, situation.travel, [12], 60, 5), [{12} for _ in rows]
    for position in range(3):
        post, home, *served = random.choice(12, 6, replace=False).tolist()
        care = care.with_plan(position, Work(fixed=(FixedCare(post, ()), FixedCare(home, tuple(served), workers=1))))
        options = [each | {post} | ({home} if village in served else set()) for village, each in enumerate(options)]
    xy = situation.places.xy
    minutes = [12 * min(math.dist(xy[village], xy[at]) for at in each) for village, each in enumerate(options)]
    assert care.minutes == pytest.approx(minutes)

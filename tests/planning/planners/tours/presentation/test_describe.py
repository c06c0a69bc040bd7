from dataclasses import replace

import pytest

from planning.contract.description import Role
from planning.planners.tours.planner import PLANNER
from planning.planners.tours.presentation.chart import LEFT_OUT, TIME, WALK
from tests.planning.planners.tours.districts import plan_of, problem_of, valley
from tests.situations import random_situation, situation_at, solve

SITUATION = random_situation(4, 22, side_km=40)


@pytest.fixture(scope="module")
def plan():
    return PLANNER.plan.model_validate(solve("tours", SITUATION, units=2, time_limit=600).plan)


def described(plan, view=None, **parameters):
    return PLANNER.describe(problem_of(SITUATION, units=2, **parameters), plan, view or {})


def routes(description):
    return [item.places for layer in description.layers if layer.role is Role.ROUTE for item in layer.items]


def test_the_map_and_the_itinerary_of_a_tour():
    problem, plan = problem_of(valley(), period_hours=4, setup_minutes=30), plan_of(valley(), "V1", "V3")
    description = PLANNER.describe(problem, plan, {})
    assert description.headline == "A tour of 2 stops brings care within 8 km of 80% of the people"
    assert {layer.role: [(item.places, item.label) for item in layer.items] for layer in description.layers} == {
        Role.RADIUS: [((0,), ""), ((2,), "")],
        Role.ASSIGNMENT: [((1, 0), "")],
        Role.ROUTE: [((0, 2, 0), "")],
        Role.BASE: [((0,), "1")],
        Role.STOP: [((2,), "2")],
    }
    rows = description.tables[0].rows
    assert rows["Stay with patients (minutes)"].tolist() == [75, 45, 0]  # two hours, for 500 and 300 people
    assert rows["Drive (minutes)"].tolist() == [0, 30, 30] and rows["Arrive"].tolist() == [0, 135, 240]
    assert PLANNER.story(problem, plan, {}, 1) == ["People walk 6.0 km to Village 1 (stop 1)."]


def test_a_click_picks_that_tour_in_the_charted_area_alone(plan):
    view = {"area": plan.areas[1].name}
    before = described(plan, view)
    chart = before.charts[0]
    point = chart.rows[~chart.rows["chosen"]].iloc[-1]
    after = described(plan, view | {chart.selects: point["value"]})
    assert routes(after)[0] == routes(before)[0] and routes(after)[1] != routes(before)[1]
    assert after.tables[0].rows.iloc[1][[TIME, WALK, LEFT_OUT]].tolist() == point[[TIME, WALK, LEFT_OUT]].tolist()
    assert [(choice.value, choice.overrides) for choice in after.choices] == [("clicked", True), (view["area"], False)]
    assert routes(described(plan, {chart.selects: "nan x", "pick": "gone", "area": "gone"})) == routes(before)


def test_each_named_pick_is_best_at_its_own_cost(plan):
    problem = problem_of(SITUATION, units=2)
    figures = {
        pick: {figure.key: figure.value for figure in PLANNER.evaluate(problem, plan, {"pick": pick}).figures}
        for pick in ("balanced", "time", "walk", "coverage")
    }
    for pick, key in (("time", "unproductive"), ("walk", "mean_walk_km"), ("coverage", "uncovered")):
        assert figures[pick][key] == min(each[key] for each in figures.values())
    assert figures["time"]["stops"] < figures["balanced"]["stops"] < figures["walk"]["stops"]


def test_the_levels_filter_the_same_plan(plan):
    rows = described(plan, max_mean_walk_km=1.5).charts[0].rows
    assert rows["faded"].any() and (rows["faded"] == (rows[WALK] > 1.5)).all()
    settings = PLANNER.parameters.settings()
    assert not any(settings[key].resolves for key in ("max_unproductive", "max_mean_walk_km", "max_uncovered"))


def test_levels_that_no_tour_meets_say_what_to_ease_and_that_is_enough(plan):
    (warning,) = described(plan, max_unproductive=0.05, max_mean_walk_km=0.5).warnings
    assert warning.startswith("No tour meets all three limits")
    percent = int(warning.split('"Most time driving and setting up" to ')[1].split("%")[0])
    assert not described(plan, max_unproductive=percent / 100, max_mean_walk_km=0.5).warnings
    assert described(plan, max_unproductive=(percent - 1) / 100, max_mean_walk_km=0.5).warnings


def test_a_share_of_those_far_from_care_says_so_if_some_are_not_counted():
    situation = situation_at([(0, 0, 100), (20, 0, 200), (40, 0, 0)], [(0, 1)])
    places = replace(situation.places, villages=situation.places.villages.assign(unknown_population=True))
    problem = problem_of(replace(situation, places=places), facility_km=5)
    headline = PLANNER.describe(problem, plan_of(situation, "V2"), {}).headline
    assert headline.endswith("of 100% of those counted far from care")

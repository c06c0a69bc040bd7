"""Villages that have care already get no visit, from any of the planners that make visits."""

from dataclasses import replace

import pytest

from planning.contract.planner import planner_named
from planning.contract.served import served_already, starting_facility_km
from planning.contract.situation import Lock, Served
from tests.situations import situation_at, solve

VISITING = ("tours", "clinics", "doctors")


def district(**options):
    """A town at the facility, a village at exactly 5 km, and two beyond."""
    return situation_at([(0, 0, 900), (5, 0, 300), (9, 0, 200), (0, 14, 100)], [(0, 0)], **options)


def judged(name, situation, result, **settings):
    planner = planner_named(name)
    problem = planner.prepare(situation, planner.parameters.read(settings))
    return planner, problem, planner.plan.model_validate(result.plan)


def visited(planner, problem, plan, view):
    teams = planner.work(problem, plan, view).teams
    return {stop.place for team in teams for day in team.days for stop in day.stops if stop.villages}


@pytest.mark.parametrize("name", VISITING)
def test_villages_near_a_facility_get_no_visit_and_are_shown_as_served(name):
    result = solve(name, district(), facility_km=5)
    planner, problem, plan = judged(name, district(), result, facility_km=5)
    assert visited(planner, problem, plan, {"pick": "walk"}) == {2, 3}
    assert result.figures["people_served_already"] == 1200 and not {"V1", "V2"} & {v.id for v in result.unserved}
    description = planner.describe(problem, plan, {})
    assert description.shading.of_village[:2] == (-1, -1) and -1 not in description.shading.of_village[2:]
    assert description.shading.outside == "Served by a facility within 5 km"
    (table,) = (table for table in description.tables if table.title == "Served already")
    assert table.rows.to_numpy().tolist() == [["Village 1", 900, "Facility 1", 0], ["Village 2", 300, "Facility 1", 5]]
    assert "It is served by Facility 1, 5.0 km away." in planner.story(problem, plan, {}, 1)
    assert planner.work(problem, plan, {}).near_facility == {0: 4, 1: 4}


@pytest.mark.parametrize("name", VISITING)
def test_a_plan_that_visits_them_breaks_the_rule(name):
    result = solve(name, district(), **({"coverage_benefit": 1000} if name == "clinics" else {}))
    planner, problem, plan = judged(name, district(), result, facility_km=5)
    messages = [breach.message for breach in planner.evaluate(problem, plan, {"pick": "walk"}).breaches]
    assert "Village 2 gets a visit that it does not need. It is served by Facility 1, 5.0 km away." in messages


@pytest.mark.parametrize("name", VISITING)
def test_with_nobody_left_the_plan_says_so_and_offers_a_shorter_walk(name):
    result = solve(name, district(), facility_km=15)
    planner, problem, plan = judged(name, district(), result, facility_km=15)
    description = planner.describe(problem, plan, {})
    assert description.headline == "Every village has care already: no visits are needed" and not result.unserved
    assert [remedy.changes for remedy in description.suggestions] == [{"facility_km": 7}]


@pytest.mark.parametrize("name", VISITING)
def test_villages_that_another_plan_serves_are_left_out(name):
    situation = replace(district(), served=(Served(2, "the post at Kuzi", 1, 4),))
    planner, problem, plan = judged(name, situation, solve(name, situation))
    assert 2 not in visited(planner, problem, plan, {"pick": "walk"})
    assert "It is served already, by the post at Kuzi." in planner.story(problem, plan, {}, 2)


@pytest.mark.parametrize("name", ["tours", "clinics"])
def test_a_what_if_can_ask_for_a_stop_near_a_facility(name):
    situation = district(locks=[Lock(place="V2", role="stop")])
    planner, problem, plan = judged(name, situation, solve(name, situation, facility_km=5), facility_km=5)
    assert 1 in visited(planner, problem, plan, {})


@pytest.mark.parametrize("method", ["auto", "paper"])
def test_clinics_earn_what_they_would_in_a_district_without_those_villages(method):
    settings = {"method": method, "clinics": 1, "days": 3, "coverage_benefit": 20}
    without = solve("clinics", situation_at([(9, 0, 200), (0, 14, 100)], [(0, 0)]), **settings)
    result = solve("clinics", district(), facility_km=5, **settings)
    assert result.status == without.status == "optimal" and result.objective == pytest.approx(without.objective)


def test_a_closed_facility_serves_nobody():
    situation = replace(district(), closed=(4,))
    assert not served_already(situation, 5) and starting_facility_km(situation) is None


def test_the_opening_distance_shrinks_where_every_village_is_near():
    assert starting_facility_km(district()) == 5
    assert starting_facility_km(situation_at([(1, 0, 10), (3, 0, 10)], [(0, 0)])) == 2.5

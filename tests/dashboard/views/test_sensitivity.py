from dataclasses import replace

import pytest

from dashboard.exports.subject import Exhibit
from dashboard.views.sensitivity import Readings
from planning.contract.controls import controls_for
from planning.contract.evaluation import Figure
from planning.contract.planner import planner_named
from planning.contract.result import Result
from planning.runtime.known_plans import KnownPlans
from planning.sweeps.sweep import Sweep
from tests.districts import district

COST = Figure("cost", "Cost", 0)


@pytest.fixture(scope="module")
def scenario(tmp_path_factory):
    return district(tmp_path_factory.mktemp("district")).scenario("chw").changed({"radius_km": 2, "max_people": 200})


def readings(scenario, changes, costs, held=None):
    """A cost of None is a point with no plan, and points beyond the costs are unsolved. Only the first is proven."""
    sweep, known_plans = Sweep(scenario, changes, held=held), KnownPlans()
    for number, (point, cost) in enumerate(zip(sweep.points, costs, strict=False)):
        status = "infeasible" if cost is None else "feasible" if number else "optimal"
        parameters = point.request.scenario.parameters.model_dump(mode="json")
        found = {} if cost is None else {"objective": cost, "figures": {"cost": cost}, "plan": {}}
        known_plans.record(point.request, Result(planner="chw", status=status, parameters=parameters, **found))
    return Readings.of(sweep, controls_for(planner_named("chw"), scenario.parameters, None), known_plans)


def test_a_curve_marks_the_present_point_and_those_not_proven(scenario):
    curve = readings(scenario, [{"radius_km": km} for km in (1, 2, 3, 4)], [90, 70, None])
    rows = curve.chart(COST).rows
    assert rows["chosen"].tolist() == [False, True, False, False]
    assert rows["faded"].tolist()[:2] == [False, True]
    assert curve.waiting == 1
    assert curve.summary(COST) == "Cost runs from 70 at 2 km to 90 at 1 km. No plan at 3 km."


def test_two_settings_give_a_heat_map(scenario):
    changes = [{"radius_km": km, "max_people": people} for km in (2, 3) for people in (200, 300)]
    chart = readings(scenario, changes, [90, 80, None]).chart(COST)
    assert chart.kind == "heat"
    assert chart.rows["tag"].tolist() == ["", "", "no plan", "…"]


def test_the_tornado_ranks_the_settings_by_their_effect(scenario):
    changes = [{"radius_km": km} for km in (1.5, 2, 2.5)] + [{"max_people": people} for people in (150, 200, 250)]
    tornado = readings(scenario, changes, [105, 100, 98, 130, 100, 85])
    assert tornado.chart(COST).rows["Change in cost"].tolist() == [30, -15, 5, -2]
    assert tornado.summary(COST) == "People per worker matters most: going from 200 to 150 raises cost by 30."


def test_a_report_leaves_out_what_is_not_solved_and_keeps_what_has_no_plan(scenario):
    curve = readings(scenario, [{"radius_km": km} for km in (1, 2, 3, 4, 5)], [90, 70, None])
    exhibit = Exhibit.of("Walking limit", curve, [COST])
    assert exhibit.charts[0].rows.iloc[:, 0].tolist() == [1, 2, 3]
    assert exhibit.table.rows["How good"].tolist() == ["Proven best", "Best found so far", "No plan is possible"]
    assert exhibit.summary.endswith("No plan at 3 km. Left out, as not solved yet: 2 of the 5 points.")


def test_a_search_that_ran_out_of_time_does_not_show_that_there_is_no_plan(scenario):
    changes = [{"radius_km": km, "max_people": people} for km in (2, 3) for people in (200, 300)]
    heat = readings(scenario, changes, [90, 80, None])
    heat = replace(heat, results=[*heat.results[:3], Result(planner="chw", status="no_plan")])
    assert heat.solved_chart(COST).rows["blank"].tolist() == [False, False, False, True]


def test_a_curve_under_other_settings_says_so_and_does_not_ring_her_plan(scenario):
    curve = readings(scenario, [{"radius_km": km} for km in (1, 2)], [90, 70], held={"max_people": 500})
    assert [point.request.scenario.parameters.max_people for point in curve.sweep.points] == [500, 500]
    assert curve.held_words == 'As in the study, "People per worker" is set to 500 at every point.'
    assert not curve.chart(COST).rows["chosen"].any()

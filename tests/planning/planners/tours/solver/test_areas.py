from dataclasses import replace

import numpy as np
import pytest

from geodata.errors import InputError
from planning.contract.controls import controls_for
from planning.planners.tours.planner import PLANNER
from planning.planners.tours.solver.areas import service_areas
from tests.planning.planners.tours.districts import checked_costs, cut_off, locked, problem_of, searched, valley
from tests.situations import random_situation, situation_at, solve


@pytest.mark.parametrize("units", [2, 3, 7])
def test_a_split_is_balanced_and_compact(units):
    situation = random_situation(units, 140, side_km=60)
    areas = [area.villages for area in service_areas(problem_of(situation, units=units))]
    assert len(areas) == units and sorted(np.concatenate(areas)) == list(range(140))
    assert all(0.8 <= len(area) * units / 140 <= 1.2 for area in areas)
    km = situation.travel.km
    assert np.mean([km[np.ix_(area, area)].mean() for area in areas]) < 1.2 * km.mean() / units**0.5


def test_each_island_gets_a_unit():
    areas = service_areas(problem_of(cut_off(random_situation(0, 20), range(8), on_foot=True), units=2))
    assert sorted(area.villages.tolist() for area in areas) == [list(range(8)), list(range(8, 20))]


def test_a_column_gives_the_areas_and_the_figures_are_for_the_whole_region():
    situation = valley(village_columns={"block": ["West", "West", "East", "East"]})
    result = solve("tours", situation, area_column="block", period_hours=0.5, setup_minutes=6)
    assert [(area["name"], area["depot"]) for area in result.plan["areas"]] == [("East", "V3"), ("West", "V1")]
    checked_costs(situation, result)
    assert result.status == "optimal" and [left.id for left in result.unserved] == ["V4"]
    assert [result.figures[key] for key in ("mean_walk_km", "uncovered", "unproductive")] == pytest.approx(
        [(600 + 3000) / 1000, 0.2, 0.2]
    )


def test_units_can_share_a_depot_at_a_facility():
    result = solve("tours", valley(), units=2, depot="F1")
    assert {tour["stops"][0] for area in result.plan["areas"] for tour in area["front"]} == {"F1"}


def test_what_ifs_move_the_depot_and_bar_stops():
    situation = locked(valley(), ("V2", "depot", "must"), ("V3", "stop", "must_not"), ("V4", "stop", "must"))
    front = solve("tours", situation).plan["areas"][0]["front"]
    assert [sorted(tour["stops"]) for tour in front] == [["V2", "V4"], ["V1", "V2", "V4"]]
    assert solve("tours", locked(valley(), ("V1", "depot", "must_not"))).plan["areas"][0]["depot"] == "V3"


@pytest.mark.parametrize(
    ("situation", "parameters", "words"),
    [
        (locked(valley(), ("V4", "stop", "must")), {"period_hours": 2}, "that takes 2.3 hours"),
        (locked(valley(), ("V3", "stop", "must"), ("V4", "stop", "must")), {"period_hours": 2}, "cannot all hold"),
        (locked(cut_off(valley(), [3]), ("V4", "stop", "must")), {}, "cannot drive there from Village 1"),
        (locked(valley(village_columns={"can_stop": [1, 0, 1, 1]}), ("V2", "stop", "must")), {}, '"can_stop"'),
        (locked(valley(), ("V2", "depot", "must"), ("V3", "depot", "must")), {}, "only one depot"),
        (locked(valley(), ("V2", "depot", "must"), ("V2", "stop", "must_not")), {}, "another what-if"),
        (locked(valley(), ("V1", "stop", "must_not")), {"depot": "V1"}, "it is the depot"),
        (valley(), {"period_hours": 1, "setup_minutes": 90}, "Setting up at the depot alone"),
    ],
)
def test_no_plan_names_the_cause_and_every_remedy_works(situation, parameters, words):
    result = solve("tours", situation, **parameters)
    assert result.status == "infeasible" and words in result.reason and result.remedies
    for remedy in result.remedies:
        eased = replace(situation, locks=tuple(set(situation.locks) - set(remedy.unlock)))
        assert solve("tours", eased, **parameters | remedy.changes).status == "optimal"


def test_many_required_stops_are_all_on_every_tour():
    wanted = [f"V{number}" for number in range(2, 22)]
    situation = locked(random_situation(0, 30), *[(key, "stop", "must") for key in wanted])
    assert all(set(wanted) <= set(tour["stops"]) for tour in searched(situation).plan["areas"][0]["front"])
    short = solve("tours", situation, period_hours=4)
    assert short.plan is None and searched(situation, **short.remedies[0].changes).plan


@pytest.mark.parametrize(
    ("parameters", "columns", "words"),
    [
        ({"depot": "Village 2"}, {}, 'Use its id, "V2"'),
        ({"area_column": "blok"}, {"block": list("aabb")}, "block"),
        ({"area_column": "block"}, {"block": ["a", "", "b", "b"]}, '"Village 2"'),
        ({}, {"can_stop": ["yes", "maybe", "no", "1"]}, 'Village 2 .* has "maybe"'),
    ],
)
def test_unusable_data_is_named(parameters, columns, words):
    with pytest.raises(InputError, match=words):
        problem_of(valley(village_columns=columns), **parameters)


def test_no_villages_is_an_input_error():
    with pytest.raises(InputError, match="no villages"):
        problem_of(situation_at([]))


def shown(situation, **parameters):
    result = solve("tours", situation, **parameters)
    problem, plan = problem_of(situation, **result.parameters), PLANNER.plan.model_validate(result.plan)
    assert None not in result.figures.values() and PLANNER.sheets(problem, plan, {})
    assert all(PLANNER.story(problem, plan, {}, place) for place in range(len(situation.places)))
    return PLANNER.describe(problem, plan, {})


@pytest.mark.parametrize("method", PLANNER.methods)
@pytest.mark.parametrize(
    "situation",
    [
        situation_at([(0, 0, 50)]),
        situation_at([(0, 0, 0), (5, 0, 0), (9, 0, 0)]),
        situation_at([(0, 0, 5), (0, 0, 5), (0, 0, 5)]),
        valley(village_columns={"can_stop": [0, 0, 0, 0]}),
        cut_off(valley(), [2, 3], on_foot=True),
    ],
)
def test_every_method_copes_with_odd_districts(situation, method):
    study = {"weightings": 2, "rounds": 2, "generations": 3, "population_size": 6}
    assert shown(situation, method=method, setup_minutes=0, count_facilities=True, **study).headline


def test_every_slider_works_at_both_ends():
    situation = cut_off(random_situation(1, 9, 1), [4])
    for key, control in controls_for(PLANNER, PLANNER.parameters(), problem_of(situation)).items():
        for value in {*control.stops[:1], *control.stops[-1:]}:
            assert shown(situation, **{key: value}).layers


def test_a_larger_district_starts_with_more_units():
    small, large = (PLANNER.starting_values(random_situation(0, n, side_km=km)) for n, km in ((30, 20), (400, 150)))
    assert small["units"] == 1 and 6 <= large["units"] <= 12

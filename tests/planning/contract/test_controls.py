import pytest

from planning.contract.controls import Control, controls_for
from planning.contract.parameters import Setting
from planning.contract.planner import PLANNER_NAMES, planner_named
from planning.contract.scenario import load_scenario
from planning.runtime.loading import task_for
from tests.scenarios import write_scenario


def control(value):
    return Control("vans", Setting("Vans", help="", limits=(0, 20)), value, (*range(20), None), whole=True)


def test_a_curve_spans_the_slider_and_passes_through_the_present_value():
    assert control(3).spread(5) == [0, 3, 5, 10, 15, None]


def test_the_next_moves_are_nearest_first_and_stay_on_the_slider():
    assert (control(5).beside(), control(0).beside(), control(None).beside()) == ([6, 4, 7, 3], [1, 2], [19, 18])


def test_a_nudge_is_a_quarter_each_way_and_within_the_limits():
    assert [control(value).nudged() for value in (8, 1, 0, 19)] == [(6, 10), (0, 2), (0, 1), (14, 20)]


def test_a_typed_value_between_or_beyond_the_stops_joins_them():
    planner = planner_named("chw")
    for value in (2.7, 90):
        stops = controls_for(planner, planner.parameters(radius_km=value), None)["radius_km"].stops
        assert value in stops and list(stops) == sorted(stops)


def test_a_setting_by_season_has_a_control_for_each_season(tmp_path):
    path = write_scenario(tmp_path, "[parameters]\noperated = { dry = 2 }")
    (tmp_path / "villages.csv").write_text("id,x,y,population_dry,population_rainy\nA,0,0,100,40\n")
    task, planner = task_for(load_scenario(path)), planner_named("posts")
    controls = controls_for(planner, task.parameters, planner.prepare(task.situation, task.parameters))
    assert (controls["operated.dry"].value, controls["operated.rainy"].value) == (2, None)


@pytest.mark.parametrize("name", PLANNER_NAMES)
def test_every_slider_holds_its_value_and_stays_within_its_limits(name):
    planner = planner_named(name)
    for key, each in controls_for(planner, planner.parameters(), None).items():
        assert each.value in each.stops or each.setting.place or each.setting.column, key
        numbers = [stop for stop in each.stops if each.numeric and stop is not None]
        assert all(each.setting.limits[0] <= number <= each.setting.limits[1] for number in numbers), key
        assert numbers == sorted(set(numbers)), key

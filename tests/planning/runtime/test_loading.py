import pytest

from geodata.errors import InputError
from planning.contract.scenario import load_scenario
from planning.runtime.loading import findings_for, situation_for
from tests.scenarios import write_scenario


def test_a_changed_population_leaves_the_data_as_it_was(tmp_path):
    scenario = load_scenario(write_scenario(tmp_path))
    assert situation_for(scenario.changed({"populations.02": 7})).places.population.tolist() == [100, 7, 300, 400, 500]
    assert situation_for(scenario).places.population[1] == 200


def test_seasonal_populations_change_in_proportion(tmp_path):
    path = write_scenario(tmp_path, "[populations]\nA = 50\nB = 9")
    (tmp_path / "villages.csv").write_text("id,x,y,population_dry,population_rainy\nA,0,0,100,40\nB,1,1,0,0\n")
    villages = situation_for(load_scenario(path)).places.villages
    assert villages[["population", "population_dry", "population_rainy"]].to_numpy().tolist() == [[50, 50, 20], [9] * 3]


def test_what_ifs_must_name_places_of_the_right_kind(tmp_path):
    path = write_scenario(tmp_path, '[populations]\nS1 = 5\n[[locks]]\nplace = "01"\nrole = "post"')
    with pytest.raises(InputError, match=r'(?s)"01", which is not an id of the facilities.*"S1", .* of the villages'):
        situation_for(load_scenario(path))


def test_every_seasons_travel_is_given_only_when_the_planner_asks(tmp_path):
    scenario = load_scenario(write_scenario(tmp_path, "[travel]\ndetour = 2"))
    situation = situation_for(scenario)
    assert (situation.travel.km[0, 1], situation.season, situation.by_season) == (20, "dry", {})
    assert list(situation_for(scenario.changed({"seasonal_roads": True})).by_season) == ["dry", "rainy"]


def test_findings_include_those_about_travel(tmp_path):
    scenario = load_scenario(write_scenario(tmp_path, '[travel.closed]\ndry = ["R1"]'))
    assert "roads_not_used" in [finding.kind for finding in findings_for(scenario)]

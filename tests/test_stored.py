"""The promise that a file, once written, keeps opening and keeps its meaning."""

import shutil
from pathlib import Path

import pytest

from dashboard.workspace.pins import damaged_pins, saved_pins
from dashboard.workspace.project import Project
from dashboard.workspace.tabs import load_tab, save_tab
from planning.contract.planner import PLANNER_NAMES
from planning.contract.result import load_result
from planning.contract.scenario import load_scenario
from planning.runtime.loading import geography_for, task_for
from planning.runtime.solving import judge

FORMAT_1 = Path(__file__).parent / "stored" / "format-1"


def assert_holds(scenario, stored):
    again = judge(task_for(scenario), stored.plan)
    assert again is not None and stored.figures
    assert again.objective == pytest.approx(stored.objective)
    assert {key: again.figures[key] for key in stored.figures} == pytest.approx(stored.figures)


@pytest.mark.parametrize("name", PLANNER_NAMES)
def test_a_stored_plan_has_the_same_figures_under_its_stored_scenario(name):
    assert_holds(load_scenario(FORMAT_1 / f"{name}.toml"), load_result(FORMAT_1 / f"{name}.json"))


def test_a_stored_project_opens_with_its_plans_and_pins():
    project = Project.unpack((FORMAT_1 / "project.carereach").read_bytes(), "project.carereach")
    assert set(project.plans) == set(PLANNER_NAMES)
    for name, result in project.plans.items():
        assert_holds(project.workspace.scenario(name), result)
    (pin,) = project.pins
    assert pin.name == "First try"
    assert_holds(pin.scenario, pin.result)


@pytest.fixture
def restore(tmp_path, monkeypatch):
    """Call it to restore a stored work folder, elsewhere than it was written."""
    monkeypatch.setenv("CAREREACH_HOME", str(tmp_path))
    return lambda folder: shutil.copytree(folder / "work", tmp_path / "work")


@pytest.mark.parametrize("written_in", ["/tmp/carereach-1.0/work", "C:/Users/Santé publique/AppData/Local/carereach"])
def test_stored_pins_and_tabs_open_whole_wherever_they_were_written(restore, written_in):
    for file in restore(FORMAT_1).glob("*/*.json"):
        file.write_bytes(file.read_bytes().replace(b"/tmp/carereach-1.0/work", written_in.encode()))
    pins, workspace = saved_pins(), load_tab("0a1b2c3d")
    assert len(pins) == 5 and damaged_pins() == []
    for pin in pins:
        name = pin.scenario.planner
        original = load_scenario(FORMAT_1 / f"{name}.toml")
        assert (pin.name, pin.result) == (f"Première idée ({name})", load_result(FORMAT_1 / f"{name}.json"))
        for scenario in (pin.scenario, workspace.scenario(name)):
            assert (scenario.parameters, scenario.locks) == (original.parameters, original.locks)
            assert_holds(scenario, pin.result)


def closed_pieces(scenario):
    geography = geography_for(scenario)
    lines = geography.region.roads.geometry
    return {season: [line.wkt for line in lines[geography.road_states(season).closed]] for season in geography.seasons}


def test_a_stored_closure_on_a_repeated_id_still_closes_one_piece(restore):
    expected = {"dry": ["LINESTRING (6 0, 14 0)", "LINESTRING (0 0, 6 7)"], "rainy": ["LINESTRING (0 0, 6 0)"]}
    restore(FORMAT_1 / "repeated-ids")
    project = Project.unpack((FORMAT_1 / "repeated-ids" / "project.carereach").read_bytes(), "project.carereach")
    (pin,), workspace = saved_pins(), load_tab("4e5f6a7b")
    opened = [project.workspace.scenario("chw"), project.pins[0].scenario, pin.scenario, workspace.scenario("chw")]

    pin.rename("Saved again")
    save_tab("4e5f6a7b", workspace)
    again = Project.unpack(project.pack(), "again.carereach")
    reopened = [again.workspace.scenario("chw"), saved_pins()[0].scenario, load_tab("4e5f6a7b").scenario("chw")]
    for scenario in (*opened, *reopened, again.pins[0].scenario):
        assert closed_pieces(scenario) == expected
        assert_holds(scenario, project.plans["chw"])

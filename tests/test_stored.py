"""The promise that a file, once written, keeps opening and keeps its meaning."""

from pathlib import Path

import pytest

from dashboard.workspace.project import Project
from planning.contract.planner import PLANNER_NAMES
from planning.contract.result import load_result
from planning.contract.scenario import load_scenario
from planning.runtime.loading import task_for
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

from pathlib import Path

import pytest

from dashboard.workspace.pins import Pin
from dashboard.workspace.stored_plans import rechecked
from planning.contract.planner import PLANNER_NAMES
from planning.contract.result import load_result
from planning.contract.scenario import load_scenario

STORED = Path(__file__).parents[2] / "stored" / "format-1"


def stored(name):
    return load_scenario(STORED / f"{name}.toml"), load_result(STORED / f"{name}.json")


@pytest.mark.parametrize("name", PLANNER_NAMES)
def test_a_plan_whose_figures_hold_keeps_its_proof(name):
    scenario, result = stored(name)
    assert rechecked(scenario, result) is result


def test_a_proof_for_other_distances_is_dropped():
    scenario, result = stored("chw")
    earlier = result.model_copy(update={"status": "optimal", "objective": 1.0, "bound": 1.0})
    described = Pin(name="Earlier", scenario=scenario, result=earlier).described
    assert (described.result.status, described.result.bound) == ("feasible", None)
    assert (described.result.plan, described.result.objective) == (result.plan, pytest.approx(result.objective))


def test_a_plan_that_now_breaks_a_rule_is_kept_but_has_no_value():
    scenario, result = stored("chw")
    today = rechecked(scenario.changed({"max_route_km": 1}), result)
    assert (today.plan, today.objective, today.bound) == (result.plan, None, None)

"""The Python interface, which every later release must keep."""

import pytest

import carereach
from dashboard.workspace.examples import write_district


@pytest.fixture(scope="module")
def scenario(tmp_path_factory):
    write_district(folder := tmp_path_factory.mktemp("example"))
    return carereach.load_scenario(folder / "posts.toml")


def test_a_script_can_change_solve_save_and_export(scenario, tmp_path):
    changed = scenario.changed({"max_open": 2, "season": "rainy"})
    result = carereach.solve(changed, method="auto", time_limit=120, seed=1)
    assert (result.status, result.season, result.parameters["max_open"]) == ("optimal", "rainy", 2)
    assert result.gap <= 1e-4 and len(result.plan["open"]) <= 2 and result.quality == "Proven best"

    result.save(str(tmp_path / "plan.json"))
    changed.save(str(tmp_path / "rains.toml"))
    assert carereach.load_result(str(tmp_path / "plan.json")) == result
    assert carereach.load_scenario(str(tmp_path / "rains.toml")) == changed
    far, off_road = carereach.export(changed, result, str(tmp_path / "plan.xlsx"))
    assert far.startswith("The post is over 20 km away for 954 people") and "off_road_km" in off_road
    assert (tmp_path / "plan.xlsx").read_bytes().startswith(b"PK")


def test_limits_that_allow_no_plan_give_a_remedy_that_works(scenario):
    tight = scenario.changed({"max_journey_km": 1})
    result = carereach.solve(tight, time_limit=120)
    assert (result.status, result.plan) == ("infeasible", None) and result.reason
    assert carereach.solve(tight.changed(result.remedies[0].changes), time_limit=120).plan is not None


@pytest.mark.parametrize("options", [{"method": "best"}, {"time_limit": 0}, {"seed": -1}])
def test_a_bad_argument_is_named(scenario, options):
    with pytest.raises(carereach.InputError, match=next(iter(options))):
        carereach.solve(scenario, **options)

"""A program written from the docs of release 1.0 keeps working. Add to this, and never change what is here."""

import inspect
import re
import shutil
import subprocess
import sys

import pytest

import carereach
from geodata.example import write_example
from tests.scenarios import ROOT

STORED = ROOT / "tests" / "stored" / "format-1"
ARGUMENTS = {
    "load_scenario": ["path"],
    "solve": ["scenario", "method", "time_limit", "seed"],
    "load_result": ["path"],
    "export": ["scenario", "result", "path"],
}
RESULT_ATTRIBUTES = (
    "format planner status objective bound seconds method seed season parameters locks figures unserved reason "
    "remedies plan gap quality"
)
PYTHON_PAGE = """
import carereach

scenario = carereach.load_scenario("district/chw.toml")  # `carereach example district` writes this one
for radius_km in (2, 3, 4):
    changed = scenario.changed({"radius_km": radius_km, "season": "rainy"})
    result = carereach.solve(changed, time_limit=5)
    print(radius_km, result.objective, result.quality)

result.save("plan.json")
carereach.export(changed, result, "report.pdf")
"""
TRAVEL_PAGE = """
from geodata.geography import geography_of
from geodata.load import read_region
from geodata.settings import TravelSettings
from geodata.sources import DataSources

region = read_region(DataSources(villages="villages.csv", roads="roads.geojson"))
geography = geography_of(region, TravelSettings(speeds={"track": {"rainy": 0}}))
hours = geography.travel("rainy").hours[0, 5]  # places are numbered: villages first, then facilities
legs = geography.legs([(0, 5)], "rainy")  # the points along that drive
graph = geography.graph("rainy")  # the repaired roads, as an osmnx graph
"""


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs an example among the files that it names, and returns its variables. The district is a very small one."""
    shutil.copytree(STORED, tmp_path / "district")
    write_example(tmp_path, villages=25)
    monkeypatch.chdir(tmp_path)

    def run(code):
        exec(code, names := {})
        return names

    return run


def test_the_example_of_the_python_page(run, tmp_path):
    result = run(PYTHON_PAGE)["result"]
    assert result.plan and carereach.load_result(path="plan.json") == result
    assert (tmp_path / "report.pdf").read_bytes().startswith(b"%PDF")


def test_the_example_of_the_travel_page(run):
    names = run(TRAVEL_PAGE)
    assert names["hours"] > 0
    assert names["legs"][0][[0, -1]] == pytest.approx(names["region"].places.xy[[0, 5]])
    assert all({"length", "travel_time"} <= edge.keys() for *_, edge in names["graph"].edges(data=True))


def test_the_examples_in_todays_docs_run(run):
    pages = [(ROOT / "docs" / name).read_text(encoding="utf-8") for name in ("python.md", "travel.md")]
    examples = [code for page in pages for code in re.findall(r"```python\n(.*?)```", page, re.DOTALL)]
    untested = [code for code in examples if code.strip() != PYTHON_PAGE.strip()]
    assert untested and all("carereach" in run(code) for code in untested)


@pytest.mark.parametrize("name", ARGUMENTS)
def test_a_function_keeps_its_arguments_and_needs_no_new_one(name):
    parameters = inspect.signature(getattr(carereach, name)).parameters
    assert [key for key in parameters if key in ARGUMENTS[name]] == ARGUMENTS[name]
    assert all(key in ARGUMENTS[name] or each.default is not each.empty for key, each in parameters.items())


def test_scenarios_results_and_errors(tmp_path):
    scenario, result = carereach.load_scenario(STORED / "chw.toml"), carereach.load_result(STORED / "chw.json")
    assert isinstance(scenario, carereach.Scenario) and isinstance(result, carereach.Result)
    assert [name for name in RESULT_ATTRIBUTES.split() if not hasattr(result, name)] == []
    scenario.changed({"travel.detour": 1.3}).save(path=tmp_path / "detour.toml")
    assert carereach.load_scenario(tmp_path / "detour.toml").planner == "chw"
    with pytest.raises(carereach.InputError, match="radius_km"):
        scenario.changed({"radius_km": -1})


def test_fronts():
    front = carereach.load_result(STORED / "tours.json")
    merged = carereach.merge_fronts(front, front)
    assert 0 < carereach.front_hypervolume(merged) == pytest.approx(carereach.front_hypervolume(front))
    assert set(carereach.compare_fronts({"first": front, "merged": merged})["front"]) == {"first", "merged"}


def test_python_m_dashboard_is_the_command():
    ended = subprocess.run([sys.executable, "-m", "dashboard", "--help"], cwd=ROOT, capture_output=True, check=True)
    commands = {b"example", b"solve", b"sweep", b"export", b"inspect", b"matrix", b"fronts"}
    assert commands | {b"--port", b"--no-browser"} <= set(ended.stdout.split())

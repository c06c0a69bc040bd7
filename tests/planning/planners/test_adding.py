"""What docs/architecture.md promises: a new planner is one folder, and nothing else changes."""

import json
import shutil
import subprocess
from pathlib import Path

import openpyxl

from tests.scenarios import ROOT, run_python, write_scenario

PROGRAM = """
import os, sys
sys.path.insert(0, sys.argv[1])
os.chdir(sys.argv[1])

from dashboard.cli import main
from planning.contract.planner import PLANNER_NAMES

assert PLANNER_NAMES == ("chw", "tours", "clinics", "doctors", "posts", "hub"), PLANNER_NAMES
assert main(["solve", "scenario.toml", "--set", "trips=2", "--out", "plan.json"]) == 0
for name in ("plan.xlsx", "plan.html"):
    assert main(["export", "scenario.toml", "--set", "trips=2", "--out", name]) == 0
"""


def test_a_sixth_planner_solves_and_exports(tmp_path):
    shutil.copytree(ROOT / "planning", tmp_path / "planning")
    shutil.copytree(Path(__file__).parent / "hub", tmp_path / "planning" / "planners" / "hub")
    write_scenario(tmp_path, planner="hub")
    ended = run_python(PROGRAM, tmp_path, stdout=subprocess.DEVNULL)
    assert ended.returncode == 0, ended.stderr

    result = json.loads((tmp_path / "plan.json").read_bytes())
    assert (result["status"], result["plan"]) == ("optimal", {"hub": "04"})
    assert result["figures"]["person_km"] == 2 * (100 * 60 + 200 * 50 + 300 * 30 + 500 * 40)
    assert result["figures"]["people_near_care_today"] == 1500  # every planner gets the yardstick
    assert openpyxl.load_workbook(tmp_path / "plan.xlsx")["Hub"]["A2"].value == "04"
    assert "The hub is Fourth." in (tmp_path / "plan.html").read_text(encoding="utf-8")

"""A small invented area on a plane, as files, for tests that start from a scenario."""

import subprocess
import sys
from pathlib import Path

from planning.contract.planner import planner_named

ROOT = Path(__file__).parent.parent
NAME = "<b>x</b> {{7*7}} ${1+1}"

# Each village lies 1 km from a site of its own, so every further post shortens somebody's journey.
VILLAGES = f"""id,name,x,y,population,district
01,{NAME},0,1,100,North
02,Second,10,1,200,North
03,Third,30,1,300,north
04,Fourth,60,1,400,=1+1
05,Fifth,100,1,500,=1+1
"""
SITES = """id,name,x,y,opening_cost,operating_cost,min_workload,district
S1,Site 1,0,0,10,1,0,North
S2,Site 2,10,0,10,1,0,North
S3,Site 3,30,0,10,1,0,North
S4,Site 4,60,0,10,1,0,=1+1
S5,Site 5,100,0,10,1,0,=1+1
"""


def write_scenario(folder, more="", *, planner="posts"):
    """`more` follows the keys of `[data]`."""
    (folder / "villages.csv").write_text(VILLAGES)
    (folder / "sites.csv").write_text(SITES)
    path = folder / "scenario.toml"
    data = 'villages = "villages.csv"\nfacilities = "sites.csv"\ncrs = "plane"'
    path.write_text(f'format = 1\nplanner = "{planner}"\n[data]\n{data}\n{more}', encoding="utf-8")
    return path


def run_python(code, *words, **options):
    """In a process of its own, for what a test's process would not survive."""
    command = [sys.executable, "-c", code, *map(str, words)]
    return subprocess.run(command, cwd=ROOT, stderr=subprocess.PIPE, text=True, check=False, **options)


def posts_plan(task, count):
    """A plan that opens the first `count` sites. Each further one makes it cheaper."""
    planner = planner_named("posts")
    (season,) = planner.seasons(planner.prepare(task.situation, task.parameters))
    sites = [f"S{number}" for number in range(1, count + 1)]
    assignment = {f"0{number}": f"S{min(number, count)}" for number in range(1, 6)}
    return {"open": sites, "seasons": {season: {"operated": sites, "assignment": assignment}}}

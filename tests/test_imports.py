"""Imports point one way: dashboard → planning → geodata."""

import ast
import subprocess
from functools import cache

import pytest

from planning.contract.planner import PLANNER_NAMES
from tests.scenarios import ROOT, run_python

DRAWING = {"streamlit", "streamlit_folium", "folium", "branca", "altair", "matplotlib", "PIL", "docx"}
NOT_SHIPPED = {"tests", "benchmarks", "bundle"}


@cache
def imports(package):
    """Each file of a package with the modules that it imports, inside functions too."""
    found = {}
    for path in (ROOT / package).rglob("*.py"):
        names = found[path.relative_to(ROOT).as_posix()] = set()
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                names.update(alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                assert not node.level, f"{path} has a relative import, which these tests cannot follow"
                names.update(f"{node.module}.{alias.name}" for alias in node.names)
    assert found
    return found


def importers(package, modules):
    starts = tuple(f"{module}." for module in modules)
    return sorted(path for path, names in imports(package).items() if any(f"{n}.".startswith(starts) for n in names))


@pytest.mark.parametrize(
    ("package", "above"),
    [
        ("geodata", {"planning", "dashboard", "carereach", *DRAWING}),
        ("planning", {"dashboard", "carereach", *DRAWING}),
        ("dashboard", {"carereach"}),
    ],
)
def test_no_package_imports_what_stands_above_it(package, above):
    assert importers(package, above | NOT_SHIPPED) == []


def test_one_module_talks_to_the_solver():
    users = [path for package in ("geodata", "planning", "dashboard") for path in importers(package, ["highspy"])]
    assert users == ["planning/toolkit/mip.py"]


@pytest.mark.parametrize("name", PLANNER_NAMES)
def test_no_planner_imports_another(name):
    assert (
        importers(
            f"planning/planners/{name}", [f"planning.planners.{other}" for other in PLANNER_NAMES if other != name]
        )
        == []
    )


def test_help_loads_nothing_slow_and_describing_plans_loads_no_solver():
    code = """
import contextlib, sys
from dashboard.cli import main
with contextlib.suppress(SystemExit):
    main(["--help"])
assert not (loaded := {"pandas", "streamlit"} & sys.modules.keys()), loaded
import planning.sweeps.cluster, planning.runtime.solve_queue
from planning.contract.planner import PLANNER_NAMES, planner_named
list(map(planner_named, PLANNER_NAMES))
assert not (loaded := {"numba", "highspy", "pulp", "distributed", "streamlit"} & sys.modules.keys()), loaded
"""
    ended = run_python(code, stdout=subprocess.DEVNULL)
    assert ended.returncode == 0, ended.stderr

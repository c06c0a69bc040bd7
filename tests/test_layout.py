"""The rules of layout in docs/architecture.md."""

import ast
import re

import pytest

from planning.contract.planner import PLANNER_NAMES
from tests.scenarios import ROOT

PACKAGES = ("carereach", "dashboard", "planning", "geodata", "bundle", "benchmarks")
FOLDERS = sorted({file.parent for package in PACKAGES for file in (ROOT / package).rglob("*.py")})
EVERY_PLANNER_HAS = {
    *("__init__.py", "planner.py", "parameters.py", "problem.py", "plan.py", "evaluate.py", "diagnose.py"),
    *("solver", "study", "presentation"),
}


def named(paths):
    return sorted(path.relative_to(ROOT).as_posix() for path in paths)


@pytest.mark.parametrize("name", PLANNER_NAMES)
def test_the_planners_have_the_same_top_level_and_at_most_four_entries_of_their_own(name):
    folder = ROOT / "planning" / "planners" / name
    entries = {entry.name for entry in folder.iterdir() if entry.suffix == ".py" or entry in FOLDERS}
    assert entries >= EVERY_PLANNER_HAS
    assert len(entries - EVERY_PLANNER_HAS) <= 4, entries - EVERY_PLANNER_HAS


def test_no_folder_has_more_than_18_source_files():
    def count(folder):
        return sum(file.suffix in (".py", ".js", ".css") for file in folder.iterdir())

    assert named(folder for folder in FOLDERS if count(folder) > 18) == []


def test_each_package_says_what_belongs_in_it():
    def says(init):
        return init.exists() and ast.get_docstring(ast.parse(init.read_bytes()))

    assert named(folder for folder in FOLDERS if not says(folder / "__init__.py")) == []


def test_the_tests_mirror_the_source():
    tested = {ROOT / file.parent.relative_to(ROOT / "tests") for file in (ROOT / "tests").rglob("test_*.py")}
    assert named(tested - {ROOT, *FOLDERS}) == []


def test_the_architecture_page_names_only_what_exists():
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    paths = re.findall(rf"`((?:{'|'.join(PACKAGES)}|tests)/[a-z_/.]*)`", page)
    assert paths and [path for path in paths if not (ROOT / path).exists()] == []

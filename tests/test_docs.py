import re
from pathlib import Path

import pytest

import carereach
from docs.settings_tables import page_of, up_to_date
from geodata.language.catalogues import translation
from planning.contract.planner import PLANNER_NAMES, planner_named

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


@pytest.mark.parametrize("planner", PLANNER_NAMES)
def test_each_planners_page_lists_its_settings_as_declared(planner):
    page = page_of(planner).read_text(encoding="utf-8")
    assert page == up_to_date(planner), "run: python -m docs.settings_tables"
    assert all(f"| `{key}` |" in page for key in planner_named(planner).parameters.settings())


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            titles = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles]


def test_the_python_interface_is_what_its_page_lists():
    page = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    listed = re.findall(r"^\| `(\w+)", page.split("## Names")[1].split("\n## ")[0], re.MULTILINE)
    assert sorted(listed) == sorted(carereach.__all__)


@pytest.mark.parametrize("language", ["es", "fr", "pt"])
def test_a_first_plan_names_each_button_as_the_screen_does(language):
    english, translated = (
        re.findall(r"\*\*(.+?)\*\*", (ROOT / "docs" / name).read_text(encoding="utf-8"))
        for name in ("first-plan.md", f"first-plan.{language}.md")
    )
    with_values = {"Search … s more": "Search {seconds:,.0f} s more", "Download": "Download ({size})"}
    labels = [translation(language, "", with_values.get(label, label), 1) or label for label in english]
    assert translated == [re.sub("{.*}", "…", label).removesuffix(" (…)") for label in labels]

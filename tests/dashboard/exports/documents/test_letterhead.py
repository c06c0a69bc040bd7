import zipfile

import pypdf
import pytest
from PIL import Image

from dashboard.workspace.pins import pin_of, saved_pins
from dashboard.workspace.project import Project
from dashboard.workspace.tabs import load_tab, save_tab
from dashboard.workspace.workspace import Workspace
from geodata.errors import InputError
from planning.runtime.known_plans import KnownPlans
from tests.dashboard.exports.district import described_in
from tests.dashboard.exports.readers import pdf_pages, word_paragraphs

OWN = {"title": "Our <plan> & $x$", "report.district": "Hill district", "organisation": "Health office"}


@pytest.fixture
def headed(district, tmp_path):
    Image.new("RGB", (2000, 1000), "navy").save(tmp_path / "logo.jpg")
    return described_in(district, "chw", **OWN, logo=str(tmp_path / "logo.jpg"), start="2027-03-01", currency="INR")


@pytest.mark.parametrize("kind", ["report", "map", "sheets"])
def test_a_pdf_opens_with_her_words_and_logo(headed, written, kind):
    path = written(headed, "plan.pdf", kind=kind)
    assert all(words in pdf_pages(path)[0] for words in OWN.values())
    assert len(pypdf.PdfReader(path).pages[0].images) >= 1


def test_word_and_the_web_page_have_them_too(headed, written):
    path = written(headed, "plan.docx")
    assert {OWN["title"], "Health office · Hill district"} <= set(word_paragraphs(path))
    assert b"<w:drawing>" in zipfile.ZipFile(path).read("word/header1.xml")
    page = written(headed, "plan.html").read_text(encoding="utf-8")
    assert "<h1>Our &lt;plan&gt; &amp; $x$</h1>" in page and '<img class="logo"' in page


def test_pins_tabs_and_projects_keep_them_when_her_file_is_gone(headed, tmp_path, monkeypatch):
    monkeypatch.setenv("CAREREACH_HOME", str(tmp_path / "home"))
    workspace, logo = Workspace(data=headed.scenario.data).with_scenario(headed.scenario), headed.logo
    pin_of(headed, "Pinned").save()
    save_tab("0123abcd", workspace)
    (tmp_path / "logo.jpg").unlink()
    project = Project.unpack(Project.gather(workspace, KnownPlans(), saved_pins()).pack(), "project")
    for scenario in (
        load_tab("0123abcd").scenario("tours"),
        project.workspace.scenario("chw"),
        project.pins[0].scenario,
    ):
        assert (scenario.calendar, scenario.money) == (headed.scenario.calendar, headed.scenario.money)
        assert scenario.report == workspace.report and scenario.report.title == OWN["title"]
    assert project.pins[0].described.logo == logo


@pytest.mark.parametrize(("name", "advice"), [("none.png", "Check its path"), ("villages.csv", "PNG or JPEG")])
def test_a_logo_that_cannot_be_used_is_named(district, written, name, advice):
    with pytest.raises(InputError, match=f"{name}.*{advice}"):
        written(described_in(district, "chw", logo=str(district / name)), "map.png")

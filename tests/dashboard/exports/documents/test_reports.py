import re
import zipfile
from dataclasses import replace

import numpy as np
import pandas as pd
import pypdf
import pytest

from dashboard.exports import wording
from dashboard.exports.documents.blocks import table_grid
from dashboard.exports.documents.columns import fitted
from dashboard.exports.subject import Exhibit, Subject
from dashboard.views.comparison import Comparison
from planning.contract.description import Chart, Table
from tests.dashboard.exports.district import ARABIC, CREDIT, DEVANAGARI, MARKUP, PLANS, described_in
from tests.dashboard.exports.readers import pdf_pages, report_text, word_paragraphs


@pytest.mark.parametrize(("planner", "name"), [*((each, "report.pdf") for each in PLANS), ("clinics", "report.docx")])
def test_the_report_says_what_the_plan_says(district, written, planner, name):
    described = described_in(district, planner)
    text = report_text(written(described, name))
    expected = [
        described.planner.question,
        described.description.headline,
        "Best found so far",
        CREDIT,
        "roads.geojson",
    ]
    expected += [f"{figure.label} {figure.show()}" for figure in described.evaluation.figures]
    expected += [f"{setting} {value}" for setting, value in described.settings().items()]
    expected += [f"Island 006 50 {left.reason}" for left in described.evaluation.unserved]
    expected += [part.title for part in (*described.description.tables, *described.description.calendars)]
    assert [words for words in expected if words not in text] == []


def test_word_keeps_names_as_typed_in_real_tables_and_headings(district, written):
    path = written(described_in(district, "doctors"), "report.docx")
    assert {MARKUP, ARABIC, DEVANAGARI} <= set(word_paragraphs(path))
    with zipfile.ZipFile(path) as archive:
        body = archive.read("word/document.xml").decode()
        assert any(name.endswith(".png") for name in archive.namelist())
    assert all(mark in body for mark in ('"Heading1"', "<w:tblHeader/>", "<w:rtl/>"))


def test_a_pdf_embeds_every_letter_that_it_shows(district, written):
    reader = pypdf.PdfReader(written(described_in(district, "doctors"), "report.pdf"))
    faces = reader.pages[0]["/Resources"]["/Font"]
    pattern = rb"BT (/F\d+) \S+ Tf \S+ \S+ Td <(\w+)>"
    texts = [found for page in reader.pages for found in re.findall(pattern, page.get_contents().get_data())]
    assert len(texts) > 100
    for name, letters in texts:
        glyphs = np.frombuffer(faces[name.decode()]["/DescendantFonts"][0]["/CIDToGIDMap"].get_data(), ">u2")
        assert glyphs[np.frombuffer(bytes.fromhex(letters.decode()), ">u2")].all()


def test_curves_are_drawn_and_a_long_table_says_where_it_stops(district, written):
    rows = pd.DataFrame({"Limit": [1, 2, 3, 4], "Cost": [np.nan, 90, 70, 65], "Side": list("abab"), "Of": list("ccdd")})
    charts = (
        Chart("line", "A curve", rows, "Limit", "Cost"),
        Chart("heat", "A heat map", rows, "Side", "Of", "Cost"),
        Chart("tornado", "A tornado", rows, "Cost", "Of", "Side"),
    )
    table = Table("Tried", pd.DataFrame({"Try": [f"try{number}x" for number in range(401)]}))
    subject = Subject(described_in(district, "chw"), (Exhibit("Walking limit", "It falls.", charts, table),))
    text = report_text(written(subject, "report.pdf"))
    for words in ("It falls.", "A curve. A cross marks a value with no plan.", "A heat map.", "No plan", "A tornado."):
        assert words in text
    assert re.findall(r"try(\d+)x", text) == [str(number) for number in range(100)]
    assert "the first 100 of 401 rows" in text


def test_a_comparison_has_both_plans_and_who_loses(district, written):
    pair = Comparison(described_in(district, "tours", "Far"), described_in(district, "tours", "Near", walk_km=2))
    text = report_text(written(Subject(pair.second, comparisons=(pair,), side_by_side=True), "report.pdf"))
    assert "3 villages (370 people) lose" in text
    for words in (*pair.names, pair.first.description.headline, pair.second.description.headline, "Loses in B"):
        assert words in text


def test_a_proof_is_repeated_only_while_it_holds(district, written):
    described = described_in(district, "chw")
    proof = {"status": "optimal", "objective": described.evaluation.objective, "bound": described.evaluation.objective}
    proven = replace(described, result=described.result.model_copy(update=proof))
    assert wording.verdict(proven) == "The plan is proven to be the best possible."
    dearer = replace(proven, scenario=proven.scenario.changed({"chw_salary": 20}))
    assert (wording.verdict(dearer), wording.quality(dearer)) == ("", "Not proven for these data and settings")
    broken = replace(proven, scenario=proven.scenario.changed({"radius_km": 1}))
    text = report_text(written(broken, "report.docx"))
    assert broken.evaluation.breaches[0].message in text
    assert "nothing is proven" in text and "Proven best" not in text


def test_villages_within_reach_that_get_no_visit_are_counted(district):
    described = described_in(district, "clinics")
    one_clinic = {"depots": ["F1"], "clinics": described.result.plan["clinics"][:1]}
    assert wording.reach(replace(described, result=described.result.model_copy(update={"plan": one_clinic}))) == (
        "Not reached: 3 villages with 350 people."
    )


def test_each_team_gets_one_page_with_its_itinerary(described, written):
    pages = pdf_pages(written(described, "sheets.pdf", kind="sheets"))
    for page, sheet in zip(pages, described.sheets(), strict=True):
        grid = table_grid(sheet.itinerary)
        cells = [cell for row in (grid.headers, *grid.rows) for cell in row if cell.isascii()]
        assert [words for words in (sheet.title, sheet.summary, " N ", *cells) if words not in page] == []


def test_a_long_itinerary_runs_on_and_loses_no_line(district, written, monkeypatch):
    described = described_in(district, "tours")
    stops = Table("Itinerary", pd.DataFrame({"Stop": [f"stop{number}x" for number in range(200)]}))
    sheet = replace(described.sheets()[0], itinerary=stops)
    monkeypatch.setattr(type(described), "sheets", lambda _: [sheet])
    pages = pdf_pages(written(described, "sheets.pdf", kind="sheets"))
    assert re.findall(r"stop(\d+)x", " ".join(pages)) == [str(number) for number in range(200)]
    assert "continued" in pages[-1]


@pytest.mark.parametrize("seed", range(20))
def test_any_table_fits_the_page_and_keeps_every_column(seed):
    random = np.random.default_rng(seed)
    columns = {
        f"Column {number}": [random.uniform(0, 1e6) if numeric else "word " * random.integers(30) for _ in range(3)]
        for number, numeric in enumerate(random.random(random.integers(1, 25)) < 0.5)
    }
    parts = fitted(table_grid(Table("Any", pd.DataFrame(columns))), 480, 8)
    assert {header for part in parts for header in part.grid.headers} == set(columns)
    assert all(sum(part.widths) <= 480.01 and min(part.widths) > 10 and part.size > 6 for part in parts)

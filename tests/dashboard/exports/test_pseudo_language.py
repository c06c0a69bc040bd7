"""Every export in a pseudo-language, and templates across the real ones."""

import csv
import io
import re
import zipfile

import openpyxl
import pytest

import carereach
from dashboard.cli import main
from dashboard.exports.access import export_access
from dashboard.exports.formats import export
from dashboard.exports.subject import Subject
from dashboard.views.comparison import Comparison
from dashboard.views.described_access import DescribedAccess
from dashboard.views.described_plan import DescribedPlan
from dashboard.views.district_plan import district_plan
from dashboard.views.spreadsheet_plan import entered_plan, template
from geodata.language.catalogues import languages
from geodata.language.reader import reading_in
from planning.contract.planner import PLANNER_NAMES
from tests import chains
from tests.dashboard.exports.district import CREDIT, FACILITIES, VILLAGES, described_in
from tests.dashboard.exports.readers import pdf_pages, word_paragraphs
from tests.pseudo_language import PSEUDO, pseudo, pseudo_language, refuse_english, without_markup  # noqa: F401

DATED = {"calendar.start": "2027-03-01", **chains.PRICES}
# A report holds the map and the charts. In the others, a handout or a table is laid out in another way.
OF_EACH = ("report.pdf", "sheets.pdf", "notices.docx", "microplan.xlsx", "data.xlsx", "data.gpx")
OF_ONE = ("report.docx", "map.html", "map.svg", "catchments.pdf", "notices.pdf", "data.kml", "data.zip")
OWN = (
    *(place[0] for place in (*VILLAGES.values(), *FACILITIES.values())),
    *(CREDIT, "Aa Bb Cc Dd Ee Gg Hh Clinic All summer winter lt"),
)


def texts_of(path):
    match path.suffix:
        case ".pdf":
            return pdf_pages(path)
        case ".docx":
            return word_paragraphs(path)
        case ".xlsx":
            book = openpyxl.load_workbook(path)
            cells = [cell for sheet in book for row in sheet for cell in row if isinstance(cell.value, str)]
            quoted = [words for c in cells if c.data_type == "f" for words in re.findall('"([^"]*)"', c.value)]
            return [*book.sheetnames, *quoted, *(cell.value for cell in cells if cell.data_type != "f")]
        case ".zip":
            with zipfile.ZipFile(path) as archive:
                files = [io.StringIO(archive.read(name).decode()) for name in archive.namelist()]
            return [cell for file in files for row in csv.reader(file) for cell in row]
        case ".ics":
            unfolded = path.read_text(encoding="utf-8").replace("\n ", "").replace("\\n", " ")
            return re.findall("(?m)^(?:SUMMARY|DESCRIPTION|LOCATION|X-WR-CALNAME):(.*)", unfolded)
        case ".gpx" | ".kml":
            return [
                without_markup(words)
                for words in re.findall("<(?:name|desc|description)>([^<]*)", path.read_text("utf-8"))
            ]
    return without_markup(re.sub("(?s)<metadata>.*</metadata>", "", path.read_text("utf-8"))).splitlines()


def check(subject, names, folder, write=export):
    """What was worked out for an English screen must not show in an export from it."""
    _ = [(plan.description, plan.evaluation, plan.notes, plan.cautions) for plan in subject.plans]
    found = []
    for name in names:
        with reading_in(PSEUDO):
            warnings = list(map(str, write(subject, folder / name, kind=name.partition(".")[0])))
        texts = texts_of(folder / name)
        assert re.search("[\u0430-\u044f]", " ".join(texts)), name
        found += [*texts, *warnings]
    refuse_english(found, *OWN)


@pytest.mark.usefixtures("pseudo_language")
@pytest.mark.parametrize("planner", PLANNER_NAMES)
def test_no_export_of_a_plan_bypasses_the_catalogues(district, planner, tmp_path):
    names = [*OF_EACH, *(OF_ONE if planner == "clinics" else ()), *(["calendars.ics"] if planner != "posts" else ())]
    check(Subject(described_in(district, planner, **DATED)), names, tmp_path)


@pytest.mark.usefixtures("pseudo_language")
def test_nor_does_that_of_a_comparison(district, tmp_path):
    pair = Comparison(described_in(district, "chw"), described_in(district, "chw", radius_km=1))
    subject = Subject(pair.second, comparisons=(pair,), side_by_side=True)
    check(subject, ["report.pdf", "data.xlsx"], tmp_path)


@pytest.mark.usefixtures("pseudo_language")
def test_nor_does_that_of_access_today(district, tmp_path):
    subject = Subject(DescribedAccess.of(described_in(district, "chw").scenario))
    check(subject, ["report.pdf", "sheets.pdf", "data.xlsx"], tmp_path, export_access)


@pytest.mark.usefixtures("pseudo_language")
def test_nor_does_that_of_the_district_plan(tmp_path):
    subject = Subject(district_plan(DescribedPlan(*chains.planned(chains.write_chain(tmp_path)))))
    check(subject, ["report.pdf", "data.xlsx"], tmp_path)


@pytest.mark.parametrize("planner", PLANNER_NAMES)
def test_a_template_from_one_language_loads_in_any(district, planner, tmp_path):
    described, path, plans = described_in(district, planner), tmp_path / "ours.xlsx", []
    for written in languages():
        with reading_in(written):
            path.write_bytes(template(described))
        for read in languages():
            with reading_in(read):
                plans.append(entered_plan(path, described).evaluation)
    assert all([each.value for each in plan.figures] == [each.value for each in plans[0].figures] for plan in plans)


@pytest.mark.usefixtures("pseudo_language")
def test_a_script_and_a_command_export_in_the_language_that_they_ask_for(district, tmp_path, capsys):
    described, path = described_in(district, "chw"), tmp_path / "plan.xlsx"
    command = ["export", str(district / "chw.toml"), "--plan", str(district / "chw.json"), "--out", str(path)]
    carereach.export(described.scenario, described.result, path, language=PSEUDO)
    assert pseudo("Figures") in texts_of(path)
    assert main(command) == 0 and "Figures" in texts_of(path)
    assert main([*command, f"--language={PSEUDO}"]) == 0 and pseudo("Figures") in texts_of(path)
    assert main(["--language", "xx", *command]) == 2 and 'no language "xx"' in capsys.readouterr().err

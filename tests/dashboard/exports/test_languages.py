import re
import zipfile

import openpyxl
import pandas as pd
import pyogrio
import pypdf
import pytest

from dashboard.exports import text
from dashboard.exports.graphics.fonts import Fonts, is_plain
from geodata.language.catalogues import languages
from geodata.language.reader import reading_in
from tests.dashboard.exports.district import described_in
from tests.dashboard.exports.readers import report_text


@pytest.fixture(scope="module")
def plan(district):
    return described_in(district, "clinics", **{"calendar.start": "2027-03-01", "calendar.weeks": 2})


def test_french_numbers_are_printed_flush_right_in_the_usual_font():
    with reading_in("fr"):
        cells = text.written(pd.Series([1234.5, 2.0]))
    assert cells == ["1\u202f234,5", "2,0"]
    assert text.is_numeric(pd.Series([f"{cells[0]} km", "12\u202f%"]))
    fonts = Fonts()
    assert is_plain(fonts.set(cells[0], 8)[0]) and not fonts.warnings


def test_documents_state_their_language(plan, written):
    with reading_in("fr_SN"):
        pdf, word, page = written(plan, "a.pdf"), written(plan, "a.docx", kind="notices"), written(plan, "a.html")
    assert pypdf.PdfReader(pdf, strict=True).root_object["/Lang"] == "fr-SN"
    assert "mars 2027" in report_text(pdf)
    with zipfile.ZipFile(word) as archive:
        assert b'<w:lang w:val="fr-SN"' in archive.read("word/styles.xml")
    assert '<html lang="fr-SN">' in page.read_text("utf-8")


@pytest.mark.parametrize("language", languages()[1:] or ["fr"])
def test_formulas_name_sheets_that_exist_and_no_two_sheets_share_a_name(plan, written, language):
    with reading_in(language):
        book = openpyxl.load_workbook(written(plan, "a.xlsx", kind="microplan"))
    formulas = [cell.value for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    named = {name for formula in formulas for name in re.findall(r"'([^']+)'!", formula)}
    assert len(named) == 4 and named <= set(book.sheetnames)
    assert not any(name[-1].isdigit() for name in book.sheetnames)


def test_what_programs_read_is_the_same_in_every_language(plan, written):
    def names(language):
        with reading_in(language):
            calendar, layers = written(plan, f"{language}.ics"), written(plan, f"{language}.gpkg")
        fields = {name: list(pyogrio.read_info(layers, name)["fields"]) for name, _ in pyogrio.list_layers(layers)}
        return re.findall(r"UID:\S+", calendar.read_text("utf-8")), fields

    english = names("en")
    assert all(english) and names("fr") == english

"""Spreadsheets as people lay them out. All data is invented."""

import random
import zipfile

import openpyxl
import pytest

from geodata.errors import InputError
from geodata.reading.formats.detection import open_table
from geodata.reading.formats.sheets.grid import find_table
from geodata.sources import FileOptions
from tests.files import CLEAN, HEADER, VILLAGES, finding, question, read, rows, write

NAMES = HEADER.strip().split(",")


def workbook(folder, sheets, merged=()):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, cells in sheets.items():
        sheet = book.create_sheet(name)
        for row in cells:
            sheet.append(row)
        for cell_range in merged:
            sheet.merge_cells(cell_range)
    book.save(folder / "v.xlsx")
    return folder / "v.xlsx"


def test_a_merged_ward_holds_for_its_rows_and_merged_people_count_once(tmp_path):
    cells = [["Ward", *NAMES], *([ward, *row] for ward, row in zip(["North", "", "South"], VILLAGES, strict=True))]
    region = read(workbook(tmp_path, {"a": cells}, ["A2:A3", "F2:F3"]), {"keep": {"Ward": ["North"]}})
    assert [(row[1], row[4]) for row in rows(region)] == [("Sédhiou", 1250), ("São João", 0)]
    assert "2–3" in finding(region, "merged figures").message


def test_column_names_over_two_rows(tmp_path):
    top = ["N°", "Localités (Village / Campement)", "Coordonnées GPS", "", "Population", "", "Ménages", ""]
    lower = ["", "", "Longitude", "Latitude", "Total", "Femmes", "Total", "Pauvres"]
    cells = [["MICROPLAN"], top, lower, *([*row, 200, 30, 5] for row in VILLAGES), ["TOTAL", "", "", "", 14130]]
    path = workbook(tmp_path, {"a": cells}, ["A1:H1", "A2:A3", "B2:B3", "C2:D2", "E2:F2", "G2:H2"])
    assert [row[1:] for row in rows(read(path))] == [row[1:] for row in VILLAGES]


def test_a_sheet_for_each_district(tmp_path):
    sheets = {"North": [NAMES, *VILLAGES[:2]], "South": [["List"], [name.upper() for name in NAMES], VILLAGES[2]]}
    path = workbook(tmp_path, sheets | {"Clinics": [NAMES, VILLAGES[0]]})
    region = read(path, dict(question(path).choices[0].changes))
    assert rows(region) == VILLAGES
    assert list(region.places.villages["sheet"]) == ["North", "North", "South"]


@pytest.mark.parametrize("styles", ["<styleSheet><fills><fill/></fills></styleSheet>", "<broken"])
def test_odd_styles_do_not_matter(tmp_path, styles):
    path = workbook(tmp_path, {"a": [NAMES, *VILLAGES]})
    with zipfile.ZipFile(path) as good, zipfile.ZipFile(tmp_path / "odd.xlsx", "w") as odd:
        for name in good.namelist():
            odd.writestr(name, styles if name == "xl/styles.xml" else good.read(name))
    assert rows(read(tmp_path / "odd.xlsx")) == VILLAGES


def ods(path, repeats=1):
    def cell(value):
        stored = "" if isinstance(value, str) else f' office:value="{value}"'
        return f"<table:table-cell{stored}><text:p>{value}</text:p></table:table-cell>"

    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    padding = '<table:table-cell table:number-columns-repeated="16000"/>'
    body = "".join(
        f'<table:table-row table:number-rows-repeated="{count}">{"".join(map(cell, row))}{padding}</table:table-row>'
        for row, count in [(NAMES, 1), *((row, repeats) for row in VILLAGES), ([], 1_000_000)]
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("content.xml", f'<all {spaces}><table:table table:name="a">{body}</table:table></all>')
    return path


def test_ods(tmp_path):
    assert rows(read(ods(tmp_path / "v.ods"))) == VILLAGES
    with pytest.raises(InputError, match="too many rows"):
        read(ods(tmp_path / "many.ods", 10**9))


@pytest.mark.parametrize("placed", [True, False])
@pytest.mark.parametrize("name", ["Sum-ag", "Soma", "Soma Kunda", "Somme", "Total Junction"])
def test_a_name_like_a_total_is_a_village(tmp_path, name, placed):
    text = CLEAN + f"004,{name},{'-15.5,12.75' if placed else ','},340\n"
    assert open_table(write(tmp_path, text), "villages", FileOptions()).columns["name"][-1] == name


@pytest.mark.parametrize("seed", range(20))
def test_subtotals_are_told_by_their_figures(seed):
    chance = random.Random(seed)
    label, placed = chance.choice(["North Total", "Total North", "Soma", "Jumlah", ""]), chance.random() < 0.5
    cells, kept = [["village", "lon", "lat", "population"]], []
    for _ in range(chance.randint(1, 4)):
        people = [chance.randint(50, 3000) for _ in range(chance.randint(2, 6))]
        cells += [[f"Sum-{len(cells)}{'ol' * at}", "-15.55", "12.75", str(count)] for at, count in enumerate(people)]
        cells.append([label, "", "", str(sum(people))])
        kept += people
    cells.append(["Grand total", "", "", str(sum(kept))])
    grid = [(number, row if placed else row[::3]) for number, row in enumerate(cells, start=1)]
    assert find_table("v.csv", "text", grid).columns["population"] == list(map(str, kept))


def test_one_garbled_name_does_not_stop_a_file(tmp_path):
    region = read(
        write(tmp_path, HEADER.encode() + b"1,A,1.5,2.5,9\n2,B,1.6,2.5,9\n3,T'\xe4\xf3\xc1\xe4ek,1.7,2.5,9\n")
    )
    assert [row[1] for row in rows(region)] == ["A", "B", "T'\ufffd\ufffd\ufffd\ufffdek"]
    assert finding(region, "encoding").level == "attention"


def test_accessmods_referral_table(tmp_path):
    text = "from__cat,from__name,to__cat,to__name,distance_km,time_m\n001,A,002,B,6,45\n"
    table = read(write(tmp_path, CLEAN), travel=write(tmp_path, text, "referral.csv")).table
    assert table[["from", "to", "km", "hours"]].to_numpy().tolist() == [["001", "002", 6, 0.75]]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"PK\x03\x04 and no more", "cut short"),
        (b"Rar!\x1a\x07\x00", "Unpack it"),
        (b"<!DOCTYPE html><html><body>Sign in</body></html>", "web page"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
        (b'{"error": {"code": 499}}', "server's error"),
    ],
)
def test_the_true_cause_is_given(tmp_path, content, cause):
    with pytest.raises(InputError, match=cause):
        read(write(tmp_path, content, "v.xlsx"))

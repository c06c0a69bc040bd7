import csv
import io
import zipfile

import pandas as pd
import pyogrio
import pytest

from dashboard.exports.data.spreadsheets import table_workbook
from dashboard.exports.subject import Exhibit, Subject
from dashboard.views.comparison import Comparison
from geodata.errors import InputError
from planning.contract.description import Table
from tests.dashboard.exports.district import ARABIC, FORMULA, described_in

AWKWARD = ["=1+1", "+1", "-1", "@SUM(A1)", "007", "#N/A"]


def sheet_of(path, name):
    """As GDAL reads it, which shares no code with the writer."""
    return pyogrio.read_dataframe(path, layer=name, read_geometry=False, HEADERS="FORCE")


def test_the_workbook_has_each_table_and_the_plans_figures(described, written):
    path = written(described, "plan.xlsx")
    figures = dict(sheet_of(path, "Figures").to_numpy())
    for figure in described.evaluation.figures:
        exact = figure.value * (100 if figure.share else 1)
        assert figures[figure.title] == pytest.approx(exact, abs=0.51 * 10**-figure.decimals, nan_ok=True)
    sheets = pyogrio.list_layers(path)[:, 0]
    for table, name in zip(described.description.tables, sheets[1:], strict=False):
        if len(table.rows):
            rows, numbers = sheet_of(path, name), table.rows.select_dtypes("number")
            assert list(rows) == list(table.rows)
            assert rows[list(numbers)].to_numpy(float) == pytest.approx(numbers.to_numpy(float), nan_ok=True)
    with zipfile.ZipFile(path) as archive:
        assert not any(b"<f>" in archive.read(name) for name in archive.namelist())


def test_text_that_looks_like_a_formula_or_a_number_stays_text(tmp_path):
    path = tmp_path / "one.xlsx"
    path.write_bytes(table_workbook(Table("a/b?" * 20, pd.DataFrame({"=Name": [*AWKWARD, "bell\x07"], "Km": -1.5}))))
    ((name, _),) = pyogrio.list_layers(path)
    assert len(name) <= 31 and "/" not in name
    assert sheet_of(path, name).to_dict("list") == {"=Name": [*AWKWARD, "bell"], "Km": [-1.5] * 7}


def test_csv_guards_formulas_and_leaves_negative_numbers_alone(district, written):
    table = Table("Odd", pd.DataFrame({"Name": AWKWARD, "Change": -2}))
    subject = Subject(described_in(district, "chw"), (Exhibit("Odd names", "", (), table),))
    content = written(subject, "odd.csv", table="odd NAMES").read_bytes()
    assert content.startswith(b"\xef\xbb\xbf")  # or Excel garbles accents
    _, *rows = csv.reader(io.StringIO(content.decode("utf-8-sig")))
    assert rows == [[name, "-2"] for name in ("'=1+1", "'+1", "'-1", "'@SUM(A1)", "007", "#N/A")]


def test_the_archive_has_a_csv_for_each_sheet(district, written):
    described = described_in(district, "doctors")
    with zipfile.ZipFile(written(described, "plan.zip")) as archive:
        tables = {name: pd.read_csv(archive.open(name), dtype=str) for name in archive.namelist()}
    assert len(tables) == len(pyogrio.list_layers(written(described, "plan.xlsx")))
    assert {f"'{FORMULA}", ARABIC} <= set(tables["when_the_doctor_comes.csv"]["Village"])
    assert tables["not_reached.csv"][["Id", "People"]].to_numpy().tolist() == [["006", "50"]]


def test_a_comparison_leads_with_the_change_in_each_figure(district, written):
    pair = Comparison(described_in(district, "chw", "Now"), described_in(district, "chw", "Dearer", chw_salary=20))
    rows = pd.read_csv(written(Subject(pair.second, comparisons=(pair,), side_by_side=True), "both.csv"), index_col=0)
    assert rows.loc["Weekly cost", "Change from A to B"] == 4 * 5


def test_an_unknown_table_is_met_with_the_nearest(district, written):
    with pytest.raises(InputError, match='Did you mean "Figures"'):
        written(described_in(district, "chw"), "plan.csv", table="Figurs")

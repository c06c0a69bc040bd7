import shlex

import pytest

from dashboard.cli import main
from tests.files import CLEAN, HEADER, read, road_layer, rows, write


@pytest.fixture
def inspect(capsys):
    def run(path, *flags, kind="villages"):
        return main(["inspect", str(path), "--as", kind, *map(str, flags)]), *capsys.readouterr()

    return run


def test_prints_the_clean_table_and_says_how_it_was_read(tmp_path, inspect):
    messy = "Liste\n" + CLEAN.replace(",", ";").replace(".", ",").replace("population", "Habitants")
    code, out, err = inspect(write(tmp_path, messy.encode("cp1252")), "--out", "-")
    assert (code, out) == (0, CLEAN)
    assert all(words in err for words in ("semicolons", 'population = "Habitants"', "Western European", "14,130"))


def test_an_empty_or_unreadable_population_stays_empty(tmp_path, inspect):
    code, out, err = inspect(write(tmp_path, CLEAN.replace("480", "many")), "--out", "-")
    assert (code, out) == (0, CLEAN.replace("480", ""))
    assert '"many" in row 3' in err


def test_a_question_names_the_flag_that_answers_it(tmp_path, inspect):
    path = write(tmp_path, "name,x,y\nA,500000,0.5\n")
    code, out, err = inspect(path, "--out", "-")
    assert (code, out) == (2, "")
    assert "--crs" in err
    assert "1,A,-15.0,0.0000045," in inspect(path, "--out", "-", "--crs", "EPSG:32628")[1]


def test_columns_and_filters(tmp_path, inspect):
    flags = ("--column", "name=id", "--keep", "population=480", "--out", "-")
    assert inspect(write(tmp_path, CLEAN), *flags)[1].splitlines()[1:] == ["2,002,-15.425,12.65,480"]


def test_a_written_name_is_no_formula_and_reads_back(tmp_path, inspect):
    assert inspect(write(tmp_path, HEADER + "1,=1+1,1.5,-2.5,3\n"), "--out", tmp_path / "clean.csv")[0] == 0
    assert "'=1+1" in (tmp_path / "clean.csv").read_text()
    assert rows(read(tmp_path / "clean.csv")) == [("1", "=1+1", 1.5, -2.5, 3)]


def test_the_input_is_never_overwritten(tmp_path, inspect):
    path = write(tmp_path, "Title\n" + CLEAN)
    assert inspect(path, "--out", path)[0] == 2
    assert path.read_text(encoding="utf-8").startswith("Title")


def test_roads_are_written_as_a_table_that_reads_back(tmp_path, inspect):
    road_layer(highway=["track", "path"], bridge=["yes", ""]).to_file(tmp_path / "r.gpkg")
    assert "2 roads" in inspect(tmp_path / "r.gpkg", "--out", tmp_path / "r.csv", kind="roads")[2]
    first, second = (read(write(tmp_path, CLEAN), roads=tmp_path / name).roads for name in ("r.gpkg", "r.csv"))
    assert first.equals(second)


def test_a_finding_names_the_flags_that_settle_it(tmp_path, inspect):
    text = "name,type,status,lon,lat\nA,Clinic,Open,1.5,2.5\nB,Clinic,Not in use,1.6,2.5\nC,Pharmacy,Open,1.7,2.5\n"
    path = write(tmp_path, text)
    flags = inspect(path, kind="facilities")[2].partition("Leave out 2 places: ")[2].splitlines()[0]
    _, out, err = inspect(path, *shlex.split(flags), "--out", "-", kind="facilities")
    assert (out.splitlines()[1:], "Needs you" in err) == (["1,A,1.5,2.5,"], False)

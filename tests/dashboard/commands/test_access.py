import csv

import numpy as np
import pytest
import rasterio

from dashboard.cli import main
from tests.dashboard.exports.readers import report_text
from tests.planning.access.valley import cells, line, valley


@pytest.fixture
def run(tmp_path):
    def run(name, *flags, **keys):
        valley(tmp_path, line((1, 5), (5, 5)), **keys).save(tmp_path / "valley.toml")
        return main(["access", str(tmp_path / "valley.toml"), "--out", str(tmp_path / name), *flags])

    return run


def test_a_csv_has_a_row_for_each_village(run, tmp_path, capsys):
    assert run("out.csv") == 0
    west, east = csv.DictReader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines())
    assert (west["facility"], float(west["km"]), float(west["minutes"])) == ("Clinic", 2, 24)
    assert (east["id"], east["facility"], east["minutes"]) == ("East", "", "")
    said = capsys.readouterr().out
    assert "25% of people are within 60 minutes" in said and "No route to care: 1 village with 300 people" in said


def test_a_tif_lies_on_the_grid_of_the_speeds_and_needs_no_people(run, tmp_path):
    speeds = cells(tmp_path / "kmh.tif", np.full((55, 55), 2.5))
    assert run("out.tif", villages=None, walk_speeds=speeds) == 0
    with rasterio.open(tmp_path / "out.tif") as out, rasterio.open(speeds) as given:
        assert (out.transform, out.shape, out.crs, out.nodata) == (given.transform, given.shape, given.crs, -1)
        minutes = out.read(1)
    row, column = np.argwhere(minutes == 0)[0]
    assert minutes[row - 10, column] == pytest.approx(48, rel=0.01) and minutes[row, 40] == -1


@pytest.mark.parametrize("name", ["a.xlsx", "a.gpkg", "a.kml", "a.html"])
def test_it_is_written_as_a_plan_is(run, tmp_path, name):
    assert run(name, "--set", "travel.closed.rainy=['R0']") == 0
    assert (tmp_path / name).stat().st_size > 500


@pytest.mark.parametrize("kind", ["report", "sheets"])
def test_paper_says_what_the_figures_rest_on_and_claims_no_proof(run, tmp_path, kind):
    assert run("a.pdf", "--as", kind) == 0
    text = report_text(tmp_path / "a.pdf")
    assert "People are counted at their villages" in text and "proven" not in text.lower()


@pytest.mark.parametrize(
    ("name", "keys", "words"), [("a.txt", {}, ".tif"), ("a.csv", {"villages": None}, "There are no villages")]
)
def test_what_cannot_be_written_is_refused(run, tmp_path, capsys, name, keys, words):
    assert run(name, **keys) == 2
    assert words in capsys.readouterr().err and not (tmp_path / name).exists()

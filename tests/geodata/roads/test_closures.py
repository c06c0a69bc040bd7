import numpy as np
import pytest

from geodata.geography import geography_of
from geodata.load import read_region
from geodata.settings import TravelSettings
from geodata.sources import DataSources
from tests.regions import region, road

REPEATED = 'R1,"LINESTRING (0 1, 5 1)"\nR1,"LINESTRING (5 1, 10 1)"\n'
MULTIPART = 'R1,"MULTILINESTRING ((0 1, 5 1), (5 1, 10 1))"\n'


def read(folder, rows):
    (folder / "roads.csv").write_text(f'id,wkt\n{rows}D,"LINESTRING (5 1, 5 6, 10 6, 10 1)"\n')
    (folder / "villages.csv").write_text("id,name,x,y,population\nA,Amba,5,1,400\nB,Bosa,10,1,300\n")
    return read_region(DataSources(villages=folder / "villages.csv", roads=folder / "roads.csv", crs="plane"))


def closing(area, *keys):
    return geography_of(area, TravelSettings(closed={"dry": keys}))


@pytest.mark.parametrize("rows", [REPEATED, MULTIPART])
@pytest.mark.parametrize(("key", "closed", "km"), [("R1", [0, 1], 15), ("R1-1", [0], 5), ("R1-2", [1], 15)])
def test_an_id_closes_all_its_pieces_and_a_suffix_one(tmp_path, rows, key, closed, km):
    geography = closing(read(tmp_path, rows), key)
    assert np.flatnonzero(geography.road_states().closed).tolist() == closed
    assert geography.travel().km[0, 1] == pytest.approx(km)
    assert "unknown_closed_roads" not in [finding.kind for finding in geography.findings]


def test_every_piece_has_an_entry_of_its_own_whatever_the_other_ids(tmp_path):
    keys = ["R1", "R1", "R1-1", "R1-1", "R1-2", '"R1@1,1"', "R1"]
    rows = "".join(f'{key},"LINESTRING ({x} 0, {x} 1)"\n' for x, key in enumerate(keys))
    ids = geography_of(read(tmp_path, rows)).road_ids
    assert [ids.read(ids.piece(row)) for row in range(8)] == [((row,), None) for row in range(8)]
    assert [ids.read(key).rows for key in ("R1", "R1-1", "R1-2", "R1-9")] == [(0, 1, 6), (2, 3), (4,), ()]
    assert np.flatnonzero(ids.closed_rows(ids.without(["R1", "D"], [1]))).tolist() == [0, 6, 7]


def ladder():
    """R0 has junctions at 3 and 7 km with a bypass, and a village at each kilometre."""
    return region([(x, 0) for x in range(11)], road((0, 0), (10, 0)), road((3, 0), (3, 2), (7, 2), (7, 0)))


@pytest.mark.parametrize("key", ["R0@5,0", "R0@3.2 0.1", "R0-1 @ 6.9, -0.3"])
def test_a_point_closes_the_stretch_between_two_junctions(key):
    geography = closing(ladder(), key)
    assert geography.travel().km[0] == pytest.approx([0, 1, 2, 3, np.inf, np.inf, np.inf, 11, 12, 13, 14])
    assert geography.travel().drive_km[0, 10] == pytest.approx(14)
    assert geography.travel("rainy").km[0, 10] == pytest.approx(10)
    assert geography.closed_stretches("all")[key].points.tolist() == [[3, 0], [7, 0]]
    assert geography.legs([(0, 10)])[0][:, 1].max() == 2


def test_a_road_that_overlaps_or_passes_below_makes_no_junction():
    lines = road((0, 0), (2, 0), (4, 0), (9, 0)), road((2, 0), (4, 0)), road((6, -1), (6, 1), bridge=True)
    stretch = geography_of(region([(0, 0), (9, 0)], *lines)).stretch_at(0, (3, 0))
    assert (stretch.whole, stretch.km) == (True, pytest.approx(9))


@pytest.mark.parametrize(("key", "words"), [("R7", "No road has"), ("R7@5,0", "No road has"), ("R0@0,5", "longitude")])
def test_an_entry_that_closes_nothing_is_reported(key, words):
    geography = closing(ladder(), key)
    assert any(words in finding.message and key in finding.message for finding in geography.findings)
    assert geography.travel().km[0, 10] == pytest.approx(10)

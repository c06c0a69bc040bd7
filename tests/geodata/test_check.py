import pytest
import shapely

from geodata.check import check_region
from geodata.load import read_region
from tests.files import CLEAN, finding, read, road_layer, sources, write


def test_clean_files_have_nothing_to_report(tmp_path):
    road_layer(**{"class": ["primary", "track"]}).to_file(tmp_path / "r.gpkg")
    assert check_region(read(write(tmp_path, CLEAN), roads=tmp_path / "r.gpkg")) == []


def test_an_empty_population_is_not_reported_as_zero_too(tmp_path):
    region = read(write(tmp_path, CLEAN.replace("480", "")))
    assert [found.kind for found in check_region(region)] == ["empty population"]


@pytest.mark.parametrize(
    ("row", "kind", "words", "people"),
    [
        ("4,Far,-5.5,12.7,70", "stray", "Correct or remove", 70),
        ("4,Unsigned,15.5,12.7,70", "stray", "minus sign", 70),
        ("4,SEDHIOU,-15.551,12.705,70", "duplicates", "within 500 m", 70),
        ("4,Twin,-15.55,12.705,70", "same spot", "same spot", 70),
        ("4,Empty,-15.3,12.7,0", "zero population", "is 0", 0),
        ("4,Province,-15.3,12.7,2000000", "large population", "total", 2_000_000),
        ("4,Shrunk,-15.3,12.7,1.25", "fractional population", "thousands mark", 1.25),
    ],
)
def test_a_faulty_village_is_found_with_its_people_and_its_place(tmp_path, row, kind, words, people):
    found = finding(read(write(tmp_path, CLEAN + row)), kind)
    assert words in found.message
    assert found.people == people
    assert found.points == (tuple(map(float, row.split(",")[2:4])),)


def test_namesakes_far_apart_are_no_duplicates(tmp_path):
    region = read(write(tmp_path, CLEAN + "4,Sédhiou,-15.3,12.7,70"))
    assert [item.kind for item in check_region(region)] == ["repeated names"]


def test_layers_that_do_not_overlap(tmp_path):
    roads = road_layer()
    roads.geometry = shapely.transform(roads.geometry.to_numpy(), lambda points: points[:, ::-1])
    roads.to_file(tmp_path / "r.gpkg")
    chosen = sources(write(tmp_path, CLEAN), roads=tmp_path / "r.gpkg")
    found = check_region(read_region(chosen))[0]
    assert (found.kind, found.people) == ("no overlap", 14130)
    assert "swapped" in found.message
    assert all(item.level == "note" for item in check_region(read_region(chosen.with_options("roads", swap=True))))


def test_too_many_places_are_reported_before_any_travel(tmp_path, monkeypatch):
    monkeypatch.setattr("geodata.check.MOST_PLACES", 2)
    assert "Filter" in finding(read(write(tmp_path, CLEAN)), "too many places").message

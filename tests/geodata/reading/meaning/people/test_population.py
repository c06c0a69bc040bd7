import numpy as np
import pytest
import rasterio

from geodata.errors import InputError
from tests.files import CLEAN, HEADER, finding, read, write

BARE = "".join(line.rpartition(",")[0] + "\n" for line in CLEAN.splitlines())


def people(region):
    return region.places.population.tolist()


def raster(path, cells, west=30.0):
    """Cells of 0.01°, a little over 1 km, whose top left corner is on the equator."""
    profile = {"driver": "GTiff", "width": len(cells[0]), "height": len(cells), "count": 1, "dtype": "float32"}
    place = rasterio.Affine(0.01, 0, west, 0, -0.01, 0)
    with rasterio.open(path, "w", crs="EPSG:4326", transform=place, nodata=-99999, **profile) as file:
        file.write(np.array(cells, dtype="float32"), 1)
    return path


def test_an_empty_population_is_never_silent(tmp_path):
    path = write(tmp_path, CLEAN.replace("480", ""))
    assert people(read(path)) == [1250, 0, 12400]
    assert finding(read(path), "empty population").level == "attention"
    assert people(read(path, default_population=300)) == [1250, 300, 12400]


def test_join_by_id_survives_lost_zeros_and_lists_the_misses(tmp_path):
    census = write(tmp_path, "code;habitants\n3;30\n1;1 000\n9;90\n", "census.csv")
    region = read(write(tmp_path, BARE), population=census)
    assert people(region) == [1000, 0, 30]
    assert "São João" in finding(region, "population misses").message
    assert finding(region, "population unused").people == 90


def test_join_by_name_never_guesses_between_namesakes(tmp_path):
    census = write(tmp_path, "village,pop\nSEDHIOU,10\nNdiaye,30\nSao Joao,1\nSao Joao,2\n", "census.csv")
    region = read(write(tmp_path, CLEAN), population=census)
    assert people(region) == [10, 480, 30]
    assert "repeats" in finding(region, "population misses").message


def test_row_numbers_are_not_taken_for_ids(tmp_path):
    villages = write(tmp_path, "name,lon,lat\nA,1.5,2.5\nB,1.6,2.5\n")
    census = write(tmp_path, "id,name,population\n1,B,20\n2,A,10\n", "census.csv")
    assert people(read(villages, population=census)) == [10, 20]


def test_a_table_that_matches_nothing_is_refused(tmp_path):
    with pytest.raises(InputError, match="No id in census"):
        read(write(tmp_path, BARE), population=write(tmp_path, "id,population\nx,1\n", "census.csv"))


def test_raster_cells_go_to_the_nearest_village(tmp_path):
    grid = raster(tmp_path / "people.tif", [[1, 2, 4, 8, 16, 0, 0, 64], [-99999, 100, np.nan, 0, 0, 0, 0, 0]])
    villages = write(tmp_path, HEADER + "a,A,30.005,-0.005,\nb,B,30.035,-0.005,\nc,C,30.3,-0.005,7\n")
    region = read(villages, population=grid, population_radius_km=2)
    assert people(region) == [103, 28, 7]
    assert finding(region, "population unused").people == 64
    assert '"C"' in finding(region, "population misses").message
    assert people(read(villages, {"keep": {"name": ["A"]}}, population=grid, population_radius_km=9)) == [103]


def test_a_raster_of_another_country_is_refused(tmp_path):
    with pytest.raises(InputError, match="does not overlap"):
        read(write(tmp_path, BARE), population=raster(tmp_path / "people.tif", [[1]]))

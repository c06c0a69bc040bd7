import numpy as np
import pytest
import shapely

from geodata.errors import InputError
from tests.files import finding
from tests.ground import ramp, raster, region_in, shapes

RANDOM = np.random.default_rng(2)


def patchwork(codes):
    return RANDOM.choice(codes, (20, 20)).repeat(5, 0).repeat(5, 1).astype(np.uint8)


def urgent(region):
    return {each.kind: each.people for each in region.findings if each.level == "attention"}


@pytest.mark.parametrize(("void", "nodata"), [(-32768, -32768), (-32768, None), (-9999, None)])
def test_voids_and_missed_villages_are_reported_with_their_people(tmp_path, void, nodata):
    values = ramp(70)
    values[45:55, 45:55] = void
    region = region_in(tmp_path, elevation=raster(tmp_path / "dem.tif", values, nodata=nodata))
    assert urgent(region) == {"heights miss": 400, "height voids": 200}
    assert '1 village with 400 people ("East")' in finding(region, "heights miss").message
    assert finding(region, "height voids").points == ((10.05, 5.05),)
    assert region.terrain.heights(region.places.xy) == pytest.approx([188.5, np.nan, np.nan], nan_ok=True)


def test_a_void_on_a_road_names_the_village_beside_it(tmp_path):
    values = ramp()
    values[45:55, 70:75] = -32768
    roads = shapes(tmp_path / "roads.geojson", (shapely.LineString([(10.02, 5.05), (10.08, 5.05)]), {}))
    region = region_in(tmp_path, roads=roads, elevation=raster(tmp_path / "dem.tif", values))
    assert finding(region, "road voids").people == 400


@pytest.mark.parametrize(
    ("name", "values", "reason"),
    [
        ("a.tif", patchwork([10, 30, 40, 80]), "a few codes"),
        ("a.tif", patchwork([1, 2, 3]), "a few codes"),
        ("a.tif", ramp().astype(np.int32) * 100, "no ground has that height"),
        ("a.tif", np.stack([ramp().astype(np.uint8)] * 3), "picture in colour"),
        ("a.tif", RANDOM.integers(0, 5000, (100, 100)).astype(np.int16), "steeper than a cliff"),
        ("a.tif", RANDOM.lognormal(3, 1, (100, 100)).astype(np.float32), "count of people"),
        ("sen_ppp_2020.tif", (ramp() / 37).astype(np.float32), "count of people"),
    ],
)
def test_a_raster_that_is_plainly_not_heights_is_reported_and_not_used(tmp_path, name, values, reason):
    region = region_in(tmp_path, elevation=raster(tmp_path / name, values))
    assert urgent(region) == {"not heights": 700} and region.terrain.elevation is None
    assert reason in finding(region, "not heights").message


@pytest.mark.parametrize(
    "values",
    [
        np.full((100, 100), 30, np.int16),
        patchwork([0, 1, 2, 3]),
        RANDOM.uniform(0, 6, (100, 100)).astype(np.float32),
        (ramp() * 20.3).astype(np.float32),
        (ramp() - 500).astype(np.int16),
        np.tile(np.arange(100, dtype=np.int16) % 10 * 10, (100, 1)),
    ],
    ids=["plain", "atoll", "delta", "mountain", "depression", "ridges"],
)
def test_unusual_ground_is_still_heights(tmp_path, values):
    assert urgent(region_in(tmp_path, elevation=raster(tmp_path / "a.tif", values))) == {}


def test_speeds_come_from_her_raster_and_then_from_her_table_of_covers(tmp_path):
    cover = np.tile(np.repeat([10, 7, 40], [35, 30, 35]), (100, 1)).astype(np.uint8)
    keys = {"land_cover": raster(tmp_path / "cover.tif", cover)}

    def kmh(season, **more):
        region = region_in(tmp_path, **keys, **more)
        on_grid = region.terrain.kmh_on(region.terrain.land_cover.grid, season)[50, [20, 50, 80]]
        assert region.terrain.kmh_at(region.places.xy, season) == pytest.approx(on_grid)
        return on_grid.tolist()

    assert urgent(region_in(tmp_path, **keys)) == {"unknown cover": 200}
    assert kmh("dry") == [3, 4, 4] and kmh("rainy") == pytest.approx([2.1, 2.8, 2.8])
    typed = {"7": {"dry": 2}, "10": 1, "40": {"rainy": 0}}
    assert urgent(region_in(tmp_path, **keys, cover_speeds=typed)) == {}
    assert kmh("dry", cover_speeds=typed) == [1, 2, 4]
    assert kmh("monsoon", cover_speeds=typed) == pytest.approx([1, 1.4, 0])
    own = raster(tmp_path / "kmh.tif", np.full((100, 40), 2.5, np.float32))
    assert kmh("rainy", walk_speeds=own) == pytest.approx([2.5, 2.8, 2.8])
    assert urgent(region_in(tmp_path, walk_speeds=own)) == {"speeds miss": 600}
    digests = {region_in(tmp_path, **keys, **more).terrain.digest for more in ({}, {"cover_speeds": typed})}
    assert len(digests) == 2


def test_one_wrong_file_among_the_tiles_leaves_the_others_in_use(tmp_path):
    tiles = [raster(tmp_path / "cover.tif", patchwork([10, 30, 40])), raster(tmp_path / "dem.tif", ramp())]
    region = region_in(tmp_path, elevation=tiles)
    assert urgent(region) == {"not heights": 700} and region.terrain.elevation.paths == (tiles[1],)


def test_heights_are_neither_land_cover_nor_speeds(tmp_path):
    heights = raster(tmp_path / "dem.tif", ramp())
    region = region_in(tmp_path, land_cover=heights, walk_speeds=heights)
    assert urgent(region) == {"not land cover": 700, "not walking speeds": 700} and not region.terrain.has_speeds


def test_villages_on_a_plane_have_no_ground(tmp_path):
    with pytest.raises(InputError, match=r"dem\.tif needs villages with real coordinates"):
        region_in(tmp_path, "id,x,y,population\n1,0,0,5\n", crs="plane", elevation=raster(tmp_path / "dem.tif", ramp()))

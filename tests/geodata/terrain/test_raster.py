import zipfile

import numpy as np
import pytest
from scipy.interpolate import RegularGridInterpolator

from geodata.errors import InputError
from geodata.reading.question import Question
from geodata.terrain import tile
from geodata.terrain.grid import WGS84, Grid, projected
from geodata.terrain.loading import HEIGHTS_M
from geodata.terrain.raster import Raster
from tests.ground import ramp, raster


def test_tiles_give_what_one_whole_raster_would_across_seams_and_blocks(tmp_path):
    random = np.random.default_rng(1)
    values = random.uniform(0, 900, (600, 700)).astype(np.float32)
    parts = [raster(tmp_path / "a.tif", values[:, :550]), raster(tmp_path / "b.tif", values[:, 550:], west=10.55)]
    points = random.uniform((10.001, 4.501), (10.699, 5.099), (5000, 2))
    points[:200, 0] = random.uniform(10.549, 10.551, 200)
    centres = (5.1 - 0.001 * (np.arange(600) + 0.5), 10 + 0.001 * (np.arange(700) + 0.5))
    for method, found in (("linear", Raster(tuple(parts)).bilinear), ("nearest", Raster(tuple(parts)).nearest)):
        expected = RegularGridInterpolator(centres, values.astype(float), method)(points[:, ::-1])
        assert found(points) == pytest.approx(expected, abs=1e-3)
    grid = Grid(WGS84, 10, 5.1, 0.001, 0.001, 700, 600)
    assert np.array_equal(Raster(tuple(parts)).on(grid, "nearest"), values)


@pytest.mark.parametrize("crs", ["EPSG:32632", "EPSG:3857"])
def test_any_coordinate_system_stated_or_given(tmp_path, crs):
    ((left, top),) = projected(np.array([[10.0, 5.1]]), WGS84, crs)
    stated = Raster((raster(tmp_path / "a.tif", ramp(), left, top, 90, crs),))
    silent = raster(tmp_path / "b.tif", ramp(), left, top, 90, None)
    point = projected(np.array([[left + 90 * 10.75, top - 90 * 20.5]]), crs, WGS84)
    assert stated.bilinear(point) == pytest.approx(140.5) == Raster((silent,), crs).bilinear(point)
    assert stated.cell_m == pytest.approx(90, rel=0.01)
    grid = Grid(WGS84, *(point[0] + (-0.0005, 0.0005)), 0.001, 0.001, 1, 1)
    assert stated.on(grid)[0, 0] == pytest.approx(140.5, abs=0.2)
    with pytest.raises(Question, match=r"b\.tif does not say where it lies"):
        Raster((silent,)).bilinear(point)


@pytest.mark.parametrize("zipped", [False, True])
def test_an_srtm_tile_as_delivered_with_a_void(tmp_path, zipped):
    values = ramp(1201, 1201)
    values[600, 300] = -32768
    (path := tmp_path / "S05W011.hgt").write_bytes(values.astype(">i2").tobytes())
    if zipped:
        with zipfile.ZipFile(tmp_path / "S05W011.SRTMGL3.hgt.zip", "w") as archive:
            archive.write(path, path.name)
        path = tmp_path / "S05W011.SRTMGL3.hgt.zip"
    points = np.array([[-11, -4], [-10.5, -4.5], [-10.75, -4.5], [-10.75 + 0.7 / 1200, -4.5], [-9, -4.5]])
    heights = Raster((path,), valid=HEIGHTS_M).bilinear(points)
    assert heights == pytest.approx([100, 1900, np.nan, 1302, np.nan], nan_ok=True)


def test_only_the_part_that_is_needed_is_read(tmp_path, monkeypatch):
    heights, cells, read = Raster((raster(tmp_path / "a.tif", ramp(2000, 2000)),)), [], tile.Tile._read
    monkeypatch.setattr(tile.Tile, "_read", lambda *given: cells.append(np.prod(given[-1])) or read(*given))
    for _ in range(2):
        heights.bilinear(np.array([[10.7, 4.4], [10.71, 4.41]]))
    heights.on(Grid(WGS84, 10, 5.1, 0.1, 0.1, 20, 20))
    assert len(cells) == 2 and sum(cells) < 300_000


def test_a_raster_across_180(tmp_path):
    heights = Raster((raster(tmp_path / "a.tif", ramp(), west=179.95),))
    assert heights.bilinear(np.array([[179.9505, 5.0995], [-179.9505, 5.0995]])) == pytest.approx([100, 298])
    assert np.array_equal(heights.on(Grid(WGS84, -180, 5.1, 0.001, 0.001, 50, 100), "nearest"), ramp()[:, 50:])


def test_a_file_that_is_no_raster_is_named(tmp_path):
    (path := tmp_path / "heights.tif").write_text("id,height\n1,200\n")
    with pytest.raises(InputError, match=r"heights\.tif is not a raster"):
        Raster((path,)).bilinear(np.zeros((1, 2)))

from dataclasses import replace
from io import BytesIO

import geopandas as gpd
import numpy as np
import pytest
import rasterio
import shapely
from PIL import Image, ImageColor

from dashboard.exports.graphics.canvas import Canvas
from dashboard.exports.graphics.fonts import Fonts
from dashboard.exports.maps.frame import Frame, Projection
from dashboard.exports.maps.ground import draw_ground
from dashboard.live_map.payload import base_payload, plan_payload
from dashboard.views import style
from dashboard.views.ground import ground_of
from dashboard.views.images import CLEAR, Surface
from dashboard.views.scene import plain_scene, road_looks
from geodata.geography import geography_of
from geodata.longitudes import wrapped
from geodata.terrain.grid import WGS84, Grid
from geodata.terrain.layers import Terrain
from geodata.terrain.raster import Raster
from tests.regions import region, road

CENTRES = [(30, 60), (179.99, -17)]


def district(centre, **layers):
    corners = wrapped(np.add(centre, [(-0.1, -0.1), (0.1, 0.1)]))
    terrain = Terrain((*np.subtract(centre, 1), *np.add(centre, 1)), **layers)
    return replace(region(corners.tolist(), plane=False), terrain=terrain)


def island(folder, centre):
    """A cone 0.08° round the centre, in a sea at 0 m."""
    grid = Grid(WGS84, centre[0] - 0.2, centre[1] + 0.2, 0.004, 0.004, 100, 100)
    heights = np.maximum(0, 2000 - 100 * np.hypot(*np.mgrid[-49.5:50, -49.5:50])).astype("float32")
    about = {"width": 100, "height": 100, "count": 1, "dtype": "float32", "crs": WGS84, "transform": grid.transform}
    with rasterio.open(folder / "heights.tif", "w", driver="GTiff", **about) as file:
        file.write(heights, 1)
    return Raster((folder / "heights.tif",))


def printed(scene, centre, *offsets):
    """The colours on paper, at some degrees from the centre."""
    canvas, projection = Canvas((100, 100), Fonts()), Projection.of(scene.places)
    frame = Frame.fitting(projection, canvas.box, projection.extent(scene.places.xy))
    draw_ground(canvas, scene, frame)
    page = Image.open(BytesIO(canvas.png()))
    spots = frame.place(np.add(centre, offsets)) * page.width / 100
    return [np.array(page.getpixel((round(x), round(y)))) for x, y in spots]


def is_like(colour, wanted):
    return np.abs(colour - ImageColor.getrgb(wanted)).max() <= 3


@pytest.mark.parametrize("centre", CENTRES)
def test_a_mountain_is_lit_from_the_north_west_and_stands_in_its_sea(tmp_path, centre):
    scene = plain_scene(geography_of(district(centre, elevation=island(tmp_path, centre))))
    lit, shaded, shore, sea = printed(scene, centre, (-0.03, 0.03), (0.03, -0.03), (0, 0.07), (0, 0.09))
    assert lit.mean() > shaded.mean() + 25
    assert is_like(sea, style.SEA.colour) and not is_like(shore, style.SEA.colour)


@pytest.mark.parametrize("centre", CENTRES)
def test_the_sea_runs_on_beyond_an_islands_raster_unless_people_live_there(tmp_path, centre):
    area = district(centre, elevation=island(tmp_path, centre))
    assert ground_of(area).backdrop == style.SEA.colour
    wider = region(wrapped(np.add(centre, [(0, 0), (0.5, 0)])).tolist(), plane=False)
    assert ground_of(replace(wider, terrain=area.terrain)).backdrop == style.PAPER


def test_the_ground_goes_with_the_roads_and_not_with_each_plan(tmp_path):
    area = district((30, 60), elevation=island(tmp_path, (30, 60)))
    assert base_payload(area)["relief"]["link"].startswith("data:image/jpeg")
    assert "data:" not in str(plan_payload(plain_scene(geography_of(area))))


def test_a_raster_of_another_place_draws_nothing(tmp_path):
    assert ground_of(district((30, 60), elevation=island(tmp_path, (10, 10)))).relief is None


def test_an_island_in_a_lake_is_dry_and_a_shared_border_is_drawn_once():
    lake = shapely.box(29.92, 59.92, 30.08, 60.08).difference(shapely.box(29.98, 59.98, 30.02, 60.02))
    water = gpd.GeoDataFrame({"kind": ["lake"], "geometry": [lake]})
    areas = gpd.GeoDataFrame(geometry=[shapely.box(29, 59, 30.09, 61), shapely.box(30.09, 59, 31, 61)])
    area = district((30, 60), water=water, areas=areas)
    scene = plain_scene(geography_of(area))
    dry, wet = printed(scene, (30, 60), (0, 0), (0.05, 0.05))
    assert is_like(dry, style.PAPER) and is_like(wet, style.LAKE.colour)
    assert shapely.length(ground_of(area).shapes[style.BOUNDARY]).sum() == pytest.approx(10)
    assert style.BOUNDARY in dict(scene.legend) and style.RIVER not in dict(scene.legend)


@pytest.mark.parametrize(("centre", "crs"), list(zip(CENTRES, ("EPSG:32636", "EPSG:32760"), strict=True)))
def test_a_surface_lies_where_its_cells_are(centre, crs):
    grid = Grid.covering((*np.subtract(centre, 0.1), *np.add(centre, 0.1)), crs, 500)
    offsets = [(0.05, 0.06), (-0.05, -0.02), (0.05, 0.04)]
    classes = np.full(grid.shape, CLEAR, np.uint8)
    for number, (row, column) in enumerate(zip(*grid.cells_at(wrapped(np.add(centre, offsets[:2]))), strict=True)):
        classes[row - 1 : row + 2, column - 1 : column + 2] = number
    scene = replace(plain_scene(geography_of(district(centre))), surface=Surface(grid, classes, ("#ff0000", "#0000ff")))
    red, blue, clear = printed(scene, centre, *offsets)
    assert red[0] > red[2] + 100 and blue[2] > blue[0] + 100 and is_like(clear, style.PAPER)


def test_a_ferry_is_not_drawn_as_a_track():
    ways = (road((0, 0), (1, 0), road_class="track"), road((1, 0), (2, 0), road_class="ferry"))
    geography = geography_of(region([(0, 0), (3, 0)], *ways, road((2, 0), (3, 0), structure="ferry")))
    assert road_looks(geography, "dry") == ("track", "ferry", "ferry")
    assert "Ferry" in dict(plain_scene(geography).legend).values()

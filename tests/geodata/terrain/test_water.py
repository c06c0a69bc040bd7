import geopandas as gpd
import pytest
import shapely
from shapely import LineString, box

from geodata.errors import InputError
from tests.files import finding
from tests.ground import region_in, shapes

LINE, POND = LineString([(10.03, 5), (10.03, 5.1)]), box(10.06, 5, 10.07, 5.01)
OSM = """<?xml version="1.0" encoding="UTF-8"?><osm version="0.6">
<node id="1" lon="10" lat="5"/><node id="2" lon="10.1" lat="5"/><node id="3" lon="10.1" lat="5.1"/>
<node id="4" lon="10" lat="5.1"/><node id="5" lon="10.02" lat="5.05"/><node id="6" lon="10.08" lat="5.05"/>
<way id="1"><nd ref="1"/><nd ref="2"/><nd ref="3"/><nd ref="4"/><nd ref="1"/><tag k="natural" v="coastline"/></way>
<way id="2"><nd ref="5"/><nd ref="6"/><tag k="highway" v="track"/></way>
<way id="3"><nd ref="1"/><nd ref="3"/><tag k="waterway" v="river"/><tag k="intermittent" v="yes"/></way>
<way id="4"><nd ref="2"/><nd ref="6"/><tag k="waterway" v="dam"/></way>
<relation id="1"><member type="way" ref="1" role="outer"/><tag k="type" v="boundary"/><tag k="name" v="Île"/>
<tag k="boundary" v="administrative"/><tag k="admin_level" v="6"/></relation></osm>"""


def kinds(region):
    return sorted(zip(region.terrain.water["kind"], region.terrain.water.geom_type, strict=True))


def test_kinds_come_from_tags_words_and_the_names_of_files(tmp_path):
    tagged = shapes(
        tmp_path / "a.geojson",
        (LINE, {"waterway": "stream"}),
        (LINE, {"waterway": "river", "tunnel": "culvert"}),
        (LINE, {"waterway": "weir"}),
        (POND, {"natural": "water", "water": "river"}),
        (POND.exterior, {"natural": "water"}),
        (LINE, {"TYPE": "Rivière"}),
        (box(30, 30, 31, 31), {"natural": "water"}),
    )
    gpd.GeoDataFrame(geometry=[POND], crs=4326).to_crs(32632).to_file(marshes := tmp_path / "wetlands.shp")
    region = region_in(tmp_path, water=[tagged, marshes])
    lines = [("river", "LineString"), ("stream", "LineString")]
    assert kinds(region) == sorted([*lines, ("river", "Polygon"), ("lake", "Polygon"), ("wetland", "Polygon")])
    assert region.terrain.water_of("wetland")[0].bounds == pytest.approx(POND.bounds)
    assert region.findings == ()


def test_lines_of_no_kind_are_rivers_and_the_check_says_so(tmp_path):
    region = region_in(tmp_path, water=shapes(tmp_path / "a.geojson", (LINE, {"n": 1}), (POND, {"n": 2})))
    assert kinds(region) == [("lake", "Polygon"), ("river", "LineString")]
    assert "1 line" in finding(region, "water kinds").message


def test_all_the_water_layers_of_a_file_are_read(tmp_path):
    for layer, shape in (("roads", LINE), ("streams", LINE), ("lakes", POND)):
        gpd.GeoDataFrame(geometry=[shape], crs=4326).to_file(tmp_path / "all.gpkg", layer=layer)
    assert kinds(region_in(tmp_path, water=tmp_path / "all.gpkg")) == [("lake", "Polygon"), ("stream", "LineString")]


@pytest.mark.parametrize("length", [3, 0.1])
@pytest.mark.parametrize("direction", [1, -1])
def test_the_sea_lies_beyond_a_coast_drawn_either_way(tmp_path, direction, length):
    coast = LineString([(10.09, 5.05 - length), (10.09, 5.05 + length)][::direction])
    (sea,) = region_in(tmp_path, water=shapes(tmp_path / "coast.geojson", (coast, {}))).terrain.water_of("sea")
    assert shapely.contains_xy(sea, [10.095, 10.085], 5.05).tolist() == [True, False]


def test_a_coast_that_breaks_off_floods_nothing(tmp_path):
    coast = LineString([(10.03, 4), (10.03, 5.05)])
    region = region_in(tmp_path, water=shapes(tmp_path / "coast.geojson", (coast, {})))
    assert kinds(region) == [("coast", "LineString")] and finding(region, "open coast")


def test_an_openstreetmap_file_gives_water_and_boundaries_only_when_named(tmp_path):
    (path := tmp_path / "island.osm").write_text(OSM, encoding="utf-8")
    assert region_in(tmp_path, roads=path).terrain is None
    region = region_in(tmp_path, water=path, areas=path)
    assert kinds(region) == [("coast", "LineString"), ("river", "LineString"), ("sea", "Polygon")]
    assert region.terrain.water.groupby("kind")["seasonal"].any().tolist() == [False, True, False]
    assert shapely.contains_xy(region.terrain.water_of("sea")[0], [10.11, 10.05], 5.05).tolist() == [True, False]
    assert set(region.places.villages["area"]) == {"Île"} and "OpenStreetMap" in region.credits[0]


def test_water_that_is_elsewhere_or_is_no_water(tmp_path):
    assert finding(region_in(tmp_path, water=shapes(tmp_path / "a.geojson", (box(0, 0, 1, 1), {}))), "water elsewhere")
    with pytest.raises(InputError, match="holds no lines or polygons"):
        region_in(tmp_path, water=shapes(tmp_path / "b.geojson", (shapely.Point(10, 5), {})))

"""Invented roads: a direct one of 11.12 km with the tags under test, and a way round of 22.24 km."""

import json
from xml.sax.saxutils import quoteattr

import geopandas as gpd
import pytest
import shapely

from geodata import seasons
from geodata.errors import InputError
from geodata.geography import geography_of
from geodata.reading.road_tags.keys import key_of
from geodata.settings import TravelSettings
from tests.files import finding, read, write

NODES = {1: (30, 0), 2: (30.1, 0), 3: (30, 0.05), 4: (30.1, 0.05), 5: (30.05, 0), 6: (30.0499, 0), 7: (30.0501, 0)}
VILLAGES = "id,name,lon,lat,population\nA,A,30,0,100\nB,B,30.1,0,100\n"
DIRECT_KM = 11.1195
ROUND = ((1, 3, 4, 2), {"highway": "tertiary"})


def parsed(text):
    return dict(pair.split("=") for pair in text.split("|") if pair)


def as_osm(folder, ways, node):
    def tags(found):
        return "".join(f"<tag k={quoteattr(key)} v={quoteattr(value)}/>" for key, value in found.items())

    parts = [f'<node id="{n}" lon="{x}" lat="{y}">{tags(node if n == 5 else {})}</node>' for n, (x, y) in NODES.items()]
    for number, (nodes, found) in enumerate(ways, 101):
        refs = "".join(f'<nd ref="{each}"/>' for each in nodes)
        parts.append(f'<way id="{number}">{refs}{tags(found)}</way>')
    return write(folder, f'<?xml version="1.0"?>\n<osm version="0.6">{"".join(parts)}</osm>', "roads.osm")


def as_columns(folder, ways, node):
    shapes = [(shapely.LineString([NODES[each] for each in nodes]), found) for nodes, found in ways]
    features = [
        {"type": "Feature", "properties": found, "geometry": shapely.geometry.mapping(shape)}
        for shape, found in shapes + [(shapely.Point(NODES[5]), node)] * bool(node)
    ]
    return write(folder, json.dumps({"type": "FeatureCollection", "features": features}), "roads.geojson")


def as_other_tags(folder, ways, node):
    def packed(found):
        others = ",".join(f'"{key}"=>"{value}"' for key, value in found.items() if key != "highway")
        return {"highway": found.get("highway"), "other_tags": others}

    return as_columns(folder, [(nodes, packed(found)) for nodes, found in ways], node and packed(node))


def geography(folder, tags, node="", form=as_columns, ways=(ROUND,), **settings):
    way = {key: value for key, value in ({"highway": "tertiary"} | parsed(tags)).items() if value}
    roads = form(folder, [((1, 5, 2), way), *ways], parsed(node))
    return geography_of(read(write(folder, VILLAGES), roads=roads), TravelSettings(**settings))


def who_passes(found, season):
    travel = found.travel(season)
    return " ".join(who for who, km in (("walk", travel.km), ("drive", travel.drive_km)) if km[0, 1] < 12)


@pytest.mark.parametrize("form", [as_osm, as_columns, as_other_tags])
@pytest.mark.parametrize(
    ("tags", "node", "dry", "rainy"),
    [
        ("motor_vehicle=no", "", "walk", "walk"),
        ("access=no", "", "", ""),
        ("", "barrier=block", "walk", "walk"),
        ("seasonal=dry_season|ford=yes", "", "walk drive", ""),
        ("highway=proposed", "", "", ""),
        ("highway=|abandoned:highway=primary", "", "", ""),
    ],
)
def test_every_format_is_read_alike(tmp_path, form, tags, node, dry, rainy):
    found = geography(tmp_path, tags, node, form)
    assert (who_passes(found, "dry"), who_passes(found, "rainy")) == (dry, rainy)


@pytest.mark.parametrize(
    ("tags", "node", "who"),
    [
        ("access=private|foot=yes", "", "walk"),
        ("access=no|motor_vehicle=yes", "", "drive"),
        ("vehicle=no|motor_vehicle=no|motorcar=destination", "", "walk drive"),
        ("motor_vehicle=yes|motorcar=no", "", "walk"),
        ("access=agricultural", "", "walk"),
        ("highway=motorway", "", "drive"),
        ("highway=path|motorcar=yes|maxspeed=50", "", "walk drive"),
        ("smoothness=impassable", "", "walk"),
        ("construction=minor", "", "walk drive"),
        ("ford=yes", "", "walk drive"),
        ("barrier=guard_rail", "", "walk drive"),
        ("highway=|waterway=river", "", ""),
        ("seasonal=dry_season;wet_season", "", "walk drive"),
        ("seasonal=yes", "", "walk"),
        ("motor_vehicle:conditional=no @ (wet_season)", "", "walk"),
        ("access=no|access:conditional=yes @ dry_season", "", ""),
        ("STATUS=Under construction", "", ""),
        ("Estado=Proyectada", "", ""),
        ("statut=non construite", "", ""),
        ("status=Proposed for upgrading", "", "walk drive"),
        ("Etat=Impraticable en saison des pluies", "", "walk"),
        ("motorable=N", "", "walk"),
        ("", "barrier=gate", "walk drive"),
        ("", "barrier=cattle_grid", "walk drive"),
        ("", "barrier=gate|locked=yes", ""),
        ("", "barrier=gate|locked=yes|foot=yes", "walk"),
        ("", "barrier=gate|access=private", ""),
        ("", "barrier=lift_gate|locked=yes", "walk"),
        ("", "barrier=bollard|motor_vehicle=yes", "walk drive"),
        ("", "barrier=wall", ""),
        ("", "ford=yes|seasonal=wet_season", ""),
    ],
)
def test_who_passes_in_the_rains(tmp_path, tags, node, who):
    assert who_passes(geography(tmp_path, tags, node, speeds={"tertiary": {"rainy": 10}}), "rainy") == who


@pytest.mark.parametrize(
    ("tags", "speeds", "kmh"),
    [
        ("highway=primary|surface=dirt", {}, [15, 8]),
        ("highway=primary|surface=asphalt|maxspeed=100", {}, [50, 45]),
        ("highway=primary|maxspeed=20 mph", {}, [32.187, 32.187]),
        ("highway=primary|maxspeed=0", {}, [50, 45]),
        ("tracktype=grade2", {}, [25, 15]),
        ("surface=gravel|smoothness=horrible", {}, [8, 5]),
        ("highway=primary|speed_kmh=10", {}, [10, 10]),
        ("highway=track|Speed (mph)=25|speed_rainy=12,5", {}, [40.234, 12.5]),
        ("highway=footway|speed=4", {}, [0, 0]),
        ("highway=primary|surface=dirt", {"Primary": {"dry": 60}}, [60, 8]),
        ("highway=primary|surface=dirt", {"primary": {"dry": 60}, "primary + dirt": {"dry": 20}}, [20, 8]),
        ("speed_kmh=10", {"tertiary": {"rainy": 0}}, [10, 0]),
    ],
)
def test_speeds(tmp_path, tags, speeds, kmh):
    found = geography(tmp_path, tags, speeds=speeds)
    assert [found.road_states(season).speed_kmh[0] for season in found.seasons] == pytest.approx(kmh, abs=0.001)


def test_a_ferry_is_a_way_across(tmp_path):
    for form in (as_osm, as_columns):
        found = geography(tmp_path, "highway=|route=ferry", form=form, ways=[((3, 4), {"highway": "track"})])
        assert found.region.roads["structure"][0] == "ferry"
        assert found.travel().drive_km[0, 1] == pytest.approx(DIRECT_KM, abs=0.001)


def test_an_unbuilt_bridge_is_no_gap_to_repair(tmp_path):
    banks = [(nodes, {"highway": "tertiary"}) for nodes in ((1, 6), (7, 2))]
    roads = as_osm(tmp_path, [*banks, ((6, 7), {"highway": "construction", "bridge": "yes"}), ROUND], {})
    region = read(write(tmp_path, VILLAGES), roads=roads)
    assert list(region.roads["id"]) == ["w101", "w102", "w104"]
    assert who_passes(geography_of(region), "dry") == ""


def test_what_is_not_applied_is_said(tmp_path):
    found = geography(tmp_path, "motor_vehicle:conditional=no @ (Nov-Apr)|speed=fast|ford=yes")
    assert all(finding(found.region, kind).points for kind in ("closed by date", "road speeds", "fords"))
    found = geography(tmp_path, "seasonal=summer")
    assert '"winter"' in next(each.message for each in found.findings if each.kind == "unknown_seasons")
    with pytest.raises(InputError, match="Every line"):
        geography(tmp_path, "highway=proposed", ways=())


def test_a_shapefile_cuts_off_the_names_of_tags(tmp_path):
    line = shapely.LineString([NODES[1], NODES[2]])
    columns = {"fclass": ["primary"] * 2, "motor_vehi": ["no", None], "flood_pron": [None, "yes"], "maxspeed": [0, 30]}
    gpd.GeoDataFrame(columns, geometry=[line, line], crs=4326).to_file(tmp_path / "roads.shp")
    roads = read(write(tmp_path, VILLAGES), roads=tmp_path / "roads.shp").roads
    assert roads[["vehicles", "floods"]].to_numpy().tolist() == [[False, False], [True, True]]


def test_columns_are_known_by_their_whole_name():
    names = ("ROAD_STATUS", "Vitesse moyenne", "SPEED_LIM", "vel_max", "level", "source:maxspeed", "speed_bumps")
    assert list(map(key_of, names)) == ["status", "speed", "maxspeed", "maxspeed", "", "", ""]


def test_codes_take_their_words_and_keep_their_speeds(tmp_path):
    ways = [((1, 3, 4, 2), {"class": 1001, "label": "Primary road"})]
    found = geography(tmp_path, "highway=|class=1005|label=Footpath", ways=ways, speeds={"1001": {"rainy": 20}})
    table = seasons.speed_table(found)
    assert table == {"Primary road": {"dry": 50, "rainy": 20}, "Footpath": {"dry": 0, "rainy": 0}}
    assert not {"unused_speeds", "unknown_classes"} & {each.kind for each in found.findings}


def test_the_speed_table_gives_lengths_and_origins_and_survives_a_new_name(tmp_path):
    ways = [ROUND, ((1, 3), {"highway": "Z9"}), ((2, 4), {"highway": "track", "speed": "12"})]
    found = geography(tmp_path, "surface=dirt", ways=ways)
    assert {name: (round(row.km), row.origin) for name, row in seasons.speed_rows(found).items()} == {
        "tertiary": (22, "built in"),
        "tertiary + dirt": (11, "built in"),
        "Z9": (6, "guessed"),
        "track + own speed": (6, "file"),
    }
    renamed = geography_of(found.region, seasons.rename_season(found, "rainy", "second"))
    assert renamed.road_states("second").speed_kmh.tolist() == [8, 22, 15, 12]

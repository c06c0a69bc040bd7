"""Each map format gives the same villages and roads, and none leads to another file. All data is invented."""

import json
import shutil
import sqlite3
import zipfile
from contextlib import closing

import numpy as np
import pytest
import rasterio
import shapely

from dashboard.workspace.kept_files import kept_path
from geodata.errors import InputError
from geodata.reading import limits
from geodata.reading.formats.gdal.rasters import open_raster
from tests.files import CLEAN, VILLAGES, finding, read, road_layer, rows, village_layer, write, zipped

DRIVERS = {"gdb": "OpenFileGDB", "tab": "MapInfo File", "mif": "MapInfo File", "fgb": "FlatGeobuf", "parquet": ""}


def save(layer, path):
    if path.suffix == ".parquet":
        layer.to_parquet(path)
    else:
        layer = layer.astype({"population": "int32"}) if "population" in layer else layer
        layer.to_file(path, driver=DRIVERS.get(path.suffix[1:]))
    return path


@pytest.mark.parametrize("suffix", [*DRIVERS, "shp", "gpkg"])
def test_a_format_serves_every_kind_also_when_kept_or_zipped(tmp_path, suffix):
    villages = save(village_layer().to_crs(32628), tmp_path / f"v.{suffix}")
    roads = save(road_layer(highway=["track", "primary"]), tmp_path / f"r.{suffix}")
    folder = tmp_path / "plans!2025"
    shutil.copytree(tmp_path, folder, ignore=shutil.ignore_patterns("plans*"))
    region = read(folder / villages.name, facilities=kept_path(villages), roads=kept_path(roads))
    assert sorted(rows(region)) == VILLAGES
    assert (len(region.places.facilities), sorted(region.roads["road_class"])) == (3, ["primary", "track"])
    packed = zipped(folder / "v.zip", villages.iterdir() if villages.is_dir() else tmp_path.glob("v.*"))
    assert sorted(rows(read(packed))) == VILLAGES


@pytest.mark.parametrize("suffix", DRIVERS)
def test_the_limit_on_rows_holds(tmp_path, monkeypatch, suffix):
    monkeypatch.setattr(limits, "MOST_ROWS", 2)
    with pytest.raises(InputError, match="too many rows"):
        read(save(village_layer(), tmp_path / f"v.{suffix}"))


@pytest.mark.parametrize("suffix", ["fgb", "parquet", "gpkg", "geojson"])
def test_a_missing_end_is_named(tmp_path, suffix):
    path = save(village_layer(), tmp_path / f"v.{suffix}")
    path.write_bytes(path.read_bytes()[:-40])
    with pytest.raises(InputError, match=r"cut short|ends after"):
        read(path)


def test_a_copy_in_a_rare_format_raises_no_question(tmp_path):
    files = [write(tmp_path, CLEAN, "v.csv"), save(village_layer(), tmp_path / "v.fgb")]
    assert rows(read(zipped(tmp_path / "both.zip", files))) == VILLAGES


@pytest.mark.parametrize(
    "crs",
    [
        "EPSG:32628",
        {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG:6.6:32628"}},
        {"type": "EPSG", "properties": {"code": 32628}},
        {"type": "link", "properties": {"href": "ref/epsg/32628/proj4/"}},
    ],
)
@pytest.mark.parametrize("on_features", [False, True])
def test_the_crs_member_of_geojson(tmp_path, crs, on_features):
    document = json.loads(village_layer().to_crs(32628).to_json()) | {"crs": None}
    for owner in document["features"] if on_features else [document]:
        owner["crs"] = crs
    assert rows(read(write(tmp_path, json.dumps(document), "v.geojson"))) == VILLAGES


def test_esri_json(tmp_path):
    features = [
        {"attributes": {"id": key, "name": name, "population": people}, "geometry": {"x": point.x, "y": point.y}}
        for key, name, people, point in village_layer().to_crs(3857).to_numpy()
    ]
    document = {"spatialReference": {"wkid": 102100}, "features": features, "exceededTransferLimit": True}
    path = write(tmp_path, json.dumps(document), "v.json")
    line = {"attributes": {}, "geometry": {"paths": [[[-15.5, 12.7, 9], [-15.4, 12.7, 9]]]}}
    region = read(path, roads=write(tmp_path, json.dumps({"features": [line]}), "r.json"))
    assert rows(region) == VILLAGES
    assert region.roads.geometry[0] == shapely.LineString([(-15.5, 12.7), (-15.4, 12.7)])
    assert "incomplete" in finding(region, "partial export").message


def test_topojson_with_shared_and_reversed_arcs(tmp_path):
    point = {"type": "Point", "coordinates": [2, 4], "properties": {"name": "A", "population": 5}}
    topology = {
        "type": "Topology",
        "transform": {"scale": [0.25, 0.125], "translate": [-16, 12]},
        "arcs": [[[0, 0], [2, 4]], [[4, 4], [-2, 0]]],
        "objects": {"a": point, "b": {"type": "LineString", "arcs": [0, -2]}},
    }
    region = read(path := write(tmp_path, json.dumps(topology), "d.topojson"), roads=path)
    assert rows(region) == [("1", "A", -15.5, 12.5, 5)]
    assert region.roads.geometry[0] == shapely.LineString([(-16, 12), (-15.5, 12.5), (-15, 12.5)])


def test_geonames(tmp_path):
    places = [("P", "PPL", 70), ("P", "PPL", 0), ("P", "PPLQ", 0), ("H", "WAD", 0), ("S", "HSP", 0)]
    text = "".join(
        f'{at}\tK"{at}\t\t\t12.705\t-15.{at}\t{group}\t{code}\tSN\t\t11\t\t\t\t{people}\t\t3\tAfrica/Dakar\t2019-05-01\n'
        for at, (group, code, people) in enumerate(places, start=1)
    )
    path = zipped(tmp_path / "SN.zip", [write(tmp_path, text, "SN.txt"), write(tmp_path, "About", "readme.txt")])
    region = read(path, facilities=path, default_population=9)
    assert rows(region) == [("1", 'K"1', -15.1, 12.705, 70), ("2", 'K"2', -15.2, 12.705, 9)]
    assert list(region.places.facilities["id"]) == ["5"]


def test_an_osmnx_graph(tmp_path):
    import networkx
    import osmnx

    graph = networkx.MultiDiGraph(crs="epsg:4326")
    graph.add_nodes_from([(1, {"x": -15.5, "y": 12.7}), (2, {"x": -15.4, "y": 12.7})])
    bend = shapely.LineString([(-15.5, 12.7), (-15.45, 12.8), (-15.4, 12.7)])
    for ends, line in (((1, 2), bend), ((2, 1), bend.reverse())):
        graph.add_edge(*ends, osmid=7, highway="primary")
        graph.add_edge(*ends, osmid=[8, 9], highway=["primary", "track"], geometry=line)
    osmnx.save_graphml(graph, tmp_path / "r.graphml")
    roads = read(write(tmp_path, CLEAN), roads=tmp_path / "r.graphml").roads
    assert roads[["id", "road_class"]].to_numpy().tolist() == [["w7", "primary"], ["w8", "track"]]
    assert roads.geometry[1] == bend


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize(
    ("name", "wrapping"),
    [
        ("v.gpkg", "{}"),
        ("v.gpkg", "SQLite format 3{}"),
        ("v.fgb", "fgb\x03fgb{}"),
        ("v.kml", "<kml>{}</kml>"),
        ("v.kml", "<kml/>{}<!--</kml>-->"),
        ("v.gpx", "<gpx/>{}<!--</gpx>-->"),
        ("v.osm", "<osm/>{}"),
        ("v.pbf", "OSMHeader{}"),
        ("v.tab", "!table\n{}"),
    ],
)
def test_a_file_reads_no_other(tmp_path, name, wrapping, packed):
    other = save(village_layer(), tmp_path / "private.geojson")
    layer = f'<OGRVRTLayer name="private"><SrcDataSource>{other}</SrcDataSource></OGRVRTLayer>'
    path = write(tmp_path, wrapping.format(f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>"), name)
    with pytest.raises(InputError) as raised:
        read(zipped(tmp_path / "v.zip", [path]) if packed else path)
    assert "goes on as another" not in str(raised.value)  # no other driver has so much as opened it


def test_references_within_a_format_are_refused(tmp_path):
    other = save(village_layer(), tmp_path / "private.tab")
    with closing(sqlite3.connect(database := save(village_layer(), tmp_path / "v.gpkg"))) as connection:
        definition = f"CREATE VIRTUAL TABLE t USING VirtualOGR('{other}')"
        connection.execute("PRAGMA writable_schema = 1")
        connection.execute("INSERT INTO sqlite_master VALUES ('table', 't', 't', 0, ?)", [definition])
        connection.commit()
    for path in (
        database,
        write(tmp_path, f'!table\n!version 100\nOpen Table "{other}" Hide\nCreate View v As', "view.tab"),
        write(tmp_path, f"<kml><NetworkLink><Link><href>{other}</href></Link></NetworkLink></kml>", "v.kml"),
        write(tmp_path, f'<!DOCTYPE osm [<!ENTITY e SYSTEM "{other}">]><osm>&e;</osm>', "v.osm"),
        write(tmp_path, json.dumps(json.loads(village_layer().to_json()) | {"crs": f"+init={other}:1"}), "v.json"),
    ):
        with pytest.raises(InputError, match="refers to other files"):
            read(path)


def test_a_raster_reads_no_other_file(tmp_path):
    (folder := tmp_path / "a!b").mkdir()
    place = rasterio.Affine(0.5, 0, 10, 0, -0.5, 20)
    with rasterio.open(tmp_path / "p.tif", "w", "GTiff", 2, 2, 1, "EPSG:4326", place, "uint8") as file:
        file.write(np.full((1, 2, 2), 7, dtype="uint8"))
    band = f"<SimpleSource><SourceFilename>{tmp_path / 'p.tif'}</SourceFilename></SimpleSource>"
    text = f'<VRTDataset rasterXSize="1" rasterYSize="1"><VRTRasterBand band="1">{band}</VRTRasterBand></VRTDataset>'
    write(folder, text, "p.tif.ovr")
    with open_raster(shutil.copyfile(tmp_path / "p.tif", folder / "p.tif")) as raster:
        assert (raster.read(1).sum(), raster.overviews(1), len(raster.files)) == (28, [], 1)
    with pytest.raises(InputError, match="refers to other files"), open_raster(write(folder, text, "v.tif")):
        pass


def test_an_srtm_tile(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "S12E043.SRTMGL3.hgt.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("S12E043.hgt", np.full((1201, 1201), 300, dtype=">i2").tobytes())
    with open_raster(path) as raster:
        assert raster.read(1)[600, 600] == 300
        assert list(raster.bounds) == pytest.approx([43, -12, 44, -11], abs=0.001)
    with pytest.raises(InputError, match="cut short"), open_raster(write(tmp_path, b"12", "S12E043.hgt")):
        pass

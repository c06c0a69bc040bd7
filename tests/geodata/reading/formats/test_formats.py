import json
import zipfile

import geopandas as gpd
import openpyxl
import pytest
import shapely
import xlwt

from geodata.errors import InputError
from geodata.load import read_region
from geodata.reading import limits
from geodata.reading.formats.osm import CREDIT
from tests.files import (
    CLEAN,
    HEADER,
    VILLAGES,
    finding,
    question,
    read,
    road_layer,
    rows,
    sources,
    village_layer,
    write,
    zipped,
)

OSM = """<?xml version="1.0"?><osm version="0.6">
<node id="1" lon="-15.55" lat="12.7"><tag k="place" v="village"/><tag k="name" v="Kolé"/>
<tag k="population" v="1,200"/></node>
<node id="2" lon="-15.5" lat="12.7"><tag k="amenity" v="clinic"/><tag k="name" v="Post"/></node>
<node id="3" lon="-15.5" lat="12.8"><tag k="amenity" v="school"/></node>
<way id="10"><nd ref="1"/><nd ref="2"/><tag k="highway" v="track"/><tag k="bridge" v="yes"/></way>
<way id="11"><nd ref="2"/><nd ref="3"/><tag k="waterway" v="river"/></way>
<way id="12"><nd ref="1"/><nd ref="3"/><tag k="highway" v="proposed"/></way>
<way id="13"><nd ref="2"/><nd ref="3"/><tag k="highway" v="path"/></way></osm>"""


@pytest.mark.parametrize("crs", [4326, 32628, 3857])
@pytest.mark.parametrize("suffix", ["shp", "gpkg", "geojson"])
def test_map_files_in_any_crs(tmp_path, suffix, crs):
    village_layer().to_crs(crs).to_file(tmp_path / f"v.{suffix}")
    assert rows(read(tmp_path / f"v.{suffix}")) == VILLAGES


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
@pytest.mark.parametrize("lost", [[".cpg"], [".cpg", ".prj"], [".shx"]])
def test_a_zipped_shapefile_without_side_files(tmp_path, encoding, lost):
    village_layer().to_file(tmp_path / "v.shp", encoding=encoding)
    region = read(zipped(tmp_path / "all.zip", [part for part in tmp_path.glob("v.*") if part.suffix not in lost]))
    assert rows(region) == VILLAGES
    assert len(region.findings) == len(lost)


def test_a_projected_shapefile_without_its_crs(tmp_path):
    village_layer().to_crs(32628).to_file(tmp_path / "v.shp")
    (tmp_path / "v.prj").unlink()
    assert question(tmp_path / "v.shp").topic == "crs"
    assert rows(read(tmp_path / "v.shp", crs="EPSG:32628")) == VILLAGES
    (tmp_path / "v.dbf").unlink()
    with pytest.raises(InputError, match=r"v\.dbf.* is missing"):
        read(tmp_path / "v.shp")


def test_layers_are_told_apart_by_shape_and_name(tmp_path):
    path = tmp_path / "district.gpkg"
    village_layer().iloc[:1].to_file(path, layer="Centres de santé")
    village_layer().to_file(path, layer="Localités")
    road_layer().to_file(path, layer="net")
    region = read(path, facilities=path, roads=path)
    assert (rows(region), len(region.places.facilities), len(region.roads)) == (VILLAGES, 1, 2)
    village_layer().iloc[:2].to_file(path, layer="villages_2010")
    assert question(path).topic == "layer"
    assert rows(read(path, {"layer": "villages_2010"})) == VILLAGES[:2]


def test_areas_become_points_inside_them(tmp_path):
    layer = village_layer()
    ring = shapely.box(-15.7, 12.7, -15.5, 12.9).difference(shapely.box(-15.65, 12.75, -15.55, 12.85))
    layer.geometry = [*shapely.buffer(layer.geometry.to_numpy()[:2], 0.01), ring]
    layer.to_file(tmp_path / "v.gpkg")
    region = read(tmp_path / "v.gpkg")
    assert rows(region)[:2] == VILLAGES[:2]
    assert ring.contains(shapely.Point(region.places.xy[2]))
    assert "3 areas" in finding(region, "areas").message


@pytest.mark.parametrize("packed", [False, True])
def test_kml_folders_are_read_together(tmp_path, packed):
    marks = "".join(
        f"<Folder><name>F{key}</name><Placemark><name>{name}</name><Point><coordinates>{lon},{lat},0</coordinates>"
        "</Point></Placemark></Folder>"
        for key, name, lon, lat, _ in VILLAGES
    )
    text = f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{marks}</Document></kml>'
    path = write(tmp_path, text.encode("cp1252"), "doc.kml")
    region = read(zipped(tmp_path / "v.kmz", [path]) if packed else path, default_population=1)
    assert [row[1:4] for row in rows(region)] == [row[1:4] for row in VILLAGES]
    assert list(region.places.villages["folder"]) == ["F001", "F002", "F003"]


def test_gpx_gives_waypoints_and_tracks(tmp_path):
    point = '<wpt lat="12.7" lon="-15.5"><name>Well</name></wpt>'
    track = '<trk><trkseg><trkpt lat="12.7" lon="-15.5"/><trkpt lat="12.8" lon="-15.5"/></trkseg></trk>'
    path = write(tmp_path, f'<gpx version="1.1">{point}{track}</gpx>', "trip.gpx")
    region = read(path, roads=path, default_population=5)
    assert (rows(region), len(region.roads)) == ([("1", "Well", -15.5, 12.7, 5)], 1)
    with pytest.raises(InputError, match="no waypoints"):
        read(write(tmp_path, f'<gpx version="1.1">{track}</gpx>', "track.gpx"))


def test_xlsx_with_a_cover_sheet_and_padded_ids(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    sheet = book.create_sheet("Feuil2")
    for row in [["Census"], [], HEADER.strip().split(","), *([int(key), *rest] for key, *rest in VILLAGES)]:
        sheet.append(row)
    for cell in sheet["A"]:
        cell.number_format = "000"
    sheet["E4"] = "1 250"
    book.save(tmp_path / "v.xlsx")
    assert rows(read(tmp_path / "v.xlsx")) == VILLAGES


def test_xls(tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    for number, row in enumerate([HEADER.strip().split(","), *VILLAGES]):
        for column, value in enumerate(row):
            sheet.write(number, column, value)
    book.save(tmp_path / "v.xls")
    assert rows(read(tmp_path / "v.xls")) == VILLAGES


def test_the_content_counts_for_more_than_the_name(tmp_path):
    assert rows(read(write(tmp_path, CLEAN, "export.xls"))) == VILLAGES


def test_dhis2_organisation_units(tmp_path):
    units = [
        {"id": "a", "name": "Old post", "level": 4, "coordinates": "[-15.5,12.7]", "parent": {"id": "c"}},
        {"id": "b", "displayName": "New post", "level": 4, "geometry": {"type": "Point", "coordinates": [-15.4, 12.6]}},
        {"id": "c", "name": "District", "level": 2, "coordinates": "[[[[-16,12],[-15,12],[-15,13],[-16,13]]]]"},
    ]
    path = write(tmp_path, json.dumps({"organisationUnits": units}), "units.json")
    chosen = sources(write(tmp_path, CLEAN), facilities=path)
    assert finding(read_region(chosen), "mixed levels").level == "attention"
    assert read_region(chosen).places.xy[5].tolist() == [-15.5, 12.5]
    facilities = read_region(chosen.with_options("facilities", keep={"level": [4]})).places.facilities
    assert facilities[["name", "x", "parent"]].to_numpy().tolist() == [
        ["Old post", -15.5, "District"],
        ["New post", -15.4, ""],
    ]


def test_one_osm_file_gives_all_three(tmp_path):
    path = write(tmp_path, OSM, "map.osm")
    region = read(path, facilities=path, roads=path)
    assert rows(region) == [("n1", "Kolé", -15.55, 12.7, 1200)]
    assert region.places.names[1:] == ["Post"]
    assert region.roads[["id", "road_class", "grade_separated"]].to_numpy().tolist() == [
        ["w10", "track", True],
        ["w13", "path", False],
    ]
    assert region.credits == (CREDIT,)


def test_roads_get_unique_ids_and_their_marks(tmp_path):
    line = shapely.LineString([(-15.5, 12.7), (-15.4, 12.7)])
    columns = {
        "ER_ID": [7, 7, 8, 9],
        "RoadCatego": ["NH", None, "RR", "RR"],
        "bridge": ["F", "T", None, None],
        "layer": [0, 0, -1, 0],
        "closed_in": ["rainy; cold", "no", "", ""],
        "closed_dry": ["", "", "yes", ""],
    }
    shapes = [line, line, shapely.MultiLineString([line, line]), None]
    gpd.GeoDataFrame(columns, geometry=shapes, crs=4326).to_crs(32628).to_file(tmp_path / "r.gpkg")
    region = read(write(tmp_path, CLEAN), roads=tmp_path / "r.gpkg")
    assert region.roads[["id", "road_class", "grade_separated", "closed_in"]].to_numpy().tolist() == [
        ["7", "NH", False, "rainy,cold"],
        ["7-2", "", True, ""],
        ["8", "RR", True, "dry"],
        ["8-2", "RR", True, "dry"],
    ]
    assert region.roads.geometry[0].equals_exact(line, 1e-7)
    assert "1 row without a line" in finding(region, "not lines").message


def test_files_given_as_the_wrong_kind(tmp_path):
    road_layer(name=["a", "b"]).to_file(tmp_path / "r.gpkg")
    village_layer().to_file(tmp_path / "v.gpkg")
    with pytest.raises(InputError, match="Is it the roads file"):
        read(tmp_path / "r.gpkg")
    with pytest.raises(InputError, match="holds no lines"):
        read(tmp_path / "v.gpkg", roads=tmp_path / "v.gpkg")


@pytest.mark.parametrize("suffix", ["gpkg", "geojson", "kml", "xlsx", "zip", "shp"])
def test_a_file_cut_short_gets_a_sentence(tmp_path, suffix):
    path = tmp_path / f"v.{suffix}"
    if suffix == "xlsx":
        village_layer().drop(columns="geometry").to_excel(path)
    elif suffix == "zip":
        zipped(path, [write(tmp_path, CLEAN)])
    else:
        village_layer().to_file(path, driver="KML" if suffix == "kml" else None)
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 3 // 4])
    with pytest.raises(InputError, match=path.name):
        read(path)


def test_a_zip_cannot_write_outside_its_folder(tmp_path, monkeypatch):
    (scratch := tmp_path / "a" / "b").mkdir(parents=True)
    monkeypatch.setattr("tempfile.tempdir", str(scratch))
    with zipfile.ZipFile(tmp_path / "v.zip", "w") as archive:
        archive.writestr("../../../escaped.csv", CLEAN)
    assert rows(read(tmp_path / "v.zip")) == VILLAGES
    assert not list(tmp_path.rglob("escaped.csv"))


@pytest.mark.parametrize(
    ("limit", "message"),
    [("MOST_FILE_BYTES", "too large"), ("MOST_UNZIPPED_BYTES", "once unzipped"), ("MOST_ROWS", "too many rows")],
)
def test_limits(tmp_path, monkeypatch, limit, message):
    monkeypatch.setattr(limits, limit, 2)
    with pytest.raises(InputError, match=message):
        read(zipped(tmp_path / "v.zip", [write(tmp_path, CLEAN)]))

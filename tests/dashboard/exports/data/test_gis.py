import json
import sqlite3
from contextlib import closing
from dataclasses import replace

import geopandas as gpd
import gpxpy
import numpy as np
import pandas as pd
import pyogrio
import pytest
import shapely

from dashboard.exports.subject import Subject
from dashboard.views.comparison import Comparison
from geodata.errors import InputError
from tests.dashboard.exports.district import MARKUP, VILLAGES, described_in

METRES = "EPSG:32636"
DRIVERS = ["tours", "clinics", "doctors", "chw"]


def test_the_geopackage_has_a_crs_and_every_village(described, written):
    start = "summer_" * (described.planner.name == "posts")
    with closing(sqlite3.connect(written(described, "plan.gpkg"))) as database:
        systems = database.execute("SELECT DISTINCT srs_id FROM gpkg_geometry_columns").fetchall()
        villages = database.execute(f"SELECT id, name, why_not_reached, geom FROM {start}villages").fetchall()
        figures = dict(database.execute("SELECT Figure, Value FROM table_figures"))
    assert systems == [(4326,)]
    places = {key: (name, *shapely.from_wkb(shape[8:]).coords[0]) for key, name, _, shape in villages}
    assert places == {key: row[:3] for key, row in VILLAGES.items()}
    assert [why for _, _, why, _ in villages if why] == [left.reason for left in described.evaluation.unserved]
    assert figures[described.evaluation.figures[0].title] == pytest.approx(
        described.evaluation.figures[0].value, abs=0.5
    )


@pytest.mark.parametrize("planner", DRIVERS)
def test_routes_are_as_long_as_the_plan_says_in_every_format(district, written, planner):
    described = described_in(district, planner)
    with written(described, "plan.gpx").open(encoding="utf-8") as file:
        lengths = [gpxpy.parse(file).length_2d()]
    kml = written(described, "plan.kml")
    for lines in (
        gpd.read_file(written(described, "plan.gpkg"), layer="routes"),
        gpd.read_file(written(described, "plan.geojson")).query("layer == 'routes'"),
        pd.concat(gpd.read_file(kml, layer=name) for name, _ in pyogrio.list_layers(kml)),
    ):
        assert lines.crs.to_epsg() == 4326
        lengths.append(lines.to_crs(METRES).length.sum())
    driven_km = np.nanmax([figure.value for figure in described.evaluation.figures if figure.unit == "km"])
    assert np.divide(lengths, 1000) == pytest.approx(driven_km, rel=0.01)


def test_walking_limits_are_true_circles(district, written):
    circles = gpd.read_file(written(described_in(district, "chw"), "plan.gpkg"), layer="walking_limits")
    assert circles.to_crs(METRES).area.to_numpy() == pytest.approx([np.pi * 2500**2] * 3, rel=0.01)
    assert circles.exterior.is_ccw.all()


def test_geojson_is_strict_json_with_a_set_of_layers_for_each_season(district, written):
    text = written(described_in(district, "posts"), "plan.geojson").read_text(encoding="utf-8")
    rows = [feature["properties"] for feature in json.loads(text, parse_constant=pytest.fail)["features"]]
    assert {row["layer"]: row["id"] for row in rows if "stops" in row["layer"]} == {
        "summer_stops": "F1",
        "winter_stops": "F2",
    }


def test_each_plan_of_a_comparison_has_its_layers(district, written):
    pair = Comparison(described_in(district, "tours"), described_in(district, "tours", walk_km=2))
    path = written(Subject(pair.second, comparisons=(pair,), side_by_side=True), "both.gpkg")
    assert [len(gpd.read_file(path, layer=f"{letter}_not_reached")) for letter in "ab"] == [1, 4]


def test_a_phone_gets_each_teams_places_by_name(district, written):
    with written(described_in(district, "clinics"), "plan.gpx").open(encoding="utf-8") as file:
        first = {point.name for point in gpxpy.parse(file).waypoints if point.type == "Clinic 1"}
    assert first == {"Hospital", *(VILLAGES[key][0] for key in ("001", "002", "003"))}


def test_a_name_in_a_kml_description_is_not_markup(district, written):
    rows = gpd.read_file(written(described_in(district, "clinics"), "plan.kml"), layer="Clinic 1").rename(
        columns=str.lower
    )
    assert MARKUP in set(rows["name"])
    assert rows["description"].str.contains("&lt;b>x").any() and not rows["description"].str.contains("<").any()


def test_a_plane_is_never_passed_off_as_the_globe(district, written, tmp_path):
    path = tmp_path / "plane.csv"
    pd.DataFrame({"id": list(VILLAGES), "x": range(6), "y": 0, "population": 50}).to_csv(path, index=False)
    described = described_in(district, "tours")
    described = replace(described, scenario=described.scenario.changed({"data": {"villages": path, "crs": "plane"}}))
    routes = gpd.read_file(written(described, "plan.gpkg"), layer="routes")
    assert routes.crs.is_engineering and routes.length.tolist() == [6]
    assert written(described, "map.svg").stat().st_size
    for name in ("plan.geojson", "plan.gpx", "plan.kml"):
        with pytest.raises(InputError, match="needs longitude and latitude"):
            written(described, name)

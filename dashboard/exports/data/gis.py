"""The plan's map as layers for a GIS: GeoPackage and GeoJSON."""

import json
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError
from pyproj import Geod

from dashboard.exports import wording
from dashboard.exports.data.tables import about_table, all_tables, as_table
from dashboard.exports.subject import Subject
from dashboard.exports.text import distinct, file_stem
from dashboard.views.described_plan import DescribedPlan
from dashboard.views.scene import Feature, scene_of
from dashboard.views.style import UNSERVED
from geodata.language.messages import in_english, tr
from geodata.language.reader import ENGLISH, reader_locale, reading_in
from geodata.longitudes import Points, cut_at_180
from geodata.region import Places
from geodata.scratch import written_by_gdal
from planning.contract.description import Table

_PLANE = 'LOCAL_CS["Kilometres on a plane",UNIT["kilometre",1000],AXIS["Easting",EAST],AXIS["Northing",NORTH]]'
_GLOBE = Geod(ellps="WGS84")
_LAYERS = {
    "radius": "walking_limits",
    "unserved": "not_reached",
    "affected": "hit_by_broken_rules",
    "lock": "what_ifs",
    "idle": "idle_sites",
    "drawn": "drawn_roads",
}


def write_geopackage(subject: Subject, path: Path) -> None:
    layers: dict[str, pd.DataFrame] = dict(_layers(subject, roads=True))
    with reading_in(ENGLISH):  # scripts and map styles know layers and attributes by name
        english = _tables(subject)
        names = distinct([file_stem(each.title) for each in english], joint="_")
        headings = [list(map(str, each.rows.columns)) for each in english]
    for table, name, columns in zip(
        english if reader_locale() == ENGLISH else _tables(subject), names, headings, strict=True
    ):
        # GeoPackage keeps the column "fid" for itself, and takes capitals and small letters for the same.
        headers = distinct(["fid", *columns])[1:]
        layers[f"table_{name}"] = table.rows.set_axis(headers, axis=1).infer_objects()
    try:
        with written_by_gdal(path) as plain:
            for name, rows in layers.items():
                # Older releases of QGIS warn about any version after 1.2.
                pyogrio.write_dataframe(rows, plain, layer=name, driver="GPKG", dataset_options={"VERSION": "1.2"})
    except (DataSourceError, DataLayerError) as fault:  # how GDAL reports a full disk
        raise OSError(str(fault)) from fault


def _tables(subject: Subject) -> list[Table]:
    return [about_table(subject), *map(as_table, all_tables(subject))]


def write_geojson(subject: Subject, path: Path) -> None:
    features = []
    for name, rows in _layers(subject, roads=False):
        rounded = rows.set_geometry(shapely.transform(rows.geometry.to_numpy(), lambda points: points.round(7)))
        features += json.loads(rounded.assign(layer=name).to_json(na="drop", drop_id=True))["features"]
    content = {
        "type": "FeatureCollection",
        "crs": {"type": "name", "properties": {"name": "urn:ogc:def:crs:OGC:1.3:CRS84"}},
        "description": f"{wording.title(subject)}. {wording.file_description(subject)}",
        "features": features,
    }
    path.write_text(json.dumps(content, ensure_ascii=False, separators=(",", ":")), encoding="utf-8")


def _layers(subject: Subject, *, roads: bool) -> Iterator[tuple[str, gpd.GeoDataFrame]]:
    """Each plan of a comparison, or each season, has its own layers, with its name in front."""
    panels = subject.every_season.panels
    starts = (
        ["a", "b"] if subject.comparison else distinct([file_stem(in_english(title)) for title in panels], joint="_")
    )
    for start, described in zip(starts, panels.values(), strict=True):
        layers = {"villages": _villages(described), "facilities": _facilities(described.places), **_plan(described)}
        for name, rows in (layers | ({"roads": _roads(described)} if roads else {})).items():
            if len(rows):
                crs = _PLANE if described.places.plane else "EPSG:4326"
                yield f"{start}_{name}" if len(panels) > 1 else name, gpd.GeoDataFrame(rows, crs=crs)


def _villages(described: DescribedPlan) -> pd.DataFrame:
    places, service, shading = described.places, described.evaluation.service, described.description.shading
    count, reasons = len(places.villages), {left.village: str(left.reason) for left in described.evaluation.unserved}
    rows = places.villages[["id", "name", "population"]].copy()
    if shading:
        rows["class"] = [str((*shading.classes, shading.outside)[number]) for number in shading.of_village]
    measure = distinct(
        [*rows.columns, file_stem(f"{in_english(service.label)} {in_english(service.unit)}")], joint="_"
    )[-1]
    rows[measure] = np.where(np.isfinite(service.values), service.values, np.nan).round(3)
    rows["why_not_reached"] = pd.Series([reasons.get(village) for village in range(count)], dtype="string")
    return rows.assign(geometry=shapely.points(places.xy[:count]))


def _facilities(places: Places) -> pd.DataFrame:
    return places.facilities[["id", "name"]].assign(geometry=shapely.points(places.xy[len(places.villages) :]))


def _roads(described: DescribedPlan) -> pd.DataFrame:
    roads = described.geography.region.roads
    if roads is None or roads.empty:
        return pd.DataFrame()
    geography, season, plane = described.geography, described.scenario.season_in_force, described.places.plane
    lines = roads.geometry.to_numpy().copy()
    for row in np.flatnonzero(np.ptp(shapely.bounds(lines)[:, ::2], axis=1) > 180):
        lines[row] = _line(shapely.get_coordinates(lines[row]), plane)
    table = pd.DataFrame(roads[["id", "name", "road_class"]])
    table = table.assign(closed=geography.road_states(season).no_vehicles, geometry=lines)
    # A closed stretch is a further row, on top of its open road.
    stretches = [
        table.iloc[[stretch.row]].assign(id=key, closed=True, geometry=[_line(stretch.points, plane)])
        for key, stretch in geography.closed_stretches(season).items()
    ]
    return pd.concat([table, *stretches], ignore_index=True)


def _line(points: Points, plane: bool) -> shapely.Geometry:
    parts = [points] if plane else cut_at_180(points)
    return shapely.LineString(points) if len(parts) == 1 else shapely.MultiLineString(parts)


def _plan(described: DescribedPlan) -> dict[str, pd.DataFrame]:
    places, layers = described.places, defaultdict(list)
    passed_over = [
        Feature("unserved", tr("Not reached"), UNSERVED, places.xy[[left.village]], (left.village,), note=left.reason)
        for left in described.evaluation.unserved
        if left.passed_over
    ]
    for feature in (*scene_of(described, circles=True).features, *passed_over):
        ids, names = ([column[place] for place in feature.places] for column in (places.ids, places.names))
        geometry = _geometry(feature, places.plane)
        row: dict[str, object] = {"id": ids[0]} if len(ids) == 1 else {"ids": ", ".join(ids)}
        row |= {
            "name": " → ".join(names),
            "what": str(feature.layer),
            "group": str(feature.group),
            "label": str(feature.label),
        }
        row |= {"note": str(feature.note), "colour": feature.symbol.colour}
        if len(feature.points) > 1:
            row["drawn_km"] = round(geometry.length if places.plane else _GLOBE.geometry_length(geometry) / 1000, 3)
        layers[_LAYERS.get(feature.kind, f"{feature.kind}s")].append(row | {"geometry": geometry})
    return {name: pd.DataFrame(rows) for name, rows in layers.items()}


def _geometry(feature: Feature, plane: bool) -> shapely.Geometry:
    if len(feature.points) > 1:
        return _line(feature.points, plane)
    if feature.symbol.shape != "area":
        return shapely.Point(feature.points[0])
    bearings = np.linspace(360, 0, 48, endpoint=False)  # against the clock, as GeoJSON wants
    if plane:
        around = np.column_stack([np.sin(np.radians(bearings)), np.cos(np.radians(bearings))])
        return shapely.Polygon(feature.points[0] + feature.radius_km * around)
    lon, lat = np.repeat(feature.points, len(bearings), axis=0).T
    east, north, _ = _GLOBE.fwd(lon, lat, bearings, np.full(len(bearings), 1000 * feature.radius_km))
    return shapely.Polygon(np.column_stack([lon + (east - lon + 180) % 360 - 180, north]))

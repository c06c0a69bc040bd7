"""Small regions on a plane, in km, that can be worked out by hand."""

import geopandas as gpd
import pandas as pd
import shapely

from geodata.region import Places, Region


def places(villages, facilities=None, *, plane=True):
    """Each argument maps ids to (x, y). Every village has 100 people."""

    def table(points):
        rows = [(key, key, float(x), float(y)) for key, (x, y) in (points or {}).items()]
        return pd.DataFrame(rows, columns=["id", "name", "x", "y"])

    return Places(table(villages).assign(population=100.0), table(facilities), plane)


def road(*points, road_class="tertiary", bridge=False, closed_in="", **columns):
    return {
        "name": "",
        "road_class": road_class,
        "grade_separated": bridge,
        "closed_in": closed_in,
        "structure": "bridge" if bridge else "ferry" if road_class == "ferry" else "",
        "vehicles": True,
        "walkers": True,
        "barriers": (),
        "class_code": road_class,
        **dict.fromkeys(("surface", "no_vehicles_in", "no_walkers_in"), ""),
        **dict.fromkeys(("dry_kmh", "wet_kmh", "limit_kmh"), float("nan")),
        "geometry": shapely.LineString(points),
    } | columns


def region(points, *roads, plane=True):
    """Villages V0, V1… at `points`, and roads R0, R1…"""
    rows = [{"id": f"R{number}", "file_id": f"R{number}", **row} for number, row in enumerate(roads)]
    frame = gpd.GeoDataFrame(rows) if roads else None
    return Region(places({f"V{number}": point for number, point in enumerate(points)}, plane=plane), frame)

"""TopoJSON, in which shapes share numbered arcs."""

from typing import Any

import numpy as np

from geodata.reading import limits

_DEPTHS = {"LineString": 0, "MultiLineString": 1, "Polygon": 1, "MultiPolygon": 2}


def members(item: dict[str, Any]) -> list[dict[str, Any]]:
    """The features of one of a topology's objects."""
    return list(item["geometries"]) if item.get("type") == "GeometryCollection" else [item]


def topojson_features(file: str, topology: dict[str, Any], name: str) -> list[dict[str, Any]]:
    items = members(topology["objects"][name])
    limits.check_count(file, len(items), limits.MOST_ROWS, "rows")
    transform = topology.get("transform") or {}
    scale, shift = np.array(transform.get("scale", (1, 1))[:2]), np.array(transform.get("translate", (0, 0))[:2])

    def decoded(arc: list[list[float]]) -> list[list[float]]:
        points = np.array([point[:2] for point in arc], dtype=np.float64).reshape(-1, 2)
        return list((points.cumsum(axis=0) * scale + shift if transform else points).tolist())

    arcs = [decoded(arc) for arc in topology.get("arcs") or []]
    used = 0

    def line(numbers: list[Any], depth: int) -> list[Any]:
        nonlocal used
        if depth:
            return [line(inner, depth - 1) for inner in numbers]
        points: list[list[float]] = []
        for number in numbers:  # a negative number is an arc run backwards
            arc = arcs[number] if number >= 0 else arcs[~number][::-1]
            used += len(arc)  # a small file can use one long arc without end
            limits.check_count(file, used, limits.MOST_CELLS, "points")
            points += arc[1:] if points else arc
        return points

    def geometry(item: dict[str, Any]) -> dict[str, Any] | None:
        shape = item.get("type")
        if shape in _DEPTHS:
            return {"type": shape, "coordinates": line(item["arcs"], _DEPTHS[shape])}
        if shape in ("Point", "MultiPoint") and item.get("coordinates"):
            return {"type": shape, "coordinates": (np.array(item["coordinates"])[..., :2] * scale + shift).tolist()}
        if shape == "GeometryCollection":
            return {"type": shape, "geometries": list(filter(None, map(geometry, item["geometries"])))}
        return None

    return [{"id": item.get("id"), "properties": item.get("properties"), "geometry": geometry(item)} for item in items]

"""Esri JSON, as ArcGIS and its servers export it."""

from typing import Any

import shapely


def is_esri(document: dict[str, Any]) -> bool:
    features = document.get("features")
    return isinstance(features, list) and any(isinstance(item, dict) and "attributes" in item for item in features[:5])


def esri_features(document: dict[str, Any]) -> list[dict[str, Any]]:
    """Coded values become their names, so that a type of facility can be recognised."""
    names = {
        field["name"]: {item["code"]: item["name"] for item in field["domain"]["codedValues"]}
        for field in document.get("fields") or []
        if (field.get("domain") or {}).get("codedValues")
    }
    features = []
    for feature in filter(None, document["features"]):
        values = feature.get("attributes") or {}
        values |= {name: codes.get(values.get(name), values.get(name)) for name, codes in names.items()}
        shape = {"geometry": _geometry(feature["geometry"] or {})} if "geometry" in feature else {}
        features.append({"properties": values, **shape})
    return features


def esri_reference(document: dict[str, Any]) -> dict[str, Any]:
    owners = (document, *(feature.get("geometry") or {} for feature in document["features"] if feature))
    return next((owner["spatialReference"] for owner in owners if owner.get("spatialReference")), {})


def _geometry(shape: dict[str, Any]) -> dict[str, Any] | None:
    if shape.get("x") not in (None, "NaN"):
        return {"type": "Point", "coordinates": [shape["x"], shape.get("y")]}
    if shape.get("points"):
        return {"type": "MultiPoint", "coordinates": _flat(shape["points"])}
    if paths := shape.get("paths") or shape.get("curvePaths"):
        return {"type": "MultiLineString", "coordinates": [_flat(path) for path in paths if len(path) > 1]}
    if rings := [_flat(ring) for ring in shape.get("rings") or shape.get("curveRings") or [] if len(ring) > 3]:
        # Outlines and holes come in one list.
        area = shapely.build_area(shapely.multilinestrings([shapely.linestrings(ring) for ring in rings]))
        return dict(area.__geo_interface__)
    return None


def _flat(points: list[Any]) -> list[list[float]]:
    """Without heights and measures. A curve, such as {"c": [end, middle]}, gives its end."""
    return [(next(iter(point.values()))[0] if isinstance(point, dict) else point)[:2] for point in points]

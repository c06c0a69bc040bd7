"""GeoJSON, DHIS2 organisation units, and plain lists of records."""

import json
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Any

from geodata.errors import InputError
from geodata.reading import limits
from geodata.reading.formats.decoding import decode
from geodata.reading.raw import RawTable, as_cell, shape_array
from geodata.reading.words import clean
from geodata.region import Finding
from geodata.sources import FileKind

_DHIS2_FIELDS = ("id", "name", "code", "level", "parent", "organisationUnitGroups", "closedDate", "population")


def read_json(path: Path, kind: FileKind, encoding: str) -> RawTable:
    file = path.name
    limits.check_size(file, path.stat().st_size, limits.MOST_TEXT_BYTES)
    text, findings = decode(path.read_bytes(), file, kind, encoding)
    document = _parse(text, file)
    if isinstance(document, list):
        is_features = all(isinstance(item, dict) and item.get("type") == "Feature" for item in document)
        table = _features(file, {"features": document}) if is_features else _records(file, "JSON", document)
    elif "organisationUnits" in document:
        table = _organisation_units(file, document)
    elif "features" in document:
        table = _features(file, document)
    elif "geometry" in document or "coordinates" in document:
        table = _features(file, {"features": [document if "geometry" in document else {"geometry": document}]})
    else:
        raise InputError(f"{file} is JSON, but neither GeoJSON nor DHIS2 organisation units. Export it as GeoJSON.")
    return table.noting(*findings)


def parse_shape(geometry: Any) -> Any:
    """The shape of a GeoJSON geometry, or of bare coordinates as DHIS2 writes them. None if it is neither."""
    import shapely
    from shapely.geometry import shape

    try:
        if isinstance(geometry, str):
            geometry = json.loads(geometry)
        if isinstance(geometry, list):
            depth, inner = 0, geometry
            while isinstance(inner, list):
                depth, inner = depth + 1, inner[0]
            geometry = {"type": ("Point", "LineString", "Polygon", "MultiPolygon")[depth - 1], "coordinates": geometry}
        return shape(geometry) if geometry else None
    except (ValueError, TypeError, LookupError, AttributeError, RecursionError, shapely.errors.ShapelyError):
        return None


def _parse(text: str, file: str) -> Any:
    try:
        return json.loads(text, strict=False)
    except json.JSONDecodeError as fault:
        try:
            return [json.loads(line.lstrip("\x1e")) for line in text.split("\n") if line.strip()]  # one feature a line
        except json.JSONDecodeError:
            raise InputError(
                f"{file} is not valid JSON at line {fault.lineno}, column {fault.colno}: {fault.msg}. Export it again."
            ) from None


def _records(file: str, format_name: str, records: list[Any]) -> RawTable:
    limits.check_count(file, len(records), limits.MOST_ROWS, "rows")
    if not all(isinstance(record, dict) for record in records):
        raise InputError(f"{file} is JSON, but not a list of places or roads. Export it as GeoJSON or CSV.")
    records = [{clean(key): value for key, value in record.items()} for record in records]
    names = dict.fromkeys(name for record in records for name in record)
    limits.check_count(file, len(names) * len(records), limits.MOST_CELLS, "cells")
    columns = {name: [as_cell(record.get(name)) for record in records] for name in names}
    return RawTable(file, format_name, columns, list(range(1, len(records) + 1)))


def _features(file: str, document: dict[str, Any]) -> RawTable:
    features = [feature for feature in document["features"] if feature]
    records = [dict(feature.get("properties") or {}) for feature in features]
    if not any(key.strip().lower() == "id" for record in records for key in record):
        # Programs number features from 0 when they have no id to give, and then a column may hold the real one.
        ids = [feature.get("id") for feature in features]
        if any(key is not None for key in ids) and list(map(str, ids)) != list(map(str, range(len(ids)))):
            records = [{"id": key, **record} for key, record in zip(ids, records, strict=True)]
    table = _records(file, "GeoJSON", records)
    if not any("geometry" in feature for feature in features):
        return table
    crs = ((document.get("crs") or {}).get("properties") or {}).get("name")
    shapes = shape_array([parse_shape(feature.get("geometry")) for feature in features])
    return replace(table, shapes=shapes, crs=str(crs or "OGC:CRS84"))


def _organisation_units(file: str, document: dict[str, Any]) -> RawTable:
    units = document["organisationUnits"]
    names = {unit.get("id"): unit.get("name") or unit.get("displayName") for unit in units}
    records = []
    for unit in units:
        parent = unit.get("parent") or {}
        groups = [group.get("name") or group.get("id", "") for group in unit.get("organisationUnitGroups") or []]
        fields = unit | {
            "name": unit.get("name") or unit.get("displayName"),
            "parent": parent.get("name") or names.get(parent.get("id")) or parent.get("id"),
            "organisationUnitGroups": ", ".join(groups),
        }
        records.append({name: fields[name] for name in _DHIS2_FIELDS if fields.get(name) not in (None, "")})
    shapes = shape_array([parse_shape(unit.get("geometry") or unit.get("coordinates")) for unit in units])
    table = replace(_records(file, "DHIS2 organisation units", records), shapes=shapes, crs="EPSG:4326")
    pager = document.get("pager") or {}
    if pager.get("pageCount", 1) > 1:
        message = f"{file} is one page of {pager['pageCount']}. Export it from DHIS2 again with paging=false."
        table = table.noting(Finding("partial export", "attention", message))
    return table


def dhis2_findings(table: RawTable) -> list[Finding]:
    """What still needs a filter among the organisation units that are kept."""
    if not table.format.startswith("DHIS2"):
        return []
    findings = []
    if len(levels := Counter(table.columns.get("level", []))) > 1:
        counts = ", ".join(f"{count} at level {level}" for level, count in sorted(levels.items()))
        message = f'{table.file} mixes levels ({counts}), so whole districts may count as places. Filter by "level".'
        findings.append(Finding("mixed levels", "attention", message))
    if closed := sum(map(bool, table.columns.get("closedDate", []))):
        message = (
            f'{table.file}: {closed:,} of the units have a closing date. Filter by "closedDate" to leave them out.'
        )
        findings.append(Finding("closed", "attention", message))
    return findings

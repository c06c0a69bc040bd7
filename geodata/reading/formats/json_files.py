"""GeoJSON, TopoJSON, Esri JSON, DHIS2 organisation units, and plain lists of records."""

import json
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from geodata.errors import InputError
from geodata.language.messages import tr, tr_later
from geodata.reading import limits
from geodata.reading.formats.causes import cut_short
from geodata.reading.formats.crs_names import esri_crs, geojson_crs
from geodata.reading.formats.decoding import decode
from geodata.reading.formats.layer_choice import Holds, Layer, holds_of
from geodata.reading.formats.signatures import head_of
from geodata.reading.raw import RawTable, from_records, shape_array
from geodata.region import Finding
from geodata.sources import FileKind
from geodata.wording import listed

DHIS2_FORMAT = tr_later("DHIS2 organisation units")
_DHIS2_FIELDS = ("id", "name", "code", "level", "parent", "organisationUnitGroups", "closedDate", "population")


def json_layers(path: Path, kind: FileKind, encoding: str, *, zipped: bool) -> list[Layer]:
    """Only TopoJSON has layers. Among zipped files, any other JSON is left unread until it is chosen."""
    if zipped and b'"Topology"' not in head_of(path) and path.suffix != ".topojson":
        return [Layer(path.stem, "mixed", lambda: json_layers(path, kind, encoding, zipped=False)[0].read())]
    file = path.name
    limits.check_size(file, path.stat().st_size, limits.MOST_TEXT_BYTES)
    text, findings = decode(path.read_bytes(), file, kind, encoding)
    document = _parse(text, file)
    if not (isinstance(document, dict) and document.get("type") == "Topology"):
        return [Layer(path.stem, "mixed", lambda: _table(file, document).noting(*findings))]

    from geodata.reading.formats.json_maps.topojson import members, topojson_features

    def read(name: str) -> RawTable:
        collection = {"features": topojson_features(file, document, name), "crs": document.get("crs")}
        return replace(_features(file, collection), format="TopoJSON").noting(*findings)

    def holds(item: dict[str, Any]) -> Holds:
        kinds = {holds_of(member["type"]) for member in members(item) if member.get("type")}
        return kinds.pop() if len(kinds) == 1 else "mixed"

    return [Layer(name, holds(item), partial(read, name)) for name, item in (document.get("objects") or {}).items()]


def _table(file: str, document: Any) -> RawTable:
    from geodata.reading.formats.json_maps.esri import esri_features, esri_reference, is_esri

    if not isinstance(document, (list, dict)):
        raise InputError(
            tr("{file} is JSON, but not a list of places or roads. Export it as GeoJSON or CSV.", file=file)
        )
    if isinstance(document, list):
        is_features = all(isinstance(item, dict) and item.get("type") == "Feature" for item in document)
        table = _features(file, {"features": document}) if is_features else _records(file, "JSON", document)
    elif "organisationUnits" in document:
        table = _organisation_units(file, document)
    elif is_esri(document):
        table = _features(file, {"features": esri_features(document)})
        table = replace(table, format="Esri JSON", crs=esri_crs(esri_reference(document)))
    elif "features" in document:
        table = _features(file, document)
    elif "geometry" in document or "coordinates" in document:
        table = _features(file, {"features": [document if "geometry" in document else {"geometry": document}]})
    elif "error" in document:
        raise InputError(
            tr("{file} holds a server's error message, and no data. Sign in, and download it again.", file=file)
        )
    else:
        raise InputError(
            tr("{file} is JSON, but neither a map nor DHIS2 organisation units. Export it as GeoJSON.", file=file)
        )
    marks = (document, document.get("properties")) if isinstance(document, dict) else ()
    if any(isinstance(mark, dict) and mark.get("exceededTransferLimit") for mark in marks):
        message = tr(
            "{file} is incomplete: the server stopped after {rows:,} rows. Export the whole layer.",
            file=file,
            rows=len(table),
        )
        table = table.noting(Finding("partial export", "attention", message))
    return table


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
            if text.lstrip().startswith(("{", "[")) and (
                fault.pos >= len(text.rstrip()) or text.rstrip()[-1] not in "}]"
            ):
                raise cut_short(file) from None
            raise InputError(
                tr(
                    "{file} is not valid JSON at line {line}, column {column}: {cause}. Export it again.",
                    file=file,
                    line=fault.lineno,
                    column=fault.colno,
                    cause=fault.msg,
                )
            ) from None


def _records(file: str, format_name: str, records: list[Any]) -> RawTable:
    if not all(isinstance(record, dict) for record in records):
        raise InputError(
            tr("{file} is JSON, but not a list of places or roads. Export it as GeoJSON or CSV.", file=file)
        )
    return from_records(file, format_name, records)


def _features(file: str, document: dict[str, Any]) -> RawTable:
    features = [feature for feature in document["features"] or [] if feature]
    records = [dict(feature.get("properties") or {}) for feature in features]
    if not any(key.strip().lower() == "id" for record in records for key in record):
        # Programs number features from 0 when they have no id to give, and then a column may hold the real one.
        ids = [feature.get("id") for feature in features]
        if any(key is not None for key in ids) and list(map(str, ids)) != list(map(str, range(len(ids)))):
            records = [{"id": key, **record} for key, record in zip(ids, records, strict=True)]
    table = _records(file, "GeoJSON", records)
    if not any("geometry" in feature for feature in features):
        return table
    shapes = shape_array([parse_shape(feature.get("geometry")) for feature in features])
    return replace(table, shapes=shapes, crs=_crs(file, document, features))


def _crs(file: str, document: dict[str, Any], features: list[dict[str, Any]]) -> str:
    """What the `crs` members say. One can stand on a shape, on a feature or on the whole collection."""
    names = set()
    for feature in features:
        if geometry := feature.get("geometry"):
            owners = (geometry, feature, document)
            member = next((owner["crs"] for owner in owners if isinstance(owner, dict) and owner.get("crs")), None)
            names.add(geojson_crs(member) if member else "OGC:CRS84")
    if len(names := {"OGC:CRS84" if name == "EPSG:4326" else name for name in names}) > 1:
        raise InputError(
            tr(
                "{file} mixes coordinate systems: {names}. Save it again in one of them.",
                file=file,
                names=listed(sorted(names)),
            )
        )
    return names.pop() if names else "OGC:CRS84"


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
    table = replace(_records(file, DHIS2_FORMAT, records), shapes=shapes, crs="EPSG:4326")
    pager = document.get("pager") or {}
    if pager.get("pageCount", 1) > 1:
        message = tr(
            "{file} is one page of {pages}. Export it from DHIS2 again with paging=false.",
            file=file,
            pages=pager["pageCount"],
        )
        table = table.noting(Finding("partial export", "attention", message))
    return table

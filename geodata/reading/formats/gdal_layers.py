"""The layers of map files, read through GDAL: GeoPackage, File Geodatabase, FlatGeobuf and MapInfo."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import pyogrio
import shapely

from geodata.errors import InputError
from geodata.language.messages import tr, tr_later
from geodata.reading import limits
from geodata.reading.formats.causes import cut_short
from geodata.reading.formats.decoding import decode
from geodata.reading.formats.gdal.guard import Source, guarded
from geodata.reading.formats.layer_choice import Layer, holds_of
from geodata.reading.raw import RawTable, as_cell
from geodata.reading.words import clean
from geodata.region import Finding
from geodata.sources import FileKind

_NAMES = {
    "geopackage": tr_later("a GeoPackage"),
    "geodatabase": tr_later("a File Geodatabase"),
    "flatgeobuf": "FlatGeobuf",
    "mapinfo": tr_later("a MapInfo table"),
}


def map_layers(path: Path, format_key: str, kind: FileKind, encoding: str) -> list[Layer]:
    def read(layer: str) -> RawTable:
        with guarded(path) as source:
            if not (encoding and format_key == "mapinfo"):
                try:
                    return read_source(source, _NAMES[format_key], layer=layer)
                except UnicodeDecodeError:
                    pass  # the stated encoding is wrong, so work it out
            return read_guessing_encoding(source, _NAMES[format_key], kind, encoding, layer=layer)

    with guarded(path) as source:
        found = [(name, shape) for name, shape in pyogrio.list_layers(source.path) if name != "layer_styles"]
    is_single = format_key in ("flatgeobuf", "mapinfo")
    return [Layer(path.stem if is_single else name, holds_of(shape), partial(read, name)) for name, shape in found]


def read_with_gdal(path: Path, format_name: str, **request: Any) -> RawTable:
    """One layer of a user's file. `request` goes to pyogrio."""
    with guarded(path) as source:
        return read_source(source, format_name, **request)


def read_source(source: Source, format_name: str, **request: Any) -> RawTable:
    """One layer of a guarded copy."""
    file = source.file
    about: dict[str, Any] = {}
    if "where" not in request:
        about = pyogrio.read_info(source.path, layer=request.get("layer"), encoding=request.get("encoding"))
        limits.check_count(file, about["features"], limits.MOST_ROWS, "rows")
    try:
        meta, numbers, shapes, fields = pyogrio.raw.read(
            source.path, force_2d=True, datetime_as_string=True, return_fids=True, **request
        )
    except pyogrio.errors.FeatureError as fault:
        if source.path.suffix == ".fgb":
            raise cut_short(file) from fault
        raise
    if source.path.suffix in (".fgb", ".mif") and len(numbers) < about.get("features", 0):
        raise InputError(
            tr(
                "{file} should have {expected:,} rows, but ends after {found:,}. Download it again.",
                file=file,
                expected=about["features"],
                found=len(numbers),
            )
        )
    limits.check_count(file, len(numbers), limits.MOST_ROWS, "rows")
    columns = {
        name: [as_cell(value) for value in values.tolist()] for name, values in zip(meta["fields"], fields, strict=True)
    }
    # A GeoPackage's key is not among its fields, even when it is the user's own id.
    if about.get("fid_column", "").lower() == "id" and "id" not in columns:
        columns = {"id": [as_cell(number) for number in numbers.tolist()], **columns}
    shapes = None if shapes is None else shapely.from_wkb(shapes, on_invalid="fix")
    crs = meta["crs"] or ""
    crs = "" if "Undefined" in crs[:60] or crs.startswith('LOCAL_CS["Nonearth"') else crs
    credit = clean((about.get("layer_metadata") or {}).get("credit", ""))
    return RawTable(file, format_name, columns, list(range(1, len(numbers) + 1)), shapes, crs, credit=credit)


def read_guessing_encoding(source: Source, format_name: str, kind: FileKind, encoding: str, **request: Any) -> RawTable:
    # Latin-1 maps each byte to one character, which gives the bytes back to be decoded properly.
    table = read_source(source, format_name, encoding="ISO-8859-1", columns=[], **request)
    meta, _, _, fields = pyogrio.raw.read(
        source.path, encoding="ISO-8859-1", read_geometry=False, datetime_as_string=True, **request
    )
    texts = [*meta["fields"], *(value for values in fields if values.dtype == object for value in values)]
    foreign = list(dict.fromkeys(text for text in texts if isinstance(text, str) and not text.isascii()))
    decoded, findings = decode("\x1e".join(foreign).encode("latin-1"), source.file, kind, encoding, rows=len(table))
    spelled = dict(zip(foreign, decoded.split("\x1e"), strict=False))
    if foreign and not findings and not encoding:
        message = tr(
            '{file} does not state its text encoding. It was read as UTF-8, as in "{word}".',
            file=source.file,
            word=spelled[foreign[0]],
        )
        findings = [Finding("encoding", "repaired", message)]
    columns = {
        clean(spelled.get(name, name)): [as_cell(spelled.get(value, value)) for value in values.tolist()]
        for name, values in zip(meta["fields"], fields, strict=True)
    }
    return replace(table, columns=table.columns | columns).noting(*findings)

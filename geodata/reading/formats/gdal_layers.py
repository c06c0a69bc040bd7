"""Shapefiles, GeoPackages, KML and GPX, read through GDAL."""

import re
import shutil
import struct
import tempfile
import warnings
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pyogrio
import shapely

from geodata.errors import InputError
from geodata.reading import limits
from geodata.reading.formats.decoding import decode
from geodata.reading.formats.layer_choice import Holds, Layer
from geodata.reading.raw import RawTable, as_cell
from geodata.reading.words import clean, safe_name
from geodata.region import Finding
from geodata.sources import FileKind, side_files

_KML_STYLING = ("timestamp", "begin", "end", "altitudeMode", "tessellate", "extrude", "visibility", "drawOrder", "icon")
_DECLARATION = re.compile(r"<\?xml\s[^>]*\?>")
# The byte of a .dbf that names its code page. Programs write "none" or "Western" there whatever the text is.
_CODE_PAGE_BYTE = 29
_UNRELIABLE_CODE_PAGES = (b"\x00", b"\x03", b"\x57", b"\x58", b"\x59")


def geopackage_layers(path: Path) -> list[Layer]:
    return [
        Layer(name, _holds(shape), partial(read_with_gdal, path, "a GeoPackage", layer=name))
        for name, shape in _list(path)
        if name != "layer_styles"
    ]


def shapefile_layers(path: Path, kind: FileKind, encoding: str) -> list[Layer]:
    with path.open("rb") as stream:
        shape_type = stream.read(36)[32] % 10  # 11 and 21 are points with heights and measures, and so on
    holds: dict[int, Holds] = {1: "points", 8: "points", 3: "lines", 5: "areas"}
    return [Layer(path.stem, holds.get(shape_type, "mixed"), partial(_read_shapefile, path, kind, encoding))]


def read_xml(path: Path, format_name: str, kind: FileKind, encoding: str) -> RawTable:
    """KML or GPX. GDAL believes the declared encoding, so it gets a copy for which that is true."""
    data = path.read_bytes()
    declared = _DECLARATION.search(data[:200].decode("ascii", errors="ignore"))
    stated = re.search(r"""encoding=["']([\w-]+)""", declared[0]) if declared else None
    if stated and not stated[1].lower().startswith("utf"):
        encoding = encoding or stated[1]
    text, findings = decode(data, path.name, kind, encoding)
    if not re.search(rf"</(\w+:)?{format_name}\s*>", text[-2000:]):  # GDAL would give the part that is there
        raise _cut_short(path)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        copy = Path(folder, f"{safe_name(path.stem)}.{format_name}")
        copy.write_text('<?xml version="1.0" encoding="UTF-8"?>' + _DECLARATION.sub("", text, 1), encoding="utf-8")
        return (_read_kml(copy) if format_name == "kml" else _read_gpx(copy, kind)).noting(*findings)


def _read_kml(path: Path) -> RawTable:
    """All folders together, because people sort one list into folders. The column "folder" tells them apart."""
    tables = {name: read_with_gdal(path, "KML", layer=name) for name, _ in _list(path)}
    table = _stacked(path.name, "KML", tables, "folder")
    return replace(table, columns={name: cells for name, cells in table.columns.items() if name not in _KML_STYLING})


def _read_gpx(path: Path, kind: FileKind) -> RawTable:
    names = ("tracks", "routes") if kind == "roads" else ("waypoints",)
    table = _stacked(path.name, "GPX", {name: read_with_gdal(path, "GPX", layer=name) for name in names}, "recorded as")
    if not len(table):
        other = "Waypoints can be read as villages or facilities" if kind == "roads" else "A track can be read as roads"
        raise InputError(f"{path.name} has no {' or '.join(names)}, so it holds no {kind}. {other}.")
    return table


def read_with_gdal(path: Path, format_name: str, **request: Any) -> RawTable:
    """One layer. `request` goes to pyogrio."""
    with warnings.catch_warnings(action="ignore"):  # GDAL's remarks are about heights, dates and open rings
        about: dict[str, Any] = {}
        if "where" not in request:
            about = pyogrio.read_info(path, layer=request.get("layer"), encoding=request.get("encoding"))
            limits.check_count(path.name, about["features"], limits.MOST_ROWS, "rows")
        meta, numbers, shapes, fields = pyogrio.raw.read(
            path, force_2d=True, datetime_as_string=True, return_fids=True, **request
        )
    limits.check_count(path.name, len(numbers), limits.MOST_ROWS, "rows")
    columns = {
        name: [as_cell(value) for value in values.tolist()] for name, values in zip(meta["fields"], fields, strict=True)
    }
    # A GeoPackage's key is not among its fields, even when it is the user's own id.
    if about.get("fid_column", "").lower() == "id" and "id" not in columns:
        columns = {"id": [as_cell(number) for number in numbers.tolist()], **columns}
    shapes = None if shapes is None else shapely.from_wkb(shapes, on_invalid="fix")
    crs = "" if "Undefined" in (meta["crs"] or "Undefined")[:60] else meta["crs"]
    credit = clean((about.get("layer_metadata") or {}).get("credit", ""))
    return RawTable(path.name, format_name, columns, list(range(1, len(numbers) + 1)), shapes, crs, credit=credit)


def _list(path: Path) -> list[tuple[str, str | None]]:
    with warnings.catch_warnings(action="ignore"):
        return [(name, shape) for name, shape in pyogrio.list_layers(path)]


def _holds(shape: str | None) -> Holds:
    words: dict[str, Holds] = {"Point": "points", "Line": "lines", "Polygon": "areas"}
    return next((holds for word, holds in words.items() if word in shape), "mixed") if shape else "table"


def _stacked(file: str, format_name: str, tables: dict[str, RawTable], label: str) -> RawTable:
    tables = {name: table for name, table in tables.items() if len(table) and table.shapes is not None}
    names = dict.fromkeys(name for table in tables.values() for name, cells in table.columns.items() if any(cells))
    columns = {
        name: [cell for table in tables.values() for cell in table.columns.get(name, [""] * len(table))]
        for name in names
    }
    if len(tables) > 1:
        columns.setdefault(label, [clean(name) for name, table in tables.items() for _ in table.rows])
    shapes = np.concatenate([np.empty(0, dtype=object), *(t.shapes for t in tables.values() if t.shapes is not None)])
    limits.check_count(file, len(shapes), limits.MOST_ROWS, "rows")
    return RawTable(file, format_name, columns, list(range(1, len(shapes) + 1)), shapes, "EPSG:4326")


def _read_shapefile(path: Path, kind: FileKind, encoding: str) -> RawTable:
    parts = {part.suffix.lower(): part for part in side_files(path)}
    if ".dbf" not in parts:
        raise InputError(
            f"{path.name} is only one part of a shapefile: {path.stem}.dbf, which holds its columns, is missing. "
            "Give the .shp, .shx, .dbf and .prj files together, or zip them."
        )
    if ".shx" not in parts:
        return _read_without_index(path, kind, encoding)
    with path.open("rb") as shapes, parts[".dbf"].open("rb") as cells:
        (words,), head = struct.unpack(">24xI", shapes.read(28)), cells.read(_CODE_PAGE_BYTE + 1)
    count, start, width = struct.unpack("<4xIHH", head[:12])
    for part, promised in ((path, 2 * words), (parts[".dbf"], start + count * width)):
        if part.stat().st_size < promised:
            raise _cut_short(part)
    code_page = head[_CODE_PAGE_BYTE:]
    if not encoding and (".cpg" in parts or code_page not in _UNRELIABLE_CODE_PAGES):
        try:
            return read_with_gdal(path, "a shapefile")
        except UnicodeDecodeError:
            pass  # the stated encoding is wrong, so work it out
    return _read_guessing_encoding(path, kind, encoding)


def _cut_short(path: Path) -> InputError:
    return InputError(f"{path.name} is cut short: its end is missing. Save or download it again.")


def _read_guessing_encoding(path: Path, kind: FileKind, encoding: str) -> RawTable:
    # Latin-1 maps each byte to one character, which gives the bytes back to be decoded properly.
    with warnings.catch_warnings(action="ignore"):
        meta, _, _, fields = pyogrio.raw.read(path, encoding="ISO-8859-1", read_geometry=False)
    texts = [*meta["fields"], *(value for values in fields if values.dtype == object for value in values)]
    foreign = list(dict.fromkeys(text for text in texts if isinstance(text, str) and not text.isascii()))
    decoded, findings = decode("\x1e".join(foreign).encode("latin-1"), path.name, kind, encoding)
    spelled = dict(zip(foreign, decoded.split("\x1e"), strict=False))
    if foreign and not findings and not encoding:
        message = f'{path.name} does not state its text encoding. It was read as UTF-8, as in "{spelled[foreign[0]]}".'
        findings = [Finding("encoding", "repaired", message)]
    columns = {
        clean(spelled.get(name, name)): [as_cell(spelled.get(value, value)) for value in values.tolist()]
        for name, values in zip(meta["fields"], fields, strict=True)
    }
    table = read_with_gdal(path, "a shapefile", encoding="ISO-8859-1", columns=[])
    return replace(table, columns=columns).noting(*findings)


def _read_without_index(path: Path, kind: FileKind, encoding: str) -> RawTable:
    """GDAL can rebuild the .shx, but writes it beside the file, so it works on a copy."""
    with tempfile.TemporaryDirectory() as folder:
        for part in (path, *side_files(path)):
            shutil.copy(part, folder)
        copy = Path(folder, path.name)
        pyogrio.set_gdal_config_options({"SHAPE_RESTORE_SHX": True})
        try:
            _list(copy)
        finally:
            pyogrio.set_gdal_config_options({"SHAPE_RESTORE_SHX": None})
        if not copy.with_suffix(".shx").is_file():
            raise InputError(f"{path.stem}.shx is missing. Give the .shp, .shx, .dbf and .prj files together.")
        table = _read_shapefile(copy, kind, encoding)
    return table.noting(Finding("shapefile", "repaired", f"{path.stem}.shx was missing, and was rebuilt."))

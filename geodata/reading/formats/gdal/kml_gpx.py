"""KML and GPX, the XML formats of Google Earth and of GPS devices."""

import re
from dataclasses import replace
from pathlib import Path

import pyogrio

from geodata.errors import InputError
from geodata.language.messages import tr
from geodata.reading.formats.causes import cut_short, refers_elsewhere
from geodata.reading.formats.decoding import decode
from geodata.reading.formats.gdal.guard import Source, guarded
from geodata.reading.formats.gdal_layers import read_source
from geodata.reading.raw import RawTable, stacked
from geodata.reading.wording import kind_words
from geodata.region import Finding
from geodata.scratch import plain_folder
from geodata.sources import FileKind

_KML_STYLING = ("timestamp", "begin", "end", "altitudeMode", "tessellate", "extrude", "visibility", "drawOrder", "icon")
_DECLARATION = re.compile(r"<\?xml\s[^>]*\?>")
_LINK = re.compile(r"<(\w+:)?NetworkLink[\s>]")


def read_xml(path: Path, format_name: str, kind: FileKind, encoding: str) -> RawTable:
    """GDAL believes the declared encoding, so it gets a copy for which that is true."""
    data = path.read_bytes()
    declared = _DECLARATION.search(data[:200].decode("ascii", errors="ignore"))
    stated = re.search(r"""encoding=["']([\w-]+)""", declared[0]) if declared else None
    if stated and not stated[1].lower().startswith("utf"):
        encoding = encoding or stated[1]
    text, findings = decode(data, path.name, kind, encoding)
    if not re.search(rf"</(\w+:)?{format_name}\s*>", text[-2000:]):  # GDAL would give the part that is there
        raise refers_elsewhere(path.name) if "<OGRVRT" in text else cut_short(path.name)
    if _LINK.search(text):
        if "Placemark" not in text:
            raise refers_elsewhere(path.name)
        message = tr(
            "{file} links to other files or to the network. Only what it holds itself was read.", file=path.name
        )
        findings.append(Finding("links", "attention", message))
    with plain_folder() as folder:
        copy = folder / f"decoded.{format_name}"
        copy.write_text(_DECLARATION.sub("", text, 1), encoding="utf-8")
        with guarded(copy, path.name) as source:
            return (_read_kml(source) if format_name == "kml" else _read_gpx(source, kind)).noting(*findings)


def _read_kml(source: Source) -> RawTable:
    """All folders together, because people sort one list into folders. The column "folder" tells them apart."""
    unnamed = {source.path.stem: Path(source.file).stem}  # GDAL calls what is in no folder after the file
    layers = {unnamed.get(name, name): name for name, _ in pyogrio.list_layers(source.path)}
    table = _together(source, "KML", layers, "folder")
    return replace(table, columns={name: cells for name, cells in table.columns.items() if name not in _KML_STYLING})


def _read_gpx(source: Source, kind: FileKind) -> RawTable:
    names = ("tracks", "routes") if kind == "roads" else ("waypoints",)
    table = _together(source, "GPX", {name: name for name in names}, "recorded as")
    if not len(table):
        if kind == "roads":
            raise InputError(
                tr(
                    "{file} has no tracks or routes, so it holds no roads. Waypoints can be read as villages or "
                    "facilities.",
                    file=source.file,
                )
            )
        raise InputError(
            tr(
                "{file} has no waypoints, so it holds no {kind}. A track can be read as roads.",
                file=source.file,
                kind=kind_words(kind),
            )
        )
    return table


def _together(source: Source, format_name: str, layers: dict[str, str], label: str) -> RawTable:
    tables = {name: read_source(source, format_name, layer=layer) for name, layer in layers.items()}
    tables = {name: table for name, table in tables.items() if len(table) and table.shapes is not None}
    table = stacked(source.file, format_name, tables, label)
    filled = {name: cells for name, cells in table.columns.items() if any(cells)}
    return replace(table, columns=filled, rows=list(range(1, len(table) + 1)), crs="EPSG:4326")

"""Open any supported file, and list the layers that it holds."""

import tempfile
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache, partial
from pathlib import Path

from geodata.errors import InputError
from geodata.language.messages import tr
from geodata.reading import limits
from geodata.reading.formats.archives import open_zip, unzip
from geodata.reading.formats.causes import FORMATS, a_document, reporting_damage, unread_format
from geodata.reading.formats.crs_names import check_crs
from geodata.reading.formats.delimited import read_delimited
from geodata.reading.formats.geonames import read_geonames
from geodata.reading.formats.json_files import json_layers
from geodata.reading.formats.layer_choice import Layer, read_layer
from geodata.reading.formats.osm import read_osm
from geodata.reading.formats.sheets.workbooks import is_workbook, workbook_layers
from geodata.reading.formats.signatures import GEODATABASE_PART, format_of, head_of, is_geodatabase
from geodata.reading.raw import RawTable, made_unique
from geodata.reading.wording import kind_words
from geodata.sources import PARTS, FileKind, FileOptions, side_files

__all__ = ["DATA_SUFFIXES", "FORMATS", "PART_SUFFIXES", "Stamp", "format_of", "open_table", "reporting_damage", "stamp"]

_MAP_SUFFIXES = (".shp", ".gpkg", ".geojson", ".kml", ".kmz", ".gpx", ".osm", ".pbf")
_TABLE_SUFFIXES = (".json", ".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls")
# A delivery often holds these as copies of its data in a more common format.
_RARE_SUFFIXES = (".ods", ".tab", ".mif", ".fgb", ".parquet", ".geoparquet", ".topojson", ".graphml")
DATA_SUFFIXES = (*_MAP_SUFFIXES, *_TABLE_SUFFIXES, *_RARE_SUFFIXES)
PART_SUFFIXES = tuple(dict.fromkeys(part for parts in PARTS.values() for part in parts))
_GEODATABASE_SUFFIXES = (".gdbtable", ".gdbtablx", ".gdbindexes")

Stamp = tuple[tuple[int, int], ...]


def open_table(path: Path, kind: FileKind, options: FileOptions) -> RawTable:
    """The cells and shapes of the layer that holds `kind`. The result is shared, so never change it."""
    check_crs(path.name, options.crs)
    return _open(path, kind, options.layer, options.encoding, stamp([path, *side_files(path)]))


def stamp(paths: list[Path]) -> Stamp:
    """What changes when one of these files does."""
    stamps: list[tuple[int, int]] = []
    for path in paths:
        if is_geodatabase(path):
            stamps += stamp([part for part in sorted(path.iterdir()) if GEODATABASE_PART.fullmatch(part.name)])
            continue
        if path.is_dir():
            raise InputError(tr("{path} is a folder. Name the file in it that holds the data.", path=path))
        try:
            status = path.stat()
        except (OSError, ValueError):
            raise InputError(tr("Cannot find {path}. Check the name and the folder.", path=path)) from None
        stamps.append((status.st_size, status.st_mtime_ns))
    return tuple(stamps)


@lru_cache(maxsize=8)
def _open(path: Path, kind: FileKind, layer: str, encoding: str, stamps: Stamp) -> RawTable:
    limits.check_size(path.name, sum(size for size, _ in stamps), limits.MOST_FILE_BYTES)
    with reporting_damage(path.name), tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        table = read_layer(path.name, _layers(path, kind, encoding, Path(scratch)), kind, layer)
    if not len(table):
        raise InputError(tr("{file} has no rows. Check that it was exported completely.", file=path.name))
    check_crs(path.name, table.crs)
    return replace(table, file=path.name)


def _layers(path: Path, kind: FileKind, encoding: str, scratch: Path, depth: int = 0) -> list[Layer]:
    name = format_of(path)
    _refuse_a_part(path, name)
    match name:
        case "text":
            return [Layer(path.stem, "table", partial(read_delimited, path, kind, encoding))]
        case "geonames":
            return [Layer(path.stem, "points", partial(read_geonames, path, kind, encoding))]
        case "json":
            return json_layers(path, kind, encoding, zipped=depth > 0)
        case "osm":
            return [Layer(path.stem, "mixed", partial(read_osm, path, kind))]
        case "xls" | "zip" if is_workbook(path):
            return workbook_layers(path, kind)
        case "zip" if depth < 2:
            return _zipped_layers(path, kind, encoding, scratch, depth)
        case "zip":
            raise InputError(
                tr("{file} is a zip inside a zip inside a zip. Unzip it, and load what is inside.", file=path.name)
            )
        case "raster":
            raise InputError(
                tr(
                    "{file} is a raster. It can give the villages their populations, but no {kind}.",
                    file=path.name,
                    kind=kind_words(kind),
                )
            )
        case "unknown":
            raise unread_format(path.name, head_of(path))
    return _map_layers(name, path, kind, encoding)


def _refuse_a_part(path: Path, format_name: str) -> None:
    suffix = path.suffix.lower()
    if suffix in PARTS[".shp"]:
        raise InputError(
            tr(
                "{file} is only one part of a shapefile. Give {stem}.shp with it, or zip them.",
                file=path.name,
                stem=path.stem,
            )
        )
    if suffix in _GEODATABASE_SUFFIXES:
        raise InputError(
            tr(
                "{file} is only one part of a File Geodatabase. Zip its whole .gdb folder, and give that.",
                file=path.name,
            )
        )
    if suffix == ".mid" or (suffix in PARTS[".tab"] and format_name == "unknown"):
        raise InputError(
            tr("{file} is only one part of a MapInfo table. Give all the files of that name together.", file=path.name)
        )


def _map_layers(format_name: str, path: Path, kind: FileKind, encoding: str) -> list[Layer]:
    # Each loads a large library, which tables do not need.
    match format_name:
        case "parquet":
            from geodata.reading.formats.parquet import read_parquet

            return [Layer(path.stem, "mixed", partial(read_parquet, path))]
        case "graphml":
            from geodata.reading.formats.graphml import read_graphml

            return [Layer(path.stem, "lines", partial(read_graphml, path, kind))]
        case "shapefile":
            from geodata.reading.formats.gdal.shapefile import shapefile_layers

            return shapefile_layers(path, kind, encoding)
        case "kml" | "gpx":
            from geodata.reading.formats.gdal.kml_gpx import read_xml

            return [Layer(path.stem, "mixed", partial(read_xml, path, format_name, kind, encoding))]
    from geodata.reading.formats.gdal_layers import map_layers

    return map_layers(path, format_name, kind, encoding)


def _zipped_layers(path: Path, kind: FileKind, encoding: str, scratch: Path, depth: int) -> list[Layer]:
    with open_zip(path) as archive:
        if not {"word/document.xml", "ppt/presentation.xml", "content.xml"}.isdisjoint(archive.namelist()):
            raise a_document(path.name)
        suffixes = (*DATA_SUFFIXES, *PART_SUFFIXES, *_GEODATABASE_SUFFIXES, ".zip")
        files = unzip(archive, path.name, Path(tempfile.mkdtemp(dir=scratch)), suffixes)
    data = _data_among(files, path.name)
    if data[0].is_dir() and len(data) == 1:  # its layers keep the names that they have when it is not zipped
        return _layers(data[0], kind, encoding, scratch, depth + 1)
    common = [file for file in data if file.suffix in (*_MAP_SUFFIXES, *_TABLE_SUFFIXES, ".zip")]
    found: list[Layer] = []
    for file in data:
        spare = file not in common and any(other.suffix in _MAP_SUFFIXES or other.stem == file.stem for other in common)
        with suppress(*([InputError] if spare else [])), reporting_damage(file.name):
            inner = _layers(file, kind, encoding, scratch, depth + 1)
            found += [_within(file.name, layer, alone=len(inner) == 1, spare=spare) for layer in inner]
    names = made_unique((layer.name for layer in found), " ")
    return [replace(layer, name=name) for layer, name in zip(found, names, strict=True)]


def _within(file: str, layer: Layer, *, alone: bool, spare: bool) -> Layer:
    parts = tuple(f"{file}/{part}" for part in layer.parts)
    return replace(layer, name=file if alone else f"{file}/{layer.name}", spare=spare or layer.spare, parts=parts)


def _data_among(files: list[Path], archive: str) -> list[Path]:
    data = [file for file in files if file.suffix in (*DATA_SUFFIXES, ".zip")]
    data += filter(is_geodatabase, dict.fromkeys(file.parent for file in files))
    # Beside data, a text file is a read-me.
    if data := [file for file in data if file.suffix != ".txt" or format_of(file) == "geonames"] or data:
        return data
    if lone := next((file for file in files if file.suffix in PARTS[".shp"]), None):
        raise InputError(
            tr(
                "{file} holds nothing that CareReach reads. {stem}.shp is missing from it.",
                file=archive,
                stem=lone.stem,
            )
        )
    if any(file.suffix in (*PART_SUFFIXES, *_GEODATABASE_SUFFIXES) for file in files):
        raise InputError(tr("{file} holds only some parts of a map file. Zip the whole folder again.", file=archive))
    raise InputError(
        tr("{file} holds nothing that CareReach reads. It should hold {formats}.", file=archive, formats=FORMATS)
    )

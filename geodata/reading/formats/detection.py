"""Open any supported file. The format is told from the content, because names are often wrong."""

import re
import shutil
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import lru_cache, partial
from pathlib import Path, PurePosixPath

from geodata.errors import InputError
from geodata.reading import limits
from geodata.reading.formats import workbooks
from geodata.reading.formats.decoding import marked_encoding
from geodata.reading.formats.delimited import read_delimited
from geodata.reading.formats.json_files import read_json
from geodata.reading.formats.layer_choice import Layer, read_layer
from geodata.reading.formats.osm import read_osm
from geodata.reading.raw import RawTable, made_unique
from geodata.reading.words import safe_name
from geodata.sources import SHAPEFILE_PARTS, FileKind, FileOptions, side_files

FORMATS = "a shapefile, GeoPackage, GeoJSON, KML, KMZ, GPX, CSV, Excel, DHIS2 or OpenStreetMap file"
DATA_SUFFIXES = (
    *(".shp", ".gpkg", ".geojson", ".json", ".kml", ".kmz", ".gpx"),
    *(".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".osm", ".pbf"),
)
_SIGNATURES = {
    b"PK": "zip",
    b"\x00\x00\x27\x0a": "shapefile",
    b"SQLite format 3": "geopackage",
    b"\xd0\xcf\x11\xe0": "xls",
    **dict.fromkeys((b"II*\x00", b"MM\x00*", b"II+\x00", b"MM\x00+"), "raster"),
}
_XML_ROOT = re.compile(r"<(?![?!])(?:\w+:)?(\w+)")

Stamp = tuple[tuple[int, int], ...]


def open_table(path: Path, kind: FileKind, options: FileOptions) -> RawTable:
    """The cells and shapes of the layer that holds `kind`. The result is shared, so never change it."""
    return _open(path, kind, options.layer, options.encoding, stamp([path, *side_files(path)]))


def stamp(paths: list[Path]) -> Stamp:
    """What changes when one of these files does."""
    stamps = []
    for path in paths:
        if path.is_dir():
            raise InputError(f"{path} is a folder. Name the file in it that holds the data.")
        try:
            status = path.stat()
        except (OSError, ValueError):
            raise InputError(f"Cannot find {path}. Check the name and the folder.") from None
        stamps.append((status.st_size, status.st_mtime_ns))
    return tuple(stamps)


def format_of(path: Path) -> str:
    with reporting_damage(path.name), path.open("rb") as stream:
        head = stream.read(8192)
    for signature, name in _SIGNATURES.items():
        if head.startswith(signature) and (name != "zip" or head[2:3] < b" "):
            return name
    if b"OSMHeader" in head[:32]:
        return "osm"
    text = head.decode(marked_encoding(head) or "utf-8", errors="ignore").lstrip("\ufeff \t\r\n")
    if text.startswith("<") and (root := _XML_ROOT.search(re.sub(r"<!--.*?-->", "", text, flags=re.DOTALL))):
        return root[1] if root[1] in ("kml", "gpx", "osm") else "unknown"
    if re.match(r"\x1e?\{|\[\s*[\[{\]]", text) or (text and path.suffix.lower() in (".json", ".geojson")):
        return "json"
    controls = len(re.findall(r"[\x01-\x08\x0e-\x19]", text))
    return "unknown" if text.startswith("%PDF") or controls > max(2, len(text) / 100) else "text"


@contextmanager
def reporting_damage(file: str) -> Iterator[None]:
    """Turn whatever a format's library raises on a broken file into a sentence."""
    try:
        yield
    except InputError:
        raise
    except PermissionError as fault:
        raise InputError(f"Cannot open {file}: {fault.strerror}. Close it in other programs, and try again.") from fault
    except Exception as fault:
        raise InputError(
            f"{file} cannot be read: it is damaged, cut short or protected by a password. Save or download it again."
        ) from fault


@lru_cache(maxsize=8)
def _open(path: Path, kind: FileKind, layer: str, encoding: str, stamps: Stamp) -> RawTable:
    limits.check_size(path.name, sum(size for size, _ in stamps), limits.MOST_FILE_BYTES)
    with reporting_damage(path.name), tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        table = read_layer(path.name, _layers(path, kind, encoding, Path(scratch)), kind, layer)
    if not len(table):
        raise InputError(f"{path.name} has no rows. Check that it was exported completely.")
    return replace(table, file=path.name)


def _layers(path: Path, kind: FileKind, encoding: str, scratch: Path, depth: int = 0) -> list[Layer]:
    if path.suffix.lower() in SHAPEFILE_PARTS:
        raise InputError(f"{path.name} is only one part of a shapefile. Give {path.stem}.shp with it, or zip them.")
    match format_of(path):
        case "text":
            return [Layer(path.stem, "table", partial(read_delimited, path, kind, encoding))]
        case "json":
            return [Layer(path.stem, "mixed", partial(read_json, path, kind, encoding))]
        case "osm":
            return [Layer(path.stem, "mixed", partial(read_osm, path, kind))]
        case "xls":
            return workbooks.xls_layers(path)
        case "zip" if depth < 2:
            return _zipped_layers(path, kind, encoding, scratch, depth)
        case "shapefile" | "geopackage" | "kml" | "gpx" as name:
            return _map_layers(name, path, kind, encoding)
        case "raster":
            raise InputError(f"{path.name} is a raster. It can give the villages their populations, but no {kind}.")
    raise InputError(f"{path.name} is not in a format that CareReach reads. Give {FORMATS}.")


def _map_layers(format_name: str, path: Path, kind: FileKind, encoding: str) -> list[Layer]:
    from geodata.reading.formats import gdal_layers  # loads GDAL, which tables do not need

    if format_name == "shapefile":
        return gdal_layers.shapefile_layers(path, kind, encoding)
    if format_name == "geopackage":
        return gdal_layers.geopackage_layers(path)
    return [Layer(path.stem, "mixed", partial(gdal_layers.read_xml, path, format_name, kind, encoding))]


def _zipped_layers(path: Path, kind: FileKind, encoding: str, scratch: Path, depth: int) -> list[Layer]:
    with zipfile.ZipFile(path) as archive:
        if "xl/workbook.xml" in archive.namelist():
            return workbooks.xlsx_layers(path)
        files = _unzip(archive, path.name, Path(tempfile.mkdtemp(dir=scratch)))
    data = [file for file in files if file.suffix.lower() in (*DATA_SUFFIXES, ".zip")]
    data = [file for file in data if file.suffix.lower() != ".txt"] or data  # beside data, a text file is a read-me
    if not data:
        lone = next((file for file in files if file.suffix.lower() in SHAPEFILE_PARTS), None)
        advice = f"{lone.stem}.shp is missing from it." if lone else f"It should hold {FORMATS}."
        raise InputError(f"{path.name} holds nothing that CareReach reads. {advice}")
    found = []
    for file in data:
        inner = _layers(file, kind, encoding, scratch, depth + 1)
        found += [replace(layer, name=file.name + (f"/{layer.name}" if len(inner) > 1 else "")) for layer in inner]
    names = made_unique((layer.name for layer in found), " ")
    return [replace(layer, name=name) for layer, name in zip(found, names, strict=True)]


def _unzip(archive: zipfile.ZipFile, file: str, scratch: Path) -> list[Path]:
    """Unpack into numbered folders, so that no name in the archive can lead outside `scratch`."""
    members = archive.infolist()
    limits.check_count(file, len(members), limits.MOST_ZIPPED_FILES, "files")
    already = sum(item.stat().st_size for item in scratch.parent.rglob("*") if item.is_file())  # zips inside zips
    size = already + sum(member.file_size for member in members)
    limits.check_size(file, size, limits.MOST_UNZIPPED_BYTES, unzipped=True)
    folders: dict[PurePosixPath, Path] = {}
    files = []
    for member in members:
        name = PurePosixPath(member.filename.replace("\\", "/"))
        is_data = name.suffix.lower() in (*DATA_SUFFIXES, *SHAPEFILE_PARTS, ".zip")
        if member.is_dir() or not is_data or name.name.startswith(".") or "__MACOSX" in name.parts:
            continue
        folder = folders.setdefault(name.parent, scratch / str(len(folders)))
        folder.mkdir(exist_ok=True)
        files.append(folder / (safe_name(name.stem) + name.suffix.lower()))
        with archive.open(member) as packed, files[-1].open("wb") as unpacked:
            shutil.copyfileobj(packed, unpacked)
    return files

"""The one way in which a user's map file reaches GDAL.

GDAL picks its driver from a file's name and first bytes, and some drivers open whatever path or address the file
names. pyogrio cannot be told which driver to use. So GDAL gets a copy in an empty folder, with a name and a beginning
that only the driver of its format accepts, and the driver that answered is checked before any row is read.
"""

import re
import shutil
import sqlite3
import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

import pyogrio

from geodata.errors import InputError
from geodata.language.messages import tr
from geodata.reading.formats.causes import cut_short, refers_elsewhere, unread_format
from geodata.reading.formats.decoding import marked_encoding
from geodata.reading.formats.signatures import GEODATABASE_PART, format_of, head_of
from geodata.scratch import plain_folder
from geodata.sources import side_files

_DRIVERS = {
    ".shp": ("ESRI Shapefile",),
    ".gpkg": ("GPKG",),
    ".sqlite": ("SQLite",),
    ".fgb": ("FlatGeobuf",),
    ".gdb": ("OpenFileGDB",),
    ".tab": ("MapInfo File",),
    ".mif": ("MapInfo File",),
    ".kml": ("LIBKML", "KML"),  # builds of GDAL without the first use the second
    ".gpx": ("GPX",),
    ".osm": ("OSM",),
    ".pbf": ("OSM",),
}
_SNIFFED_BYTES = 16_384  # more than any driver looks at to recognise a file
_XML_START = re.compile(rb"(?s)(?:\xef\xbb\xbf)?\s*(<\?xml\s[^>]*>)?(?>\s+|<!--.*?-->|<\?.*?\?>|<!DOCTYPE[^\[>]*>)*")
_SQL_REFERENCE = re.compile(
    r"(?is)\busing\b.*\bvirtual(?!spatialindex|elementary|knn)\w"
    r"|\b(ogr_geocode\w*|ogr_datasource_load_layers|gdal_get_pixel_value|load_extension|blobfromfile|xb_loadxml)\b"
)
_MAPINFO_REFERENCE = re.compile(rb'(?im)open\s+table|create\s+view|\\IsSeamless"\s*=\s*"true|^\s*file\s+"[^"]*[/\\:]')


@dataclass(frozen=True)
class Source:
    """`path` is the copy that GDAL may open, and `file` the name that the user knows."""

    path: Path
    file: str


@contextmanager
def guarded(path: Path, file: str = "") -> Iterator[Source]:
    """A copy of a map file that can lead GDAL to no other. It is gone when the block ends."""
    file = file or path.name
    with plain_folder() as folder, warnings.catch_warnings(action="ignore"):  # about heights, dates and open rings
        copy = _copy(path, folder / "layer", file)
        if copy.suffix == ".shp" and not copy.with_suffix(".shx").exists():
            _rebuild_index(copy)
        has_layers = copy.suffix in (".osm", ".pbf") or len(pyogrio.list_layers(copy))
        if has_layers and pyogrio.read_info(copy, layer=0)["driver"] not in _DRIVERS[copy.suffix]:
            raise InputError(tr("{file} begins as one format and goes on as another. Export it again.", file=file))
        yield Source(copy, file)


def _copy(path: Path, stem: Path, file: str) -> Path:
    # Each binary signature holds a zero byte, where the drivers that look for text stop looking.
    match name := format_of(path):
        case "shapefile":
            return _copy_parts(path, stem.with_suffix(".shp"))
        case "flatgeobuf":
            return _copy_parts(path, stem.with_suffix(".fgb"))
        case "osm" if head_of(path).startswith(b"\0\0\0"):
            return _copy_parts(path, stem.with_suffix(".pbf"))
        case "osm" | "kml" | "gpx":
            return _copy_xml(path, stem.with_suffix(f".{name}"), file)
        case "geopackage":
            return _copy_database(path, stem, file)
        case "mapinfo":
            return _copy_mapinfo(path, stem, file)
        case "geodatabase":
            (copy := stem.with_suffix(".gdb")).mkdir()
            for part in path.iterdir():
                if GEODATABASE_PART.fullmatch(part.name):
                    shutil.copyfile(part, copy / part.name.lower())
            return copy
    raise unread_format(file, head_of(path))


def _copy_parts(path: Path, copy: Path) -> Path:
    for part in side_files(path):
        shutil.copyfile(part, copy.with_suffix(part.suffix.lower()))
    return shutil.copyfile(path, copy)


def _copy_xml(path: Path, copy: Path, file: str) -> Path:
    """Spaces after the root's name push all that the file says out of the part by which drivers recognise it."""
    with path.open("rb") as original, copy.open("wb") as written:
        head = original.read(4 * _SNIFFED_BYTES)
        if encoding := marked_encoding(head):
            head = re.sub(r"<\?xml\s[^>]*>", "", (head + original.read()).decode(encoding), count=1).encode()
        start = _XML_START.match(head)
        assert start is not None  # every part of it is optional
        rest = head[start.end() :]
        if rest.startswith(b"<!DOCTYPE"):  # with entities, which can stand for other files
            raise refers_elsewhere(file)
        if not (root := re.match(rb"<(\w+:)?" + copy.suffix[1:].encode() + rb"(?=[\s>/])", rest)):
            raise unread_format(file, head)
        declared = re.search(rb"""encoding=["']([\w-]{1,20})["']""", start[1] or b"")
        written.write(b'<?xml version="1.0" encoding="%s"?>' % (declared[1] if declared else b"UTF-8"))
        written.write(root[0] + b" " * _SNIFFED_BYTES + rest[root.end() :])
        shutil.copyfileobj(original, written)
    return copy


def _copy_database(path: Path, stem: Path, file: str) -> Path:
    """A GeoPackage or a SpatiaLite file. Either can define a table as the contents of another file."""
    copy = shutil.copyfile(path, stem.with_suffix(".sqlite"))
    if (recent := path.with_name(f"{path.name}-wal")).is_file():  # changes made in a program that is still open
        shutil.copyfile(recent, f"{copy}-wal")
    elif _promised_bytes(head_of(copy)) > copy.stat().st_size:
        raise cut_short(file)
    with closing(sqlite3.connect(copy)) as database:
        database.text_factory = lambda text: text.decode(errors="replace")
        definitions = dict(database.execute("SELECT name, CAST(sql AS TEXT) FROM sqlite_master WHERE sql NOT NULL"))
    if any(map(_SQL_REFERENCE.search, definitions.values())):
        raise refers_elsewhere(file)
    return copy.rename(stem.with_suffix(".gpkg")) if "gpkg_contents" in definitions else copy


def _promised_bytes(head: bytes) -> int:
    """The size that an SQLite header states. It holds only while the header's two change counters agree."""
    return int.from_bytes(head[16:18]) * int.from_bytes(head[28:32]) if head[24:28] == head[92:96] else 0


def _copy_mapinfo(path: Path, stem: Path, file: str) -> Path:
    text = path.read_bytes().removeprefix(b"\xef\xbb\xbf")
    is_table = text.lstrip().startswith(b"!")
    if is_table and _MAPINFO_REFERENCE.search(text):
        raise refers_elsewhere(file)
    copy = _copy_parts(path, stem.with_suffix(".tab" if is_table else ".mif"))
    needed = ([".dbf" if copy.with_suffix(".dbf").exists() else ".dat"]) if is_table else [".mid"]
    if copy.with_suffix(".map").exists() or copy.with_suffix(".id").exists():
        needed += [".map", ".id"]
    if missing := [part for part in needed if not copy.with_suffix(part).exists()]:
        raise InputError(
            tr(
                "{file} is only one part of a MapInfo table: {stem}{ending} is missing. Give all the files of that "
                "name together, or zip them.",
                file=file,
                stem=Path(file).stem,
                ending=missing[0],
            )
        )
    copy.write_bytes(
        text.translate(bytes.maketrans(b"<{", b"(("))
    )  # the values are in other parts, and stay as they are
    return copy


def _rebuild_index(shapefile: Path) -> None:
    pyogrio.set_gdal_config_options({"SHAPE_RESTORE_SHX": True})
    try:
        pyogrio.list_layers(shapefile)
    finally:
        pyogrio.set_gdal_config_options({"SHAPE_RESTORE_SHX": None})

"""The format of a file, told from its content, because names are often wrong."""

import re
from pathlib import Path

from geodata.reading.formats.causes import reporting_damage
from geodata.reading.formats.decoding import marked_encoding

GEODATABASE_PART = re.compile(r"a[0-9a-f]{8}\.(gdbtable|gdbtablx|gdbindexes)", re.IGNORECASE)
_SIGNATURES = {
    rb"PK[\x00-\x1f]": "zip",
    rb"\x00\x00\x27\x0a": "shapefile",
    rb"SQLite format 3\x00": "geopackage",
    rb"(?s)fgb\x03fgb....\x00": "flatgeobuf",
    rb"PAR1[\x00-\x1f]": "parquet",
    rb"\xd0\xcf\x11\xe0": "xls",
    rb"II[*+]\x00|MM\x00[*+]": "raster",
    rb"(?s)\x00\x00\x00.{0,20}OSMHeader": "osm",
    rb"(?i)(\xef\xbb\xbf)?\s*(!table\s|version\s+\d+\s+(charset|delimiter|coordsys|columns)\b)": "mapinfo",
    rb"SQLite format 3|\s*%PDF|\{\\rtf|Rar!\x1a|\x1f\x8b|\x89PNG|\x00{512}": "unknown",
}
_XML_ROOT = re.compile(r"<(?![?!])(?:\w+:)?(\w+)")
_GEONAMES_ROW = re.compile(r"\d+(\t[^\t\n]*){3}(\t-?[\d.]+){2}\t[A-Z]?(\t[^\t\n]*){11}\t\d{4}-\d\d-\d\d\r?(\n|$)")


def format_of(path: Path) -> str:
    if is_geodatabase(path):
        return "geodatabase"
    head = head_of(path)
    if path.suffix.lower() == ".hgt":  # bare numbers, with no signature
        return "raster"
    for signature, name in _SIGNATURES.items():
        if re.match(signature, head):
            return name
    text = head.decode(marked_encoding(head) or "utf-8", errors="ignore").lstrip("\ufeff \t\r\n")
    if text.startswith("<") and (root := _XML_ROOT.search(re.sub(r"<!--.*?-->", "", text, flags=re.DOTALL))):
        return root[1] if root[1] in ("kml", "gpx", "osm", "graphml") else "unknown"
    if re.match(r"\x1e?\{|\[\s*[\[{\]]", text) or (text and path.suffix.lower() in (".json", ".geojson")):
        return "json"
    if _GEONAMES_ROW.match(text):
        return "geonames"
    controls = len(re.findall(r"[\x01-\x08\x0e-\x19]", text))
    return "unknown" if controls > max(2, len(text) / 100) else "text"


def head_of(path: Path) -> bytes:
    with reporting_damage(path.name), path.open("rb") as stream:
        return stream.read(8192)


def is_geodatabase(path: Path) -> bool:
    """Whether this is the folder of a File Geodatabase, whose first table lists the others."""
    return path.is_dir() and (path / "a00000001.gdbtable").is_file()

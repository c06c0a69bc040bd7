"""Shapefiles, also with parts missing or with an unknown encoding."""

import struct
from functools import partial
from pathlib import Path

from geodata.errors import InputError
from geodata.language.messages import tr, tr_later
from geodata.reading.formats.causes import cut_short
from geodata.reading.formats.gdal.guard import Source, guarded
from geodata.reading.formats.gdal_layers import read_guessing_encoding, read_source
from geodata.reading.formats.layer_choice import Holds, Layer
from geodata.reading.formats.signatures import head_of
from geodata.reading.raw import RawTable
from geodata.region import Finding
from geodata.sources import FileKind, side_files

# The byte of a .dbf that names its code page. Programs write "none" or "Western" there whatever the text is.
_CODE_PAGE_BYTE = 29
_UNRELIABLE_CODE_PAGES = (0x00, 0x03, 0x57, 0x58, 0x59)


def shapefile_layers(path: Path, kind: FileKind, encoding: str) -> list[Layer]:
    shape_type = _header(path, 100)[32] % 10  # 11 and 21 are points with heights and measures, and so on
    holds: dict[int, Holds] = {1: "points", 8: "points", 3: "lines", 5: "areas"}
    return [Layer(path.stem, holds.get(shape_type, "mixed"), partial(_read_shapefile, path, kind, encoding))]


def _header(part: Path, size: int) -> bytes:
    if len(head := head_of(part)) < size:
        raise cut_short(part.name)
    return head


def _read_shapefile(path: Path, kind: FileKind, encoding: str) -> RawTable:
    parts = {part.suffix.lower(): part for part in side_files(path)}
    if ".dbf" not in parts:
        raise InputError(
            tr(
                "{file} is only one part of a shapefile: {stem}.dbf, which holds its columns, is missing. Give the "
                ".shp, .shx, .dbf and .prj files together, or zip them.",
                file=path.name,
                stem=path.stem,
            )
        )
    (words,), head = struct.unpack_from(">24xI", _header(path, 100)), _header(parts[".dbf"], 32)
    count, start, width = struct.unpack_from("<4xIHH", head)
    for part, promised in ((path, 2 * words), (parts[".dbf"], start + count * width)):
        if part.stat().st_size < promised:
            raise cut_short(part.name)
    states_encoding = ".cpg" in parts or head[_CODE_PAGE_BYTE] not in _UNRELIABLE_CODE_PAGES
    with guarded(path) as source:
        table = _read(source, kind, encoding, states_encoding)
    if ".shx" in parts:
        return table
    return table.noting(
        Finding("shapefile", "repaired", tr("{stem}.shx was missing, and was rebuilt.", stem=path.stem))
    )


def _read(source: Source, kind: FileKind, encoding: str, states_encoding: bool) -> RawTable:
    if states_encoding and not encoding:
        try:
            return read_source(source, tr_later("a shapefile"))
        except UnicodeDecodeError:
            pass  # the stated encoding is wrong, so work it out
    return read_guessing_encoding(source, tr_later("a shapefile"), kind, encoding)

"""Boundaries: the named areas of a file, at one level or several."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import geopandas as gpd
import numpy as np
import shapely

from geodata.errors import InputError
from geodata.language.messages import tr
from geodata.reading.formats.detection import open_table
from geodata.reading.meaning.columns import guess_columns
from geodata.reading.meaning.filters import wanted_rows
from geodata.reading.raw import RawTable, made_unique
from geodata.reading.words import compact, split_header, vocabulary
from geodata.region import Finding
from geodata.sources import FileOptions
from geodata.terrain.grid import WGS84
from geodata.terrain.shapes import placed_shapes, single_parts

# As in GADM (NAME_2) and in OCHA's boundaries (ADM2_EN, admin2Name_fr, adm2_name).
_NUMBERED_NAME = re.compile(r"name(\d)|adm(?:in)?(\d)(?:name|nom)?(?:en|fr|es|pt|ar|id)?")
_LEVEL_HEADERS = ("adminlevel", "adminleve", "level", "niveau", "nivel")
_NAME_WORDS = vocabulary(
    "name nom nombre nome nama shapename district distrito commune comuna municipio zone region province area"
)


@dataclass(frozen=True, eq=False)
class AreaFile:
    """`table` is as `Terrain` describes its areas. It is shared, so never change it."""

    table: gpd.GeoDataFrame
    raw: RawTable
    name_column: str
    findings: list[Finding]


class _Area(NamedTuple):
    level: int
    name: str
    within: str
    shape: Any


def read_areas(path: Path, options: FileOptions) -> AreaFile:
    """Rows of one name and level within the same larger area are the parts of one area."""
    return _read(open_table(path, "areas", options), options.model_dump_json())


@lru_cache(maxsize=4)
def _read(raw: RawTable, options_json: str) -> AreaFile:
    options = FileOptions.model_validate_json(options_json)
    shapes, findings = placed_shapes(raw, "areas", options)
    shapes[np.setdiff1d(np.arange(len(raw)), wanted_rows(raw, options))] = None
    parts, rows = single_parts(shapes)
    rings = shapely.is_ring(parts)
    parts[rings] = [shapely.Polygon(ring.coords) for ring in parts[rings]]
    polygons = shapely.get_dimensions(parts) == 2
    if not polygons.any():
        raise InputError(tr("{file} holds no polygons, and areas are polygons. Is it the right file?", file=raw.file))
    chosen = guess_columns(raw, "areas", options).chosen
    numbered = {} if options.columns.keys() & {"name", "level"} else _numbered_names(raw)
    column = numbered[max(numbered)] if numbered else chosen.get("name") or _name_column(raw, options)
    pieces = list(zip(rows[polygons].tolist(), parts[polygons], strict=True))
    areas = _by_columns(raw, numbered, pieces) if numbered else _by_rows(raw, column, _levels(raw, options), pieces)
    grouped = defaultdict(list)
    for area in areas:
        grouped[area[:3]].append(area.shape)
    areas = [_Area(*key, shapely.union_all(grouped[key])) for key in sorted(grouped)]
    columns = {"name": _unique_names(areas), "level": [area.level for area in areas]}
    table = gpd.GeoDataFrame(columns, geometry=[area.shape for area in areas], crs=WGS84)
    return AreaFile(table, raw, column, [*raw.findings, *findings])


def _numbered_names(raw: RawTable) -> dict[int, str]:
    """The columns that name each row's area at each level. The country is left out if there are smaller areas."""
    found: dict[int, str] = {}
    for name, cells in raw.columns.items():
        if (match := _NUMBERED_NAME.fullmatch(compact(name))) and any(map(str.isalpha, "".join(cells[:100]))):
            found.setdefault(int(match[1] or match[2]), name)
    return {level: found[level] for level in sorted(found) if level or len(found) == 1}


def _name_column(raw: RawTable, options: FileOptions) -> str:
    if options.columns.get("name") == "":
        return ""
    texts = [name for name, cells in raw.columns.items() if any(map(str.isalpha, "".join(cells[:100])))]
    likely = [name for name in texts if not _NAME_WORDS.isdisjoint(split_header(name))] or texts
    return max(likely, key=lambda name: len(set(raw.columns[name])), default="")


def _levels(raw: RawTable, options: FileOptions) -> list[int]:
    guessed = next((name for name in raw.columns if compact(name) in _LEVEL_HEADERS), "")
    column = options.columns.get("level", guessed)
    cells = raw.columns[raw.column_named(column)] if column else [""] * len(raw)
    return [int(digits[0]) if (digits := re.search(r"\d{1,2}", cell)) else 1 for cell in cells]


def _by_columns(raw: RawTable, numbered: dict[int, str], pieces: list[tuple[int, Any]]) -> list[_Area]:
    areas = []
    for row, shape in pieces:
        larger: list[str] = []
        for level, column in numbered.items():
            if name := str(raw.columns[column][row]):
                areas.append(_Area(level, name, "\n".join(larger), shape))
                larger.append(name)
    return areas


def _by_rows(raw: RawTable, column: str, levels: list[int], pieces: list[tuple[int, Any]]) -> list[_Area]:
    # The name of an unnamed area is saved in scenarios, so it is in no language.
    names = [(str(raw.columns[column][row]) if column else "") or f"#{row + 1}" for row, _ in pieces]
    ranks, shapes = [levels[row] for row, _ in pieces], [shape for _, shape in pieces]
    around: dict[int, tuple[int, str]] = {}
    for outer, inner in shapely.STRtree(shapely.point_on_surface(shapes)).query(shapes, "contains").T.tolist():
        if ranks[outer] < ranks[inner]:
            around[pieces[inner][0]] = max(around.get(pieces[inner][0], (-1, "")), (ranks[outer], names[outer]))
    return [
        _Area(rank, name, around.get(row, (-1, ""))[1], shape)
        for rank, name, (row, shape) in zip(ranks, names, pieces, strict=True)
    ]


def _unique_names(areas: list[_Area]) -> list[str]:
    """Areas that share a name get that of the area around them too, unless one is larger than the others."""
    top = {area.name: area.level for area in reversed(areas)}
    rivals = Counter((area.name, area.level) for area in areas)
    names = []
    for level, name, within, _ in areas:
        is_plain = not within or (level == top[name] and rivals[name, level] == 1)
        names.append(name if is_plain else f"{name} ({within.splitlines()[-1]})")
    return made_unique(names, " ")

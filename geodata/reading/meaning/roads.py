"""A roads file as one line a row, with its class and its marks."""

import re
from dataclasses import dataclass
from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely
from numpy.typing import NDArray

from geodata.errors import InputError
from geodata.reading.formats.detection import open_table
from geodata.reading.meaning.angles import parse_position
from geodata.reading.meaning.columns import Columns, guess_columns
from geodata.reading.meaning.filters import kept_rows
from geodata.reading.meaning.headers import CLOSED
from geodata.reading.meaning.projection import PLANE, WGS84, choose_transform
from geodata.reading.raw import RawTable, made_unique, shape_array
from geodata.reading.words import NO, YES, fold, split_header
from geodata.region import Finding
from geodata.sources import FileOptions
from geodata.wording import counted

_LINE_TYPES = (shapely.GeometryType.LINESTRING, shapely.GeometryType.LINEARRING)
_LEVELS = {str(level) for level in range(-5, 6)} - {"0"}


@dataclass(frozen=True, eq=False)
class RoadFile:
    """`table` and `unbuilt` are as `Region` describes its roads."""

    table: gpd.GeoDataFrame
    raw: RawTable
    columns: Columns
    findings: list[Finding]
    unbuilt: gpd.GeoDataFrame


def read_roads(
    path: Path,
    options: FileOptions,
    near: tuple[float, float] | None = None,
    bounds: tuple[float, float, float, float] | None = None,
) -> RoadFile:
    """Read one file. A road that reaches into `bounds` is kept whole."""
    raw = open_table(path, "roads", options)
    columns = guess_columns(raw, "roads", options)
    lines, rows = _lines(raw, columns)
    # Ids are given before filtering, so that a closed road stays the same road under another filter.
    given = _cells(raw, columns, "id")
    ids = np.array(made_unique(given[row] or f"road-{row + 1}" for row in rows.tolist()), dtype=object)
    positions = kept_rows(raw, options.keep)
    kept = np.isin(rows, positions)
    if not kept.any():
        raise InputError(f"{raw.file} holds no lines, and roads are lines. Is it the villages or facilities file?")
    findings = list(raw.findings)
    if others := len(positions) - len(np.unique(rows[kept])):
        message = f"{raw.file}: left out {counted(others, 'row')} without a line (empty, a point or an area)."
        findings.append(Finding("not lines", "note", message))

    points, owners = shapely.get_coordinates(lines, return_index=True)
    points = points[:, ::-1] if options.swap else points
    transform, notes = choose_transform(raw, "roads", points, options.crs, near=near)
    points = transform(points)
    plane = options.crs.lower() == PLANE
    impossible = np.unique(owners[~(np.abs(points) <= (np.finfo(float).max if plane else (180, 90))).all(axis=1)])
    lines = shapely.set_coordinates(lines.copy(), points)
    if lost := int(kept[impossible].sum()):
        text = f"{raw.file} has coordinates that are not on the Earth in {counted(lost, 'road')}."
        if lost == kept.sum():
            raise InputError(
                f"{text} Check its coordinate system (crs), and whether longitude and latitude are swapped."
            )
        findings.append(Finding("impossible roads", "attention", f"{text} They are left out."))
        kept[impossible] = False
    if bounds:
        kept[kept] = shapely.intersects(lines[kept], shapely.box(*bounds))
        if not kept.any():
            raise InputError(f"No road of {raw.file} lies within the bounds. Widen them, or load other roads.")
    if "class" not in columns.chosen:
        findings.append(Finding("no classes", "note", f"{raw.file} has no road classes, so all roads get one speed."))

    classes = [set(split_header(name)) for name in _cells(raw, columns, "class")]
    marks = zip(classes, _cells(raw, columns, "bridge"), _cells(raw, columns, "tunnel"), strict=True)
    values: dict[str, list[str] | list[bool] | list[tuple[()]]] = {
        "file_id": [key or f"road-{row + 1}" for row, key in enumerate(given)],
        "structure": [
            "ferry" if "ferry" in words else "tunnel" if _is_marked(tunnel) else "bridge" if _is_marked(bridge) else ""
            for words, bridge, tunnel in marks
        ],
        "vehicles": [True] * len(raw),
        "walkers": [True] * len(raw),
        "barriers": [()] * len(raw),
        "name": _cells(raw, columns, "name"),
        "road_class": _cells(raw, columns, "class"),
        "grade_separated": _grade_separated(raw, columns),
        "closed_in": _closed_in(raw, columns, findings),
    }
    chosen = rows[kept].tolist()
    cells = {"id": ids[kept].tolist()} | {name: [column[row] for row in chosen] for name, column in values.items()}
    table = gpd.GeoDataFrame(cells, geometry=lines[kept], crs=None if plane else WGS84)
    unbuilt = table["road_class"].isin(("proposed", "construction", "abandoned"))
    built = table[~unbuilt].reset_index(drop=True)
    return RoadFile(built, raw, columns, [*findings, *notes], table[unbuilt].reset_index(drop=True))


def _cells(raw: RawTable, columns: Columns, meaning: str) -> list[str]:
    return list(map(str, raw.columns[columns.chosen[meaning]])) if meaning in columns.chosen else [""] * len(raw)


def _lines(raw: RawTable, columns: Columns) -> tuple[NDArray[np.object_], NDArray[np.int64]]:
    """Every single line in the file, and the position of the row that each comes from."""
    shapes = raw.shapes
    if "position" in columns.chosen:
        positions = map(parse_position, raw.columns[columns.chosen["position"]])
        shapes = shape_array([position.shape if position else None for position in positions])
    if shapes is None:
        raise InputError(
            f"{raw.file} is a table without lines. Give roads as a shapefile, GeoPackage, GeoJSON, KML, GPX or "
            "OpenStreetMap file, or as a table with a WKT column."
        )
    parts, rows = shapely.get_parts(shapes, return_index=True)
    parts, within = shapely.get_parts(parts, return_index=True)  # a collection may hold multi-lines
    lines = np.isin(shapely.get_type_id(parts), _LINE_TYPES) & (shapely.get_num_coordinates(parts) > 1)
    return shapely.force_2d(parts[lines]), rows[within][lines]


def _is_marked(cell: str) -> bool:
    return bool(cell) and fold(cell) not in NO


def _grade_separated(raw: RawTable, columns: Columns) -> list[bool]:
    levels = _cells(raw, columns, "layer")
    if not {"", "0"} & set(levels):
        levels = [""] * len(raw)  # with no road at ground level, these are the layers of a drawing
    marks = zip(_cells(raw, columns, "bridge"), _cells(raw, columns, "tunnel"), levels, strict=True)
    return [_is_marked(bridge) or _is_marked(tunnel) or level in _LEVELS for bridge, tunnel, level in marks]


def _closed_in(raw: RawTable, columns: Columns, findings: list[Finding]) -> list[str]:
    """Season names from one column that lists them, and from yes-or-no columns such as `closed_rainy`."""
    listing = _cells(raw, columns, "closed_in")
    if unclear := sum(fold(cell) in YES for cell in listing):
        message = (
            f"{raw.file} marks {counted(unclear, 'road')} as closed without naming a season, so they stay open. "
            f'Write the season, such as "rainy", in the column "{columns.chosen["closed_in"]}".'
        )
        findings.append(Finding("closed roads", "attention", message))
    seasons = [
        re.split(r"\s*[,;|/+]\s*", cell) if _is_marked(cell) and fold(cell) not in YES else [] for cell in listing
    ]
    for name, cells in raw.columns.items():
        parts = [part for part in split_header(name) if part not in ("in", "en", "em")]
        if len(parts) == 2 and parts[0] in CLOSED and all(fold(cell) in YES | NO for cell in set(cells) - {""}):
            for names, cell in zip(seasons, cells, strict=True):
                names += [parts[1]] if _is_marked(cell) else []
    return [",".join(filter(None, names)) for names in seasons]

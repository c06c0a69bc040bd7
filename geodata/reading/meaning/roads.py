"""A roads file as one line a row, with its class and its marks."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from geodata import longitudes
from geodata.errors import InputError
from geodata.language.messages import join, tr, tr_in, trn
from geodata.reading.formats.detection import open_table
from geodata.reading.meaning.angles import parse_position
from geodata.reading.meaning.columns import Columns, guess_columns
from geodata.reading.meaning.filters import wanted_rows
from geodata.reading.meaning.headers import CLOSED
from geodata.reading.meaning.projection import PLANE, WGS84, choose_transform
from geodata.reading.raw import RawTable, made_unique, shape_array
from geodata.reading.road_tags import table as tagged
from geodata.reading.road_tags.class_words import in_words, words_column
from geodata.reading.road_tags.keys import Tags, tags_by_row
from geodata.reading.words import NO, YES, fold, split_header
from geodata.region import Finding
from geodata.sources import FileOptions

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
    shapes = _shapes(raw, columns)
    lines, rows = _lines(shapes)
    # Ids are given before filtering, so that a closed road stays the same road under another filter.
    given = _cells(raw, columns, "id")
    ids = np.array(made_unique(given[row] or f"road-{row + 1}" for row in rows.tolist()), dtype=object)
    positions = wanted_rows(raw, options)
    if len(raw) and not positions:
        raise InputError(tr("The filters leave no road of {file}. Widen them, or remove one.", file=raw.file))
    kept = np.isin(rows, positions)
    if not kept.any():
        raise InputError(
            tr("{file} holds no lines, and roads are lines. Is it the villages or facilities file?", file=raw.file)
        )
    findings = list(raw.findings)
    tags = _tags(raw, columns, options)
    obstacles = [row for row in np.flatnonzero(shapely.get_type_id(shapes) == 0) if tagged.is_obstacle(tags[row])]
    if others := len(np.setdiff1d(positions, [*rows[kept], *obstacles])):
        message = trn(
            "{file}: left out {count:,.0f} row without a line (empty, a point or an area).",
            "{file}: left out {count:,.0f} rows without a line (empty, a point or an area).",
            others,
            file=raw.file,
        )
        findings.append(Finding("not lines", "note", message))

    points, owners = shapely.get_coordinates(lines, return_index=True)
    points = points[:, ::-1] if options.swap else points
    transform, notes = choose_transform(raw, "roads", points, options.crs, near=near)
    plane = options.crs.lower() == PLANE
    spots = np.column_stack([shapely.get_x(shapes[obstacles]), shapely.get_y(shapes[obstacles])])
    points, spots = np.split(transform(np.vstack([points, spots[:, ::-1] if options.swap else spots])), [len(points)])
    if not plane:
        for each in (points, spots):
            each[(each[:, 0] > 180) & (each[:, 0] <= 360), 0] -= 360
    impossible = np.unique(owners[~(np.abs(points) <= (np.finfo(float).max if plane else (180, 90))).all(axis=1)])
    lines = shapely.set_coordinates(lines.copy(), points)
    if lost := int(kept[impossible].sum()):
        text = trn(
            "{file} has coordinates that are not on the Earth in {count:,.0f} road.",
            "{file} has coordinates that are not on the Earth in {count:,.0f} roads.",
            lost,
            file=raw.file,
        )
        if lost == kept.sum():
            advice = tr("Check its coordinate system (crs), and whether longitude and latitude are swapped.")
            raise InputError(join(" ", [text, advice]))
        findings.append(
            Finding("impossible roads", "attention", join(" ", [text, tr_in("roads", "They are left out.")]))
        )
        kept[impossible] = False
    if bounds:
        kept[kept] = _reach_into(lines[kept], bounds, plane=plane)
        if not kept.any():
            raise InputError(
                tr("No road of {file} lies within the bounds. Widen them, or load other roads.", file=raw.file)
            )

    values = _classes(raw, columns, options, tags) | {
        "file_id": [key or f"road-{row + 1}" for row, key in enumerate(given)],
        "closed_in": _closed_in(raw, columns, findings),
    }
    if not any(values["road_class"]):
        findings.append(
            Finding("no classes", "note", tr("{file} has no road classes, so all roads get one speed.", file=raw.file))
        )
    chosen = rows[kept].tolist()
    cells = {"id": ids[kept].tolist()} | {name: [column[row] for row in chosen] for name, column in values.items()}
    table = pd.DataFrame(cells).join(tagged.described(cells["road_class"], [tags[row] for row in chosen]))
    table["grade_separated"] = table["structure"].isin(("bridge", "tunnel")) | _off_the_ground(tags)[chosen]
    if count := int((~table["is_road"]).sum()):
        message = trn(
            "{file}: left out {count:,.0f} line tagged as something else, such as a river or a fence.",
            "{file}: left out {count:,.0f} lines tagged as something else, such as a river or a fence.",
            count,
            file=raw.file,
        )
        findings.append(Finding("not roads", "note", message))
    table = gpd.GeoDataFrame(table, geometry=lines[kept], crs=None if plane else WGS84)[table["is_road"]]
    table = tagged.with_obstacles(table, spots, [tags[row] for row in obstacles])
    if table["unbuilt"].all():
        raise InputError(
            tr("Every line of {file} is unbuilt, abandoned or no road. Load the roads that exist.", file=raw.file)
        )
    findings += tagged.tag_findings(raw.file, table)
    built, unbuilt = (
        table[table["unbuilt"] == flag].drop(columns=tagged.READING_ONLY).reset_index(drop=True)
        for flag in (False, True)
    )
    return RoadFile(built, raw, columns, [*findings, *notes], unbuilt)


def _reach_into(lines: NDArray[np.object_], bounds: longitudes.Bounds, *, plane: bool) -> NDArray[np.bool_]:
    if not plane:
        bounds = longitudes.run_on(bounds)
        middle = (bounds[0] + bounds[2]) / 2
        lines = shapely.transform(lines, lambda points: longitudes.unwrapped(points, middle))
    return np.asarray(shapely.intersects(lines, shapely.box(*bounds)))


def _tags(raw: RawTable, columns: Columns, options: FileOptions) -> list[dict[str, str]]:
    """Each row's tags. What the user said about the columns of bridges and tunnels comes before their names."""
    tags = tags_by_row(
        raw, skipped=[columns.chosen.get(meaning, "") for meaning in ("id", "bridge", "tunnel", "layer")]
    )
    for meaning in ("bridge", "tunnel", "layer"):
        if meaning in columns.chosen or meaning in options.columns:
            for row, cell in zip(tags, _cells(raw, columns, meaning), strict=True):
                row[meaning] = fold(cell) or "no"
    for row, name in zip(tags, _cells(raw, columns, "class"), strict=True):
        if name in ("motorway", "motorway_link"):
            row.setdefault("highway", name)
    return tags


def _classes(raw: RawTable, columns: Columns, options: FileOptions, tags: Sequence[Tags]) -> dict[str, list[str]]:
    """The columns `name`, `road_class` and `class_code`."""
    names, codes = _cells(raw, columns, "name"), _cells(raw, columns, "class")
    classes = codes
    if options.columns.get("class") != "":
        if words := words_column(raw, codes):
            classes = in_words(codes, list(map(str, raw.columns[words])))
            if words == columns.chosen.get("name") and "name" not in options.columns:
                names = [""] * len(raw)
        classes = [
            name or row.get("highway") or ("ferry" if row.get("route") == "ferry" else "")
            for name, row in zip(classes, tags, strict=True)
        ]
    return {"name": names, "road_class": classes, "class_code": codes}


def _cells(raw: RawTable, columns: Columns, meaning: str) -> list[str]:
    return list(map(str, raw.columns[columns.chosen[meaning]])) if meaning in columns.chosen else [""] * len(raw)


def _shapes(raw: RawTable, columns: Columns) -> NDArray[np.object_]:
    shapes = raw.shapes
    if "position" in columns.chosen:
        positions = map(parse_position, raw.columns[columns.chosen["position"]])
        shapes = shape_array([position.shape if position else None for position in positions])
    if shapes is None:
        raise InputError(
            tr(
                "{file} is a table without lines. Give roads as a shapefile, GeoPackage, GeoJSON, KML, GPX or "
                "OpenStreetMap file, or as a table with a WKT column.",
                file=raw.file,
            )
        )
    return shapes


def _lines(shapes: NDArray[np.object_]) -> tuple[NDArray[np.object_], NDArray[np.int64]]:
    """Every single line in the file, and the position of the row that each comes from."""
    parts, rows = shapely.get_parts(shapes, return_index=True)
    parts, within = shapely.get_parts(parts, return_index=True)  # a collection may hold multi-lines
    lines = np.isin(shapely.get_type_id(parts), _LINE_TYPES) & (shapely.get_num_coordinates(parts) > 1)
    return shapely.force_2d(parts[lines]), rows[within][lines]


def _is_marked(cell: str) -> bool:
    return bool(cell) and fold(cell) not in NO


def _off_the_ground(tags: Sequence[Tags]) -> NDArray[np.bool_]:
    levels = [row.get("layer", "0") for row in tags]
    # With no road at ground level, these are the layers of a drawing.
    return np.isin(levels, list(_LEVELS)) & bool({"no", "0"} & set(levels))


def _closed_in(raw: RawTable, columns: Columns, findings: list[Finding]) -> list[str]:
    """Season names from one column that lists them, and from yes-or-no columns such as `closed_rainy`."""
    listing = _cells(raw, columns, "closed_in")
    if unclear := sum(fold(cell) in YES for cell in listing):
        message = trn(
            "{file} marks {count:,.0f} road as closed without naming a season, so they stay open. Write the season, "
            'such as "rainy", in the column "{column}".',
            "{file} marks {count:,.0f} roads as closed without naming a season, so they stay open. Write the season, "
            'such as "rainy", in the column "{column}".',
            unclear,
            file=raw.file,
            column=columns.chosen["closed_in"],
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

"""Rivers, lakes and the coast, from one or several files."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from geodata.errors import InputError
from geodata.language.messages import tr, trn
from geodata.longitudes import Bounds, Points
from geodata.reading.formats.detection import open_table
from geodata.reading.meaning.columns import guess_columns
from geodata.reading.meaning.filters import wanted_rows
from geodata.reading.raw import RawTable
from geodata.reading.words import compact
from geodata.region import Finding
from geodata.sources import FileOptions
from geodata.terrain.coast import sea_within
from geodata.terrain.grid import WGS84
from geodata.terrain.shapes import placed_shapes, reach_into, single_parts
from geodata.terrain.water_kinds import NOT_WATER, dries_up, stated_kinds


@dataclass(frozen=True, eq=False)
class WaterFiles:
    """`table` is as `Terrain` describes its water."""

    table: gpd.GeoDataFrame
    findings: list[Finding]
    credits: list[str]


def read_water(paths: Sequence[Path], options: FileOptions, bounds: Bounds, places: Points) -> WaterFiles:
    """All that reaches into `bounds`. A filter applies to the files that have its column."""
    raws = [open_table(path, "water", options) for path in paths]
    known = {compact(name) for raw in raws for name in raw.columns}
    for name in (*options.keep, *options.leave_out, *filter(None, options.columns.values())):
        if compact(name) not in known:
            raws[0].column_named(name)
    findings: list[Finding] = []
    table = pd.concat([_read(raw, _suited(options, raw), bounds, findings) for raw in raws], ignore_index=True)
    coast = table.loc[table["kind"] == "coast", "geometry"].to_numpy()
    if len(coast) and not (table["kind"] == "sea").any():
        if len(sea := sea_within(coast, bounds, places)):
            rows = pd.DataFrame({"kind": "sea", "name": "", "seasonal": False, "geometry": sea})
            table = pd.concat([table, rows], ignore_index=True)
        else:
            message = tr("The coast has gaps, so it is not known which side is sea. It counts as a line only.")
            findings.append(Finding("open coast", "note", message))
    return WaterFiles(gpd.GeoDataFrame(table, geometry="geometry", crs=WGS84), findings, [raw.credit for raw in raws])


def _suited(options: FileOptions, raw: RawTable) -> FileOptions:
    own = {"", *map(compact, raw.columns)}
    filters = {
        key: {name: values for name, values in getattr(options, key).items() if compact(name) in own}
        for key in ("keep", "leave_out")
    }
    columns = {meaning: name for meaning, name in options.columns.items() if compact(name) in own}
    return options.model_copy(update={**filters, "columns": columns})


def _read(raw: RawTable, options: FileOptions, bounds: Bounds, findings: list[Finding]) -> pd.DataFrame:
    shapes, notes = placed_shapes(raw, "water", options, ((bounds[0] + bounds[2]) / 2, (bounds[1] + bounds[3]) / 2))
    findings += [*raw.findings, *notes]
    if not (shapely.get_dimensions(shapes) > 0).any():
        raise InputError(tr("{file} holds no lines or polygons. Is it the file of rivers and lakes?", file=raw.file))
    stated = np.array(stated_kinds(raw, options), dtype=object)
    wanted = np.isin(np.arange(len(raw)), wanted_rows(raw, options)) & (stated != NOT_WATER)
    parts, rows = single_parts(np.where(wanted & reach_into(shapes, bounds), shapes, None))  # type: ignore[call-overload]
    kinds = stated[rows]
    outlines = np.isin(kinds, ("lake", "wetland", "")) & shapely.is_ring(parts)
    parts[outlines] = [shapely.Polygon(ring.coords) for ring in parts[outlines]]
    is_line = shapely.get_dimensions(parts) == 1
    islands = (kinds == "coast") & ~is_line
    parts[islands] = shapely.get_exterior_ring(shapely.orient_polygons(parts[islands]))
    parts[islands] = [shapely.LineString(ring.coords) for ring in parts[islands]]
    if count := int((is_line & (kinds == "")).sum()):
        message = trn(
            "{file} does not say what {count:,.0f} line is, so it counts as a river that nobody can wade.",
            "{file} does not say what {count:,.0f} lines are, so they count as rivers that nobody can wade.",
            count,
            file=raw.file,
        )
        findings.append(Finding("water kinds", "note", message))
    kinds[is_line & (kinds == "sea")] = "coast"
    kinds = np.where(kinds == "", np.where(is_line, "river", "lake"), kinds)
    if not len(parts):
        message = tr("No water of {file} lies near the villages. Check that it is of their area.", file=raw.file)
        findings.append(Finding("water elsewhere", "attention", message))
    column = guess_columns(raw, "water", options).chosen.get("name")
    names = [str(raw.columns[column][row]) if column else "" for row in rows.tolist()]
    seasonal = np.array(dries_up(raw, options), dtype=bool)[rows]
    return pd.DataFrame({"kind": kinds, "name": names, "seasonal": seasonal, "geometry": parts})

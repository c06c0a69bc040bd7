"""From the `[data]` keys of the ground to a Terrain, and to the places of the chosen district.

What needs geopandas or rasterio is imported only once a scenario names such a file.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from geodata.errors import InputError
from geodata.language.messages import tr
from geodata.longitudes import Bounds, Points, unwrapped
from geodata.reading.meaning.strays import find_strays
from geodata.region import Finding, PlaceKind, Places
from geodata.sources import TERRAIN_KINDS, DataSources, FileKind
from geodata.terrain.check import checked
from geodata.terrain.layers import Terrain
from geodata.terrain.raster import Raster

# Outside these, a cell is a void that its file does not declare, such as -32768, -9999 or 65535.
HEIGHTS_M = (-450.0, 8900.0)
_MARGIN_DEGREES = (0.25, 5)


@dataclass(frozen=True, eq=False)
class TerrainFiles:
    terrain: Terrain
    findings: list[Finding]
    credits: list[str]


def read_ground(sources: DataSources, places: Places, roads: Any) -> TerrainFiles | None:
    """A region's terrain, checked, or None if the scenario names none."""
    if not (paths := sources.paths_of(*TERRAIN_KINDS)):
        return None
    if places.plane:
        raise InputError(
            tr("{file} needs villages with real coordinates, and these are on no map.", file=paths[0].name)
        )
    files = read_terrain(sources, places.xy)
    terrain, findings = checked(files.terrain, places, roads)
    return TerrainFiles(terrain, [*files.findings, *findings], files.credits)


def read_terrain(sources: DataSources, places: Points) -> TerrainFiles:
    """The ground around some longitudes and latitudes, which may be just two corners. No raster cell is read yet."""
    places = places[~find_strays(places)]
    bounds, findings, credits = _with_margin(places), [], []
    water = areas = district = None
    if sources.water:
        from geodata.terrain.water import read_water  # loads geopandas

        files = read_water(sources.water, sources.options_for("water"), bounds, places)
        water, findings, credits = files.table, files.findings, files.credits
    if sources.areas:
        from geodata.terrain.district import areas_of, outline_of
        from geodata.terrain.shapes import reach_into

        file, district = areas_of(sources), outline_of(sources)
        areas = file.table[reach_into(np.asarray(file.table["geometry"].array), bounds)].reset_index(drop=True)
        findings, credits = [*findings, *file.findings], [*credits, file.raw.credit]
    terrain = Terrain(
        bounds,
        elevation=_raster(sources, "elevation", HEIGHTS_M),
        land_cover=_raster(sources, "land_cover", (-math.inf, math.inf)),
        walk_speeds=_raster(sources, "walk_speeds", (0, math.inf)),
        cover_speeds=sources.cover_speeds,
        water=water,
        areas=areas,
        district=district,
    )
    return TerrainFiles(terrain, findings, list(filter(None, credits)))


def outside_district(table: pd.DataFrame, sources: DataSources) -> NDArray[np.bool_]:
    """Which places `district` and `only_area` leave out."""
    if not sources.district and sources.only_area is None:
        return np.zeros(len(table), dtype=bool)
    from geodata.terrain import district

    return district.outside(table, sources)


def with_areas(
    table: pd.DataFrame, left_out: pd.DataFrame, kind: PlaceKind, sources: DataSources
) -> tuple[pd.DataFrame, list[Finding]]:
    """The places, with the names of their areas if they are villages, and what to know of those `left_out`."""
    if (sources.areas is None and sources.area_level is None) or (table["x"].isna().all() and left_out.empty):
        return table, []
    from geodata.terrain import district

    table, findings = district.with_area_names(table, sources) if kind == "villages" else (table, [])
    return table, [*findings, *district.left_out_findings(left_out, kind, sources)]


def reading_bounds(sources: DataSources) -> Bounds | None:
    """How much of a national file to read. The way between two villages may leave their district."""
    if sources.bounds or not sources.district:
        return sources.bounds
    import shapely

    from geodata.terrain.district import outline_of

    return _with_margin(shapely.get_coordinates(outline_of(sources)))


def _raster(sources: DataSources, kind: FileKind, valid: tuple[float, float]) -> Raster | None:
    paths = sources.paths_of(kind)
    return Raster(paths, sources.options_for(kind).crs, valid, kind) if paths else None


def _with_margin(places: Points) -> Bounds:
    """Wide enough for the roads between the places, and for a map of them in a wide window."""
    places = unwrapped(places)
    low, high = places.min(axis=0), places.max(axis=0)
    margin = float(np.clip((high - low).max(), *_MARGIN_DEGREES))
    return (
        float(low[0] - margin),
        max(-90, float(low[1] - margin)),
        float(high[0] + margin),
        min(90, float(high[1] + margin)),
    )

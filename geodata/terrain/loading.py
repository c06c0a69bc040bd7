"""From the `[data]` keys of the ground to a Terrain."""

import math
from dataclasses import dataclass

import numpy as np

from geodata.longitudes import Bounds, Points, unwrapped
from geodata.reading.meaning.strays import find_strays
from geodata.region import Finding
from geodata.sources import DataSources, FileKind
from geodata.terrain.layers import Terrain
from geodata.terrain.raster import Raster

# Outside these, a cell is a void that its file does not declare, such as -32768, -9999 or 65535.
HEIGHTS_M = (-450.0, 8900.0)
_LEAST_MARGIN_DEGREES = 0.25


@dataclass(frozen=True, eq=False)
class TerrainFiles:
    terrain: Terrain
    findings: list[Finding]
    credits: list[str]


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
        from geodata.terrain.areas import read_areas
        from geodata.terrain.shapes import reach_into

        file = read_areas(sources.areas, sources.options_for("areas"))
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


def _raster(sources: DataSources, kind: FileKind, valid: tuple[float, float]) -> Raster | None:
    paths = sources.paths_of(kind)
    return Raster(paths, sources.options_for(kind).crs, valid) if paths else None


def _with_margin(places: Points) -> Bounds:
    """Wide enough for the roads between the places, and for a map of them in a wide window."""
    places = unwrapped(places)
    low, high = places.min(axis=0), places.max(axis=0)
    margin = max(_LEAST_MARGIN_DEGREES, float((high - low).max()))
    margin = min(margin, 5)
    return (
        float(low[0] - margin),
        max(-90, float(low[1] - margin)),
        float(high[0] + margin),
        min(90, float(high[1] + margin)),
    )

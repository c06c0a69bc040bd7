"""Which grid the surface lies on."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pyproj

from geodata.language.messages import tr
from geodata.longitudes import Points, middle, unwrapped
from geodata.reading.meaning.projection import KM_PER_DEGREE
from geodata.reading.meaning.strays import find_strays
from geodata.terrain.grid import Grid
from geodata.terrain.layers import Terrain
from geodata.travel.direct import apart_km
from planning.access.trips import Floats

MOST_CELLS = 16_000_000  # at about 80 bytes each
_USUAL_CELLS, _USUAL_CELL_M = 1_500_000, 90
_MARGIN_SHARE, _LEAST_MARGIN_KM = 0.1, 5
_TRUE_TO_SCALE = 0.015


class Layout(NamedTuple):
    """`note` says so if the cells are coarser than was asked."""

    grid: Grid
    note: str = ""

    @property
    def cell_km(self) -> Floats:
        """The height and the width of each row's cells. A projection that is true to scale is taken at its word."""
        grid = self.grid
        rows, column = np.arange(grid.rows), np.full(grid.rows, grid.columns / 2)
        sizes = np.column_stack(
            [
                apart_km(
                    grid.points_at(rows - down, column - right),
                    grid.points_at(rows + down, column + right),
                    plane=False,
                )
                for down, right in ((0.5, 0), (0, 0.5))
            ]
        )
        system = pyproj.CRS(grid.crs)
        stated = np.array([grid.cell_height, grid.cell_width]) * system.axis_info[0].unit_conversion_factor / 1000
        is_true = system.is_projected and np.abs(sizes / stated - 1).max() < _TRUE_TO_SCALE
        return np.tile(stated, (grid.rows, 1)) if is_true else sizes

    @property
    def cell_m(self) -> float:
        return 1000 * math.sqrt(self.cell_km[self.grid.rows // 2].prod())


def lay_out(terrain: Terrain, places: Points, homes: Points, cell_m: float | None) -> Layout:
    """The grid of `walk_speeds`, or else square cells around the places and the homes."""
    if terrain.walk_speeds and (own := terrain.walk_speeds.grid):
        return _fitting(own)
    points = unwrapped(np.vstack([places[~find_strays(places)], homes]))
    low, high = points.min(axis=0), points.max(axis=0)
    lon, lat = middle(points).tolist()
    margin = max(_MARGIN_SHARE * float((high - low).max()), _LEAST_MARGIN_KM / KM_PER_DEGREE)
    (west, south), (east, north) = (low - margin).tolist(), (high + margin).tolist()
    bounds = west, max(south, -84), east, min(north, 84)
    crs = f"EPSG:{(32601 if lat >= 0 else 32701) + int((lon + 180) // 6) % 60}"
    if cell_m is None:
        metres = Grid.covering(bounds, crs, 1)
        rasters = [raster.cell_m for raster in (terrain.elevation, terrain.land_cover, terrain.walk_speeds) if raster]
        # Cells at half the size of coarse rasters follow roads and rivers better.
        least = max(_USUAL_CELL_M, min(rasters, default=0) / 2, math.sqrt(metres.rows * metres.columns / _USUAL_CELLS))
        cell_m = 10 * round(least / 10)
    return _fitting(Grid.covering(bounds, crs, cell_m))


def _fitting(grid: Grid) -> Layout:
    cells = grid.rows * grid.columns
    if cells <= MOST_CELLS:
        return Layout(grid)
    factor = math.ceil(math.sqrt(cells / MOST_CELLS))
    coarse = replace(
        grid,
        cell_width=grid.cell_width * factor,
        cell_height=grid.cell_height * factor,
        columns=math.ceil(grid.columns / factor),
        rows=math.ceil(grid.rows / factor),
    )
    note = tr(
        "A surface of {cells:,.0f} cells would not fit in memory, so its cells are {factor} times as wide: about "
        "{metres:,.0f} m. For finer ones, use a smaller area.",
        cells=cells,
        factor=factor,
        metres=Layout(coarse).cell_m,
    )
    return Layout(coarse, note)

"""One quantity over the ground, such as height, from one raster file or several tiles."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import NDArray

from geodata.longitudes import Bounds, Points, middle_meridian, unwrapped
from geodata.terrain.grid import Grid

if TYPE_CHECKING:
    from geodata.sources import FileKind
    from geodata.terrain.tile import Tile

Resampling = Literal["nearest", "bilinear", "average", "mode"]
Cells = NDArray[np.float32]


@dataclass(frozen=True, eq=False)
class Raster:
    """Cells are read only when asked for, and only those that are needed. NaN stands for a void, or for no raster.

    The tiles may differ in coordinate system and cell size. Where they overlap, the first that has a value counts.
    `crs` is for files that state none. A value outside `valid` is a void that the file does not declare.
    `kind` is the key under `[data]` that names the files.
    """

    paths: tuple[Path, ...]
    crs: str = ""
    valid: tuple[float, float] = (-np.inf, np.inf)
    kind: FileKind = "elevation"

    @cached_property
    def tiles(self) -> tuple[Tile, ...]:
        from geodata.terrain.tile import open_tile

        return tuple(open_tile(path, self.crs, self.valid, self.kind) for path in self.paths)

    @cached_property
    def digest(self) -> str:
        """Changes when the files do."""
        from geodata.travel.cache import digest

        return digest([tile.key for tile in self.tiles], self.valid)

    @cached_property
    def bounds(self) -> Bounds:
        """The longitudes and latitudes of all tiles. Across 180°, east passes it."""
        boxes = np.array([tile.bounds for tile in self.tiles])
        middles = (boxes[:, :2] + boxes[:, 2:]) / 2
        boxes += np.tile(unwrapped(middles, middle_meridian(middles)) - middles, 2)
        west, south, east, north = np.concatenate([boxes[:, :2].min(axis=0), boxes[:, 2:].max(axis=0)]).tolist()
        return west, south, east, north

    @property
    def cell_m(self) -> float:
        """About the side of the finest cells."""
        return min(tile.cell_m for tile in self.tiles)

    @property
    def grid(self) -> Grid | None:
        """The raster's own cells, if it is one file with north at the top."""
        return self.tiles[0].grid if len(self.tiles) == 1 else None

    def covers(self, points: Points) -> NDArray[np.bool_]:
        """Which longitudes and latitudes lie on a tile, in a void or not."""
        return np.asarray(np.any([tile.covers(points) for tile in self.tiles], axis=0))

    def nearest(self, points: Points) -> NDArray[np.float64]:
        """The values of the cells in which longitudes and latitudes fall."""
        values = np.full(len(points), np.nan)
        for tile in self.tiles:
            open_points = np.flatnonzero(np.isnan(values))
            values[open_points] = tile.sample(points[open_points]).nearest
        return values

    def bilinear(self, points: Points) -> NDArray[np.float64]:
        """Values between the centres of cells, also across the seam of two tiles. Beside a void, of the cells left."""
        sums, weights, known = np.zeros(len(points)), np.zeros(len(points)), np.zeros(len(points), dtype=bool)
        open_points = np.arange(len(points))
        for tile in self.tiles:
            sample = tile.sample(points[open_points])
            whole = sample.weights > 1 - 1e-9
            sums[open_points] = np.where(whole, 0, sums[open_points]) + sample.sums
            weights[open_points] = np.where(whole, 0, weights[open_points]) + sample.weights
            known[open_points] |= ~np.isnan(sample.nearest)
            open_points = open_points[~whole]
        return np.asarray(np.divide(sums, weights, out=np.full(len(points), np.nan), where=known))

    def on(self, grid: Grid, resampling: Resampling = "bilinear") -> Cells:
        """The values in the cells of `grid`. Use "nearest" or "mode" for codes."""
        cells = np.full(grid.shape, np.nan, dtype=np.float32)
        for tile in self.tiles:
            if (part := tile.on(grid, resampling)) is not None:
                np.copyto(cells, part, where=np.isnan(cells))
        return cells

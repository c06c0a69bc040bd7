"""The ground in one season, cell by cell: how fast it is walked, how high it lies, and where water is in the way.

A river bars the moves that cross it, and not the cells that it runs through. So nobody is stranded in a river's cell,
and a road beside a river is never taken for a bridge.
"""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import NDArray
from rasterio.features import rasterize

from geodata.longitudes import Points, unwrapped
from geodata.terrain.grid import WGS84, projected
from geodata.terrain.layers import Terrain
from planning.access.surface.layout import Layout
from planning.access.surface.search import MOVES, bar_moves
from planning.access.trips import Floats, Numbers

Flags = NDArray[np.bool_]
FARTHEST_MOVE_KM = 2.0
_MOST_CELLS_MOVED = 40


class Ground:
    """A *spot* is a row and a column with fractions, from the grid's corner. A cell's number counts row by row."""

    def __init__(
        self, terrain: Terrain, layout: Layout, seasons: Sequence[str], water: NDArray[np.object_], walk_kmh: float
    ) -> None:
        self.terrain, self.layout, self.grid, self.cell_km = terrain, layout, layout.grid, layout.cell_km
        grid = self.grid
        kmh = np.full(grid.shape, walk_kmh, dtype=np.float32)
        if terrain.has_speeds:
            kmh = np.minimum.reduce([terrain.kmh_on(grid, season) for season in seasons])
        self.heights = np.zeros(grid.shape, dtype=np.float32)
        if terrain.elevation:
            self.heights = terrain.elevation.on(grid) / np.float32(1000)
        shapes = self._on_grid(water)
        is_wide = shapely.get_dimensions(shapes) == 2
        if is_wide.any():
            kmh[rasterize(shapes[is_wide], grid.shape, dtype="uint8") > 0] = 0
        self.open = (kmh > 0) & ~np.isnan(self.heights)
        self.pace = np.divide(60, kmh, out=np.full(grid.shape, np.inf, dtype=np.float32), where=self.open)
        self._banks = _segments(np.where(is_wide, shapely.boundary(shapes), shapes))
        self.barred = np.zeros(grid.shape, dtype=np.uint16)
        if len(self._banks):
            bar_moves(self.barred, self._banks)

    def spots(self, points: Points) -> Floats:
        grid = self.grid
        xy = projected(points, WGS84, grid.crs)
        if grid.crs == WGS84:
            xy = unwrapped(xy, grid.left + grid.columns * grid.cell_width / 2)
        spots = np.column_stack([(grid.top - xy[:, 1]) / grid.cell_height, (xy[:, 0] - grid.left) / grid.cell_width])
        return np.where(np.isfinite(spots), spots, -1e9)

    def open_cells(self, spots: Floats) -> Numbers:
        """The cells that the spots lie in, or -1 where that is barred or off the grid."""
        cells = np.floor(spots).astype(np.intp)
        inside = ((cells >= 0) & (cells < self.grid.shape)).all(axis=1)
        numbers = np.where(inside, cells[:, 0] * self.grid.columns + cells[:, 1], 0)
        return np.where(inside & self.open.ravel()[numbers], numbers, -1)

    def centres(self, cells: Numbers) -> Floats:
        return np.asarray(np.column_stack(np.divmod(cells, self.grid.columns)) + 0.5)

    def across_water(self, spots: Floats, cells: Numbers) -> Flags:
        """Whether water lies between each spot and the centre of a cell beside it."""
        across = np.zeros(len(cells), dtype=bool)
        if len(near := np.flatnonzero((cells >= 0) & (self.barred.ravel()[cells] > 0))):
            lines = shapely.linestrings(np.stack([spots[near], self.centres(cells[near])], axis=1))
            across[near[self._tree.query(lines, "intersects")[0]]] = True
        return across

    def cells_of(self, points: Points) -> Numbers:
        """Each point's own cell, or the next one if the centre of its own is on the other bank. -1 if it is barred."""
        spots = self.spots(points)
        cells = self.open_cells(spots)
        astray = np.flatnonzero(self.across_water(spots, cells))
        for step in MOVES[np.argsort(np.hypot(*MOVES.T), kind="stable")][:8]:
            beside = self.open_cells(spots[astray] + step)
            fits = (beside >= 0) & ~self.across_water(spots[astray], beside)
            cells[astray[fits]], astray = beside[fits], astray[~fits]
        return cells

    def nearest_open(self, points: Points) -> Numbers:
        """The open cell whose centre is nearest, or -1 if there is none nearby."""
        size_km = self.cell_km[len(self.cell_km) // 2]
        reach = min(max(2, math.ceil(FARTHEST_MOVE_KM / size_km.min())), _MOST_CELLS_MOVED)
        steps = np.mgrid[-reach : reach + 1, -reach : reach + 1].reshape(2, -1).T
        found = np.full(len(points), -1)
        for number, spot in enumerate(self.spots(points)):
            cells = self.open_cells(spot + steps)
            if len(cells := cells[cells >= 0]):
                found[number] = cells[np.hypot(*((self.centres(cells) - spot) * size_km).T).argmin()]
        return found

    @cached_property
    def _tree(self) -> shapely.STRtree:
        return shapely.STRtree(shapely.linestrings(self._banks.reshape(-1, 2, 2)))

    def _on_grid(self, shapes: NDArray[np.object_]) -> NDArray[np.object_]:
        """The parts that lie on the grid, with columns for x and rows for y."""
        placed = shapely.transform(shapes, lambda points: self.spots(points)[:, ::-1])
        clipped = shapely.get_parts(shapely.clip_by_rect(placed, -3, -3, self.grid.columns + 3, self.grid.rows + 3))
        return np.asarray(clipped[~shapely.is_empty(clipped)])


def _segments(lines: NDArray[np.object_]) -> Floats:
    """Pieces of at most a cell, each as its two spots."""
    xy, line = shapely.get_coordinates(shapely.segmentize(shapely.get_parts(lines), 1), return_index=True)
    return np.ascontiguousarray(np.hstack([xy[:-1, ::-1], xy[1:, ::-1]])[line[:-1] == line[1:]])

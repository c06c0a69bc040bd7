"""One raster file, read in blocks as they are needed."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import cache, cached_property, lru_cache, partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyproj
from numpy.typing import NDArray
from rasterio import warp
from rasterio.enums import Resampling as Method
from rasterio.transform import Affine
from rasterio.windows import Window

from geodata.errors import InputError
from geodata.language.messages import tr
from geodata.longitudes import Bounds, Points, run_on, unwrapped
from geodata.reading import limits
from geodata.reading.formats.crs_names import check_crs
from geodata.reading.formats.detection import Stamp, stamp
from geodata.reading.formats.gdal.rasters import open_raster
from geodata.reading.meaning.projection import KM_PER_DEGREE
from geodata.reading.question import Question
from geodata.sources import FileKind
from geodata.terrain.grid import WGS84, Grid, projected, transformer
from geodata.terrain.raster import Cells, Resampling
from geodata.travel.cache import Recent

_BLOCK = 512
_blocks: Recent[Cells] = Recent(200)  # of 1 MB each
_CELLS_A_SIDE = 3  # of the file, in each cell of a much coarser grid
_OUTLINE_STEPS = 21


class Sample(NamedTuple):
    """For each point, its cell's value, and the weighted sum and the weight of the known cells around it."""

    nearest: NDArray[np.float64]
    sums: NDArray[np.float64]
    weights: NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Tile:
    path: Path
    key: tuple[object, ...]
    crs: str
    in_degrees: bool
    transform: Any
    columns: int
    rows: int
    is_picture: bool
    valid: tuple[float, float] = (-math.inf, math.inf)

    @cached_property
    def bounds(self) -> Bounds:
        x, y = _apply(self.transform, np.array([0, 0, self.columns, self.columns]), np.array([0, self.rows] * 2))
        box = (float(x.min()), float(y.min()), float(x.max()), float(y.max()))
        return box if self.crs == WGS84 else run_on(transformer(self.crs, WGS84).transform_bounds(*box))

    @cached_property
    def cell_m(self) -> float:
        steps = _apply(self.transform, self.columns / 2 + np.array([0, 1, 0]), self.rows / 2 + np.array([0, 0, 1]))
        points = unwrapped(projected(np.column_stack(steps), self.crs, WGS84))
        (a, b), (c, d) = (points[1:] - points[0]) * (math.cos(math.radians(points[0, 1])), 1)
        return 1000 * KM_PER_DEGREE * math.sqrt(abs(a * d - b * c))

    @property
    def grid(self) -> Grid | None:
        width, skew, left, other_skew, height, top = self.transform[:6]
        is_upright = not skew and not other_skew and width > 0 > height
        return Grid(self.crs, left, top, width, -height, self.columns, self.rows) if is_upright else None

    def covers(self, points: Points) -> NDArray[np.bool_]:
        column, row = self._cells(points)
        return np.asarray((column >= 0) & (column < self.columns) & (row >= 0) & (row < self.rows))

    def sample(self, points: Points) -> Sample:
        result = Sample(np.full(len(points), np.nan), np.zeros(len(points)), np.zeros(len(points)))
        # Counted from the centre of the cell before the first, so that the rim of the tile is not negative.
        x, y = (cells + 0.5 for cells in self._cells(points))
        near = np.flatnonzero((x >= 0) & (x < self.columns + 1) & (y >= 0) & (y < self.rows + 1))
        across = self.columns // _BLOCK + 1
        blocks = (y[near] // _BLOCK * across + x[near] // _BLOCK).astype(np.int64)
        order = np.argsort(blocks, kind="stable")
        numbers, starts = np.unique(blocks[order], return_index=True)
        with ExitStack() as stack:
            dataset = cache(lambda: stack.enter_context(open_raster(self.path)))
            for number, chosen in zip(numbers.tolist(), np.split(near[order], starts[1:]), strict=False):
                top, left = (_BLOCK * step for step in divmod(number, across))
                cells = _blocks.get((self.key, number), partial(self._block, dataset, top - 1, left - 1))
                sample = self._interpolated(cells, x[chosen] - left, y[chosen] - top)
                for whole, part in zip(result, sample, strict=True):
                    whole[chosen] = part
        return result

    def on(self, grid: Grid, resampling: Resampling) -> Cells | None:
        """The values in the cells of `grid`, or None if it lies elsewhere."""
        steps = np.linspace(0, 1, _OUTLINE_STEPS)
        rows, columns = np.meshgrid(steps * grid.rows - 0.5, steps * grid.columns - 0.5)
        cells = np.column_stack(self._cells(grid.points_at(rows.ravel(), columns.ravel())))
        if not len(cells := cells[np.isfinite(cells).all(axis=1)]):
            return None
        fineness = float(np.min(np.ptp(cells, axis=0) / (grid.columns, grid.rows)))
        margin, size = 2 + 2 * fineness, (self.columns, self.rows)
        first = np.clip(np.floor(cells.min(axis=0) - margin), 0, size).astype(int)
        width, height = (np.clip(np.ceil(cells.max(axis=0) + margin), 0, size).astype(int) - first).tolist()
        if width <= 0 or height <= 0:
            return None
        step = max(1, int(fineness / _CELLS_A_SIDE))
        shape = (math.ceil(height / step), math.ceil(width / step))
        limits.check_count(self.path.name, shape[0] * shape[1], limits.MOST_RASTER_CELLS, "cells around the villages")
        with open_raster(self.path) as dataset:
            values = self._without_voids(self._read(dataset, Window(*first.tolist(), width, height), shape))
        left, top = map(float, _apply(self.transform, *first))
        wide, high = width / shape[1], height / shape[0]
        if self.in_degrees and grid.crs == self.crs:  # either may count its longitudes on past 180°
            apart = grid.left + grid.columns * grid.cell_width / 2 - left - self.transform.a * width / 2
            left += 360 * round(apart / 360)
        a, b, _, d, e, _ = self.transform[:6]
        placed = Affine(a * wide, b * high, left, d * wide, e * high, top)
        result = np.full(grid.shape, np.nan, dtype=np.float32)
        source = {"src_transform": placed, "src_crs": self.crs, "src_nodata": np.nan}
        target = {"dst_transform": grid.transform, "dst_crs": grid.crs, "dst_nodata": np.nan}
        warp.reproject(values, result, resampling=Method[resampling], **source, **target)
        return result

    def _cells(self, points: Points) -> tuple[Points, Points]:
        """Columns and rows, with fractions, from the corner of the first cell."""
        xy = projected(np.reshape(points, (-1, 2)), WGS84, self.crs)
        if self.in_degrees:
            xy = unwrapped(xy, self.transform.c + self.transform.a * self.columns / 2)
        return _apply(~self.transform, *np.where(np.isfinite(xy), xy, np.nan).T)

    def _interpolated(self, cells: Cells, x: Points, y: Points) -> Sample:
        column, row = x.astype(np.intp), y.astype(np.intp)
        right, down = x - column, y - row
        around = np.array([cells[row + below, column + beside] for below in (0, 1) for beside in (0, 1)])
        corners = self._without_voids(around).astype(np.float64)
        weights = np.array([(1 - down) * (1 - right), (1 - down) * right, down * (1 - right), down * right])
        weights[np.isnan(corners)] = 0
        nearest = corners[2 * (down >= 0.5) + (right >= 0.5), np.arange(len(x))]
        return Sample(nearest, (np.nan_to_num(corners) * weights).sum(axis=0), weights.sum(axis=0))

    def _block(self, dataset: Callable[[], Any], top: int, left: int) -> Cells:
        """It shares a row and a column with the next, so that the four cells around a point are in one block."""
        cells = np.full((_BLOCK + 1, _BLOCK + 1), np.nan, dtype=np.float32)
        row, column = max(0, top), max(0, left)
        height, width = min(self.rows, top + _BLOCK + 1) - row, min(self.columns, left + _BLOCK + 1) - column
        values = self._read(dataset(), Window(column, row, width, height), (height, width))
        cells[row - top : row - top + height, column - left : column - left + width] = values
        return cells

    def _read(self, dataset: Any, window: Window, shape: tuple[int, int]) -> Cells:
        stored = dataset.read(1, window=window, out_shape=shape, masked=True)
        values: Cells = stored.astype(np.float32).filled(np.nan) * dataset.scales[0] + dataset.offsets[0]
        return values

    def _without_voids(self, values: Cells) -> Cells:
        return np.where(np.isfinite(values) & (values >= self.valid[0]) & (values <= self.valid[1]), values, np.nan)


def open_tile(path: Path, crs: str, valid: tuple[float, float], kind: FileKind = "population") -> Tile:
    """Where a file's cells lie. None of them is read yet. `kind` says under which key to answer a question."""
    check_crs(path.name, crs)
    return replace(_open_tile(path, kind, crs, stamp([path])), valid=valid)


@lru_cache(maxsize=256)
def _open_tile(path: Path, kind: FileKind, given_crs: str, stamps: Stamp) -> Tile:
    with open_raster(path) as dataset:
        transform, columns, rows = dataset.transform, dataset.width, dataset.height
        stated = dataset.crs.to_wkt() if dataset.crs else ""
        is_picture = dataset.count >= 3 and dataset.dtypes[0] == "uint8"
    if transform.is_identity or transform.is_degenerate:
        raise InputError(tr("{file} is a picture with no place on the map. Give a GeoTIFF.", file=path.name))
    x, y = _apply(transform, np.array([0, columns]), np.array([0, rows]))
    could_be_degrees = np.abs(x).max() <= 361 and np.abs(y).max() <= 91
    crs = _system(path.name, kind, stated or given_crs or (WGS84 if could_be_degrees else ""))
    name = WGS84 if crs.equals(WGS84, ignore_axis_order=True) else crs.to_wkt()
    key = (str(path), name, stamps)
    return Tile(path, key, name, crs.is_geographic, transform, columns, rows, is_picture)


def _system(file: str, kind: FileKind, crs: str) -> Any:
    try:
        system = pyproj.CRS.from_user_input(crs).to_2d()
        transformer(system.to_wkt(), WGS84)
    except pyproj.exceptions.ProjError:
        text = tr(
            "{file} does not say where it lies. Which coordinate system (crs) is it in, such as EPSG:32629?", file=file
        )
        raise Question(kind, "crs", text, []) from None
    return system


def _apply(matrix: Any, x: NDArray[Any], y: NDArray[Any]) -> tuple[Points, Points]:
    return matrix.a * x + matrix.b * y + matrix.c, matrix.d * x + matrix.e * y + matrix.f

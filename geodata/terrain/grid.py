"""A regular grid of cells on a map, onto which rasters are resampled."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from geodata.longitudes import Bounds, Points, run_on

WGS84 = "EPSG:4326"


@dataclass(frozen=True)
class Grid:
    """Row 0 is the top one. The corner and the cell sizes are in the units of `crs`, and both sizes are positive."""

    crs: str
    left: float
    top: float
    cell_width: float
    cell_height: float
    columns: int
    rows: int

    @classmethod
    def covering(cls, bounds: Bounds, crs: str, cell: float) -> Grid:
        """Square cells over bounds of longitude and latitude."""
        left, bottom, right, top = transformer(WGS84, crs).transform_bounds(*run_on(bounds))
        columns, rows = (max(1, math.ceil(span / cell)) for span in (right - left, top - bottom))
        return cls(crs, left, top, cell, cell, columns, rows)

    @property
    def shape(self) -> tuple[int, int]:
        return self.rows, self.columns

    @property
    def transform(self) -> Any:
        """As rasterio takes it."""
        from rasterio.transform import Affine

        return Affine(self.cell_width, 0, self.left, 0, -self.cell_height, self.top)

    def points_at(self, rows: NDArray[Any], columns: NDArray[Any]) -> Points:
        """The longitudes and latitudes of the centres of these cells."""
        xy = np.column_stack(
            [self.left + (columns + 0.5) * self.cell_width, self.top - (rows + 0.5) * self.cell_height]
        )
        return projected(xy, self.crs, WGS84)

    def cells_at(self, points: Points) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """The rows and columns in which longitudes and latitudes fall. They may lie off the grid."""
        x, y = np.nan_to_num(projected(points, WGS84, self.crs), nan=-1e12, posinf=-1e12, neginf=-1e12).T
        rows, columns = (self.top - y) / self.cell_height, (x - self.left) / self.cell_width
        return np.floor(rows).astype(np.int64), np.floor(columns).astype(np.int64)


def transformer(source: str, target: str) -> Any:
    from pyproj import Transformer

    return Transformer.from_crs(source, target, always_xy=True)


def projected(points: Points, source: str, target: str) -> Points:
    """Points in another coordinate system. One that has no place there is infinite."""
    if source == target or not len(points):
        return np.array(points, dtype=np.float64)
    x, y = points.T if len(points) > 1 else points.T.tolist()  # pyproj takes an array of one for a number
    return np.column_stack(transformer(source, target).transform(x, y))

"""All that is known of the ground in one region."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, get_args

import numpy as np
from numpy.typing import NDArray

from geodata.longitudes import Bounds, Points
from geodata.terrain.cover import CoverSpeeds, cover_kmh
from geodata.terrain.grid import Grid
from geodata.terrain.raster import Cells, Raster
from geodata.travel.cache import digest

if TYPE_CHECKING:
    import geopandas as gpd

WaterKind = Literal["river", "stream", "lake", "wetland", "sea", "coast"]
WATER_KINDS: tuple[WaterKind, ...] = get_args(WaterKind)


@dataclass(frozen=True, eq=False)
class Terrain:
    """Each layer is None unless the scenario names it. Coordinates are longitude and latitude.

    `water` has one LineString or Polygon a row, with `kind` (a `WaterKind`), `name` (perhaps "") and `seasonal` (it
    dries up). A river may be a line or a polygon. The coast is lines, and the sea is the polygons that they enclose.

    `areas` has one Polygon or MultiPolygon a row, with `name` (unique) and `level`, the file's number for its rank:
    the higher, the smaller the area. `district` is the outline of the areas that the user chose to plan for, if any.

    Water and areas are those that reach into `bounds`: the places with a wide margin. The rasters have no such limit.
    """

    bounds: Bounds
    elevation: Raster | None = None
    land_cover: Raster | None = None
    walk_speeds: Raster | None = None
    cover_speeds: CoverSpeeds = field(default_factory=dict)
    water: gpd.GeoDataFrame | None = None
    areas: gpd.GeoDataFrame | None = None
    district: Any = None

    def heights(self, points: Points) -> NDArray[np.float64]:
        """Bilinear heights in metres. NaN in a void, off the raster, or without one."""
        return self.elevation.bilinear(points) if self.elevation else np.full(len(points), np.nan)

    @property
    def has_speeds(self) -> bool:
        return bool(self.walk_speeds or self.land_cover)

    def kmh_at(self, points: Points, season: str) -> NDArray[np.float64]:
        """Walking speeds on the flat, off the road: 0 where nobody can walk, and NaN where no raster says.

        `walk_speeds` holds in every season, and `land_cover` counts where that has no value.
        """
        return self._kmh(lambda raster: raster.nearest(points), np.full(len(points), np.nan), season)

    def kmh_on(self, grid: Grid, season: str) -> Cells:
        """As `kmh_at`, for the value that fills most of each cell of a grid."""
        return self._kmh(lambda raster: raster.on(grid, "mode"), np.full(grid.shape, np.nan, np.float32), season)

    def water_of(self, *kinds: WaterKind) -> NDArray[np.object_]:
        """The shapes of these kinds."""
        if self.water is None:
            return np.empty(0, dtype=object)
        return np.asarray(self.water["geometry"].array[self.water["kind"].isin(kinds).to_numpy()])

    @cached_property
    def digest(self) -> str:
        """A cache key for all that bears on travel: the rasters, the speeds and the water."""
        rasters = [raster and raster.digest for raster in (self.elevation, self.land_cover, self.walk_speeds)]
        return digest(rasters, self.cover_speeds, self.water_digest)

    @cached_property
    def water_digest(self) -> str:
        return _shapes_digest(self.water)

    @cached_property
    def areas_digest(self) -> str:
        return digest(_shapes_digest(self.areas), None if self.district is None else self.district.wkb)

    def _kmh(self, read: Callable[[Raster], NDArray[Any]], speeds: NDArray[Any], season: str) -> NDArray[Any]:
        if self.walk_speeds:
            speeds = read(self.walk_speeds)
        if self.land_cover:
            cover = read(self.land_cover)
            wanted = np.isnan(speeds) & ~np.isnan(cover)
            codes, which = np.unique(np.rint(cover[wanted]), return_inverse=True)
            speeds[wanted] = np.array([cover_kmh(int(code), season, self.cover_speeds) for code in codes])[which]
        return speeds


def _shapes_digest(table: gpd.GeoDataFrame | None) -> str:
    if table is None:
        return ""
    import shapely

    points, rows = shapely.get_coordinates(np.asarray(table["geometry"].array), return_index=True)
    return digest(points, rows, table.drop(columns="geometry").to_numpy().tolist())

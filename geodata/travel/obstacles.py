"""The water that nobody crosses, except by a road or a path."""

import threading
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from geodata.longitudes import run_on, unwrapped, wrapped
from geodata.settings import TravelSettings
from geodata.terrain.layers import Terrain, WaterKind
from geodata.travel.cache import Recent, digest
from geodata.travel.direct import EARTH_RADIUS_KM, apart_km
from geodata.travel.ground import Ground
from geodata.travel.tables import Matrix

_SHORE_M = 300.0  # a point that is no farther into the water is taken to be on the nearest shore
_INLAND_M = 2.0
_END_M = 0.1  # a line may start or end on a river

_obstacles: Recent["Obstacles"] = Recent(3)


class Obstacles:
    """`shapes` are in longitude and latitude. Land cover counts too, if it bars walkers in all of the `seasons`."""

    def __init__(self, terrain: Terrain, shapes: NDArray[np.object_], seasons: tuple[str, ...], key: str) -> None:
        self.shapes, self.key = shapes, key
        self._grounds = [Ground(terrain, season, 1) for season in seasons]
        west, south, east, north = run_on(terrain.bounds)
        self._meridian = (west + east) / 2
        self._scale = 1000 * np.radians(EARTH_RADIUS_KM) * np.array([np.cos(np.radians((south + north) / 2)), 1])
        self._lock = threading.Lock()  # GEOS builds the index of a prepared shape when it is first used

    def flatten(self, points: Matrix) -> Matrix:
        """Longitudes and latitudes as rough metres, in which `rivers` and `lakes` are."""
        return np.asarray(unwrapped(points, self._meridian) * self._scale)

    def restore(self, metres: Matrix) -> Matrix:
        return wrapped(metres / self._scale)

    @cached_property
    def _flat(self) -> NDArray[np.object_]:
        return np.asarray(shapely.transform(self.shapes, self.flatten))

    @cached_property
    def rivers(self) -> NDArray[np.object_]:
        """All water that is drawn as a line."""
        return np.asarray(shapely.get_parts(self._flat[shapely.get_dimensions(self._flat) == 1]))

    @cached_property
    def lakes(self) -> NDArray[np.object_]:
        """All water that has an area, joined up where it touches."""
        areas = shapely.make_valid(self._flat[shapely.get_dimensions(self._flat) == 2])
        parts = shapely.get_parts(shapely.union_all(areas))
        return np.asarray(parts[shapely.area(parts) > 0])

    @cached_property
    def _prepared(self) -> tuple[Any, Any, Any]:
        """The areas, their shores, and those together with the rivers."""
        shores = list(shapely.get_parts(shapely.boundary(self.lakes)))
        lines = (shapely.MultiLineString(each) for each in (shores, [*shores, *self.rivers]))
        prepared = shapely.MultiPolygon(list(self.lakes)), next(lines), next(lines)
        shapely.prepare(prepared)
        return prepared

    def bar(self, start: Matrix, end: Matrix) -> NDArray[np.bool_]:
        """Which straight lines across country cannot be walked."""
        barred, km = self.crosses(start, end, _END_M), apart_km(start, end, plane=False)
        doubtful = np.flatnonzero(~barred if self._grounds else [])
        for ground in self._grounds:
            doubtful = doubtful[np.isinf(ground.cover_pace(start[doubtful], end[doubtful], km[doubtful]))]
        barred[doubtful] = True
        return barred

    def crosses(self, start: Matrix, end: Matrix, spared_m: float = 0) -> NDArray[np.bool_]:
        """Which straight lines meet water, farther than `spared_m` from their ends."""
        if not len(start) or not len(self.shapes):
            return np.zeros(len(start), dtype=bool)
        with self._lock:
            one, other = self._ashore(self.flatten(start)), self._ashore(self.flatten(end))
            length_m = np.hypot(*(other - one).T)
            spare = (other - one) * (spared_m / np.maximum(length_m, 1e-9))[:, None]
            lines = shapely.linestrings(np.stack([one + spare, other - spare], axis=1))
            return np.asarray(shapely.intersects(self._prepared[2], lines) & (length_m > 2 * spared_m))

    def _ashore(self, metres: Matrix) -> Matrix:
        """Shores are drawn roughly, so a village or a road beside one may seem to be in the water."""
        areas, shores, _ = self._prepared
        wet = np.flatnonzero(shapely.intersects_xy(areas, *metres.T))
        if len(wet):
            points, which = np.unique(metres[wet], axis=0, return_inverse=True)
            step = shapely.get_coordinates(shapely.shortest_line(shores, shapely.points(points)))[::2] - points
            away_m = np.hypot(*step.T)
            step *= np.where(away_m <= _SHORE_M, 1 + _INLAND_M / np.maximum(away_m, 1e-9), 0)[:, None]
            metres[wet] += step[which.ravel()]
        return metres


def obstacles_of(terrain: Terrain | None, settings: TravelSettings) -> Obstacles | None:
    """None if nothing is in anybody's way."""
    if terrain is None:
        return None
    kinds: list[WaterKind] = ["river", "lake", "sea", "coast"]
    if settings.streams_block:
        kinds.append("stream")
    shapes, seasons = terrain.water_of(*kinds), settings.seasons if terrain.has_speeds else ()
    if not len(shapes) and not seasons:
        return None
    key = digest(terrain.digest if seasons else terrain.water_digest, terrain.bounds, kinds, seasons)
    return _obstacles.get(key, lambda: Obstacles(terrain, shapes, seasons, key))

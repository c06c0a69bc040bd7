"""Road lines laid end to end on one ruler, so that a single number names any point on any road."""

from functools import cached_property

import numpy as np
import pyproj
import shapely
from numpy.typing import NDArray

from geodata.longitudes import middle_meridian, unwrapped, wrapped
from geodata.travel.direct import apart_km

Floats = NDArray[np.float64]
Numbers = NDArray[np.intp]
Flags = NDArray[np.bool_]

_BETWEEN_LINES_M = 10.0


class Lines:
    """The vertices of some lines. A *position* is metres along the ruler, on a flat map centred on the lines.

    Their longitudes are unwrapped, so that a point between two vertices is right even across 180°.
    """

    def __init__(self, geometries: NDArray[np.object_], *, plane: bool) -> None:
        xy, line = shapely.get_coordinates(geometries, return_index=True)
        self.plane = plane
        self._meridian = middle_meridian(xy)
        self._projection = None if plane else _centred_projection(self._meridian, float(xy[:, 1].mean()))
        xy = self.unwrap(xy)
        self.xy: Floats = xy
        self.line: Numbers = line
        self.metres = self.flatten(xy)
        within = line[1:] == line[:-1]
        steps_m = np.where(within, np.hypot(*np.diff(self.metres, axis=0).T), _BETWEEN_LINES_M)
        self.position: Floats = np.concatenate([[0], np.cumsum(steps_m)])
        steps_km = np.where(within, apart_km(xy[:-1], xy[1:], plane=plane), 0)
        self._km = np.concatenate([[0], np.cumsum(steps_km)])
        self.segments: Numbers = np.flatnonzero(within & (steps_m > 0))  # each is named by its first vertex
        self.first: Numbers = np.flatnonzero(np.concatenate([[True], ~within]))
        self.last: Numbers = np.flatnonzero(np.concatenate([~within, [True]]))

    def unwrap(self, xy: Floats) -> Floats:
        """The places' coordinates as those of the vertices."""
        return xy if self.plane else unwrapped(xy, self._meridian)

    def wrap(self, xy: Floats) -> Floats:
        """The vertices' coordinates as those of the places."""
        return xy if self.plane else wrapped(xy)

    def flatten(self, xy: Floats) -> Floats:
        """The places' coordinates as metres on the flat map."""
        if self._projection is None:
            return xy * 1000
        return np.column_stack(self._projection(xy[:, 0].tolist(), xy[:, 1].tolist()))

    @cached_property
    def shapes(self) -> NDArray[np.object_]:
        """The segments, as geometries on the flat map."""
        ends = np.stack([self.metres[self.segments], self.metres[self.segments + 1]], axis=1)
        return np.asarray(shapely.linestrings(ends))

    @cached_property
    def tree(self) -> shapely.STRtree:
        return shapely.STRtree(self.shapes)

    def project(self, metres: Floats, segments: Numbers, ends: Numbers | None = None) -> tuple[Floats, Floats]:
        """For each point, the nearest position on its segment, and how many metres away that is.

        A segment whose vertex in `ends` is its own first one is only that point.
        """
        start = self.metres[segments]
        step = self.metres[segments + 1 if ends is None else ends] - start
        length = np.maximum(np.hypot(*step.T), 1e-12)
        along = np.clip(((metres - start) * step).sum(axis=1) / length, 0, length)
        return self.position[segments] + along, np.hypot(*(start + step * (along / length)[:, None] - metres).T)

    def line_at(self, positions: Floats) -> Numbers:
        return np.searchsorted(self.position[self.first], positions + _BETWEEN_LINES_M / 2) - 1

    def km_at(self, positions: Floats) -> Floats:
        """Ground kilometres from the ruler's start, free of the flat map's stretch."""
        return np.asarray(np.interp(positions, self.position, self._km))

    def xy_at(self, positions: Floats) -> Floats:
        return self.wrap(np.column_stack([np.interp(positions, self.position, self.xy[:, axis]) for axis in (0, 1)]))

    def segments_of(self, line: int) -> Numbers:
        return self.segments[slice(*np.searchsorted(self.segments, [self.first[line], self.last[line]]))]


def _centred_projection(longitude: float, latitude: float) -> pyproj.Proj:
    return pyproj.Proj(proj="sterea", lon_0=longitude, lat_0=latitude, ellps="WGS84")


def least_of_each(groups: NDArray[np.integer], values: Floats) -> Numbers:
    """The index of the least value in each group, in the order of the groups."""
    order = np.lexsort((values, groups))
    return order[np.unique(groups[order], return_index=True)[1]]

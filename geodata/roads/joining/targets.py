"""The parts of some lines at which a place can join them."""

from typing import NamedTuple

import numpy as np
import shapely

from geodata.roads.lines import Flags, Floats, Numbers, least_of_each
from geodata.roads.repair import Network
from geodata.travel.ground import numbered
from geodata.travel.obstacles import Obstacles

_FIRST_REACH_M = 500.0
_SPACING_M = 25.0


class Reached(NamedTuple):
    target: int
    position: float
    away_m: float


class Targets:
    """Every segment on the ground, and the landings of bridges, tunnels and ferries as segments of no length."""

    def __init__(self, network: Network, usable: Flags) -> None:
        lines = self._lines = network.lines
        chosen = (usable & ~network.spans)[lines.line[lines.segments]]
        landings = network.landings[usable[lines.line[network.landings]]]
        self._start = np.concatenate([lines.segments[chosen], landings])
        self._end = np.concatenate([lines.segments[chosen] + 1, landings])
        self.line: Numbers = lines.line[self._start]
        self.shapes = np.concatenate([lines.shapes[chosen], shapely.points(lines.metres[landings])])
        self.tree = lines.tree if chosen.all() else shapely.STRtree(self.shapes)

    def __len__(self) -> int:
        return len(self.line)

    def nearest(self, metres: Floats, among: Numbers | None = None) -> Numbers:
        """The target that is nearest to each point, of all or of those `among`."""
        tree = self.tree if among is None else shapely.STRtree(self.shapes[among])
        found: Numbers = tree.query_nearest(shapely.points(metres), all_matches=False)[1]
        return found if among is None else among[found]

    def barred(self, xy: Floats, position: Floats, obstacles: Obstacles | None) -> Numbers:
        """The indices of the points that cannot walk straight to their positions."""
        return np.flatnonzero(obstacles.bar(xy, self._lines.xy_at(position)) if obstacles else [])

    def reachable(
        self, xy: Floats, limit_m: float, obstacles: Obstacles | None, among: Flags | None = None
    ) -> Reached | None:
        """The nearest position within the limit that one point can walk straight to, on any target or those `among`."""
        lines, reach_m = self._lines, 0.0
        point = lines.flatten(xy[None])[0]
        while reach_m < limit_m and np.isfinite(point).all():
            reach_m = min(max(4 * reach_m, _FIRST_REACH_M), limit_m)
            near = self.tree.query(shapely.box(*(point - reach_m), *(point + reach_m)))
            near = near if among is None else near[among[near]]
            # The nearest point of a segment may be across the water, while the rest of it is not.
            first, last = lines.position[self._start[near]], lines.position[self._end[near]]
            which, number = numbered(((last - first) // _SPACING_M).astype(np.intp) + 2)
            along = np.minimum(first[which] + number * _SPACING_M, last[which])
            position, target = np.append(self.project(point, near)[0], along), np.append(near, near[which])
            east, north = (np.interp(position, lines.position, lines.metres[:, axis]) - point[axis] for axis in (0, 1))
            away_m = np.hypot(east, north)
            # Whatever bars the nearest in a direction also bars the rest.
            tried = least_of_each(np.degrees(np.arctan2(east, north)).round().astype(np.intp), away_m)
            tried = tried[away_m[tried] <= reach_m]
            tried = np.delete(tried, self.barred(np.tile(xy, (len(tried), 1)), position[tried], obstacles))
            if len(tried):
                best = tried[away_m[tried].argmin()]
                return Reached(int(target[best]), float(position[best]), float(away_m[best]))
        return None

    def project(self, metres: Floats, targets: Numbers) -> tuple[Floats, Floats]:
        """For each point, the nearest position on its target, and how many metres away that is."""
        return self._lines.project(metres, self._start[targets], self._end[targets])

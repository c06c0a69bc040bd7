"""Travel across the ground and along the roads, from every cell to its nearest facility."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from geodata.geography import Geography
from geodata.longitudes import Points
from geodata.settings import ALL_SEASONS
from geodata.terrain.layers import Terrain
from geodata.travel.cache import Recent
from geodata.travel.obstacles import Obstacles, obstacles_of
from planning.access.homes import Homes
from planning.access.settings import Mode
from planning.access.surface.ground import Flags, Ground
from planning.access.surface.layout import lay_out
from planning.access.surface.roads import RoadLinks, road_links
from planning.access.surface.search import Cells, GridSearch, Runner
from planning.access.trips import Floats, Nearest, Numbers, Pairs

_grounds: Recent[Ground] = Recent(3)


class _Found(NamedTuple):
    minutes: Cells
    places: Nearest
    homes: Nearest


class SurfaceTrips:
    """Homes are the villages, unless a raster's `cells` are given."""

    def __init__(
        self, geography: Geography, season: str, mode: Mode, cell_m: float | None, cells: Homes | None
    ) -> None:
        region, self._villages = geography.region, len(geography.region.places.villages)
        points = region.places.xy
        seasons = geography.seasons if season == ALL_SEASONS else (season,)
        obstacles, walk_kmh = obstacles_of(region.terrain, geography.settings), geography.settings.walk_kmh

        def ground() -> Ground:
            terrain = region.terrain or Terrain((-180, -90, 180, 90))
            layout = lay_out(terrain, points, cells.points if cells else points[:0], cell_m)
            return Ground(terrain, layout, seasons, _water(terrain, obstacles), walk_kmh)

        self.ground = _grounds.get((region, cell_m, cells, seasons, walk_kmh, obstacles and obstacles.key), ground)
        self._roads: RoadLinks = road_links(self.ground, geography, season, mode)
        self._search = GridSearch(
            self.ground.pace,
            self.ground.heights,
            self.ground.cell_km,
            self.ground.barred,
            self._roads.links,
            self._roads.nodes,
        )
        self.place_cells, self.moved = self._placed(points)
        self.home_cells = self.ground.cells_of(cells.points) if cells else self.place_cells[: self._villages]
        self._found: Recent[_Found] = Recent(6)

    def without_road(self, places: Numbers) -> Numbers:
        """Those that no vehicle gets to."""
        return np.setdiff1d(places, self._roads.arrivals.end)

    def minutes(self, facilities: Numbers) -> Cells:
        """For each cell of the grid. It is infinite where there is no way, and NaN on a barred cell."""
        return self._nearest(facilities).minutes

    def from_places(self, facilities: Numbers) -> Nearest:
        return self._nearest(facilities).places

    def from_homes(self, facilities: Numbers) -> Nearest:
        return self._nearest(facilities).homes

    def within(self, facilities: Numbers, minutes: float) -> Pairs:
        runner, (order, firsts) = self._search.runner(), self._homes_by_cell
        parts = [Pairs(np.zeros(0, np.intp), np.zeros(0, np.intp), np.zeros(0))]
        for facility in facilities:
            reached = runner.run(*self._goals(np.array([facility]))[1:], minutes)
            on_grid = reached.node < self.ground.pace.size
            cells, times = reached.node[on_grid], reached.minutes[on_grid]
            counts = firsts[cells + 1] - firsts[cells]
            homes = order[np.repeat(firsts[cells] - counts.cumsum() + counts, counts) + np.arange(counts.sum())]
            parts.append(Pairs(homes, np.full(len(homes), facility), np.repeat(times, counts)))
        return Pairs(*map(np.concatenate, zip(*parts, strict=True)))

    @cached_property
    def _homes_by_cell(self) -> tuple[Numbers, Numbers]:
        order = np.argsort(self.home_cells, kind="stable")
        return order, np.searchsorted(self.home_cells[order], np.arange(self.ground.pace.size + 1))

    def _placed(self, points: Points) -> tuple[Numbers, Flags]:
        """Each place's cell or -1, and whether it had to be moved there from a barred one."""
        cells = self.ground.cells_of(points)
        barred = cells < 0
        cells[barred] = self.ground.nearest_open(points[barred])
        return cells, barred & (cells >= 0)

    def _goals(self, facilities: Numbers) -> tuple[Numbers, Numbers, Floats, Floats]:
        """The nodes at which the facilities are reached: the facility, the node, and the minutes and km still to go."""
        on_grid = facilities[self.place_cells[facilities] >= 0]
        arrivals, nothing = self._roads.arrivals, np.zeros(len(on_grid))
        driven = np.isin(arrivals.end, facilities)
        return (
            np.concatenate([on_grid, arrivals.end[driven]]),
            np.concatenate([self.place_cells[on_grid], arrivals.start[driven]]),
            np.concatenate([nothing, arrivals.minutes[driven]]),
            np.concatenate([nothing, arrivals.km[driven]]),
        )

    def _nearest(self, facilities: Numbers) -> _Found:
        return self._found.get(facilities.tobytes(), lambda: self._run(self._search.runner(), facilities))

    def _run(self, runner: Runner, facilities: Numbers) -> _Found:
        owners, nodes, ahead, km = self._goals(facilities)
        reached, size = runner.run(nodes, ahead, km), self.ground.pace.size
        # The entry after the last is for what was not reached, which is also where a cell of -1 leads.
        entry = np.full(size + self._roads.nodes + 1, -1, dtype=np.intp)
        entry[reached.node] = np.arange(len(reached.node))
        found = Nearest(
            np.append(owners[reached.goal], -1), np.append(reached.minutes, np.inf), np.append(reached.km, np.inf)
        )
        minutes = found.minutes[entry[:size]].astype(np.float32).reshape(self.ground.grid.shape)
        minutes[~self.ground.open] = np.nan
        places = found.at(entry[self.place_cells])
        # A facility's own vehicle leaves it as one arrives, without a walk to the road.
        drives = self._roads.arrivals.where(self._roads.arrivals.end >= self._villages)
        onward = found.at(entry[drives.start])
        ridden = Nearest(onward.facility, onward.minutes + drives.minutes, onward.km + drives.km)
        quicker = ridden.minutes < places.minutes[drives.end]
        for column, values in zip(places, ridden, strict=True):
            column[drives.end[quicker]] = values[quicker]
        return _Found(minutes, places, found.at(entry[self.home_cells]))


def _water(terrain: Terrain, obstacles: Obstacles | None) -> NDArray[np.object_]:
    """A raster of walking speeds has a coast of its own, which a second one would only nibble at."""
    sea = set(terrain.water_of("sea", "coast")) if terrain.walk_speeds else set()
    return np.array([shape for shape in (obstacles.shapes if obstacles else ()) if shape not in sea], dtype=object)

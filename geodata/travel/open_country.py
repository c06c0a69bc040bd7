"""Straight lines on real ground, for a region with no roads. A trip goes from place to place, and so round water."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra
from scipy.spatial import Delaunay, KDTree, QhullError

from geodata.language.messages import tr
from geodata.longitudes import unwrapped
from geodata.region import Finding, Places
from geodata.settings import TravelSettings
from geodata.travel.cache import Tables
from geodata.travel.direct import apart_km, in_space, straight_tables
from geodata.travel.ground import Ground, Numbers
from geodata.travel.obstacles import Obstacles
from geodata.travel.tables import Matrix
from geodata.wording import chosen_words, village_finding

_LINKS = 200_000  # so up to about 450 places, every two are linked
_FEWEST_NEIGHBOURS = 12


@dataclass(frozen=True, eq=False)
class OpenCountry:
    """Straight links between neighbouring places, each once. None crosses water."""

    places: Places
    ends: Numbers
    km: Matrix
    has_obstacles: bool

    def matrix(self, ground: Ground | None) -> csr_array:
        """The links in both directions, in km, or on `ground` in flat km."""
        start, end = self.places.xy[self.ends.T]
        cost = np.tile(self.km, 2) if ground is None else ground.flat_km(start, end, self.km).T.ravel()
        usable, size = np.isfinite(cost), len(self.places)
        tails, heads = (ends.T.ravel()[usable].astype(np.int32) for ends in (self.ends, self.ends[:, ::-1]))
        return csr_array((cost[usable], (tails, heads)), shape=(size, size))

    def tables(self, settings: TravelSettings, ground: Ground | None) -> Tables:
        if self.has_obstacles:
            drive_km = dijkstra(self.matrix(None)) * settings.detour
        else:
            drive_km = straight_tables(self.places, settings.detour, settings.speed_kmh)[0]
        if ground is None:
            return drive_km, drive_km / settings.speed_kmh, drive_km
        flat_km = dijkstra(self.matrix(ground)) * settings.detour
        return np.where(np.isinf(flat_km), np.inf, drive_km), drive_km / settings.speed_kmh, drive_km, flat_km

    def findings(self) -> list[Finding]:
        places, shore = self.places, connected_components(self.matrix(None))[1]
        weights = np.concatenate([places.population, np.zeros(len(places.facilities))]) + 1e-6
        if not (apart := shore != np.bincount(shore, weights).argmax()).any():
            return []
        text = tr(
            "Water lies between the other villages and {places}. With no roads file no bridge or ferry is known, so "
            "nobody crosses. Add the roads, or remove the water.",
            places=chosen_words(places, apart),
        )
        return [village_finding("across_water", "attention", text, places, apart)]


def open_country(places: Places, obstacles: Obstacles | None) -> OpenCountry:
    count, points = len(places), in_space(places)
    neighbours = min(count, max(_FEWEST_NEIGHBOURS, _LINKS // count))
    near = KDTree(points).query(points, np.arange(1, neighbours + 1))[1]
    pairs = [np.column_stack([np.repeat(np.arange(count), neighbours), near.ravel()])]
    if neighbours < count:  # the triangles link groups of places that lie far apart
        with suppress(QhullError):
            corners = Delaunay(unwrapped(places.xy), qhull_options="QJ").simplices
            pairs += [corners[:, side] for side in ([0, 1], [1, 2], [2, 0])]
    ends = np.column_stack(np.divmod(np.unique(np.sort(np.vstack(pairs), axis=1) @ np.array([count, 1])), count))
    ends = ends[ends[:, 0] != ends[:, 1]]
    barred = obstacles.bar(*places.xy[ends.T]) if obstacles else np.zeros(len(ends), dtype=bool)
    start, end = places.xy[ends[~barred].T]
    return OpenCountry(places, ends[~barred], apart_km(start, end, plane=False), bool(barred.any()))

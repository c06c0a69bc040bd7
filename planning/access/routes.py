"""Travel as the planners have it: along the roads, by the user's table, or in straight lines."""

from dataclasses import dataclass

import numpy as np

from geodata.geography import Geography
from geodata.travel.cache import Recent
from planning.access.settings import Mode
from planning.access.trips import Nearest, Numbers, Pairs

_found: Recent[Nearest] = Recent(16)


@dataclass(frozen=True)
class RouteTrips:
    """By vehicle, whoever is quicker on foot walks."""

    geography: Geography
    season: str
    mode: Mode

    def from_places(self, facilities: Numbers) -> Nearest:
        return _found.get((self, facilities.tobytes()), lambda: self._nearest(facilities))

    def from_homes(self, facilities: Numbers) -> Nearest:
        return self.from_places(facilities).at(slice(len(self.geography.region.places.villages)))

    def within(self, facilities: Numbers, minutes: float) -> Pairs:
        times = self._table(facilities)[0][: len(self.geography.region.places.villages)]
        home, column = np.nonzero(times <= minutes)
        return Pairs(home, facilities[column], times[home, column])

    def _table(self, facilities: Numbers) -> tuple[np.ndarray, np.ndarray]:
        travel = self.geography.travel(self.season)
        hours, km = travel.flat_km[:, facilities] / travel.walk_kmh, travel.km[:, facilities]
        if self.mode == "vehicle":
            km = np.where(travel.hours[:, facilities] < hours, travel.drive_km[:, facilities], km)
            hours = np.minimum(hours, travel.hours[:, facilities])
        return 60 * hours, km

    def _nearest(self, facilities: Numbers) -> Nearest:
        minutes, km = (np.pad(each, ((0, 0), (1, 0)), constant_values=np.inf) for each in self._table(facilities))
        best = np.arange(len(minutes)), minutes.argmin(axis=1)
        return Nearest(np.array([-1, *facilities])[best[1]], minutes[best], km[best])

"""Travel as the planners have it: along the roads, by the user's table, or in straight lines."""

from dataclasses import dataclass

import numpy as np

from geodata.geography import Geography
from geodata.travel.cache import Recent
from planning.access.settings import Mode
from planning.access.trips import Floats, Nearest, Numbers, Pairs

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
        places, geography = self.geography.region.places, self.geography
        # The limit is widened by a hair, so that a trip is in or out by its minutes, as in the figures.
        hours = minutes / 60 * (1 + 1e-9)
        found = [geography.within(facilities, hours, self.season, walking=walking) for walking in self._ways]
        home, facility, times = map(np.concatenate, zip(*found, strict=True))
        order = np.argsort(times, kind="stable")
        order = order[(home[order] < len(places.villages)) & (_minutes(times[order]) <= minutes)]
        quickest = order[np.unique(home[order] * len(places) + facility[order], return_index=True)[1]]
        return Pairs(home[quickest], facility[quickest], _minutes(times[quickest]))

    @property
    def _ways(self) -> tuple[bool, ...]:
        """Whether walking, for each way that people may go."""
        return (True,) if self.mode == "walk" else (True, False)

    def _nearest(self, facilities: Numbers) -> Nearest:
        found = [self.geography.nearest(facilities, self.season, walking=walking) for walking in self._ways]
        walks = found[0].hours <= found[-1].hours
        place, km, hours = (np.where(walks, *parts) for parts in zip(found[0], found[-1], strict=True))
        return Nearest(place, _minutes(hours), km)


def _minutes(hours: Floats) -> Floats:
    """Rounded, so that 5 km at 5 km/h is within 60 minutes."""
    return np.round(60 * hours, 9)

"""What each method of travel answers."""

from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Numbers = NDArray[np.intp]


class Nearest(NamedTuple):
    """For each start, the place number of the facility that is reached soonest. With no route: -1, and infinities."""

    facility: Numbers
    minutes: Floats
    km: Floats

    def at(self, starts: Numbers | slice) -> "Nearest":
        return Nearest(self.facility[starts], self.minutes[starts], self.km[starts])


class Pairs(NamedTuple):
    """Trips from where people live to a facility's place number."""

    home: Numbers
    facility: Numbers
    minutes: Floats


class Trips(Protocol):
    """Travel towards care in one season, on foot or by vehicle. Homes are villages, or a raster's cells."""

    def from_places(self, facilities: Numbers) -> Nearest:
        """For every village and facility."""

    def from_homes(self, facilities: Numbers) -> Nearest: ...

    def within(self, facilities: Numbers, minutes: float) -> Pairs:
        """Every trip from a home that takes no longer."""

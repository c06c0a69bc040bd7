"""How often a set of villages must be entered in a month, and the sets that a relaxed plan enters too seldom."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from geodata.travel.tables import Matrix
from planning.planners.doctors.areas import Numbers
from planning.planners.doctors.month.patterns import WEEK, WEEKS

_SEEDS = 64
# By half-days, the fewest and the most separate stays in a month: on weekly trips, and on daily ones.
_STAYS = {1: (1, 1), 2: (1, 2), 4: (2, 4), 8: (4, 8), 12: (4, 4)}
_DAILY_STAYS = {**_STAYS, 12: (8, 8)}

Sets = NDArray[np.bool_]


class Entries:
    """Villages are numbered from 0 here. `fewest` and `most` are each one's stays."""

    def __init__(self, visits: Numbers, trip: int) -> None:
        self.visits, self.trip = visits, trip
        stays = _STAYS if trip == WEEK else _DAILY_STAYS
        self.fewest, self.most = np.array([stays[size] for size in visits.tolist()]).T

    def needed(self, sets: Sets) -> Matrix:
        weekly = sets @ (self.visits * (self.visits >= 8))
        return self._trips(sets @ self.visits, weekly, (sets * self.fewest).max(axis=1))

    def starved(self, drives: Matrix, degree: Matrix, random: np.random.Generator, stop: Callable[[], bool]) -> Sets:
        """Sets are grown from some villages by taking in the most strongly linked one.

        `drives` are those between villages, both ways together. `degree` counts those from and to bases as well.
        """
        count = len(degree)
        newest = random.permutation(count)[: max(_SEEDS, count // 3)]
        each = np.arange(len(newest))
        linked = np.zeros((len(newest), count))
        preference = self.visits / self.trip - degree / 2 + random.uniform(0, 0.2, linked.shape)
        joined_at = np.full(linked.shape, count)
        crossing, load, weekly, fewest = np.zeros((4, len(newest)))
        shortfall = np.zeros((count, len(newest)))
        for size in range(count):
            if stop():
                break
            crossing += degree[newest] - 2 * linked[each, newest]
            load += self.visits[newest]
            weekly += self.visits[newest] * (self.visits[newest] >= 8)
            fewest = np.maximum(fewest, self.fewest[newest])
            shortfall[size] = 2 * self._trips(load, weekly, fewest) - crossing
            joined_at[each, newest], preference[each, newest] = size, -np.inf
            linked += drives[newest]
            newest = (linked + preference - 100 * (linked == 0)).argmax(axis=1)
        # Small sets give sparse rows, so the worst of them are taken as well as the worst of all.
        sizes = np.concatenate([shortfall[:top].argmax(axis=0) for top in (4, 16, 64, count)])
        seeds = np.tile(each, 4)
        starved = shortfall[sizes, seeds] > 0.05
        return np.unique(joined_at[seeds[starved]] <= sizes[starved, None], axis=0)

    def _trips(self, load: Matrix | Numbers, weekly: Matrix | Numbers, fewest: Matrix) -> Matrix:
        """`weekly` is the part of `load` that is the same in every week."""
        every_week = WEEKS * np.ceil(weekly / (WEEKS * self.trip))
        return np.asarray(np.maximum(np.maximum(np.ceil(load / self.trip), every_week), fewest))

"""The drives that a set of months implies."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from geodata.travel.tables import Matrix
from planning.planners.doctors.areas import Numbers
from planning.planners.doctors.month.patterns import DAY, MONTH, WEEKS
from planning.planners.doctors.plan import FREE, Month
from planning.planners.doctors.problem import Problem


@dataclass(frozen=True, eq=False)
class Driving:
    """`paths` is where each doctor is, by trip: at the base, in each half-day, and at the base again.

    `km` and `hours` are the steps between them, with nothing for a step that is `cut`. `midday_minutes` is by day.
    """

    paths: Numbers
    km: Matrix
    hours: Matrix
    cut: NDArray[np.bool_]
    midday_minutes: Matrix

    @property
    def km_by_doctor(self) -> Matrix:
        return np.asarray(self.km.sum(axis=(1, 2)))

    @property
    def km_by_week(self) -> Matrix:
        return np.asarray(self.km.sum(axis=2).reshape(len(self.km), WEEKS, self.km.shape[1] // WEEKS).sum(axis=2))

    def routes(self, doctor: int, week: int) -> list[tuple[int, ...]]:
        """The loops that a doctor drives in a week."""
        trips = self.paths.shape[1] // WEEKS
        paths = self.paths[doctor, week * trips : (week + 1) * trips].tolist()
        return [loop for path in paths if len(loop := tuple(place for place, _ in groupby(path))) > 1]


def driving_of(problem: Problem, months: Sequence[Month]) -> Driving:
    travel, trip = problem.roads, problem.trip
    cells = np.array([month.cells for month in months], dtype=np.int64).reshape(len(months), MONTH)
    paths = np.empty((len(months), MONTH // trip, trip + 2), dtype=np.int64)
    paths[:] = np.array([month.base for month in months], dtype=np.int64).reshape(-1, 1, 1)
    paths[:, :, 1:-1] = cells.reshape(len(months), MONTH // trip, trip)
    for step in range(1, trip + 1):  # a doctor with a free half-day stays put
        paths[:, :, step] = np.where(paths[:, :, step] == FREE, paths[:, :, step - 1], paths[:, :, step])
    start, end = paths[:, :, :-1], paths[:, :, 1:]
    km, hours = travel.drive_km[start, end], travel.hours[start, end]
    cut = (start != end) & ~np.isfinite(km)
    driven = (start != end) & ~cut
    morning, afternoon = cells[:, ::DAY], cells[:, 1::DAY]
    moves = (morning != FREE) & (afternoon != FREE) & (morning != afternoon)
    moves &= np.isfinite(travel.drive_km[morning, afternoon])
    midday_minutes = np.where(moves, 60 * travel.hours[morning, afternoon], 0)
    return Driving(paths, np.where(driven, km, 0), np.where(driven, hours, 0), cut, midday_minutes)

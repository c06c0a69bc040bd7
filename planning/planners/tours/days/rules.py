"""Whether a tour fits its working days. The solvers compile these same functions, so each stands alone."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from geodata.travel.tables import Matrix

ROUNDING = 1e-9  # the share of the period by which a day may overrun
Route = Sequence[int] | NDArray[np.int32]


class Days(NamedTuple):
    """What a tour must fit into. All times are in one unit, which is that of the drives."""

    period: float
    setup: float
    stay: float  # the least time with patients at a stop
    number: int  # of days, all equally long; 1 where the period is a single stretch
    at_depot: bool  # every night is spent there
    first: int  # the position of the first stop with patients: 1 if the depot has none


def fits_on_the_road(drive: Matrix, tour: Route, days: Days) -> bool:
    """Every drive, and every stop's setting up and least stay, lies within one day. What does not fit waits a night."""
    length, day, clock = days.period * (1 / days.number + ROUNDING), 1, 0.0
    for step in range(2 * len(tour) if len(tour) > 1 else 1):
        position = step // 2
        needed = days.setup + (days.stay if position >= days.first else 0.0)
        if step % 2:
            needed = drive[tour[position], tour[(position + 1) % len(tour)]]
        if clock + needed > length:
            day, clock = day + 1, 0.0
        clock += needed
        if clock > length or day > days.number:
            return False
    return True


def day_trips_time(drive: Matrix, tour: Route, days: Days, least: Matrix) -> float:
    """The least driving and setting up with which the stops, in their order, make one trip from the depot a day.

    Every day has a trip, unless there are fewer stops than days. The time is infinite if no such trips fit.
    `least[trips, stops]` is working space, and is left with the driving for so many first stops in so many trips.
    """
    length, depot, first = days.period * (1 / days.number + ROUNDING), tour[0], days.first
    count = len(tour) - first
    trips = min(days.number, count)
    for trip in range(trips + 1):
        for done in range(count + 1):
            least[trip, done] = math.inf if trip or done else 0.0
    for trip in range(trips):
        for done in range(trip, count):
            here, driving, work = depot, 0.0, days.setup if first and not trip else 0.0
            for reached in range(done, count if least[trip, done] < math.inf else done):
                stop = tour[first + reached]
                driving += drive[here, stop] if stop != here else 0.0
                here, work = stop, work + days.setup + days.stay
                if driving + work > length:
                    break
                whole = driving + (drive[here, depot] if here != depot else 0.0)
                if whole + work <= length:
                    least[trip + 1, reached + 1] = min(least[trip + 1, reached + 1], least[trip, done] + whole)
    return float(least[trips, count] + len(tour) * days.setup) if days.setup <= length else math.inf


def room_for_trips(days: Days, stops: int) -> Matrix:
    return np.zeros((min(days.number, stops) + 1, stops + 1) if days.at_depot else (1, 1))


def busy_time(drive: Matrix, tour: Route, days: Days) -> float:
    """Driving and setting up, or infinity if the tour does not fit."""
    if days.at_depot:
        return day_trips_time(drive, tour, days, room_for_trips(days, len(tour)))
    if not fits_on_the_road(drive, tour, days):
        return math.inf
    legs = range(len(tour) if len(tour) > 1 else 0)
    return float(len(tour) * days.setup + sum(drive[tour[position - 1], tour[position]] for position in legs))

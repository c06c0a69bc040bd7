"""What the study's three searches share: the list of unbeaten tours, roulette wheels, and keeping tours valid."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from planning.compiled import compiled
from planning.tours.ground import Front, Ground, Stops, Tables, costs_of, length_of
from planning.tours.moves import after_move
from planning.tours.problem import FULL, Floats, Numbers
from planning.tours.routes import improved, with_stop

_LONGEST_LIST = 2000


class TourList(NamedTuple):
    """The study's list Π. Once it is full, a tour gets in only by beating another."""

    stops: Stops
    lengths: Numbers
    costs: Floats
    size: Numbers  # one number


def new_list(ground: Ground) -> TourList:
    """It starts with the shortest tour, so that there is always a plan."""
    stops = np.zeros((_LONGEST_LIST, ground.tables.longest), np.int32)
    tours = TourList(stops, np.zeros(len(stops), np.int64), np.zeros((len(stops), 3)), np.zeros(1, np.int64))
    admit(tours, ground.shortest, *costs_of(ground.tables, ground.shortest))
    return tours


def listed_front(tours: TourList) -> Front:
    return Front(tours.stops, tours.lengths, tours.costs).take(np.arange(tours.size[0]))


@compiled
def admit(tours: TourList, tour: Stops, time: float, walk: float, uncovered: float) -> None:
    stops, lengths, costs, size = tours
    for row in range(size[0]):
        if costs[row, 0] <= time + 1e-12 and costs[row, 1] <= walk + 1e-12 and costs[row, 2] <= uncovered + 1e-12:
            return
    for row in range(size[0] - 1, -1, -1):
        if time <= costs[row, 0] + 1e-12 and walk <= costs[row, 1] + 1e-12 and uncovered <= costs[row, 2] + 1e-12:
            size[0] -= 1
            last = size[0]
            put(stops, lengths, row, stops[last, : lengths[last]])
            costs[row, 0], costs[row, 1], costs[row, 2] = costs[last, 0], costs[last, 1], costs[last, 2]
    if size[0] < len(lengths):
        put(stops, lengths, size[0], tour)
        costs[size[0], 0], costs[size[0], 1], costs[size[0], 2] = time, walk, uncovered
        size[0] += 1


@compiled
def put(stops: Stops, lengths: Numbers, row: int, tour: Stops) -> None:
    lengths[row] = len(tour)
    for position in range(len(tour)):
        stops[row, position] = tour[position]


@compiled
def spin(chances: Floats, random: Generator) -> int:
    """A position, drawn in proportion to its chance."""
    left, drawn = random.random() * chances.sum(), 0
    for position in range(len(chances)):
        if chances[position] > 0:
            drawn = position
            left -= chances[position]
            if left < 0:
                break
    return drawn


@compiled
def two_opt(leg: Floats, tour: Stops) -> Stops:
    return improved(leg, tour, tour[:0], np.bool_(False))  # type: ignore[arg-type]


@compiled
def made_valid(tables: Tables, tour: Stops, shortest: Stops) -> Stops:
    """The tour itself if it is valid. Otherwise it gets its required stops, and loses its dearest others until it fits.

    The study has no locks, and does not say what becomes of a tour that is longer than the period.
    """
    leg = tables.leg
    for stop in range(1, tables.required):
        if stop not in tour:
            tour = with_stop(leg, tour, stop)
    if length_of(leg, tour) > FULL:
        tour = two_opt(leg, tour)
    while length_of(leg, tour) > FULL:
        dearest, most = 0, -np.inf
        for position in range(1, len(tour)):
            before, stop, then = tour[position - 1], tour[position], tour[(position + 1) % len(tour)]
            saved = leg[before, stop] + leg[stop, then] - leg[before, then]
            if stop >= tables.required and saved > most:
                dearest, most = stop, saved
        if not dearest:
            return shortest
        tour = after_move(leg, tour, np.int64(0), np.int64(dearest))
    return tour

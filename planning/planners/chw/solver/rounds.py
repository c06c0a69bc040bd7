"""Every day's round that a best plan could use, as arrays. Here a village is its position in the group."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import permutations

import numpy as np
from numpy.typing import NDArray

from planning.planners.chw.problem import SLACK, Numbers, Values
from planning.planners.chw.roster import Day
from planning.planners.chw.solver.groups import Ways, reach_between

MOST_STOPS = 6  # away from home: every order of them is tried
MOST_ORDERS = 6_000_000
BATCH_ORDERS = 200_000


@dataclass(frozen=True, eq=False)
class Rounds:
    """One row a round: its stops in order from the base, padded with the base, and the visits at each."""

    stops: Numbers
    visits: Numbers
    km: Values

    def day(self, number: int, villages: Numbers) -> Day:
        stops = list(zip(villages[self.stops[number]].tolist(), self.visits[number].tolist(), strict=True))
        route = (stops[0][0], *(village for village, visits in stops[1:] if visits))
        return Day(route, {village: visits for village, visits in stops if visits})


def list_rounds(
    ways: Ways, villages: Numbers, most_workers: Numbers, most: int, stop: Callable[[], bool], *, full: bool = False
) -> Rounds | None:
    """The rounds that no other dominates, or None if there are more than `most` or time runs out.

    These are the study's three rules: only the shortest order of a set of villages (and any longer one that is quick
    enough for more visits), never more visits than a village could have workers, and with `full`, only days that hold
    as many visits as fit.
    """
    reach = reach_between(ways, villages, villages) & (most_workers > 0)
    table = np.ix_(villages, villages)
    km, hours = ways.km[table], ways.hours[table]
    sets = np.flatnonzero(reach.diagonal() & ways.problem.may_base[villages])[:, None]
    parts: list[Rounds] = []
    while len(sets):
        orders = np.array([(0, *order) for order in permutations(range(1, sets.shape[1]))])
        feasible, batch = [], BATCH_ORDERS // len(orders)
        for first in range(0, len(sets), batch):
            some = sets[first : first + batch]
            possible, stops, lengths, room = _best_orders(ways, km, hours, some[:, orders], most_workers)
            part = _share_visits(stops, lengths, room, most_workers, most, full)
            if part is None or stop():
                return None
            most -= len(part.km)
            parts.append(part)
            feasible.append(some[possible])
        sets = np.concatenate(feasible)
        # Ways obey the triangle inequality, so a set can be ridden only if it can without its last village.
        last = sets[:, -1:] if sets.shape[1] > 1 else -1
        options = reach[sets[:, 0]] & (np.arange(len(villages)) > last) & (np.arange(len(villages)) != sets[:, :1])
        count = np.count_nonzero(options)
        if count and (sets.shape[1] > MOST_STOPS or count * len(orders) * sets.shape[1] > MOST_ORDERS):
            return None
        rows, added = options.nonzero()
        sets = np.column_stack([sets[rows], added])
    width = max((part.stops.shape[1] for part in parts), default=1)
    stops, visits = np.zeros((2, sum(len(part.km) for part in parts), width), dtype=np.int64)
    first = 0
    for part in parts:
        rows_of_part, length = slice(first, first := first + len(part.km)), part.stops.shape[1]
        stops[rows_of_part] = part.stops[:, :1]
        stops[rows_of_part, :length], visits[rows_of_part, :length] = part.stops, part.visits
    return Rounds(stops, visits, np.concatenate([np.zeros(0), *(part.km for part in parts)]))


def _best_orders(
    ways: Ways, km: Values, hours: Values, routes: Numbers, most_workers: Numbers
) -> tuple[NDArray[np.bool_], Numbers, Values, Numbers]:
    """Which sets have time for one more stop; and the stops, km and number of visits of each order worth keeping."""
    limits, onward = ways.problem.parameters, np.roll(routes, -1, axis=2)
    lengths = km[routes, onward].sum(axis=2)
    room = np.floor((limits.day_hours + SLACK - hours[routes, onward].sum(axis=2)) / limits.visit_hours)
    room = np.minimum(room, most_workers[routes[:, 0]].sum(axis=1, keepdims=True))
    lengths[(lengths > limits.max_route_km + SLACK) | (room < max(1, routes.shape[2] - 1))] = np.inf
    possible = (np.isfinite(lengths) & (room >= routes.shape[2])).any(axis=1)
    kept: list[tuple[Numbers, Values, Numbers]] = []
    rows = np.flatnonzero(np.isfinite(lengths).any(axis=1))
    while not kept or len(rows):
        best = lengths[rows].argmin(axis=1)
        kept.append((routes[rows, best], lengths[rows, best], room[rows, best].astype(np.int64)))
        lengths[rows] = np.where(room[rows] > room[rows, best][:, None], lengths[rows], np.inf)
        rows = rows[np.isfinite(lengths[rows]).any(axis=1)]
    stops, shortest, visits = (np.concatenate(column) for column in zip(*kept, strict=True))
    return possible, stops, shortest, visits


def _share_visits(
    stops: Numbers, km: Values, room: Numbers, most_workers: Numbers, most: int, full: bool
) -> Rounds | None:
    """Every way to share each route's visits among its stops, with at least one at each but the base."""
    visits = np.ones_like(stops)
    visits[:, 0] = 0
    route, left = np.arange(len(stops)), room - visits.sum(axis=1)
    for at in range(stops.shape[1]):
        spare = most_workers[stops[route]] - visits
        least = np.maximum(0, left - spare[:, at + 1 :].sum(axis=1)) * full
        options = np.minimum(left, spare[:, at]) - least + 1
        if options.sum() > most:
            return None
        rows = np.repeat(np.arange(len(route)), options)
        added = least[rows] + np.arange(len(rows)) - (np.cumsum(options) - options)[rows]
        route, visits, left = route[rows], visits[rows], left[rows] - added
        visits[:, at] += added
    used = visits.any(axis=1)
    return Rounds(stops[route[used]], visits[used], km[route[used]])

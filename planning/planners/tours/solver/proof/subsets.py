"""The whole front of a small area, from the shortest route through every subset of its stops (Held and Karp)."""

from collections.abc import Generator, Iterator
from itertools import permutations

import numpy as np

from planning.planners.tours.fronts.pareto import DIGITS, unbeaten
from planning.planners.tours.problem import FULL, Floats, Numbers
from planning.planners.tours.solver.instance import Front, Stops, Tables, front_of, joined, walks_by_stop
from planning.toolkit.compiled import compiled

MOST_STOPS = 20  # with the depot; the table then takes 80 MB
MOST_STOPS_IN_DAYS = 8  # where the shortest order of some stops may not fit the days, so that every order is tried
_SUBSETS_AT_ONCE = 2**15


def can_list(tables: Tables) -> bool:
    stops = len(tables.leg)
    return stops <= (MOST_STOPS_IN_DAYS if has_days(tables) else MOST_STOPS) and 2**stops * len(tables.near) <= 2**29


def has_days(tables: Tables) -> bool:
    return tables.days.number > 1 or tables.days.at_depot


def route_table(leg: Floats) -> Iterator[tuple[Floats, Floats]]:
    """The shortest path to each last stop, and the shortest loop, by subset. Bit 0 of a subset stands for stop 1.

    The same two tables are yielded after each piece of work, and are full the last time.
    """
    subsets = 2 ** (len(leg) - 1)
    paths, loops = np.empty((subsets, len(leg))), np.empty(subsets)
    for first in range(0, subsets, _SUBSETS_AT_ONCE):
        _extend(leg, paths, loops, first, min(subsets, first + _SUBSETS_AT_ONCE))
        yield paths, loops


def route_through(leg: Floats, paths: Floats, subset: int) -> Stops:
    backwards, then = [], 0
    while subset:
        then = int((paths[subset] + leg[:, then]).argmin())
        backwards.append(then)
        subset ^= 1 << (then - 1)
    return np.array([0, *reversed(backwards)], dtype=np.int32)


def whole_front(tables: Tables) -> Generator[None, None, Front]:
    if has_days(tables):
        return (yield from _front_of_every_order(tables))
    for filled in route_table(tables.leg):
        paths, loops = filled
        yield
    km = walks_by_stop(tables)
    required = 2 ** (tables.required - 1) - 1
    costs = np.empty((len(loops), 3))
    costs[:, 0] = loops
    nearest = np.tile(km[0], (len(km) + 1, 1))
    step = max(64, 2**23 // max(128, len(tables.near)))
    for first in range(0, len(loops), step):
        _add_walks(tables, km, nearest, costs, first, min(len(loops), first + step))
        yield
    subsets = np.arange(len(loops))
    stays = tables.days.stay * (1 - tables.days.first + sum(subsets >> bit & 1 for bit in range(len(km) - 1)))
    valid = np.flatnonzero((loops + stays <= FULL) & (subsets & required == required))
    best = valid[:0]
    for first in range(0, len(valid), _SUBSETS_AT_ONCE):
        some = np.concatenate([best, valid[first : first + _SUBSETS_AT_ONCE]])
        some = some[np.argsort(costs[some, 0])]
        some = some[: _sift(some, np.round(costs[some], DIGITS))]
        best = some[unbeaten(costs[some])]
        yield
    return front_of(tables, [route_through(tables.leg, paths, subset) for subset in best.tolist()])


def _front_of_every_order(tables: Tables) -> Generator[None, None, Front]:
    front = front_of(tables, [])
    for length in range(tables.required, tables.longest + 1):
        orders = np.array([(0, *order) for order in permutations(range(1, len(tables.leg)), length - 1)], np.int32)
        orders = orders[(orders < tables.required).sum(axis=1) == tables.required]
        stops = np.ascontiguousarray(np.pad(orders, ((0, 0), (0, tables.longest - length))))
        priced = Front.priced(tables, stops, np.full(len(stops), length, dtype=np.int64))
        # Of the orders of the same stops, only the quickest can be on the front.
        fitting = np.argsort(priced.costs[:, 0], kind="stable")[: np.count_nonzero(priced.costs[:, 0] <= FULL)]
        quickest = np.unique((1 << orders[fitting]).sum(axis=1), return_index=True)[1]
        front = joined([front, priced.take(fitting[quickest])])
        yield
    return front.take(unbeaten(front.costs))


@compiled
def _extend(leg: Floats, paths: Floats, loops: Floats, first: int, end: int) -> None:
    stops = len(leg)
    for subset in range(first, end):
        paths[subset, 0] = np.inf if subset else 0.0
        shortest = paths[subset, 0] + leg[0, 0]
        for last in range(1, stops):
            least = np.inf
            if subset >> (last - 1) & 1:
                rest = subset ^ 1 << (last - 1)
                for before in range(stops):
                    length = paths[rest, before] + leg[before, last]
                    least = length if length < least else least
            paths[subset, last] = least
            shortest = least + leg[last, 0] if least + leg[last, 0] < shortest else shortest
        loops[subset] = shortest


@compiled
def _add_walks(tables: Tables, km: Floats, nearest: Floats, costs: Floats, first: int, end: int) -> None:
    """Row `stop` of `nearest` holds the walks to the depot and to the subset's stops from that one up."""
    stops, villages = km.shape
    walk_weight, cover_weight, limit = tables.walk_weight, tables.cover_weight, tables.limit_km
    for subset in range(first, end):
        changed = subset ^ (subset - 1) if subset > first else -1
        for stop in range(stops - 1, 0, -1):
            if changed >> (stop - 1) & 1:
                for village in range(villages):
                    nearer = subset >> (stop - 1) & 1 and km[stop, village] < nearest[stop + 1, village]
                    nearest[stop, village] = km[stop, village] if nearer else nearest[stop + 1, village]
        walk = uncovered = 0.0
        for village in range(villages):
            walk += walk_weight[village] * nearest[1, village]
            uncovered += cover_weight[village] if nearest[1, village] > limit else 0.0
        costs[subset, 1], costs[subset, 2] = walk, uncovered


@compiled
def _sift(subsets: Numbers, costs: Floats) -> int:
    """Move to the front the rows whose walks no earlier row matches or beats, and count them. Few are left."""
    count = 0
    for row in range(len(subsets)):
        other = count - 1
        while other >= 0 and (costs[other, 1] > costs[row, 1] or costs[other, 2] > costs[row, 2]):
            other -= 1
        if other < 0:
            subsets[count], costs[count, 1], costs[count, 2] = subsets[row], costs[row, 1], costs[row, 2]
            count += 1
    return count

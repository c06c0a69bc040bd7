"""Every possible day's loop, each set of stops in its shortest order that fits the day."""

import itertools
from collections.abc import Callable, Generator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from planning.planners.clinics.problem import SLACK, Flags, Floats, Integers, Problem
from planning.toolkit.compiled import compiled

MOST_ROUTES = 600_000
_DEEPEST = 12  # a loop with more stops has too many shorter ones and other orders
_MOST_STEPS = 150_000_000
_STEPS_A_CALL = 12_000_000
_PAUSES_OWED = 10  # a tiny problem is listed even when time is up


@dataclass(frozen=True, eq=False)
class Routes:
    """Rows of `stops` are padded with -1. Only if `complete` does a bound over these hold for the whole problem."""

    problem: Problem
    depot: Integers
    stops: NDArray[np.int32]
    km: Floats
    complete: bool

    def __len__(self) -> int:
        return len(self.depot)

    def only(self, chosen: Integers | Flags) -> "Routes":
        return Routes(self.problem, self.depot[chosen], self.stops[chosen], self.km[chosen], complete=False)

    def stops_of(self, route: int) -> tuple[int, ...]:
        return tuple(stop for stop in self.stops[route].tolist() if stop >= 0)

    def total(self, by_village: Floats | Flags) -> Floats:
        """The sum over each route's stops."""
        return np.asarray(np.append(by_village, 0.0)[self.stops].sum(axis=1))

    @cached_property
    def patients(self) -> Floats:
        """The consultations at each of `stops`."""
        weights = np.append(self.problem.split_weight, 0)[self.stops]
        shares = self.problem.parameters.patients_per_day * weights / weights.sum(axis=1, keepdims=True)
        return np.asarray(np.minimum(np.floor(shares + 1e-9), self.problem.places.population[self.stops]))


def list_routes(problem: Problem, among: Flags | None = None) -> Generator[None, None, Routes]:
    """List the routes through `among` (all villages), pausing often. If they are too many, only single stops."""
    hours, km = problem.driving_tables
    parameters, depth = problem.parameters, max(1, min(_DEEPEST, problem.most_stops))
    allowed = problem.eligible if among is None else problem.eligible & among
    limits = problem.free_minutes + SLACK, float(parameters.setup_minutes)
    most = MOST_ROUTES
    stops, lengths, depots = np.empty((most, depth), dtype=np.int32), np.empty(most), np.empty(most, dtype=np.int64)
    size = 1 << (2 * most).bit_length()
    known = np.zeros(size, dtype=np.int64), np.zeros(size, dtype=np.int32)
    marks = np.random.default_rng(0).integers(1, 2**62, len(problem.places))
    trail = np.zeros((3, _DEEPEST + 2), dtype=np.int64), np.zeros((4, _DEEPEST + 2))
    count = steps = 0
    for depot in problem.depots.tolist():
        outward = _least_minutes(hours, depot, np.flatnonzero(allowed), *limits, home=False)
        near = np.flatnonzero(allowed)[outward <= limits[0]]
        homeward = _least_minutes(hours, depot, near, *limits, home=True)
        fits = outward[outward <= limits[0]] + homeward - limits[1] <= limits[0]
        near, homeward, before = near[fits], homeward[fits], count
        shares = problem.split_weight, float(parameters.patients_per_day)
        for first in range(len(near)):
            count, used = _extend(
                hours, km, depot, near, homeward, first, *limits, *shares, marks, *known, *trail, stops, lengths, count
            )
            steps += used
            if count < 0 or steps > _MOST_STEPS:
                return single_stops(problem, allowed)
            if first % 8 == 0 or used > 100_000:
                yield
        depots[before:count] = depot
        yield
    widest = int((stops[:count] >= 0).sum(axis=1).max(initial=1))
    return Routes(problem, depots[:count].copy(), stops[:count, :widest].copy(), lengths[:count].copy(), among is None)


def all_routes(problem: Problem, stopped: Callable[[], bool], among: Flags | None = None) -> Routes | None:
    """`list_routes` in one go. None if it was stopped."""
    listing = list_routes(problem, among)
    try:
        for pauses in itertools.count():
            if pauses > _PAUSES_OWED and stopped():
                break
            next(listing)
    except StopIteration as end:
        routes: Routes = end.value
        return routes
    return None


def single_stops(problem: Problem, among: Flags) -> Routes:
    rows, villages = np.nonzero(problem.in_reach & problem.eligible & among)
    depots, km = problem.depots[rows], problem.travel.drive_km
    routes = Routes(
        problem, depots, villages[:, None].astype(np.int32), km[depots, villages] + km[villages, depots], False
    )
    return routes.only(np.isfinite(routes.km))


def _least_minutes(hours: Floats, depot: int, villages: Integers, limit: float, setup: float, *, home: bool) -> Floats:
    """The least time out to each village, or home from it, with setting up there and on the way.

    The direct drive would not do, since in a user's own table a way through another village may be quicker.
    """
    minutes = np.full(len(villages), np.inf)
    _dijkstra(hours, depot, villages, limit, setup, home, minutes, np.zeros(len(villages), dtype=bool))
    return minutes


@compiled
def _dijkstra(
    hours: Floats,
    depot: int,
    villages: Integers,
    limit: float,
    setup: float,
    home: bool,
    minutes: Floats,
    settled: Flags,
) -> None:
    here, spent = depot, 0.0
    while spent + setup <= limit:
        nearest = -1
        for number in range(len(villages)):
            if not settled[number]:
                leg = hours[villages[number], here] if home else hours[here, villages[number]]
                minutes[number] = min(minutes[number], spent + 60 * leg + setup)
                if nearest < 0 or minutes[number] < minutes[nearest]:
                    nearest = number
        if nearest < 0:
            break
        settled[nearest], here, spent = True, villages[nearest], minutes[nearest]


@compiled
def _extend(
    hours: Floats,
    km: Floats,
    depot: int,
    near: Integers,
    homeward: Floats,
    first: int,
    limit: float,
    setup: float,
    weights: Floats,
    patients: float,
    marks: Integers,
    keys: Integers,
    rows: NDArray[np.int32],
    whole_trail: Integers,
    trail: Floats,
    stops: NDArray[np.int32],
    lengths: Floats,
    count: int,
) -> tuple[int, int]:
    """Add the loops that start with `near[first]`, depth first. Returns the new count, -1 if too many, and the steps.

    A set of stops is known by the XOR of its places' `marks`, in the hash table `keys` and `rows`.
    The trails are room to work in: making arrays here would double the time to compile.
    """
    path, cursor, key = whole_trail[0], whole_trail[1], whole_trail[2]
    minutes, length, weight, lightest = trail[0], trail[1], trail[2], trail[3]
    path[0], cursor[0], key[0], lightest[0] = depot, first, marks[depot], np.inf
    depth = steps = 0
    while depth > 0 or cursor[0] == first:
        if cursor[depth] == len(near):
            depth -= 1
            continue
        number, here = cursor[depth], path[depth]
        cursor[depth] += 1
        steps += 1
        stop = near[number]
        arrival = minutes[depth] + 60 * hours[here, stop]
        if arrival + homeward[number] > limit or km[here, stop] == np.inf:
            continue
        total, least = weight[depth] + weights[stop], min(lightest[depth], weights[stop])
        allowed = patients * least / total + 1e-9 >= 1
        for earlier in range(1, depth + 1):
            allowed = allowed and path[earlier] != stop
        if not allowed:
            continue
        if depth == stops.shape[1] or steps > _STEPS_A_CALL:
            return -1, steps
        depth += 1
        steps += 8
        path[depth], key[depth], weight[depth], lightest[depth] = stop, key[depth - 1] ^ marks[stop], total, least
        minutes[depth], length[depth] = arrival + setup, length[depth - 1] + km[here, stop]
        cursor[depth] = 0 if minutes[depth] + setup <= limit else len(near)
        loop_km = length[depth] + km[stop, depot]
        if minutes[depth] + 60 * hours[stop, depot] > limit or loop_km == np.inf:
            continue
        place = key[depth] & (len(keys) - 1)
        while keys[place] != 0 and keys[place] != key[depth]:
            place = (place + 1) & (len(keys) - 1)
        if keys[place] == 0:
            if count == len(lengths):
                return -1, steps
            keys[place], rows[place], lengths[count] = key[depth], count, np.inf
            count += 1
        if loop_km < lengths[rows[place]]:
            lengths[rows[place]] = loop_km
            for position in range(stops.shape[1]):
                stops[rows[place], position] = path[position + 1] if position < depth else -1
    return count, steps

"""One area in the form that the solvers work on. Here a stop is a position in `places`, and 0 is the depot."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planning.planners.tours.days.rules import Days, day_trips_time, fits_on_the_road, room_for_trips
from planning.planners.tours.problem import FULL, Floats, Numbers, ToursProblem
from planning.planners.tours.solver.areas import ServiceArea
from planning.planners.tours.walks import can_walk, no_path_km, ranked_blocks
from planning.toolkit.compiled import compiled, inner

Stops = NDArray[np.int32]
NO_ROAD = 1000.0  # a leg's cost in periods: far too dear to take, yet finite, so that differences stay numbers
_MOST_WALKS, _FEWEST_KEPT = 1_500_000, 600


class Tables(NamedTuple):
    """A leg costs its driving and one setting up, as a share of the period, so a tour's legs sum to its first cost."""

    leg: Floats
    leg_back: Floats  # transposed, so that the legs into a stop lie side by side in memory
    near: Stops  # for each inhabited village, every stop from the nearest to the furthest
    near_km: Floats  # the walks to those, or to a facility if that is shorter
    walk_weight: Floats
    cover_weight: Floats
    limit_km: float
    required: int  # stops below this number are on every tour
    longest: int  # no tour that fits has more stops
    drive: Floats  # the legs without their setting up
    days: Days  # in shares of the period


@dataclass(frozen=True, eq=False)
class AreaInstance:
    area: ServiceArea
    places: Numbers
    tables: Tables
    shortest: Stops  # a tour that fits the period
    whole: bool  # no stop that a tour could use has been left out, and every walk has its true length
    least_km: Floats | None  # as `near_km`, but never above the true walk; None if stops have been left out

    @property
    def floor(self) -> Floats:
        """Costs that no tour can go below: no time, and the walks if the unit stopped everywhere."""
        tables, km = self.tables, self.tables.near_km[:, 0]
        return np.array([0, tables.walk_weight @ km, tables.cover_weight @ (km > tables.limit_km)])


@dataclass(frozen=True, eq=False)
class Front:
    """Tours in the rows of `stops`, each up to its length, and their three costs."""

    stops: Stops
    lengths: Numbers
    costs: Floats

    @classmethod
    def priced(cls, tables: Tables, stops: Stops, lengths: Numbers) -> "Front":
        costs = np.empty((len(lengths), 3))
        _price_all(tables, stops, lengths, np.zeros(len(tables.leg), np.int32), trips_space(tables), costs)
        return cls(stops, lengths, costs)

    def __len__(self) -> int:
        return len(self.lengths)

    def take(self, rows: Numbers) -> "Front":
        return Front(self.stops[rows], self.lengths[rows], self.costs[rows])


def trips_space(tables: Tables) -> Floats:
    """The working space of `time_of`."""
    return room_for_trips(tables.days, tables.longest)


def packed(tables: Tables, tours: Sequence[Stops]) -> tuple[Stops, Numbers]:
    stops = np.zeros((len(tours), tables.longest), dtype=np.int32)
    for row, tour in enumerate(tours):
        stops[row, : len(tour)] = tour
    return stops, np.array([len(tour) for tour in tours], dtype=np.int64)


def front_of(tables: Tables, tours: Sequence[Stops]) -> Front:
    return Front.priced(tables, *packed(tables, tours))


def joined(fronts: Sequence[Front]) -> Front:
    return Front(*(np.concatenate(part) for part in zip(*((f.stops, f.lengths, f.costs) for f in fronts), strict=True)))


def walks_by_stop(tables: Tables) -> Floats:
    """The walks with a row for each stop and a column for each inhabited village."""
    km = np.empty((len(tables.leg), len(tables.near)))
    np.put_along_axis(km.T, tables.near, tables.near_km, axis=1)
    return km


def leg_hours(problem: ToursProblem, places: Numbers) -> Floats:
    hours = problem.travel.hours[np.ix_(places, places)]
    np.fill_diagonal(hours, 0)
    return np.asarray(hours + problem.setup_hours)


def quickest(legs: Floats, start: int) -> tuple[Floats, Numbers]:
    """The cheapest way from `start` to each stop by way of others, and the stop before it on that way."""
    total, before = legs[start].copy(), np.full(len(legs), start)
    total[start] = 0
    changed = np.flatnonzero(np.isfinite(total))
    while len(changed):
        through = total[changed, None] + legs[changed]
        better = np.flatnonzero(through.min(axis=0) < total - 1e-12)
        before[better] = changed[through[:, better].argmin(axis=0)]
        total[better] = through[:, better].min(axis=0)
        changed = better
    return total, before


def area_instance(
    problem: ToursProblem, area: ServiceArea, shortest: Numbers, stopped: Callable[[], bool]
) -> AreaInstance | None:
    """`shortest` is a valid tour, by place number. The work on a large area is given up if the search stops."""
    period = problem.parameters.period_hours
    places = _fewer_stops(problem, area, shortest)
    whole = every_stop = len(places) == len(area.stops)
    legs = leg_hours(problem, places) / period
    in_reach = quickest(legs, 0)[0] + quickest(legs.T, 0)[0] <= FULL + 1e-9
    places, legs = places[in_reach], np.minimum(legs[np.ix_(in_reach, in_reach)], NO_ROAD)

    villages = area.villages[problem.people[area.villages] > 0]
    near = np.empty((len(villages), len(places)), dtype=np.int32)
    near_km, done = np.empty(near.shape), 0
    for block in ranked_blocks(problem, villages, places):
        if done and stopped():
            return None
        rows = slice(done, done := done + len(block))
        near[rows] = np.argsort(block, axis=1)
        near_km[rows] = np.minimum(np.take_along_axis(block, near[rows], 1), problem.facility_km[villages[rows], None])
        whole = whole and not _has_moved_walks(problem, near_km[rows])
    if np.isinf(near_km[:, -1]).any():
        near_km[np.isinf(near_km)] = no_path_km(problem, area.villages, area.stops)
    people = problem.people[villages]
    walkers = people * can_walk(problem, villages, area.stops)
    days = problem.days_from(int(places[0]), unit_hours=period)
    tables = Tables(
        legs,
        np.ascontiguousarray(legs.T),
        near,
        near_km,
        walkers / (walkers.sum() or 1),
        people / (people.sum() or 1),
        float(problem.parameters.walk_km),
        area.required,
        int(min(len(places), (FULL + 1e-9 + days.first * days.stay) / max(days.setup + days.stay, 1e-9))),
        legs - days.setup,
        days,
    )
    position = {place: stop for stop, place in enumerate(places.tolist())}
    first = np.array([position[place] for place in shortest], dtype=np.int32)
    least_km = _least_km(problem, villages, places, tables) if every_stop else None
    return AreaInstance(area, places, tables, first, whole, least_km)


def _least_km(problem: ToursProblem, villages: Numbers, places: Numbers, tables: Tables) -> Floats:
    """A short but slow walk is ranked just beyond the limit. It gets its own length, and no nearer rank more."""
    if not problem.travel.is_timed:
        return tables.near_km
    km, facility, least = problem.travel.km, problem.facility[villages], tables.near_km.copy()
    rows, ranks = np.nonzero((least > tables.limit_km) & (least < tables.limit_km + 3e-6))
    to_facility = np.where(facility < 0, np.inf, km[villages, facility])
    true_km = np.minimum(km[villages[rows], places[tables.near[rows, ranks]]], to_facility[rows])
    least[rows, ranks] = np.minimum(least[rows, ranks], true_km)
    return np.ascontiguousarray(np.minimum.accumulate(least[:, ::-1], axis=1)[:, ::-1])


def _has_moved_walks(problem: ToursProblem, ranked_km: Floats) -> bool:
    return problem.travel.is_timed and bool(np.isclose(ranked_km, problem.parameters.walk_km, 0, 3e-6).any())


def _fewer_stops(problem: ToursProblem, area: ServiceArea, shortest: Numbers) -> Numbers:
    """Among thousands of villages a tour visits few, so only large and well-spread ones are tried as stops."""
    most = max(_FEWEST_KEPT, _MOST_WALKS // len(area.villages))
    if len(area.stops) <= most:
        return area.stops
    stops, hours, km = area.stops, problem.travel.hours, problem.travel.km
    round_trip = hours[stops[0], stops] + hours[stops, stops[0]]
    kept = np.isin(stops, shortest)
    weight = np.where(np.isinf(round_trip) | (round_trip <= problem.parameters.period_hours), 1.0, 0.0)
    weight[1:] *= problem.people[stops[1:]] + 1
    gap = np.minimum(km[stops[0], stops], 1e6)
    for _ in range(most - kept.sum()):
        stop = np.where(kept, -1, weight * gap).argmax()
        kept[stop] = True
        gap = np.minimum(gap, km[stops[stop], stops])
    return stops[kept]


def tiny_instance() -> AreaInstance:
    """Four stops, on which the compiled code is warmed up."""
    apart = np.abs(np.arange(4.0)[:, None] - np.arange(4.0))
    legs, weights, numbers = 0.05 + apart / 20, np.full(4, 0.25), np.arange(4)
    near = np.argsort(apart, axis=1).astype(np.int32)
    walks, days = (near, np.sort(apart, axis=1), weights, weights.copy(), 1.0), Days(1.0, 0.05, 0.0, 1, False, 0)
    tables = Tables(legs, legs.copy(), *walks, 1, 4, apart / 20, days)
    area = ServiceArea("", numbers, numbers, 1)
    return AreaInstance(area, numbers, tables, np.zeros(1, dtype=np.int32), True, tables.near_km)


@inner
def length_of(leg: Floats, tour: Stops) -> float:
    total = 0.0
    for position in range(len(tour)):
        total += leg[tour[position - 1], tour[position]]
    return total


_day_trips_time, _fits_on_the_road = inner(day_trips_time), inner(fits_on_the_road)


@inner
def time_of(tables: Tables, tour: Stops, trips: Floats) -> float:
    """The tour's first cost, or infinity if it does not fit with its stays and days. `trips` is working space."""
    days = tables.days
    if len(tour) > tables.longest:
        return np.inf
    if days.at_depot:
        return _day_trips_time(tables.drive, tour, days, trips)
    length = length_of(tables.leg, tour)
    if length + (len(tour) - days.first) * days.stay > FULL:
        return np.inf
    return length if days.number == 1 or _fits_on_the_road(tables.drive, tour, days) else np.inf


@inner
def price(tables: Tables, tour: Stops, on_tour: Stops, trips: Floats, costs: Floats) -> None:
    """Write the tour's three costs into `costs`. `on_tour` is working space, all zero before and after."""
    near, near_km, walk_weight, cover_weight = tables.near, tables.near_km, tables.walk_weight, tables.cover_weight
    for stop in tour:
        on_tour[stop] = 1
    walk = uncovered = 0.0
    for village in range(len(near)):
        rank = 0
        while not on_tour[near[village, rank]]:
            rank += 1
        walk += walk_weight[village] * near_km[village, rank]
        if near_km[village, rank] > tables.limit_km:
            uncovered += cover_weight[village]
    for stop in tour:
        on_tour[stop] = 0
    costs[0], costs[1], costs[2] = time_of(tables, tour, trips), walk, uncovered


@compiled
def _price_all(tables: Tables, stops: Stops, lengths: Numbers, on_tour: Stops, trips: Floats, costs: Floats) -> None:
    for row in range(len(lengths)):
        price(tables, stops[row, : lengths[row]], on_tour, trips, costs[row])

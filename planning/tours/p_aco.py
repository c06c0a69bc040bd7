"""Pareto ant colony optimisation, as in section 3.1 and figure 1 of the study.

Ants choose stops and route together. Each period draws new weights for the three costs, which mix three pheromone
tables and three visibilities. The study gives no values for the constants below, so they are ours.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from planning.compiled import compiled
from planning.search import Search
from planning.tours.ground import Front, Ground, Stops, Tables, costs_of, tiny_ground, walks_by_stop
from planning.tours.parameters import ToursParameters
from planning.tours.plan import ToursPlan
from planning.tours.problem import Floats, Numbers, ToursProblem
from planning.tours.running import AreaSearch, run, warm_up_with
from planning.tours.study import admit, listed_front, made_valid, new_list, put, spin, two_opt

_NEARNESS_POWER = 2  # α
_HOMING = 1.0  # c̄, where the nearness of all other stops sums to about 1
_INCREMENT = 0.3  # δ₀ for a weight of 1
_FIRST_GUESS = 1 / 3  # k̄ at the start, as a share of the possible stops
_FAINTEST = 1e-12


class Sight(NamedTuple):
    """The three visibilities. Each is scaled so that it sums to about 1 over the stops."""

    nearness: Floats
    km: Floats
    first_gain: Floats  # how far each stop shortens the mean walk of the depot alone
    gain_scale: float
    need: Floats


def solve(problem: ToursProblem, search: Search[ToursPlan]) -> None:
    def begin(ground: Ground, _: int, random: Generator) -> AreaSearch:
        places = ground.places
        people = np.append(problem.people, np.zeros(len(problem.places.facilities)))[places]
        stops_near = (problem.travel.km[np.ix_(places, places)] <= problem.parameters.walk_km).sum(axis=1)
        return Colony(ground, problem.parameters, people / np.maximum(stops_near, 1), random)

    run(problem, search, begin)


def warm_up() -> None:
    warm_up_with(Colony(tiny_ground(), ToursParameters(), np.ones(4), np.random.default_rng(0)))


class Colony(AreaSearch):
    """`need` is each stop's people, divided by the number of possible stops within their walking limit."""

    def __init__(self, ground: Ground, parameters: ToursParameters, need: Floats, random: Generator) -> None:
        self._ground, self._parameters, self._need, self._random = ground, parameters, need, random
        self._tours = new_list(ground)

    def lanes(self) -> list[Iterator[None]]:
        return [self._run()]

    def front(self) -> Front:
        return listed_front(self._tours)

    def _run(self) -> Iterator[None]:
        tables, settings, tours, random = self._ground.tables, self._parameters, self._tours, self._random
        guess = max(2.0, _FIRST_GUESS * tables.longest)
        sight = _sight(tables, self._need, int(guess), random)
        trails = np.ones((3, *tables.leg.shape))
        stops = np.zeros((settings.ants, tables.longest), np.int32)
        lengths, costs = np.zeros(settings.ants, np.int64), np.zeros((settings.ants, 3))
        at_once = max(1, 2_000_000 // tables.near.size) if tables.near.size else settings.ants
        for _ in range(settings.weightings):
            weights = random.random(3)
            weights /= weights.sum()
            for _ in range(settings.rounds):
                for first in range(0, settings.ants, at_once):
                    ants = stops[first:], lengths[first : first + at_once], costs[first:]
                    _send_ants(tables, sight, trails, weights, guess, self._ground.shortest, *ants, random)
                    yield
                ranked = np.argsort(costs @ weights, kind="stable")[: settings.ranked_ants]
                admit(tours, stops[ranked[0], : lengths[ranked[0]]], *costs[ranked[0]].tolist())
                if tours.size[0] > 1:  # the first entry is ours and not the ants', so it sets no estimate
                    guess = float(np.sort(tours.lengths[: tours.size[0]])[1:].mean())
                _lay_trails(trails, weights, settings.evaporation, stops, lengths, ranked)


def _sight(tables: Tables, need: Floats, usual_stops: int, random: Generator) -> Sight:
    driving = tables.leg - tables.leg[0, 0]
    nearness = np.maximum(driving, max(1e-9, np.median(driving) / 50)) ** -_NEARNESS_POWER
    np.fill_diagonal(nearness, 0)
    km = walks_by_stop(tables)
    halfway = km[[0, *random.integers(len(km), size=usual_stops // 2)]].min(axis=0)
    return Sight(
        nearness / (nearness.sum(axis=1).mean() or 1),
        km,
        np.maximum(km[0] - km, 0) @ tables.walk_weight,
        1 / float((np.maximum(halfway - km, 0) @ tables.walk_weight).sum() or 1),
        need / (need.sum() or 1),
    )


@compiled
def _send_ants(
    tables: Tables,
    sight: Sight,
    trails: Floats,
    weights: Floats,
    usual_stops: float,
    shortest: Stops,
    stops: Stops,
    lengths: Numbers,
    costs: Floats,
    random: Generator,
) -> None:
    """Fill one row of `stops`, `lengths` and `costs` for each ant. A walk ends when it chooses the depot."""
    near, near_km, walk_weight, count = tables.near, tables.near_km, tables.walk_weight, len(tables.leg)
    nearness, km, first_gain, gain_scale, need = sight
    chances = np.empty(count)
    for ant in range(len(lengths)):
        tour, visited = np.zeros(count, np.int32), np.zeros(count, np.int32)
        walk, gain = km[0].copy(), first_gain.copy()
        length, here = 1, np.int64(0)
        while length < tables.longest:
            for stop in range(count):
                trail, close = 0.0, _HOMING if not stop and length >= usual_stops else nearness[here, stop]
                for cost in range(3):
                    trail += weights[cost] * trails[cost, here, stop]
                seen = weights[0] * close + weights[1] * gain_scale * gain[stop] + weights[2] * need[stop]
                chances[stop] = 0.0 if visited[stop] or stop == here else (trail + _FAINTEST) * (seen + _FAINTEST)
            here = np.int64(spin(chances, random))
            if not here:
                break
            tour[length], visited[here] = here, 1
            length += 1
            for village in range(len(walk)):
                before, now = walk[village], km[here, village]
                if now < before:
                    walk[village], rank = now, 0
                    while near_km[village, rank] < before:
                        gain[near[village, rank]] -= walk_weight[village] * (before - max(now, near_km[village, rank]))
                        rank += 1
        found = made_valid(tables, two_opt(tables.leg, tour[:length]), shortest)
        put(stops, lengths, ant, found)
        costs[ant, 0], costs[ant, 1], costs[ant, 2] = costs_of(tables, found)


@compiled
def _lay_trails(
    trails: Floats, weights: Floats, evaporation: float, stops: Stops, lengths: Numbers, ranked: Numbers
) -> None:
    """The rank-based update: the better an ant's place in the round, the more it lays on each of its legs."""
    for cost in range(3):
        trail = trails[cost]
        for start in range(len(trail)):
            for end in range(len(trail)):
                trail[start, end] = max(_FAINTEST, trail[start, end] * (1 - evaporation))
        for place in range(len(ranked)):
            tour = stops[ranked[place], : lengths[ranked[place]]]
            for position in range(len(tour)):
                laid = _INCREMENT * weights[cost] * (len(ranked) - place)
                trail[tour[position - 1], tour[position]] += laid
                trail[tour[position], tour[position - 1]] += laid

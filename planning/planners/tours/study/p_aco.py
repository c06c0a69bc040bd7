"""Pareto ant colony optimisation, as in section 3.1 and figure 1 of the study.

Ants choose stops and route together. Each period draws new weights for the three costs, which mix three pheromone
tables and three visibilities. The study gives no values for the constants below. They were tuned for hypervolume on
invented regions, other than those of the benchmarks.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from planning.planners.tours.parameters import ToursParameters
from planning.planners.tours.plan import ToursPlan
from planning.planners.tours.problem import Floats, Numbers, ToursProblem
from planning.planners.tours.solver.area_search import AreaSearch, run, warm_up_with
from planning.planners.tours.solver.instance import AreaInstance, Front, Tables, tiny_instance, walks_by_stop
from planning.planners.tours.study.nondominated import (
    Study,
    Tours,
    admit,
    listed_front,
    new_study,
    room_for_tours,
    settle,
    two_opt,
)
from planning.toolkit.compiled import compiled, inner
from planning.toolkit.search import Search

_NEARNESS_POWER = 3  # α
_CALIBRATION = (0.01, 10.0, 0.1)  # K₁ to K₃, for visibilities that each sum to about 1 over the stops
_HOMING = 1.0  # K₁ c̄
_INCREMENT = 0.03  # δ₀ for a weight of 1. With much more, the first periods' tours are all that later ants find
_FIRST_GUESS = 1 / 3  # k̄ at the start, as a share of the possible stops
_FAINTEST = 1e-12


class Sight(NamedTuple):
    """The three visibilities. Each sums to about its calibration factor over the stops."""

    nearness: Floats
    km: Floats
    first_gain: Floats  # how far each stop shortens the mean walk of the depot alone
    gain_scale: float
    need: Floats


class Memory(NamedTuple):
    """What an ant keeps track of on its walk."""

    chances: Floats
    visited: Floats
    gain: Floats  # how far each stop would now shorten the mean walk
    walk: Floats  # by village


def solve(problem: ToursProblem, search: Search[ToursPlan]) -> None:
    def begin(instance: AreaInstance, _: int, random: Generator) -> AreaSearch:
        places = instance.places
        people = np.append(problem.people, np.zeros(len(problem.places.facilities)))[places]
        stops_near = (problem.travel.flat_km[np.ix_(places, places)] <= problem.parameters.walk_km).sum(axis=1)
        return Colony(instance, problem.parameters, people / np.maximum(stops_near, 1), random)

    run(problem, search, begin)


def warm_up() -> None:
    warm_up_with(Colony(tiny_instance(), ToursParameters(), np.ones(4), np.random.default_rng(0)))


class Colony(AreaSearch):
    """`need` is each stop's people, divided by the number of possible stops within their walking limit."""

    def __init__(self, instance: AreaInstance, parameters: ToursParameters, need: Floats, random: Generator) -> None:
        self._instance, self._parameters, self._need, self._random = instance, parameters, need, random
        self._study = new_study(instance)

    def lanes(self) -> list[Iterator[None]]:
        return [self._run()]

    def front(self) -> Front:
        return listed_front(self._study)

    def _run(self) -> Iterator[None]:
        tables, settings, study, random = self._instance.tables, self._parameters, self._study, self._random
        guess = max(2.0, _FIRST_GUESS * tables.longest)
        sight = _sight(tables, self._need, int(guess), random)
        trails = np.ones((3, *tables.leg.shape))
        ants, memory = (
            room_for_tours(tables, settings.ants),
            Memory._make([*np.zeros((3, len(tables.leg))), sight.km[0].copy()]),
        )
        at_once = max(1, 2_000_000 // tables.near.size) if tables.near.size else settings.ants
        for _ in range(settings.weightings):
            weights = random.random(3)
            weights /= weights.sum()
            for _ in range(settings.rounds):
                for first in range(0, settings.ants, at_once):
                    some = Tours._make(part[first : first + at_once] for part in ants)
                    _send_ants(tables, sight, trails, weights, guess, study, memory, some, random)
                    yield
                ranked = np.argsort(ants.costs @ weights, kind="stable")[: settings.ranked_ants]
                trails *= 1 - settings.evaporation
                _end_round(trails, weights, ants, ranked, study.listed, study.size)
                if study.size[0] > 1:  # the shortest entry is ours and not the ants', so it sets no estimate
                    guess = float(np.sort(study.listed.lengths[: study.size[0]])[1:].mean())


def _sight(tables: Tables, need: Floats, usual_stops: int, random: Generator) -> Sight:
    driving = tables.leg - tables.leg[0, 0]
    nearness = np.maximum(driving, max(1e-9, np.median(driving) / 50)) ** -_NEARNESS_POWER
    np.fill_diagonal(nearness, 0)
    km = walks_by_stop(tables)
    halfway = km[[0, *random.integers(len(km), size=usual_stops // 2)]].min(axis=0)
    return Sight(
        _CALIBRATION[0] * nearness / (nearness.sum(axis=1).mean() or 1),
        km,
        np.maximum(km[0] - km, 0) @ tables.walk_weight,
        _CALIBRATION[1] / float((np.maximum(halfway - km, 0) @ tables.walk_weight).sum() or 1),
        _CALIBRATION[2] * need / (need.sum() or 1),
    )


@compiled
def _send_ants(
    tables: Tables,
    sight: Sight,
    trails: Floats,
    weights: Floats,
    usual_stops: float,
    study: Study,
    memory: Memory,
    ants: Tours,
    random: Generator,
) -> None:
    """Fill each row of `ants` with a tour. A walk ends when it chooses the depot."""
    near, near_km, walk_weight, count, draft = (
        tables.near,
        tables.near_km,
        tables.walk_weight,
        len(tables.leg),
        study.draft,
    )
    nearness, km, first_gain, gain_scale, need = sight
    chances, visited, gain, walk = memory
    for ant in range(len(ants.lengths)):
        for stop in range(count):
            visited[stop], gain[stop] = 0, first_gain[stop]
        for village in range(len(walk)):
            walk[village] = km[0, village]
        draft[-1], here = 1, np.int64(0)
        while draft[-1] < tables.longest:
            for stop in range(count):
                trail, close = 0.0, _HOMING if not stop and draft[-1] >= usual_stops else nearness[here, stop]
                for cost in range(3):
                    trail += weights[cost] * trails[cost, here, stop]
                seen = weights[0] * close + weights[1] * gain_scale * gain[stop] + weights[2] * need[stop]
                chances[stop] = 0.0 if visited[stop] or stop == here else (trail + _FAINTEST) * (seen + _FAINTEST)
            here = np.int64(_spin(chances, random))
            if not here:
                break
            draft[draft[-1]], visited[here] = here, 1
            draft[-1] += 1
            for village in range(len(walk)):
                before, now = walk[village], km[here, village]
                if now < before:
                    walk[village], rank = now, 0
                    while near_km[village, rank] < before:
                        other = near_km[village, rank]
                        gain[near[village, rank]] -= walk_weight[village] * (before - (now if now > other else other))
                        rank += 1
        two_opt(tables.leg, draft, study.slate)
        settle(tables, study, ants, ant)


@inner
def _spin(chances: Floats, random: Generator) -> int:
    """A position, drawn in proportion to its chance."""
    total, drawn = 0.0, 0
    for chance in chances:
        total += chance
    left = random.random() * total
    for position in range(len(chances)):
        if chances[position] > 0:
            drawn = position
            left -= chances[position]
            if left < 0:
                break
    return drawn


@compiled
def _end_round(trails: Floats, weights: Floats, ants: Tours, ranked: Numbers, listed: Tours, size: Numbers) -> None:
    """List the best ant's tour. The better an ant's place in the round, the more it lays on each of its legs."""
    admit(listed, size, ants, ranked[0])
    for place in range(len(ranked)):
        tour = ants.stops[ranked[place], : ants.lengths[ranked[place]]]
        for cost in range(3):
            laid = _INCREMENT * weights[cost] * (len(ranked) - place)
            for position in range(len(tour)):
                trails[cost, tour[position - 1], tour[position]] += laid
                trails[cost, tour[position], tour[position - 1]] += laid

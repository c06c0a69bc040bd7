"""The problem as the solver sees it. A camp is one inhabited village in one season; a site is a column."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planning.planners.posts.columns import Flags, Numbers
from planning.planners.posts.layout import NO_POST, plan_of
from planning.planners.posts.plan import PostsPlan
from planning.planners.posts.problem import SLACK, Indices, Problem

_CELLS_AT_ONCE = 250_000
_FARTHEST_KM = 1e12  # stands for no limit, and still shuts out an infinite journey


@dataclass(frozen=True, eq=False)
class Distances:
    """From camps to `sites`, whatever the limits. Camps of one village share a `row` if they share the roads.

    But if `Problem.limits_time`, a journey that takes too long is infinite.
    """

    sites: Indices
    season: Indices
    village: Indices
    row: Indices
    km: Numbers
    order: NDArray[np.int32]  # each row's sites, nearest first
    farthest_km: float


class Instance(NamedTuple):
    """What compiled code takes. The camps of season k are those from `first[k]` up to `first[k + 1]`."""

    km: Numbers
    order: NDArray[np.int32]
    row: Indices
    first: Indices
    people: Numbers
    opening_cost: Numbers
    operating_cost: Numbers
    min_workload: Numbers
    capacity: Numbers
    kept: Flags
    required: Flags
    allowed: Flags
    fewest_operated: Numbers
    most_operated: Numbers
    max_open: float
    max_km: float
    budget: float
    rate: float  # the cost of a person-km
    penalty: float  # more than any valid plan costs; a broken rule adds at least this much
    mean_people: float


@dataclass(frozen=True, eq=False)
class Solution:
    """`operated` is by season and site, and `post` by camp. `cost` includes the penalties for broken rules."""

    operated: Flags
    post: Indices
    cost: float


def distances_of(problem: Problem, sites: Indices, stop: Callable[[], bool] = lambda: False) -> Distances | None:
    """Sorting takes seconds at the largest sizes, so it gives up when told to stop."""
    season, village = (np.ascontiguousarray(part) for part in np.nonzero(problem.to_serve))
    roads = np.array([next(k for k, other in enumerate(problem.km) if other is table) for table in problem.km])
    keys, row = np.unique(roads[season] * len(problem.places) + village, return_inverse=True)
    table_of_row, village_of_row = np.divmod(keys, len(problem.places))
    km, order = np.empty((len(keys), len(sites))), np.empty((len(keys), len(sites)), dtype=np.int32)
    farthest_km, at_once = 0.0, max(1, _CELLS_AT_ONCE // max(1, len(sites)))
    for number in np.unique(table_of_row):
        rows = np.flatnonzero(table_of_row == number)
        for start in range(0, len(rows), at_once):
            if stop():
                return None
            part = rows[start : start + at_once]
            trips = np.ix_(village_of_row[part], sites)
            km[part] = longest = problem.km[number][trips]
            if problem.limits_time:
                flat_km = problem.flat_km[number][trips]
                km[part] = np.where(flat_km <= problem.max_journey_km + SLACK, longest, np.inf)
                longest = np.maximum(longest, flat_km)
            order[part] = np.argsort(km[part], axis=1)
            farthest_km = max(farthest_km, float(longest.max(where=np.isfinite(longest), initial=0)))
    return Distances(sites, season, village, row, km, order, farthest_km)


def instance_of(problem: Problem, distances: Distances) -> Instance:
    sites, people = distances.sites, problem.people[distances.season, distances.village]
    opening, operating = problem.opening_cost[sites], np.ascontiguousarray(problem.operating_cost[:, sites])
    rate = float(problem.parameters.cost_per_person_km)
    dearest = rate * people.sum() * distances.farthest_km + opening.sum() + operating.sum()
    return Instance(
        km=distances.km,
        order=distances.order,
        row=distances.row,
        first=np.searchsorted(distances.season, np.arange(len(problem.seasons) + 1)),
        people=people,
        opening_cost=opening,
        operating_cost=operating,
        min_workload=problem.min_workload[sites],
        capacity=np.minimum(problem.capacity[sites], 2 * people.sum() + problem.min_workload[sites]),
        kept=problem.kept[sites],
        required=problem.required[sites],
        allowed=~problem.barred[sites],
        fewest_operated=problem.fewest_operated,
        most_operated=np.minimum(problem.most_operated, len(sites)),
        max_open=float(min(problem.max_open, len(sites))),
        max_km=_FARTHEST_KM if problem.limits_time else min(problem.max_journey_km + SLACK, _FARTHEST_KM),
        budget=problem.budget * (1 + 1e-12) + SLACK,
        rate=rate,
        penalty=float(2 * dearest + 1),
        mean_people=float(people.mean()) if len(people) else 1.0,
    )


def season_of_camps(instance: Instance) -> Indices:
    return np.repeat(np.arange(len(instance.first) - 1), np.diff(instance.first))


def people_by_season(instance: Instance) -> Numbers:
    return np.bincount(season_of_camps(instance), instance.people, len(instance.first) - 1).astype(np.float64)


def capacity_binds(instance: Instance) -> Flags:
    return instance.capacity < float(people_by_season(instance).max())


def has_workloads(instance: Instance) -> bool:
    """Whether anybody may have to go farther than the nearest post."""
    return bool(instance.min_workload.any() or capacity_binds(instance).any())


def spending_on(instance: Instance, operated: Flags) -> float:
    opened = operated.any(axis=0) | instance.kept
    return float(instance.opening_cost[opened].sum() + instance.operating_cost[operated].sum())


def solution_of(instance: Instance, operated: Flags, post: Indices) -> Solution:
    """Price an integer program's answer. HiGHS keeps limits on sums only nearly, so those are checked."""
    km, spending = instance.km[instance.row, post], spending_on(instance, operated)
    load = np.zeros(operated.shape)
    np.add.at(load, (season_of_camps(instance), post), instance.people)
    strained = operated & ((load < instance.min_workload - SLACK) | (load > instance.capacity + SLACK))
    if strained.any() or spending > instance.budget:
        return Solution(operated, post, math.inf)
    return Solution(operated, post, spending + instance.rate * float(instance.people @ km))


def plan_from(problem: Problem, distances: Distances, solution: Solution) -> PostsPlan:
    """The plan of a valid solution, without the posts that serve nobody and that no rule asks for."""
    operated, post = np.zeros(problem.operating_cost.shape, dtype=bool), np.full(problem.people.shape, NO_POST)
    operated[:, distances.sites] = solution.operated
    post[distances.season, distances.village] = distances.sites[solution.post]
    unused = operated.copy()
    unused[distances.season, distances.sites[solution.post]] = False
    for season, site in np.argwhere(unused):
        locked_in = problem.required[site] and operated[:, site].sum() == 1
        operated[season, site] = locked_in or operated[season].sum() <= problem.fewest_operated[season]
    return plan_of(problem, operated.any(axis=0) | problem.kept, operated, post)

"""The coverage problem as the solver sees it. A site is a column."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from planning.planners.posts.columns import Flags, Numbers
from planning.planners.posts.layout import NO_POST, Layout, plan_of, within_reach
from planning.planners.posts.plan import PostsPlan
from planning.planners.posts.problem import SLACK, Indices, Problem

_ROWS_AT_ONCE = 250


@dataclass(frozen=True, eq=False)
class Cover:
    """The sites' arrays and the limits have the names that `Instance` gives them."""

    problem: Problem
    sites: Indices
    reach: tuple[Flags, ...]  # for each season, by village and site
    people: Numbers  # by season and village
    nearby: Numbers  # by season and site: the people within the walk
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
    budget: float

    @cached_property
    def usable(self) -> Flags:
        """By season and site: whether a post there could reach its minimum workload."""
        return self.allowed & (np.minimum(self.nearby, self.capacity) >= self.min_workload - SLACK)

    @cached_property
    def always(self) -> Flags:
        """By season and site: existing posts whose work takes nothing from any limit, so that a best plan has them."""
        unpaid = (self.operating_cost == 0) | np.isinf(self.budget)
        unlimited = (self.most_operated >= self.max_open)[:, None]
        return np.asarray(self.kept & unpaid & (self.min_workload == 0) & unlimited)

    @cached_property
    def has_workloads(self) -> bool:
        """Whether it matters which post a village goes to."""
        return bool((self.usable & ((self.min_workload > 0) | (self.capacity < self.nearby))).any())

    def spending_on(self, operated: Flags) -> float:
        return float(self.opening_cost[operated.any(axis=0)].sum() + self.operating_cost[operated].sum())


@dataclass(frozen=True, eq=False)
class Choice:
    """`operated` is by season and site. `post` is by season and village, and holds a site or NO_POST."""

    operated: Flags
    post: Indices


def cover_of(problem: Problem) -> Cover:
    sites, villages = np.flatnonzero(problem.candidate), np.arange(problem.people.shape[1])
    parts = np.array_split(villages, 1 + len(villages) // _ROWS_AT_ONCE)
    by_roads: dict[int, Flags] = {}
    for season, table in enumerate(problem.flat_km):
        if id(table) not in by_roads:
            by_roads[id(table)] = np.concatenate([within_reach(problem, season, part, sites) for part in parts])
    reach = tuple(by_roads[id(table)] for table in problem.flat_km)
    return Cover(
        problem=problem,
        sites=sites,
        reach=reach,
        people=problem.people,
        nearby=np.array([people_near(near, people) for near, people in zip(reach, problem.people, strict=True)]),
        opening_cost=problem.opening_cost[sites],
        operating_cost=problem.operating_cost[:, sites],
        min_workload=problem.min_workload[sites],
        capacity=problem.capacity[sites],
        kept=problem.kept[sites],
        required=problem.required[sites],
        allowed=~problem.barred[sites],
        fewest_operated=problem.fewest_operated,
        most_operated=np.minimum(problem.most_operated, len(sites)),
        max_open=float(min(problem.max_open, len(sites))),
        budget=problem.budget * (1 + 1e-12) + SLACK,
    )


def people_near(reach: Flags, people: Numbers) -> Numbers:
    """`people @ reach`, in parts, since that product copies the flags as numbers."""
    total, villages = np.zeros(reach.shape[1]), np.flatnonzero(people)
    for first in range(0, len(villages), _ROWS_AT_ONCE):
        part = villages[first : first + _ROWS_AT_ONCE]
        total += people[part] @ reach[part]
    return total


def choice_of(cover: Cover, layout: Layout) -> Choice:
    post = np.where(layout.served > 0, np.searchsorted(cover.sites, layout.post), NO_POST)
    return Choice(layout.operated[:, cover.sites], post)


def plan_from(cover: Cover, choice: Choice) -> PostsPlan:
    problem = cover.problem
    operated = np.zeros(problem.operating_cost.shape, dtype=bool)
    operated[:, cover.sites] = choice.operated
    post = np.full(choice.post.shape, NO_POST)
    if cover.has_workloads:
        post[choice.post != NO_POST] = cover.sites[choice.post[choice.post != NO_POST]]
    return plan_of(problem, operated.any(axis=0) | problem.kept, operated, post)

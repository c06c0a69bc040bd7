"""A plan as arrays by place number, and the ways between that and the plan file's form."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from geodata.errors import InputError, suggest
from geodata.language.messages import tr
from geodata.settings import ALL_SEASONS
from planning.planners.posts.columns import Flags, Numbers
from planning.planners.posts.plan import PostsPlan, SeasonPlan
from planning.planners.posts.problem import SLACK, Indices, Problem

NO_POST = -1


@dataclass(frozen=True, eq=False)
class Layout:
    """All but `open` are by season first. `km` is infinite for a village with no working post that it can reach."""

    open: Flags
    operated: Flags
    post: Indices  # of each village
    km: Numbers
    served: Numbers  # the people of each village who reach their post
    workload: Numbers  # of each place

    def villages_of(self, season: int, post: int) -> list[int]:
        """The inhabited villages that reach this post."""
        return [int(village) for village in np.flatnonzero((self.post[season] == post) & (self.served[season] > 0))]


def layout_of(problem: Problem, plan: PostsPlan) -> Layout:
    places, seasons = problem.places, problem.seasons
    opened = np.zeros(len(places), dtype=bool)
    opened[[_number(problem.site_numbers, key, "site") for key in plan.open]] = True
    operated = np.zeros((len(seasons), len(places)), dtype=bool)
    post = np.full(problem.people.shape, NO_POST)
    for season, name in enumerate(seasons):
        part = _season_plan(problem, plan, name)
        operated[season, [_number(problem.site_numbers, key, "site") for key in part.operated]] = True
        villages = [_number(places.village_numbers, key, "village") for key in part.assignment]
        post[season, villages] = [_number(problem.site_numbers, key, "site") for key in part.assignment.values()]
    post[~problem.present] = NO_POST
    if problem.parameters.covers:
        post = admitted(problem, operated, post)

    km, workload = np.full(post.shape, np.inf), np.zeros(operated.shape)
    for season, table in enumerate(problem.km):
        going = np.flatnonzero((post[season] != NO_POST) & operated[season, post[season]])
        km[season, going] = table[going, post[season, going]]
        going = going[np.isfinite(km[season, going])]
        workload[season] = np.bincount(post[season, going], problem.people[season, going], len(places))
    return Layout(opened, operated, post, km, problem.people * np.isfinite(km), workload)


def nearest_posts(problem: Problem, season: int, operated: Flags, villages: Indices) -> Indices:
    """The nearest operated post of each of these villages, if it can reach any."""
    posts = np.flatnonzero(operated)
    if not len(posts):
        return np.full(len(villages), NO_POST)
    km = problem.km[season][np.ix_(villages, posts)]
    return np.where(np.isfinite(km.min(axis=1)), posts[km.argmin(axis=1)], NO_POST)


def within_reach(problem: Problem, season: int, villages: Indices, sites: Indices) -> Flags:
    """By village and site: whether the walk is short enough to cover."""
    return problem.flat_km[season][np.ix_(villages, sites)] <= problem.parameters.reach_km + SLACK


def admitted(problem: Problem, operated: Flags, post: Indices) -> Indices:
    """Who is covered, and by which post. A village keeps the one in `post` if that works and is within the walk.

    The others go to the nearest within the walk that has room for them, the largest village first, or else to none.
    """
    post = post.copy()
    for season, (chosen, people) in enumerate(zip(post, problem.people, strict=True)):
        table, posts = problem.flat_km[season], np.flatnonzero(operated[season])
        near = table[np.arange(len(chosen)), chosen] <= problem.parameters.reach_km + SLACK
        chosen[~(near & operated[season, chosen])] = NO_POST
        left = np.flatnonzero(problem.present[season] & (chosen == NO_POST))
        reach = within_reach(problem, season, left, posts)
        left, reach = left[reach.any(axis=1)], reach[reach.any(axis=1)]
        km = np.where(reach, table[np.ix_(left, posts)], np.inf)
        if np.isinf(problem.capacity[posts]).all():
            chosen[left] = posts[km.argmin(axis=1)] if len(left) else NO_POST
            continue
        going = chosen != NO_POST
        room = (problem.capacity + SLACK - np.bincount(chosen[going], people[going], len(problem.places)))[posts]
        for row in np.argsort(-people[left], kind="stable").tolist():
            options = np.where(room >= people[left[row]], km[row], np.inf)
            if np.isfinite(options[best := options.argmin()]):
                chosen[left[row]] = posts[best]
                room[best] -= people[left[row]]
    return post


def plan_of(problem: Problem, opened: Flags, operated: Flags, post: Indices) -> PostsPlan:
    """The plan with these posts. A village that is left without one goes to the nearest that the goal allows."""
    post = admitted(problem, operated, post) if problem.parameters.covers else post
    site_ids, village_ids = problem.site_ids, problem.places.ids
    seasons = {}
    for season, name in enumerate(problem.seasons):
        chosen = post[season].copy()
        if not problem.parameters.covers:
            left = np.flatnonzero(problem.present[season] & (chosen == NO_POST))
            chosen[left] = nearest_posts(problem, season, operated[season], left)
        seasons[name] = SeasonPlan(
            operated=tuple(site_ids[site] for site in np.flatnonzero(operated[season])),
            assignment={village_ids[v]: site_ids[site] for v, site in enumerate(chosen.tolist()) if site != NO_POST},
        )
    return PostsPlan(open=tuple(site_ids[site] for site in np.flatnonzero(opened)), seasons=seasons)


def _season_plan(problem: Problem, plan: PostsPlan, name: str) -> SeasonPlan:
    """A plan for the whole year holds in each season, and a year's only season may go by any name."""
    if len(plan.seasons) == len(problem.seasons) == 1:
        return next(iter(plan.seasons.values()))
    return plan.seasons.get(name) or plan.seasons.get(ALL_SEASONS) or SeasonPlan()


def _number(numbers: dict[str, int], key: str, what: Literal["site", "village"]) -> int:
    if key not in numbers:
        words = {"id": key, "hint": suggest(key, numbers)}
        raise InputError(
            tr('The plan names the site "{id}", which is not in the data. {hint}', **words)
            if what == "site"
            else tr('The plan names the village "{id}", which is not in the data. {hint}', **words)
        )
    return numbers[key]

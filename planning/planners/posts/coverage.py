"""The goal "coverage": who is within the walk of a post, who is new to that, and why the others are not."""

import numpy as np

from geodata.language.messages import join, tr
from geodata.wording import limit_words, season_name
from planning.contract.evaluation import Figure, Unserved
from planning.planners.posts import columns
from planning.planners.posts.columns import Flags
from planning.planners.posts.layout import Layout, within_reach
from planning.planners.posts.problem import SLACK, Indices, Problem

_SEASON_WEIGHT, _WALK_WEIGHT = 1e-2, 1e-3  # in breaking ties, beside 1 for a new post and 1 for a unit of money


def reach_words(problem: Problem) -> str:
    return limit_words(problem.parameters.reach_km, problem.situation.travel)


def people_covered(layout: Layout) -> float:
    """The mean over the seasons."""
    return float(layout.served.sum(axis=1).mean())


def share_covered(problem: Problem, layout: Layout) -> float:
    return float(layout.served.sum() / problem.people.sum()) if problem.people.any() else 0


def near_any(problem: Problem, sites: Flags) -> Flags:
    """By season and village: whether one of these places is within the walk."""
    count = problem.people.shape[1]
    near = np.zeros(problem.people.shape, dtype=bool)
    near[:, sites[:count]] = True
    others = np.flatnonzero(~sites[:count])
    for season in range(len(near)):
        near[season, others] = within_reach(problem, season, others, np.flatnonzero(sites)).any(axis=1)
    return near


def near_today(problem: Problem) -> Flags:
    """By season and village: within the walk of an existing post, even of one that a what-if closes."""
    existing = np.zeros(len(problem.places), dtype=bool)
    if problem.parameters.keep_existing:
        existing[problem.people.shape[1] :] = columns.existing(problem.places)
    return near_any(problem, existing)


def people_gained(problem: Problem, layout: Layout) -> float:
    return float((layout.served * ~near_today(problem)).sum(axis=1).mean())


def tie_costs(problem: Problem) -> tuple[columns.Numbers, columns.Numbers]:
    """What opening and operating each place count in a tie. New posts are spared, and existing ones kept at work."""
    opening = np.where(problem.kept, 0, 1 + problem.opening_cost)
    return opening, np.where(problem.kept, -_SEASON_WEIGHT, _SEASON_WEIGHT + problem.operating_cost)


def tie_break(problem: Problem, layout: Layout, mean_km: float) -> float:
    opening, operating = tie_costs(problem)
    return float(opening[layout.open].sum() + operating[layout.operated].sum() + _WALK_WEIGHT * mean_km / (1 + mean_km))


def figures(problem: Problem, layout: Layout) -> tuple[Figure, ...]:
    seasonal, builds_on = len(problem.seasons) > 1, bool(problem.kept.any())
    label = tr("People covered, mean of the seasons") if seasonal else tr("People covered")
    found = [
        Figure("people_covered", label, people_covered(layout), better="higher", main=True),
        Figure(
            "share_covered", tr("Share covered"), share_covered(problem, layout), share=True, better="higher", main=True
        ),
    ]
    if problem.parameters.keep_existing:
        found += [
            Figure("people_gained", tr("People gained"), people_gained(problem, layout), better="higher", main=True),
            Figure("new_posts", tr("New posts"), int((layout.open & ~problem.kept).sum()), main=builds_on),
        ]
    found += [
        Figure(
            f"covered_{name}",
            tr("People covered ({season})", season=season_name(name)),
            float(served.sum()),
            better="higher",
        )
        for name, served in zip(problem.seasons, layout.served, strict=True)
        if seasonal
    ]
    return tuple(found)


def uncovered(problem: Problem, layout: Layout) -> list[Unserved]:
    left = problem.people > layout.served
    reasons = [
        dict(zip(villages.tolist(), why_uncovered(problem, layout, season, villages), strict=True))
        for season, villages in enumerate(map(np.flatnonzero, left))
    ]
    found = []
    for village in np.flatnonzero(left.any(axis=0)).tolist():
        own = {season: some[village] for season, some in enumerate(reasons) if village in some}
        alike = len(own) == len(reasons) and len(set(own.values())) == 1
        by_season = (tr("{season}: {reason}", season=problem.season_title(at), reason=why) for at, why in own.items())
        found.append(Unserved(village, reasons[0][village] if alike else join(" ", by_season), passed_over=True))
    return found


def why_uncovered(problem: Problem, layout: Layout, season: int, villages: Indices) -> list[str]:
    """A sentence for each of these villages, which have no post in this season."""
    posts = np.flatnonzero(layout.operated[season])
    if not len(posts):
        return [tr("No post is operated.")] * len(villages)
    flat_km = problem.flat_km[season][np.ix_(villages, posts)]
    is_near, limit = flat_km.min(axis=1) <= problem.parameters.reach_km + SLACK, reach_words(problem)
    cut_off = tr("No road or path leads to a post.")
    full = tr("No post within {limit} has room for all of its people.", limit=limit)
    return [
        full
        if near
        else cut_off
        if np.isinf(km)
        else tr("The nearest post, {post}, is {walk} away.", post=problem.labels[post], walk=problem.journey_words(km))
        for near, post, km in zip(is_near, posts[flat_km.argmin(axis=1)], flat_km.min(axis=1).tolist(), strict=True)
    ]

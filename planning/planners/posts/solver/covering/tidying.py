"""Among plans that cover the same people: no needless post, each new post central, and nobody past a post with room."""

import numpy as np

from planning.planners.posts.columns import Flags
from planning.planners.posts.layout import NO_POST
from planning.planners.posts.problem import SLACK, Indices
from planning.planners.posts.solver.covering.cover import Choice, Cover


def pruned(cover: Cover, choice: Choice) -> Choice:
    """Without the new posts that add nobody and that no rule asks for, and with the existing ones at work."""
    operated = choice.operated.copy()
    for season, (reach, people) in enumerate(zip(cover.reach, cover.people, strict=True)):
        for site in np.flatnonzero(cover.kept & ~operated[season] & (cover.min_workload == 0)):
            affordable = cover.spending_on(operated) + cover.operating_cost[season, site] <= cover.budget
            operated[season, site] = affordable and operated[season].sum() < cover.most_operated[season]
        posts_near = reach[:, operated[season]].sum(axis=1)
        new = np.flatnonzero(operated[season] & ~cover.kept)
        for site in new[np.argsort(cover.nearby[season, new])]:
            needed = choice.post[season] == site if cover.has_workloads else reach[:, site] & (posts_near == 1)
            locked_in = cover.required[site] and operated[:, site].sum() == 1
            if not (people @ needed or locked_in or operated[season].sum() <= cover.fewest_operated[season]):
                operated[season, site] = False
                posts_near -= reach[:, site]
    return Choice(operated, choice.post)


def centred(cover: Cover, choice: Choice) -> Choice:
    """Each new post at the site where its people walk least, of those that keep them all and cost no more."""
    operated, post = choice.operated.copy(), choice.post.copy()
    for old in np.flatnonzero(operated.any(axis=0) & ~cover.kept & ~cover.required).tolist():
        seasons = np.flatnonzero(operated[:, old]).tolist()
        price = cover.opening_cost + cover.operating_cost[seasons].sum(axis=0)
        fits = cover.allowed & ~operated.any(axis=0) & ~cover.kept & (price <= price[old])
        for season in seasons:
            theirs = post[season] == old
            if cover.has_workloads:
                load = cover.people[season] @ theirs
                fits &= (cover.min_workload <= load + SLACK) & (load <= cover.capacity + SLACK)
            else:
                theirs[theirs] = cover.reach[season][theirs][:, operated[season]].sum(axis=1) == 1
            fits &= cover.reach[season][theirs].all(axis=0) & cover.usable[season]
        options = np.r_[old, np.flatnonzero(fits)]
        walked = sum(_walked(cover, season, post[season] == old, options, operated[season]) for season in seasons)
        new = options[np.argmin(walked)]
        operated[:, [old, new]] = operated[:, [new, old]]
        post[post == old] = new
        if not cover.has_workloads:
            for season in seasons:
                _send_nearer(cover, season, operated[season], post[season], np.flatnonzero(post[season] == new))
    return Choice(operated, post)


def shortened(cover: Cover, choice: Choice) -> Choice:
    """Each village at its nearest post, as far as the workloads allow."""
    post = choice.post.copy()
    for season, operated in enumerate(choice.operated):
        for _ in range(2):  # a move can make room for another
            _send_nearer(cover, season, operated, post[season], np.flatnonzero(post[season] != NO_POST))
    return Choice(choice.operated, post)


def _walked(cover: Cover, season: int, theirs: Flags, options: Indices, operated: Flags) -> np.ndarray:
    """The person-km of a post's villages with the post at each of the options, the first being where it stands."""
    villages, others = np.flatnonzero(theirs), np.setdiff1d(np.flatnonzero(operated), options[:1])
    km = _walks(cover, season, villages, options)
    if not cover.has_workloads:
        km = np.minimum(km, _walks(cover, season, villages, others).min(axis=1, initial=np.inf)[:, None])
    return np.asarray(cover.people[season, villages] @ km)


def _walks(cover: Cover, season: int, villages: Indices, sites: Indices) -> np.ndarray:
    km = cover.problem.km[season][np.ix_(villages, cover.sites[sites])]
    return np.where(cover.reach[season][np.ix_(villages, sites)], km, np.inf)


def _send_nearer(cover: Cover, season: int, operated: Flags, post: Indices, villages: Indices) -> None:
    people, posts = cover.people[season], np.flatnonzero(operated)
    load = np.bincount(post[post != NO_POST], people[post != NO_POST], len(operated))
    for village, km in zip(villages.tolist(), _walks(cover, season, villages, posts), strict=True):
        old, size = post[village], people[village]
        if load[old] - size >= cover.min_workload[old] - SLACK:
            km = np.where((load[posts] + size <= cover.capacity[posts] + SLACK) | (posts == old), km, np.inf)
            post[village] = new = posts[km.argmin()]
            load[old] -= size
            load[new] += size

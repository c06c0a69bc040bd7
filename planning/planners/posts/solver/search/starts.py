"""Random sets of posts for the local search to start from."""

import numpy as np

from planning.planners.posts.columns import Flags
from planning.planners.posts.solver.instance import Instance, people_by_season

_SPARE_CAPACITY = 1.2
_MOST_POSTS = 200  # the descent adds the rest faster


def scattered(instance: Instance, random: np.random.Generator) -> Flags:
    """Posts spread among the people: first where none is in reach, then with odds that grow with the journeys."""
    operated = np.zeros(instance.operating_cost.shape, dtype=bool)
    operated[:, instance.required] = True
    people, free = instance.people, instance.allowed & ~instance.required
    if not len(people) or not free.any():
        return operated
    room = min(instance.max_open - (instance.kept | instance.required).sum(), instance.most_operated.max())
    wanted, journey_km = _likely_posts(instance), np.full(len(people), np.inf)
    for count in range(int(min(room, free.sum(), len(people)))):
        stranded = journey_km > instance.max_km
        if count >= wanted and not stranded.any():
            break
        odds = np.cumsum(people * (stranded if stranded.any() else journey_km))
        order = instance.order[instance.row[np.searchsorted(odds, random.random() * odds[-1])]]
        site = order[free[order].argmax()]
        operated[:, site] |= operated.sum(axis=1) < instance.most_operated
        free[site], journey_km = False, np.minimum(journey_km, instance.km[instance.row, site])
    return operated


def _likely_posts(instance: Instance) -> float:
    """Few enough to reach their minimum workloads, and enough to hold everybody."""
    people, workload, capacity = (
        people_by_season(instance),
        np.median(instance.min_workload),
        np.median(instance.capacity),
    )
    wanted = min(_MOST_POSTS, people.mean() / workload / 2) if workload else _MOST_POSTS
    return float(max(wanted, _SPARE_CAPACITY * people.max() / capacity if capacity else 0))


def shaken(instance: Instance, start: Flags, random: np.random.Generator) -> Flags:
    """The same posts but for a few neighbours, which are moved, dropped or joined by another."""
    operated, sites = start.copy(), start.shape[1]
    if not len(instance.people) or not sites:
        return operated
    near = instance.order[random.choice(instance.row)]
    posts = near[operated[:, near].any(axis=0)]
    reach = min(sites, max(8, 4 * sites // max(1, len(posts))))
    for old in random.permutation(posts[:4])[: random.integers(1, 4)]:
        seasons, draw = operated[:, old].copy(), random.random()
        operated[:, old] = seasons if draw < 0.15 else False
        if draw < 0.85:
            operated[:, near[random.integers(reach if random.random() < 0.7 else sites)]] |= seasons
    return operated

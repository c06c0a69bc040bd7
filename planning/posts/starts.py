"""Random sets of posts for the local search to start from."""

import numpy as np

from planning.posts.columns import Flags
from planning.posts.instance import Instance


def scattered(instance: Instance, random: np.random.Generator) -> Flags:
    """A start with posts spread among the people, each drawn with odds that grow with the journeys that it saves."""
    operated = np.zeros(instance.operating_cost.shape, dtype=bool)
    operated[:, instance.required] = True
    people = instance.people
    if not len(people) or not instance.allowed.any():
        return operated
    wanted = min(instance.max_open - (instance.kept | instance.required).sum(), instance.most_operated.max())
    if (workload := np.median(instance.min_workload)) > 0:
        wanted = min(wanted, people.sum() / len(operated) / workload / 2)
    journey_km = np.full(len(people), 1e6)
    for _ in range(int(min(wanted, len(people), 200))):
        odds = np.cumsum(people * journey_km)
        order = instance.order[instance.row[np.searchsorted(odds, random.random() * odds[-1])]]
        site = order[instance.allowed[order].argmax()]
        operated[:, site] |= operated.sum(axis=1) < instance.most_operated
        journey_km = np.minimum(journey_km, instance.km[instance.row, site])
    return operated


def shaken(instance: Instance, start: Flags, random: np.random.Generator) -> Flags:
    """The same posts but for a few neighbours, which are moved, dropped or joined by another."""
    operated, sites = start.copy(), start.shape[1]
    if not len(instance.people) or not sites:
        return operated
    near = instance.order[random.choice(instance.row)]
    posts = near[operated.any(axis=0)[near]]
    reach = min(sites, max(8, 4 * sites // max(1, len(posts))))
    for old in random.permutation(posts[:4])[: random.integers(1, 4)]:
        seasons, draw = operated[:, old].copy(), random.random()
        operated[:, old] = seasons if draw < 0.15 else False
        if draw < 0.85:
            operated[:, near[random.integers(reach if random.random() < 0.7 else sites)]] |= seasons
    return operated

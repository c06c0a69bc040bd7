"""Send each camp to a post, given the posts operated: the nearest, unless workloads or capacities forbid it."""

from typing import NamedTuple

import numpy as np

from planning.planners.posts.columns import Flags, Numbers
from planning.planners.posts.problem import SLACK, Indices
from planning.planners.posts.solver.instance import Instance
from planning.toolkit.compiled import inner

_MOST_PASSES = 4
_MOST_COMPARISONS = 3_000_000  # keeps one call to tens of milliseconds


class Scratch(NamedTuple):
    """Working space for `assign`. The first two arrays are by site, and the others by camp."""

    load: Numbers
    posts: Indices
    nearest: Indices
    detour_km: Numbers
    camps: Indices
    targets: Indices


def scratch_for(instance: Instance) -> Scratch:
    sites, camps = instance.km.shape[1], len(instance.people)
    nearest, movers, targets = np.zeros((3, camps), dtype=np.int64)
    return Scratch(np.zeros(sites), np.zeros(sites, dtype=np.int64), nearest, np.zeros(camps), movers, targets)


@inner
def assign(instance: Instance, season: int, operated: Flags, post: Indices, strain: Numbers, scratch: Scratch) -> float:
    """Fill in `post` for the season's camps, and return the cost of their travel, with penalties.

    `strain` receives what each site's workload rules add to the cost of everybody going to the nearest post.
    """
    km, order, row, people = instance.km, instance.order, instance.row, instance.people
    least, most = instance.min_workload, instance.capacity
    start, end, sites = instance.first[season], instance.first[season + 1], km.shape[1]
    load, posts, nearest, count, cost = scratch.load, scratch.posts, scratch.nearest, 0, 0.0
    for site in range(sites):
        load[site] = strain[site] = 0
        posts[count] = site
        count += operated[site]
    for camp in range(start, end):
        chosen = -1
        if 2 * count * count < sites:  # so few that comparing them beats looking for the first in order
            for index in range(count):
                if chosen < 0 or km[row[camp], posts[index]] < km[row[camp], chosen]:
                    chosen = posts[index]
        else:
            for rank in range(sites):
                if operated[order[row[camp], rank]]:
                    chosen = order[row[camp], rank]
                    break
        if chosen >= 0 and km[row[camp], chosen] <= instance.max_km:
            load[chosen] += people[camp]
        else:
            chosen = -1
        post[camp] = nearest[camp] = chosen
    wrong = 0.0
    for site in posts[:count]:
        wrong += _excess(load[site], least[site], most[site])
    if wrong > 0:
        _fill_and_empty(instance, start, end, operated, post, scratch)
        _exchange(instance, start, end, post, load, nearest)
        for site in posts[:count]:
            excess = _excess(load[site], least[site], most[site])
            if excess > 0:
                strain[site] = instance.penalty * (1 + excess / instance.mean_people)
                cost += strain[site]
    for camp in range(start, end):
        if post[camp] < 0:
            cost += stranded_cost(instance.penalty, people[camp] / instance.mean_people)
            continue
        weight, journey_km = instance.rate * people[camp], km[row[camp], post[camp]]
        cost += weight * journey_km
        strain[post[camp]] += weight * (journey_km - km[row[camp], nearest[camp]])
    return cost


@inner
def stranded_cost(penalty: float, relative_size: float) -> float:
    """Worse than overfilling a post with the same people."""
    return penalty * (2 + relative_size)


@inner
def _excess(load: float, least: float, most: float) -> float:
    return max(0.0, least - SLACK - load, load - most - SLACK)


@inner
def _fill_and_empty(instance: Instance, start: int, end: int, operated: Flags, post: Indices, scratch: Scratch) -> None:
    """Mend each post in turn with the camps whose journeys grow least, without breaking another post."""
    km, order, row, people = instance.km, instance.order, instance.row, instance.people
    least, most, sites = instance.min_workload, instance.capacity, km.shape[1]
    load, detour_km, camps, targets = scratch.load, scratch.detour_km, scratch.camps, scratch.targets
    for site in range(sites):
        while operated[site] and _excess(load[site], least[site], most[site]) > 0:
            short, count = load[site] < least[site], 0
            for camp in range(start, end):
                old, new = post[camp], -1
                if old < 0 or (old == site) == short or load[old] - people[camp] < least[old] - SLACK:
                    continue
                if short:
                    new = site if load[site] + people[camp] <= most[site] + SLACK else -1
                else:
                    for rank in range(sites):
                        other = order[row[camp], rank]
                        if operated[other] and load[other] + people[camp] <= most[other] + SLACK:
                            new = other
                            break
                if new >= 0 and km[row[camp], new] <= instance.max_km:
                    detour_km[count], camps[count], targets[count] = km[row[camp], new] - km[row[camp], old], camp, new
                    count += 1
            if count == 0:
                break
            while count and _excess(load[site], least[site], most[site]) > 0:
                best = 0
                for option in range(count):
                    best = option if detour_km[option] < detour_km[best] else best
                camp, new = camps[best], targets[best]
                if load[new] + people[camp] > most[new] + SLACK:
                    break  # that post has filled up, so the options need another look
                if load[post[camp]] - people[camp] >= least[post[camp]] - SLACK:
                    load[post[camp]] -= people[camp]
                    load[new] += people[camp]
                    post[camp] = new
                count -= 1
                detour_km[best], camps[best], targets[best] = detour_km[count], camps[count], targets[count]


@inner
def _exchange(instance: Instance, start: int, end: int, post: Indices, load: Numbers, nearest: Indices) -> None:
    """Move one camp, or exchange two, while that mends a workload or else shortens the journeys."""
    km, row, people = instance.km, instance.row, instance.people
    least, most, max_km = instance.min_workload, instance.capacity, instance.max_km
    comparisons = 0
    for _ in range(_MOST_PASSES):
        changed = False
        for camp in range(start, end):
            old = post[camp]
            if old < 0 or comparisons > _MOST_COMPARISONS:
                continue
            wrong = _excess(load[old], least[old], most[old])
            if old == nearest[camp] and wrong == 0:
                continue
            comparisons += end - start
            best_mend, best_saving, best_other, best_size = 0.0, 1e-9, -1, 0.0
            for other in range(start, end):
                new = post[other]
                if new < 0 or new == old:
                    continue
                nearer_km = km[row[camp], old] - km[row[camp], new]
                if (wrong == 0 and nearer_km <= 0) or km[row[camp], new] > max_km:
                    continue
                before = wrong + _excess(load[new], least[new], most[new])
                for swapped in range(2):
                    size, saving = people[camp], people[camp] * nearer_km
                    if swapped:
                        if km[row[other], old] > max_km:
                            continue
                        size -= people[other]
                        saving += people[other] * (km[row[other], new] - km[row[other], old])
                    mend = before - _excess(load[old] - size, least[old], most[old])
                    mend -= _excess(load[new] + size, least[new], most[new])
                    if mend > best_mend + 1e-9 or (mend > best_mend - 1e-9 and saving > best_saving):
                        best_mend, best_saving, best_other, best_size = mend, saving, other, size
            if best_other >= 0:
                changed, post[camp] = True, post[best_other]
                load[old] -= best_size
                load[post[camp]] += best_size
                if best_size != people[camp]:
                    post[best_other] = old
        if not changed:
            break

"""Branch and bound on the sites, for one season without workloads or a budget. The p-median problem is such a case.

With few posts among many sites, each camp has too many journeys for an integer program. Here a node's bound is the
Lagrangian one, from prices that start at its parent's, and it also rules sites in and out (Beasley, 1985).
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planning.planners.posts.columns import Flags, Numbers
from planning.planners.posts.problem import Indices
from planning.planners.posts.solver.instance import Instance, Solution, has_workloads, solution_of
from planning.toolkit.compiled import compiled, inner

States = NDArray[np.int8]
_OUT, _FREE, _IN = -1, 0, 1
_MOST_CELLS, _MOST_POSTS = 4_000_000, 40
_MOST_STEPS, _CHECK_EVERY, _LEAST_PROGRESS = 200, 12, 0.15  # progress is a share of what the node's bound lacks
_HEADROOM = 1.15  # a price may rise so far within a node, which keeps the lists of journeys short
_BLEND = 0.3


class _Costs(NamedTuple):
    """Of the sites that the root left in play."""

    by_site: Numbers  # by site and camp
    ranked: Numbers  # by camp, cheapest first
    order: NDArray[np.int32]  # the sites of `ranked`
    fixed: Numbers
    people: Numbers
    most_posts: int


class _Scratch(NamedTuple):
    start: Indices  # where each camp's journeys begin in the next two
    sites: NDArray[np.int32]
    costs: Numbers
    highest: Numbers  # by camp, as are the next three
    trial: Numbers
    slope: Numbers
    direction: Numbers
    value: Numbers  # by site, as are the rest
    usage: Numbers
    free: Indices
    chosen: Flags  # the posts at the best prices


class _Node(NamedTuple):
    bound: float
    state: States
    prices: Numbers


def suits_tree(instance: Instance, best: Solution) -> bool:
    simple = len(best.operated) == 1 and not has_workloads(instance) and not instance.fewest_operated[0]
    # An existing post is then worth operating whatever else is chosen.
    free = not instance.kept.any() or (
        not instance.operating_cost[0, instance.kept].any() and instance.most_operated[0] >= instance.max_open
    )
    small = instance.km.size <= _MOST_CELLS and (best.operated[0] & ~instance.kept).sum() <= _MOST_POSTS
    return bool(simple and free and small and math.isinf(instance.budget))


class Tree:
    """Searches the `usable` sites depth first. `prices` are what serving each camp is worth at the root."""

    def __init__(self, instance: Instance, usable: Flags, prices: Numbers, gap: float) -> None:
        self._instance, self._gap = instance, gap
        settled = instance.kept | instance.required
        self._sites = sites = np.flatnonzero((usable & instance.allowed) | settled)
        km = instance.km[np.ix_(instance.row, sites)]
        near = km <= instance.max_km
        cost = np.where(near, instance.rate * instance.people[:, None] * np.where(near, km, 0), instance.penalty)
        order = np.argsort(cost, axis=1).astype(np.int32)
        fixed = (instance.opening_cost + instance.operating_cost[0])[sites]
        most = int(min(instance.max_open, instance.most_operated[0]))
        ranked = np.ascontiguousarray(np.take_along_axis(cost, order, axis=1))
        self._costs = _Costs(np.ascontiguousarray(cost.T), ranked, order, fixed, instance.people, most)
        # Where every plan costs a whole number, a better one is better by 1.
        self._unit = float(not (cost[near] % 1).any() and not (fixed % 1).any())
        highest, trial, slope, direction = np.zeros((4, len(cost)))
        self._scratch = _Scratch(
            np.zeros(len(cost) + 1, dtype=np.int64),
            np.zeros(cost.size, dtype=np.int32),
            np.zeros(cost.size),
            highest,
            trial,
            slope,
            direction,
            np.zeros(len(sites)),
            np.zeros(len(sites)),
            np.zeros(len(sites), dtype=np.int64),
            np.zeros(len(sites), dtype=bool),
        )
        self._nodes = [_Node(0, settled[sites].astype(np.int8), prices.copy())]

    @property
    def exhausted(self) -> bool:
        return not self._nodes

    def bound(self, best_cost: float) -> float:
        """No plan on the usable sites costs less, given that one is known at `best_cost`."""
        return min([best_cost if self._unit else best_cost * (1 - self._gap), *(node.bound for node in self._nodes)])

    def step(self, best_cost: float) -> Solution | None:
        """Settle or split one node. Returns a plan that it came across, if that is cheaper than `best_cost`."""
        node, scratch = self._nodes.pop(), self._scratch
        ceiling = best_cost - 1 + min(0.5, 1e-6 + 1e-12 * best_cost) if self._unit else best_cost * (1 - self._gap)
        if node.bound > ceiling:
            return None
        bound, site, cost = _solve_node(self._costs, node.state, node.prices, ceiling, scratch)
        for state in (_OUT, _IN) if site >= 0 else ():
            self._nodes.append(child := _Node(max(bound, node.bound), node.state.copy(), node.prices.copy()))
            child.state[site] = state
        if cost >= best_cost:
            return None
        instance, posts = self._instance, self._sites[scratch.chosen]
        operated = np.zeros(instance.operating_cost.shape, dtype=bool)
        operated[0, posts] = True
        return solution_of(instance, operated, posts[instance.km[np.ix_(instance.row, posts)].argmin(axis=1)])


@compiled
def _solve_node(
    costs: _Costs, state: States, prices: Numbers, ceiling: float, scratch: _Scratch
) -> tuple[float, int, float]:
    """Raise the bound, changing `state` and `prices`.

    Returns the bound, the site to branch on or -1 if there is no need, and the cost of `scratch.chosen`.
    """
    trial, slope, direction, highest = scratch.trial, scratch.slope, scratch.direction, scratch.highest
    best, checked, pace, count = -np.inf, -np.inf, 1.0, -1
    for step in range(_MOST_STEPS):
        room, free, paid = costs.most_posts, 0, 0.0
        for site in range(len(state)):
            scratch.free[free] = site
            free += state[site] == _FREE
            room -= state[site] == _IN
            paid += costs.fixed[site] * (state[site] == _IN)
        if room < 0:
            return np.inf, -1, np.inf
        if room == 0 or free == 0:
            for site in range(len(state)):
                scratch.chosen[site] = state[site] == _IN
            return np.inf, -1, _cost_of(costs, scratch.chosen, trial)
        if count < 0 or free < 0.7 * count:
            count = free
            _list_journeys(costs, state, prices, scratch)
            for camp in range(len(prices)):
                trial[camp] = min(trial[camp] if step else prices[camp], highest[camp])
        bound, taken = _weigh(costs, state, free, room, scratch)
        bound += paid + _paid_to_settled(state, scratch.value)
        if bound > ceiling:
            return bound, -1, np.inf

        blend = _BLEND if step else 1.0
        for index in range(free):
            scratch.usage[scratch.free[index]] += (0.1 if step else 1.0) * (
                (index < taken) - scratch.usage[scratch.free[index]]
            )
        _find_slope(costs, state, taken, scratch)
        if bound > best:
            best, pace = bound, min(2.0, pace * 1.1)
            for camp in range(len(prices)):
                prices[camp] = trial[camp]
            for site in range(len(state)):
                scratch.chosen[site] = state[site] == _IN
            for index in range(taken):
                scratch.chosen[scratch.free[index]] = True
        else:
            pace *= 0.9
        _fix_sites(state, free, taken, room, ceiling - bound, scratch)
        if step % _CHECK_EVERY == _CHECK_EVERY - 1:
            if best - checked < _LEAST_PROGRESS * (ceiling - best):
                break
            checked = best
        length = 1e-12
        for camp in range(len(prices)):
            direction[camp] += blend * (slope[camp] - direction[camp])
            if direction[camp] < 0 or trial[camp] < highest[camp]:
                length += costs.people[camp] * direction[camp] ** 2
        stride = pace * (ceiling - best + 1e-4 * abs(ceiling)) / length
        for camp in range(len(prices)):
            trial[camp] = max(0.0, min(highest[camp], trial[camp] + stride * costs.people[camp] * direction[camp]))

    branch = -1
    for site in range(len(state)):
        if state[site] == _FREE and (branch < 0 or abs(scratch.usage[site] - 0.5) < abs(scratch.usage[branch] - 0.5)):
            branch = site
    if branch < 0:
        for site in range(len(state)):
            scratch.chosen[site] = state[site] == _IN
    return best, branch, _cost_of(costs, scratch.chosen, trial)


@inner
def _list_journeys(costs: _Costs, state: States, prices: Numbers, scratch: _Scratch) -> None:
    """Each camp's cheapest journeys to free sites. Its price may not pass the first that is left out, nor a post's."""
    count = 0
    for camp in range(len(prices)):
        highest = np.inf
        for rank in range(len(state)):
            site, highest = costs.order[camp, rank], costs.ranked[camp, rank]
            if state[site] == _IN:
                break
            if state[site] == _FREE:
                if highest > _HEADROOM * prices[camp] and count > scratch.start[camp] + 1:
                    break
                scratch.sites[count], scratch.costs[count] = site, highest
                count += 1
        scratch.start[camp + 1], scratch.highest[camp] = count, highest


@inner
def _weigh(costs: _Costs, state: States, free: int, room: int, scratch: _Scratch) -> tuple[float, int]:
    """Value the sites at the trial prices, and put the best of `scratch.free` first.

    Returns the bound without the settled posts' share, and how many free sites it takes.
    """
    value, sites, bound, taken = scratch.value, scratch.free, 0.0, 0
    for site in range(len(state)):
        value[site] = costs.fixed[site] * (state[site] == _FREE)
    for camp in range(len(scratch.trial)):
        price = scratch.trial[camp]
        bound += price
        for entry in range(np.uint64(scratch.start[camp]), np.uint64(scratch.start[camp + 1])):
            if scratch.costs[entry] >= price:
                break
            value[np.uint32(scratch.sites[entry])] += scratch.costs[entry] - price
    for place in range(min(free, room + 1)):
        least = place
        for index in range(place + 1, free):
            least = index if value[sites[index]] < value[sites[least]] else least
        sites[place], sites[least] = sites[least], sites[place]
        if place == room or value[sites[place]] >= 0:
            break
        bound, taken = bound + value[sites[place]], taken + 1
    return bound, taken


@inner
def _paid_to_settled(state: States, value: Numbers) -> float:
    """A site that was ruled in since the journeys were listed still earns from them."""
    total = 0.0
    for site in range(len(state)):
        total += value[site] * (state[site] == _IN)
    return total


@inner
def _find_slope(costs: _Costs, state: States, taken: int, scratch: _Scratch) -> None:
    """For each camp, 1 less the number of posts that take it."""
    slope, trial = scratch.slope, scratch.trial
    for camp in range(len(slope)):
        slope[camp] = 1
    for index in range(taken + len(state)):
        site = scratch.free[index] if index < taken else index - taken
        if index < taken or (state[site] == _IN and scratch.value[site] < 0):
            journeys = costs.by_site[site]
            for camp in range(len(slope)):
                slope[camp] -= journeys[camp] < trial[camp]


@inner
def _fix_sites(state: States, free: int, taken: int, room: int, leeway: float, scratch: _Scratch) -> None:
    """Rule out each site whose use, and rule in each whose loss, would raise the bound by more than `leeway`."""
    value, sites = scratch.value, scratch.free
    last_in = value[sites[taken - 1]] if taken == room else 0.0
    first_out = min(0.0, value[sites[taken]]) if taken < free else 0.0
    for index in range(free):
        if (first_out - value[sites[index]] if index < taken else value[sites[index]] - last_in) > leeway:
            state[sites[index]] = _IN if index < taken else _OUT


@inner
def _cost_of(costs: _Costs, chosen: Flags, cheapest: Numbers) -> float:
    total = 0.0
    for camp in range(len(cheapest)):
        cheapest[camp] = np.inf
    for site in range(len(chosen)):
        if chosen[site]:
            total += costs.fixed[site]
            for camp in range(len(cheapest)):
                cheapest[camp] = min(cheapest[camp], costs.by_site[site, camp])
    for camp in range(len(cheapest)):
        total += cheapest[camp]
    return total

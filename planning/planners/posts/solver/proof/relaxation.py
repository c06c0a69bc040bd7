"""A lower bound by Lagrangian relaxation, which also tells which sites and journeys a best plan cannot use.

Every rule but the number of open posts is replaced by a price, so that each site can be weighed on its own. Any prices
give a valid bound; the volume algorithm (Barahona and Anbil, 2000) looks for the best.
"""

import numpy as np

from planning.planners.posts.columns import Flags, Numbers
from planning.planners.posts.problem import Indices
from planning.planners.posts.solver.instance import Instance, Solution, capacity_binds, people_by_season
from planning.toolkit.compiled import compiled

_CHECK_EVERY = 60


class Relaxation:
    """`bound` is the best so far. `site_bound`, by season and site, is the least that a plan operating it costs."""

    def __init__(self, instance: Instance, solution: Solution) -> None:
        self._instance = instance
        seasons, sites = instance.operating_cost.shape
        self._cuts = np.cumsum([len(instance.people), seasons * sites, seasons * sites, seasons, seasons])
        # With one season, its limit is a limit on the open posts, which is kept exactly.
        self._room = instance.max_open - (instance.kept | instance.required).sum()
        if seasons == 1 and not instance.kept.any():
            self._room = min(self._room, instance.most_operated[0] - instance.required.sum())
        self._scale = self._scales(solution)
        self._prices = np.zeros(len(self._scale))
        travel = instance.rate * instance.km[instance.row, solution.post]
        spending = max(0.0, solution.cost - float(travel @ instance.people))
        self._prices[: len(travel)] = travel + spending / max(instance.people.sum(), 1e-9)
        self.bound, self._direction, self.operated, self.site_bound = self._weigh(self._prices)
        self.usage = self.operated.astype(np.float64)  # near the linear program's solution
        self.steps, self.settled = 0, False
        self._pace, self._blend, self._misses, self._checked = 0.1, 0.1, 0, self.bound

    def step(self, best_cost: float) -> None:
        direction = np.where((self._prices > 0) | (self._direction > 0), self._direction, 0)
        direction[: self._cuts[0]] = self._direction[: self._cuts[0]]
        length, gap = float(direction**2 @ self._scale), best_cost - self.bound
        if length < 1e-12 or gap <= 1e-9 * best_cost:
            self.settled = True
            return
        prices = self._prices + self._pace * gap / length * self._scale * direction
        np.maximum(prices[self._cuts[0] :], 0, out=prices[self._cuts[0] :])
        bound, slope, self.operated, site_bound = self._weigh(prices)
        self._direction += self._blend * (slope - self._direction)
        self.usage += self._blend * (self.operated - self.usage)
        if bound > self.bound:
            self.bound, self._prices, self.site_bound, self._misses = bound, prices, site_bound, 0
            if (slope * direction) @ self._scale >= 0:
                self._pace = min(2.0, self._pace * 1.2)
        elif (misses := self._misses + 1) < 10:
            self._misses = misses
        else:
            self._pace, self._misses = self._pace * 0.66, 0
        self.steps += 1
        if self.steps % _CHECK_EVERY == 0:
            progress, self._checked = (self.bound - self._checked) / gap, self.bound
            if progress < 0.1:
                self.settled = progress < 0.01 and self._blend < 0.02
                self._blend = max(0.01, self._blend / 2)

    @property
    def camp_prices(self) -> Numbers:
        """What serving each camp earns, at the best prices."""
        return self._per_person(self._prices)[0] * self._instance.people

    def pairs(self, ceiling: float, most: int) -> tuple[Indices, Indices] | None:
        """Every (camp, site) that a plan costing at most `ceiling` can use, unless there are more than `most`."""
        worth, subsidy = self._per_person(self._prices)
        camps, sites = np.empty((2, most), dtype=np.int64)
        leeway = ceiling - self.site_bound
        count = _collect_pairs(
            self._instance, worth, subsidy, subsidy.max(axis=1), leeway, leeway.max(axis=1), camps, sites
        )
        return None if count > most else (camps[:count], sites[:count])

    def _per_person(self, prices: Numbers) -> tuple[Numbers, Numbers]:
        """What serving one person of each camp earns, and what each site adds to that for the sake of its workload."""
        worth, under, over, *_ = np.split(prices, self._cuts)
        return worth, (under - over).reshape(self._instance.operating_cost.shape)

    def _weigh(self, prices: Numbers) -> tuple[float, Numbers, Flags, Numbers]:
        instance, shape = self._instance, self._instance.operating_cost.shape
        worth, under, over, too_few, too_many, (money,) = np.split(prices, self._cuts)
        under, over = under.reshape(shape), over.reshape(shape)
        subsidy = under - over
        highest, earned = subsidy.max(axis=1), np.zeros(shape)
        _add_earnings(instance, worth, subsidy, highest, earned)
        value = (1 + money) * instance.operating_cost - earned
        value += under * instance.min_workload - over * instance.capacity + (too_many - too_few)[:, None]
        operated = value < 0
        site_value = (1 + money) * instance.opening_cost + np.minimum(value, 0).sum(axis=0)

        opened = instance.kept | instance.required
        free = np.flatnonzero((site_value < 0) & instance.allowed & ~opened)
        room, margin = max(0, int(self._room)), 0.0
        if len(free) >= room:
            free = free[np.argsort(site_value[free])[:room]]
            margin = site_value[free[-1]] if room else -np.inf
        opened[free] = True
        operated &= opened
        unused = np.flatnonzero(instance.required & ~operated.any(axis=0))
        operated[value[:, unused].argmin(axis=0), unused] = True
        forced = np.zeros(shape[1])
        forced[unused] = value[:, unused].min(axis=0)

        bound = worth @ instance.people + (site_value + forced)[opened].sum()
        bound += too_few @ instance.fewest_operated - too_many @ instance.most_operated
        bound -= money * instance.budget if money else 0
        to_open = np.where(opened, 0, np.where(instance.allowed, np.maximum(0, site_value - margin), np.inf))
        visits, load = np.zeros(len(worth)), np.zeros(shape)
        _add_takings(instance, worth, subsidy, highest, operated, visits, load)
        counts = operated.sum(axis=1)
        spending = instance.opening_cost[opened].sum() + instance.operating_cost[operated].sum()
        slope = (
            instance.people * (1 - visits),
            (instance.min_workload * operated - load).ravel(),
            (load - instance.capacity * operated).ravel(),
            instance.fewest_operated - counts,
            counts - instance.most_operated,
            [spending - instance.budget if np.isfinite(instance.budget) else 0],
        )
        return float(bound), np.concatenate(slope), operated, bound + to_open + np.maximum(value, 0) - forced

    def _scales(self, solution: Solution) -> Numbers:
        """Step sizes that bring the prices to one footing. A rule that cannot bind has none, and so no price."""
        instance, seasons = self._instance, len(solution.operated)
        counts = np.maximum(solution.operated.sum(axis=1), 1)
        load = np.maximum(people_by_season(instance) / counts, 1)
        limited = instance.most_operated < instance.max_open
        site_cost = float((instance.opening_cost + instance.operating_cost.sum(axis=0)).mean())
        spends = np.isfinite(instance.budget) and site_cost > 0
        scales = (
            1 / instance.people,
            ((instance.min_workload > 0) / load[:, None]).ravel(),
            (capacity_binds(instance) / load[:, None]).ravel(),
            (instance.fewest_operated > 0) * load / counts,
            limited * (seasons > 1 or instance.kept.any()) * load / counts,
            [load.sum() / (site_cost * max(instance.budget, site_cost)) if spends else 0],
        )
        return np.concatenate(scales)


@compiled
def _add_earnings(instance: Instance, worth: Numbers, subsidy: Numbers, highest: Numbers, earned: Numbers) -> None:
    """By season and site, what it earns from all the camps that pay more than their journey costs."""
    km, order, row, rate = instance.km, instance.order, instance.row, instance.rate
    for season in range(len(subsidy)):
        for camp in range(instance.first[season], instance.first[season + 1]):
            for rank in range(km.shape[1]):
                site = order[row[camp], rank]
                profit = worth[camp] - rate * km[row[camp], site]
                if km[row[camp], site] > instance.max_km or profit + highest[season] <= 0:
                    break
                earned[season, site] += instance.people[camp] * max(0.0, profit + subsidy[season, site])


@compiled
def _add_takings(
    instance: Instance,
    worth: Numbers,
    subsidy: Numbers,
    highest: Numbers,
    operated: Flags,
    visits: Numbers,
    load: Numbers,
) -> None:
    """How many operated posts take each camp, and how many people each of them takes."""
    km, order, row, rate = instance.km, instance.order, instance.row, instance.rate
    for season in range(len(subsidy)):
        for camp in range(instance.first[season], instance.first[season + 1]):
            for rank in range(km.shape[1]):
                site = order[row[camp], rank]
                if operated[season, site]:
                    profit = worth[camp] - rate * km[row[camp], site]
                    if km[row[camp], site] > instance.max_km or profit + highest[season] <= 0:
                        break
                    if profit + subsidy[season, site] > 0:
                        visits[camp] += 1
                        load[season, site] += instance.people[camp]


@compiled
def _collect_pairs(
    instance: Instance,
    worth: Numbers,
    subsidy: Numbers,
    highest: Numbers,
    leeway: Numbers,
    widest: Numbers,
    camps: Indices,
    sites: Indices,
) -> int:
    """List the pairs whose loss fits the site's leeway. One more than the arrays hold means that they overflowed."""
    km, order, row, count = instance.km, instance.order, instance.row, 0
    for season in range(len(subsidy)):
        for camp in range(instance.first[season], instance.first[season + 1]):
            for rank in range(km.shape[1]):
                site = order[row[camp], rank]
                loss = instance.rate * km[row[camp], site] - worth[camp]
                least_loss = instance.people[camp] * (loss - highest[season])
                if km[row[camp], site] > instance.max_km or least_loss > widest[season]:
                    break
                if instance.people[camp] * max(0.0, loss - subsidy[season, site]) <= leeway[season, site]:
                    if count == len(camps):
                        return count + 1
                    camps[count], sites[count] = camp, site
                    count += 1
    return count

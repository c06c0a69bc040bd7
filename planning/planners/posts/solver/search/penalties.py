"""What the local search charges for the posts themselves, and for breaking a limit on them."""

from planning.planners.posts.columns import Flags
from planning.planners.posts.solver.instance import Instance
from planning.toolkit.compiled import inner


@inner
def site_cost(instance: Instance, operated: Flags) -> float:
    """Opening and operating costs, with penalties."""
    seasons, sites = operated.shape
    spending = opened = broken = 0.0
    for site in range(sites):
        used = False
        for season in range(seasons):
            if operated[season, site]:
                used = True
                spending += instance.operating_cost[season, site]
        if used or instance.kept[site]:
            opened += 1
            spending += instance.opening_cost[site]
        if instance.required[site] and not used:
            broken += 1
    broken += outside(opened, 0.0, instance.max_open) + overspent(spending, instance.budget)
    for season in range(seasons):
        broken += outside(count_of(operated[season]), instance.fewest_operated[season], instance.most_operated[season])
    return spending + broken * site_penalty(instance)


@inner
def site_penalty(instance: Instance) -> float:
    """Limits on the posts outweigh all rules for camps together, so the search never trades them away."""
    return instance.penalty * 10 * (len(instance.people) + 1)


@inner
def outside(value: float, low: float, high: float) -> float:
    return max(0.0, low - value, value - high)


@inner
def overspent(spending: float, budget: float) -> float:
    return 0.0 if spending <= budget else 2 - budget / spending


@inner
def count_of(flags: Flags) -> float:
    count = 0.0
    for index in range(len(flags)):
        count += flags[index]
    return count

"""The integer program as sparse arrays, over any chosen pairs of a camp and a site."""

import numpy as np

from planning.planners.posts.columns import Flags
from planning.planners.posts.problem import SLACK, Indices
from planning.planners.posts.solver.covering.cover import Cover
from planning.planners.posts.solver.instance import (
    Instance,
    Solution,
    capacity_binds,
    has_workloads,
    people_by_season,
    season_of_camps,
    solution_of,
)
from planning.toolkit.mip import Model, Values


class SiteProgram:
    """The rules on the posts alone, among the `usable` ones by season and site. Without `priced`, any plan will do."""

    def __init__(self, instance: Instance | Cover, usable: Flags, *, priced: bool = True) -> None:
        self.model, self._usable = Model(), usable & instance.allowed
        model, (season, site) = self.model, np.nonzero(self._usable)
        self._sites = np.flatnonzero(self._usable.any(axis=0) | instance.kept | instance.required)
        opening, operating = instance.opening_cost[self._sites], instance.operating_cost[season, site]
        self._opens = model.add_variables(
            len(self._sites), cost=opening * priced, lower=instance.kept[self._sites], upper=1, integer=True
        )
        works = model.add_variables(len(site), cost=operating * priced, upper=1, integer=True)
        self.works = np.full(usable.shape, -1)
        self.works[season, site] = works
        self._at_most(works, self._opens[np.searchsorted(self._sites, site)])
        model.add_row(self._opens, upper=instance.max_open)
        model.add_rows(len(usable), season, works, lower=instance.fewest_operated, upper=instance.most_operated)
        for locked in np.flatnonzero(instance.required):
            model.add_row(works[site == locked], lower=1)
        if np.isfinite(instance.budget):
            model.add_row(np.r_[self._opens, works], np.r_[opening, operating], upper=instance.budget)
        # Implied once all camps are assigned, but HiGHS draws strong cuts from them.
        if isinstance(instance, Instance) and has_workloads(instance):
            people = people_by_season(instance)
            model.add_rows(len(usable), season, works, instance.min_workload[site], upper=people + SLACK)
            room = np.minimum(instance.capacity[site], people[season])
            model.add_rows(len(usable), season, works, room, lower=people - SLACK)

    def cover(self, season: int, reach: Flags) -> None:
        """Ask for a post among the sites of each row of `reach`."""
        rows, sites = np.nonzero(reach & self._usable[season])
        self.model.add_rows(len(reach), rows, self.works[season, sites], lower=1)

    def operated(self, values: Values) -> Flags:
        operated = np.zeros(self._usable.shape, dtype=bool)
        operated[self._usable] = values[self.works[self._usable]] > 0.5
        return operated

    def _at_most(self, smaller: np.ndarray, larger: np.ndarray) -> None:
        rows = np.arange(len(smaller))
        self.model.add_rows(
            len(rows), np.r_[rows, rows], np.r_[smaller, larger], np.repeat([1, -1], len(rows)), upper=0
        )


class Program(SiteProgram):
    """The whole problem, with camps going only to the sites that they are paired with."""

    def __init__(
        self, instance: Instance, camps: Indices, sites: Indices, usable: Flags, *, priced: bool = True
    ) -> None:
        season = season_of_camps(instance)[camps]
        usable = usable.copy()
        usable[season, sites] = True
        super().__init__(instance, usable, priced=priced)
        self._instance, self._camps, self._pair_sites, people = instance, camps, sites, instance.people[camps]
        self._km = instance.km[instance.row[camps], sites]
        # Without workloads, sharing a camp between posts gains nothing, so only the posts need be whole.
        self._goes = self.model.add_variables(
            len(camps), cost=instance.rate * people * self._km * priced, upper=1, integer=has_workloads(instance)
        )
        self.model.add_rows(len(instance.people), camps, self._goes, lower=1, upper=1)
        self._at_most(self._goes, self.works[season, sites])
        limits = (
            (instance.min_workload, instance.min_workload > 0, 0, np.inf),
            (instance.capacity, capacity_binds(instance), -np.inf, 0),
        )
        for limit, binds, lower, upper in limits:
            posts, pairs = np.nonzero(self._usable & binds), binds[sites]
            row = np.full(usable.shape, -1)
            row[posts] = np.arange(len(posts[0]))
            self.model.add_rows(
                len(posts[0]),
                np.r_[row[season, sites][pairs], row[posts]],
                np.r_[self._goes[pairs], self.works[posts]],
                np.r_[people[pairs], -limit[posts[1]]],
                lower=lower,
                upper=upper,
            )

    def values(self, solution: Solution) -> Values:
        values = np.zeros(self.model.variable_count)
        values[self._opens] = (solution.operated.any(axis=0) | self._instance.kept)[self._sites]
        values[self.works[self._usable]] = solution.operated[self._usable]
        values[self._goes] = solution.post[self._camps] == self._pair_sites
        return values

    def solution(self, values: Values) -> Solution:
        instance, operated = self._instance, self.operated(values)
        chosen = np.flatnonzero(values[self._goes] > (0.5 if has_workloads(instance) else 1e-4))
        chosen = chosen[np.argsort(-self._km[chosen])]  # of a shared camp's posts, the nearest is written last
        post = np.zeros(len(instance.people), dtype=np.int64)
        post[self._camps[chosen]] = self._pair_sites[chosen]
        return solution_of(instance, operated, post)

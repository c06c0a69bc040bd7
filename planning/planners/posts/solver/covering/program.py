"""The maximal covering program (Church and ReVelle, 1974), with seasons and the limits on posts."""

import numpy as np

from planning.planners.posts.columns import Flags
from planning.planners.posts.coverage import tie_costs
from planning.planners.posts.layout import NO_POST
from planning.planners.posts.problem import SLACK
from planning.planners.posts.solver.covering.cover import Choice, Cover
from planning.planners.posts.solver.proof.program import SiteProgram
from planning.toolkit.mip import Indices, Values


class CoverProgram(SiteProgram):
    """It minimises minus the people covered, among the `free` sites. Every other site stays as it is in `held`.

    With `assigns`, each village is sent to a post. Without, it only needs one within the walk. That is the whole
    problem where there are no workloads, and otherwise a relaxation of it.
    """

    def __init__(self, cover: Cover, *, assigns: bool, free: Flags | None = None, held: Choice | None = None) -> None:
        free = cover.allowed if free is None else free
        fixed = cover.always if held is None else cover.always | (held.operated & ~free)
        super().__init__(cover, (cover.usable & free) | fixed, priced=False)
        self.model.set_bounds(self.works[fixed], 1, 1)
        self._cover, self._assigns = cover, assigns
        self._settled = np.full(cover.people.shape, NO_POST)
        if held is not None and assigns:
            self._settled = np.where((held.post != NO_POST) & ~free[held.post], held.post, NO_POST)
        self._parts: list[tuple[Indices, np.ndarray, np.ndarray]] = []  # by season: variables, villages, sites
        self._counted, self._weights, sure = [], [], 0.0
        for season, (reach, people) in enumerate(zip(cover.reach, cover.people, strict=True)):
            # Where there are workloads, a post within the walk may be full.
            done = self._settled[season] != NO_POST if cover.has_workloads else reach[:, fixed[season]].any(axis=1)
            sites = np.flatnonzero(cover.usable[season] & free)
            villages = np.flatnonzero((people > 0) & ~done & reach[:, sites].any(axis=1))
            sure += people @ done
            add = self._assign if assigns else self._count
            variables, weights = add(season, villages, sites)
            self._counted.append(variables)
            self._weights.append(weights)
        self._counted.append(self.model.add_variables(1, lower=1, upper=1))
        self._weights.append(np.array([sure]))
        self.model.set_costs(np.concatenate(self._counted), -np.concatenate(self._weights) / len(cover.people))

    def _count(self, season: int, villages: np.ndarray, sites: np.ndarray) -> tuple[Indices, Values]:
        """One variable for all the villages that the same sites reach."""
        cover, works = self._cover, self.works[season]
        near = cover.reach[season][np.ix_(villages, sites)]
        kinds: dict[bytes, int] = {}
        kind = np.array([kinds.setdefault(row.tobytes(), len(kinds)) for row in np.packbits(near, axis=1)], dtype=int)
        first, count = np.unique(kind, return_index=True)[1], len(kinds)
        weights = np.bincount(kind, cover.people[season, villages], count).astype(np.float64)
        covered = self.model.add_variables(count, upper=1)
        rows, columns = np.nonzero(near[first])
        signs = np.repeat([1, -1], [count, len(rows)])
        self.model.add_rows(count, np.r_[np.arange(count), rows], np.r_[covered, works[sites[columns]]], signs, upper=0)
        if cover.has_workloads:
            posts = np.flatnonzero(works >= 0)
            room = np.minimum(cover.capacity, cover.nearby[season])[posts]
            self.model.add_row(np.r_[covered, works[posts]], np.r_[weights, -room], upper=SLACK)
        self._parts.append((covered, villages[first], sites))
        return covered, weights

    def _assign(self, season: int, villages: np.ndarray, sites: np.ndarray) -> tuple[Indices, Values]:
        cover, works = self._cover, self.works[season, sites]
        rows, columns = np.nonzero(cover.reach[season][np.ix_(villages, sites)])
        people, posts = cover.people[season, villages[rows]], np.arange(len(sites))
        goes = self.model.add_variables(len(rows), upper=1, integer=True)
        self.model.add_rows(len(villages), rows, goes, upper=1)
        self._at_most(goes, works[columns])
        room = np.minimum(cover.capacity, cover.nearby[season])[sites]
        for limit, lower, upper in ((cover.min_workload[sites], -SLACK, np.inf), (room, -np.inf, SLACK)):
            entries = np.r_[columns, posts], np.r_[goes, works], np.r_[people, -limit]
            self.model.add_rows(len(sites), *entries, lower=lower, upper=upper)
        self._parts.append((goes, villages[rows], sites[columns]))
        return goes, people

    def spare_posts(self, people_covered: float) -> None:
        """From now on, look for the cheapest way to cover so many."""
        cover, counted = self._cover, np.concatenate(self._counted)
        self.model.add_row(counted, np.concatenate(self._weights), lower=people_covered * len(cover.people) - 1e-6)
        self.model.set_costs(counted, 0)
        opening, operating = tie_costs(cover.problem)
        self.model.set_costs(self._opens, opening[cover.sites][self._sites])
        self.model.set_costs(self.works[self._usable], operating[:, cover.sites][self._usable])

    def values(self, choice: Choice) -> Values:
        cover, values = self._cover, np.zeros(self.model.variable_count)
        operated = choice.operated | cover.always
        values[self._opens] = (operated.any(axis=0) | cover.kept)[self._sites]
        values[self.works[self._usable]] = operated[self._usable]
        values[self._counted[-1]] = 1
        for season, (variables, villages, sites) in enumerate(self._parts):
            post = choice.post[season, villages]
            values[variables] = post == sites if self._assigns else post != NO_POST
        return values

    def choice(self, values: Values) -> Choice:
        """Without `assigns`, nobody has a post yet."""
        post = self._settled.copy()
        for season, (variables, villages, sites) in enumerate(self._parts if self._assigns else ()):
            chosen = values[variables] > 0.5
            post[season, villages[chosen]] = sites[chosen]
        return Choice(self.operated(values), post)

"""A first plan: again and again, the site that covers the most people who are still without a post."""

import numpy as np

from planning.planners.posts.columns import Flags
from planning.planners.posts.layout import NO_POST
from planning.planners.posts.problem import SLACK
from planning.planners.posts.solver.covering.cover import Choice, Cover, people_near


def greedy(cover: Cover, *, preferred: Flags | None = None, by_cost: bool = False) -> Choice:
    """It may fall short of a lock or of a minimum number of posts. `preferred`, by season and site, are tried first."""
    builder = _Builder(cover)
    for season, site in np.argwhere(cover.always).tolist():
        builder.operate(season, site)
    for site in np.flatnonzero(cover.required & ~builder.operated.any(axis=0)).tolist():
        seasons = np.argsort(-builder.gain[:, site]).tolist()
        any(builder.operate(season, site) for season in seasons)
    if preferred is not None:
        builder.fill(preferred, by_cost=by_cost)
    builder.fill(cover.usable, by_cost=by_cost)
    for season, fewest in enumerate(cover.fewest_operated):
        price = cover.operating_cost[season] + (1 + cover.opening_cost) * ~builder.opened
        for site in np.argsort(price).tolist():
            if builder.operated[season].sum() >= fewest:
                break
            builder.operate(season, site)
    return Choice(builder.operated, builder.post)


class _Builder:
    def __init__(self, cover: Cover) -> None:
        self._cover, self._untried, self._money = cover, cover.usable.copy(), cover.budget
        self.operated, self.opened = np.zeros_like(cover.usable), cover.kept.copy()
        self.post, self.gain = np.full(cover.people.shape, NO_POST), cover.nearby.copy()

    def fill(self, among: Flags, *, by_cost: bool) -> None:
        cover = self._cover
        while True:
            opening = cover.opening_cost * ~self.opened
            worth = among & self._untried & (self.gain > SLACK) & (self.gain >= cover.min_workload - SLACK)
            worth &= (self.operated.sum(axis=1) < cover.most_operated)[:, None]
            worth &= (self.opened | (self.opened.sum() < cover.max_open)) & (
                opening + cover.operating_cost <= self._money
            )
            if not worth.any():
                return
            score = (np.minimum(self.gain, cover.capacity) * worth).sum(axis=0)
            if by_cost:
                score /= SLACK + opening + (cover.operating_cost * worth).sum(axis=0)
            site = int(score.argmax())
            for season in np.argsort(-self.gain[:, site]).tolist():
                if worth[season, site]:
                    self.operate(season, site)

    def operate(self, season: int, site: int) -> bool:
        """Give the post as many of the people near it as it holds, unless that would break a limit."""
        cover, people = self._cover, self._cover.people[season]
        untried, self._untried[season, site] = self._untried[season, site], False
        price = cover.operating_cost[season, site] + cover.opening_cost[site] * (not self.opened[site])
        if not untried or price > self._money or self.operated[season].sum() >= cover.most_operated[season]:
            return False
        if not self.opened[site] and self.opened.sum() >= cover.max_open:
            return False
        taken = np.flatnonzero(cover.reach[season][:, site] & (self.post[season] == NO_POST) & (people > 0))
        if people[taken].sum() > (room := cover.capacity[site] + SLACK):
            fitting = []
            for village in taken[np.argsort(-people[taken])].tolist():
                if people[village] <= room:
                    fitting.append(village)
                    room -= people[village]
            taken = np.array(fitting, dtype=np.int64)
        if people[taken].sum() < cover.min_workload[site] - SLACK:
            return False
        self.operated[season, site] = self.opened[site] = True
        self.post[season, taken] = site
        self.gain[season] -= people_near(cover.reach[season][taken], people[taken])
        self._money -= price
        return True

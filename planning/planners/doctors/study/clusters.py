"""The first stage of the study's heuristic: a p-median program that gives each doctor villages and a base."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from geodata.travel.tables import Matrix
from planning.planners.doctors.month.patterns import MONTH
from planning.planners.doctors.plan import DoctorsPlan, Month
from planning.planners.doctors.problem import Problem
from planning.planners.doctors.study.variable_blocks import add_block, chosen, require, start_of
from planning.toolkit.mip import Model
from planning.toolkit.search import Search

_NEAR_ORIGINS = 50  # no limit at the study's sizes
_STEP = 1e-5  # by this share each clustering must be worse than the last


class Cluster(NamedTuple):
    base: int
    villages: tuple[int, ...]


class Clustering:
    """Equations 7.1 to 7.12 of Savaşer (2017). `members[village, origin]` is its y, and the diagonal its x.

    The thesis prints no cost for a cluster's base. Here it is the month's round trips to the cluster's origin.
    `hint` is a rough plan for the solver to start from.
    """

    def __init__(self, problem: Problem, hint: Sequence[Month]) -> None:
        self.problem = problem
        self.model = model = Model()
        villages, bases, km = problem.villages, problem.bases, problem.travel.drive_km
        due, apart = problem.visits[villages], km[np.ix_(villages, villages)]
        np.fill_diagonal(apart, -1)
        near = apart.argsort(axis=1).argsort(axis=1) < _NEAR_ORIGINS
        np.fill_diagonal(apart, 0)
        weighted = apart * due[:, None]
        trips = MONTH // problem.trip * (km[np.ix_(villages, bases)] + km[np.ix_(bases, villages)].T)
        hinted, hinted_homes = np.zeros(apart.shape, dtype=bool), np.zeros(trips.shape, dtype=bool)
        for month in hint:
            rows = np.searchsorted(villages, list(month.patterns))
            origin = rows[weighted[np.ix_(rows, rows)].sum(axis=0).argmin()]
            hinted[rows, origin] = hinted_homes[origin, np.searchsorted(bases, month.base)] = True

        self.members = members = add_block(model, (near | hinted) & np.isfinite(apart), weighted)
        self.homes = homes = add_block(model, np.isfinite(trips), trips)
        origins, opened = members.diagonal(), add_block(model, np.ones(len(bases), dtype=bool))
        least, most = np.array([problem.workloads(base) for base in bases.tolist()]).T
        require(model, 0, (1, origins), lower=problem.doctors_at_work, upper=problem.doctors_at_work)  # 7.2
        require(model, 1, (1, members), lower=1, upper=1)  # 7.3
        require(model, 1, (due, members.T), (-most, homes), upper=0)  # 7.4
        require(model, 1, (due, members.T), (-least, homes), lower=0)
        rows, columns = np.nonzero(members >= 0)
        require(model, 1, (1, members[rows, columns]), (-1, origins[columns]), upper=0)  # 7.5
        require(model, 0, (1, opened), upper=problem.most_bases)  # 7.7
        require(model, 1, (1, homes), (-1, origins), lower=0, upper=0)  # 7.8
        require(model, 2, (1, homes), (-1, opened[None]), upper=0)  # 7.9
        require(model, 1, (1, homes.T[np.isin(bases, problem.required)]), lower=1)
        self.costs: tuple[Matrix, Matrix] = weighted, trips
        self.floor_row: int | None = None
        self.start = start_of((members, hinted), (homes, hinted_homes))

    def next_best(self, search: Search[DoctorsPlan], seconds: float) -> list[Cluster]:
        """The best clusters that are worse than the last ones. Empty if none are left, or none were found in time."""
        start = self.start if self.floor_row is None else None
        outcome = self.model.solve(seconds, seed=search.seed, start=start, stop=lambda: search.stopped)
        if outcome.values is None or outcome.objective is None:
            return []
        if self.floor_row is None:
            self.floor_row = int(require(self.model, 0, *zip(self.costs, (self.members, self.homes), strict=True))[0])
        self.model.set_row_bounds(self.floor_row, outcome.objective * (1 + _STEP) + _STEP, np.inf)  # 7.11
        members, homes = chosen(self.members, outcome.values), chosen(self.homes, outcome.values)
        return [
            Cluster(int(self.problem.bases[column]), tuple(self.problem.villages[members[:, origin]].tolist()))
            for origin, column in np.argwhere(homes)
        ]

    def break_up(self, cluster: Cluster) -> None:
        """7.12: these villages may never again all share a doctor."""
        rows = np.searchsorted(self.problem.villages, cluster.villages)
        require(self.model, 1, (1, self.members[rows].T), upper=len(rows) - 1)

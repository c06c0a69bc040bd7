"""A lower bound under a limit on bases, from a linear program that counts how often each link is driven in a month.

It forgets doctors and half-days. Each village is entered as often as its patterns allow, and each set of villages as
often as its half-days need trips, of which the doctors can make only so many. Sets and links are added as they prove
useful. Links that are left out are charged at their reduced costs, so every round's bound holds for the whole problem.
"""

from collections.abc import Callable

import numpy as np

from geodata.travel.tables import Matrix
from planning.planners.doctors.areas import Numbers
from planning.planners.doctors.month.patterns import MONTH
from planning.planners.doctors.plan import DoctorsPlan
from planning.planners.doctors.problem import Problem
from planning.planners.doctors.solver.proof.entries import Entries, Sets
from planning.toolkit.mip import Model
from planning.toolkit.search import Search

MOST_VILLAGES = 1000
_FIRST_LINKS = 6


def prove_flow_bound(problem: Problem, search: Search[DoctorsPlan], stop: Callable[[], bool]) -> None:
    if len(problem.villages) > MOST_VILLAGES:
        return
    flows, random = _Flows(problem), np.random.default_rng(0)
    progress: list[float] = []
    while not stop():
        outcome = flows.model.solve(search.seconds_left, stop=stop)
        if outcome.row_duals is None or outcome.values is None or outcome.objective is None:
            return
        reduced = flows.reduced_costs(outcome.row_duals)
        search.prove((outcome.objective + float((np.minimum(reduced, 0) * flows.most_drives).sum())) * (1 - 1e-7))
        sets = flows.starved_sets(outcome.values, random, stop)
        wanted = _lowest_in_rows(reduced, 3) & (reduced < -1e-6)
        progress.append(outcome.objective)
        stalled = len(progress) > 5 and progress[-1] < progress[-6] * 1.0005
        if not wanted.any() and (stalled or not len(sets)):
            return
        flows.add_links(wanted)
        flows.add_sets(sets)


class _Flows:
    """Places are numbered villages first, then bases. A link is two-way, at the shorter of its two lengths."""

    def __init__(self, problem: Problem) -> None:
        self.count = count = len(problem.villages)
        places = np.concatenate([problem.villages, problem.bases])
        km = problem.travel.drive_km[np.ix_(places, places)]
        self.km = np.minimum(km, km.T)[:count]
        np.fill_diagonal(self.km, np.inf)
        self.entries = Entries(problem.visits[problem.villages], problem.trip)
        fewest, most = self.entries.fewest, self.entries.most
        self.most_drives = np.repeat(2 * most[:, None], len(places), axis=1)
        self.in_model = np.zeros(self.km.shape, dtype=bool)
        self.ends: Numbers = np.zeros((2, 0), dtype=np.int64)
        self.sets: Sets = np.zeros((0, len(places)), dtype=bool)
        self.set_rows: Numbers = np.zeros(0, dtype=np.int64)

        self.model = Model()
        self.model.add_rows(count, (), (), (), lower=2 * fewest, upper=2 * most)
        self.opened = self.model.add_variables(len(problem.bases), upper=1)
        self.model.add_row(self.opened, upper=problem.most_bases)
        # Further trips can be bought, so that the program has a solution however few links it holds.
        self.home_row = self.model.add_row((), upper=2 * problem.doctors * MONTH // problem.trip)
        dear = 2 * km.max(initial=0, where=np.isfinite(km))
        self.first_link = 1 + int(self.model.add_variables(1, cost=dear, entries=(0, self.home_row, -1))[0])
        self.limited = problem.most_bases < len(problem.bases)
        first = np.hstack([_lowest_in_rows(self.km[:, :count], _FIRST_LINKS), _lowest_in_rows(self.km[:, count:], 1)])
        first[:, np.isin(places, [part.bases[0] for part in problem.staffing.parts])] = True
        self.add_links(first)

    def add_links(self, wanted: Sets) -> None:
        among = wanted[:, : self.count]
        among |= among.T
        wanted = np.triu(wanted, 1) & np.isfinite(self.km) & ~self.in_model
        self.in_model |= wanted
        start, end = np.nonzero(wanted)
        inner, home = np.flatnonzero(end < self.count), np.flatnonzero(end >= self.count)
        crossed, crossing = np.nonzero(self.sets[:, start] != self.sets[:, end])
        links = np.concatenate([np.arange(len(start)), inner, crossing, home])
        rows = np.concatenate([start, end[inner], self.set_rows[crossed], np.full(len(home), self.home_row)])
        drives = self.model.add_variables(len(start), cost=self.km[start, end], entries=(links, rows, 1))
        self.ends = np.hstack([self.ends, [start, end]])
        if self.limited:
            variables = np.concatenate([drives[home], self.opened[end[home] - self.count]])
            weights = np.concatenate([np.ones(len(home)), -self.most_drives[start[home], 0]])
            self.model.add_rows(len(home), np.tile(np.arange(len(home)), 2), variables, weights, upper=0)

    def add_sets(self, sets: Sets) -> None:
        needed = self.entries.needed(sets)
        sets = np.pad(sets, ((0, 0), (0, len(self.opened))))
        rows, links = np.nonzero(sets[:, self.ends[0]] != sets[:, self.ends[1]])
        added = self.model.add_rows(len(sets), rows, links + self.first_link, lower=2 * needed)
        self.sets, self.set_rows = np.vstack([self.sets, sets]), np.concatenate([self.set_rows, added])

    def reduced_costs(self, duals: Matrix) -> Matrix:
        """Of the links that are not in the model; infinite for the rest."""
        binding = np.flatnonzero(duals[self.set_rows])
        sets, prices = self.sets[binding].astype(np.float64), duals[self.set_rows[binding]]
        tolls = np.append(duals[: self.count], np.full(len(self.opened), duals[self.home_row])) + prices @ sets
        shared = (sets[:, : self.count].T * prices) @ sets
        reduced = self.km - tolls[: self.count, None] - tolls + 2 * shared
        return np.where(np.triu(~self.in_model, 1), reduced, np.inf)

    def starved_sets(self, values: Matrix, random: np.random.Generator, stop: Callable[[], bool]) -> Sets:
        count = self.count
        drives = np.zeros((self.sets.shape[1],) * 2)
        drives[self.ends[0], self.ends[1]] = values[self.first_link :]
        drives += drives.T
        return self.entries.starved(drives[:count, :count], drives[:count].sum(axis=1), random, stop)


def _lowest_in_rows(table: Matrix, count: int) -> Sets:
    chosen = np.zeros(table.shape, dtype=bool)
    count = min(count, table.shape[1])
    np.put_along_axis(chosen, np.argpartition(table, count - 1, axis=1)[:, :count], True, axis=1)
    return chosen

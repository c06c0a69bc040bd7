"""A lower bound for districts of any size, from a price on each half-day in each village.

A plan is a set of trips, so it costs the prices of all half-days plus what each trip costs beyond its prices. That
holds for any prices. Good ones come from column generation, whose linear program is solved only roughly, by the
proximal method of multipliers: with thousands of villages the simplex method would take minutes.
"""

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.optimize import minimize

from geodata.travel.tables import Matrix
from planning.planners.doctors.areas import Numbers
from planning.planners.doctors.month.patterns import MONTH
from planning.planners.doctors.plan import DoctorsPlan
from planning.planners.doctors.problem import Problem
from planning.planners.doctors.solver.proof.entries import Entries, Sets
from planning.planners.doctors.solver.proof.pricing import Pricing, Trips
from planning.toolkit.search import Search

_MOST_VILLAGES = 6000
_MOST_WORK = 2e7  # bases times villages squared, beyond which a trip may start and end at any two bases
_MOST_CUT_VILLAGES = 700
_ROUNDS_BEFORE_CUTS, _ROUNDS_A_CUT, _NEW_CUTS = 8, 3, 150
_POOL = 12  # trips kept for each village
_STEPS = 50
_SOFTNESS = 0.3
_FIRST_STIFFNESS, _LEAST_STIFFNESS, _EASING = 4.0, 0.5, 0.85
_STALLED_ROUNDS, _MOST_ROUNDS = 25, 300


def prove_trip_bound(problem: Problem, search: Search[DoctorsPlan], stop: Callable[[], bool]) -> None:
    """Drives count at the shorter of their two directions, and any base may be used."""
    villages, drives = problem.villages, problem.travel.drive_km
    if len(villages) > _MOST_VILLAGES:
        return
    km = np.empty((len(villages), len(villages)))
    for rows in np.array_split(np.arange(len(villages)), 1 + len(villages) // 200):
        if stop():
            return
        km[rows] = _shorter_way(drives, villages[rows], villages)
    np.fill_diagonal(km, np.inf)
    home = _shorter_way(drives, problem.bases, villages)
    if len(home) * km.size > _MOST_WORK:
        home = home.min(axis=0, keepdims=True)
    entries, most_trips = Entries(problem.visits[villages], problem.trip), problem.doctors * MONTH // problem.trip
    pricing, master = Pricing(km, entries.visits, problem.trip), _Master(km, home, entries, most_trips)
    random, progress = np.random.default_rng(0), [-np.inf]
    while found := pricing.cheapest(*master.tolled_km(), master.prices, stop):
        costs, trips = found
        # No more trips end with a village than it has stays.
        bound = float(master.due @ master.duals + np.sort(costs.repeat(entries.most))[:most_trips].sum())
        search.prove(bound * (1 - 1e-7))
        progress.append(max(bound, progress[-1]))
        settled = master.due @ master.duals - bound <= 0.01 * bound
        if settled and len(progress) > _STALLED_ROUNDS and progress[-1] <= progress[-_STALLED_ROUNDS] * 1.0002:
            return
        if len(progress) > _MOST_ROUNDS:
            return
        cutting = len(progress) > _ROUNDS_BEFORE_CUTS and len(progress) % _ROUNDS_A_CUT == 0
        if cutting and len(villages) <= _MOST_CUT_VILLAGES:
            master.cut(random, stop)
        master.add(Trips(*(part[costs < 0] for part in trips)))
        master.improve(max(_LEAST_STIFFNESS, _FIRST_STIFFNESS * _EASING ** len(progress)))


def _shorter_way(km: Matrix, starts: Numbers, ends: Numbers) -> Matrix:
    return np.asarray(np.minimum(km[np.ix_(starts, ends)], km[np.ix_(ends, starts)].T))


class _Master:
    """Its rules are each village's half-days, the number of trips, and the entries into some sets, in that order."""

    def __init__(self, km: Matrix, home: Matrix, entries: Entries, most_trips: int) -> None:
        self.km, self.home, self.entries, self.count = km, home, entries, len(km)
        self.due = np.append(entries.visits, -most_trips).astype(np.float64)
        self.duals = np.append(2 * home.min(axis=0) / entries.trip, 0.0)
        self.unit = float((self.prices + np.minimum(km.min(axis=1), home.min(axis=0))).mean()) or 1.0
        self.sets: Sets = np.zeros((0, self.count), dtype=bool)
        stops = np.zeros((0, entries.trip), dtype=np.int64)
        self.trips, self.shares, self.reduced = Trips(stops, stops, stops[:, 0]), np.zeros(0), np.zeros(0)
        self.surplus = np.zeros(1)  # of each rule after the half-days

    @property
    def prices(self) -> Matrix:
        return self.duals[: self.count]

    def tolled_km(self) -> tuple[Matrix, Matrix]:
        """Between villages and from bases, with half of a trip's fee and of a set's reward on each crossing."""
        home, rewards = self.home + self.duals[self.count] / 2, self.duals[self.count + 1 :]
        if not rewards.any():
            return self.km, home
        sets = self.sets[rewards > 0].astype(np.float64)
        weighted = sets.T * rewards[rewards > 0]
        halves = weighted.sum(axis=1) / 2
        return self.km - halves - halves[:, None] + sparse.csr_array(weighted) @ sets, home - halves

    def add(self, trips: Trips) -> None:
        kept = np.argsort(self.reduced)[: _POOL * self.count]
        self.trips = Trips(*(np.concatenate([old[kept], new]) for old, new in zip(self.trips, trips, strict=True)))
        self.shares = np.append(self.shares[kept], np.zeros(len(trips.bases)))

    def cut(self, random: np.random.Generator, stop: Callable[[], bool]) -> None:
        """Exchange the sets that earn nothing for some that are entered too seldom."""
        stops, real = self.trips.stops, self.trips.lengths > 0
        drives, shares = np.zeros_like(self.km), real * self.shares[:, None]
        np.add.at(drives, (stops[:, :-1], stops[:, 1:]), shares[:, 1:])
        degree = 2 * np.bincount(stops.ravel(), shares.ravel(), self.count).astype(np.float64)
        new = random.permutation(self.entries.starved(drives + drives.T, degree, random, stop))[:_NEW_CUTS]
        kept = np.append(np.ones(self.count + 1, dtype=bool), self.duals[self.count + 1 :] > 1e-3 * self.unit)
        self.sets = np.vstack([self.sets[kept[self.count + 1 :]], new])
        self.due = np.append(self.due[kept], self.entries.needed(new))
        self.duals = np.append(self.duals[kept], np.zeros(len(new)))
        self.surplus = np.append(self.surplus[kept[self.count :]], np.zeros(len(new)))

    def improve(self, stiffness: float) -> None:
        """Move the duals and the trips' shares towards the best for the trips at hand, but neither of them far."""
        matrix, costs = self._columns()
        before = np.append(self.shares, self.surplus)
        soft, stiff = _SOFTNESS * self.unit, stiffness / self.unit * np.abs(self.due)
        back, start = matrix.T.tocsr(), before - (costs - matrix @ self.duals) / soft
        scale = 1 / np.sqrt(stiff + (back**2 @ (before > 0) + 1) / soft)

        def loss(steps: Matrix) -> tuple[float, Matrix]:
            change = steps * scale
            shares = np.maximum(start + matrix @ change / soft, 0)
            value = soft / 2 * (shares * shares).sum() + (change * (stiff / 2 * change - self.due)).sum()
            return value, (back @ shares + stiff * change - self.due) * scale

        options = {"maxiter": _STEPS, "maxcor": 4}
        change = scale * minimize(loss, np.zeros(len(scale)), jac=True, method="L-BFGS-B", options=options).x
        self.shares, self.surplus = np.split(np.maximum(start + matrix @ change / soft, 0), [len(self.shares)])
        self.duals = self.duals + change
        self.duals[self.count :] = np.maximum(self.duals[self.count :], 0)
        self.reduced = np.where(self.shares > 0, -np.inf, (costs - matrix @ self.duals)[: len(self.shares)])

    def _columns(self) -> tuple[sparse.csr_array, Matrix]:
        """What each trip, and then each surplus, adds to the rules; and its cost."""
        stops, lengths, bases = self.trips
        real, each = lengths > 0, np.arange(len(bases))
        costs = np.where(real[:, 1:], self.km[stops[:, :-1], stops[:, 1:]], 0).sum(axis=1)
        costs += self.home[bases, stops[:, 0]] + self.home[bases, stops[each, real.sum(axis=1) - 1]]
        cover = sparse.csr_array((lengths[real], (np.nonzero(real)[0], stops[real])), (len(each), self.count))
        inside = np.ascontiguousarray(self.sets.T)[stops] & real[:, :, None]
        entered = inside[:, 0] + (inside[:, 1:] > inside[:, :-1]).sum(axis=1, dtype=np.int8)
        counted = sparse.csr_array(np.column_stack([np.full(len(each), -1, dtype=np.int8), entered]))
        matrix = sparse.block_array([[cover, counted], [None, -sparse.eye_array(len(self.surplus))]], format="csr")
        return matrix, np.append(costs, np.zeros(len(self.surplus)))

"""The proven best plan for a few villages: every way to share them out, pruned by bounds on each doctor's month."""

from collections.abc import Callable

import numpy as np

from geodata.travel.tables import Matrix
from planning.planners.doctors.areas import Numbers
from planning.planners.doctors.diagnose import explain_no_plan
from planning.planners.doctors.month.patterns import DAY, MONTH, SHAPES, VISITS
from planning.planners.doctors.plan import DoctorsPlan, Month, plan_of
from planning.planners.doctors.problem import Problem
from planning.planners.doctors.solver.bases import NO_ROUTE_KM
from planning.planners.doctors.solver.proof.month import Rota, best_months, shortest_paths, with_one_more_doctor
from planning.planners.doctors.solver.search.layout import MORNING, VILLAGE_SHIFT, Roads, shape_code, shape_of
from planning.toolkit.search import ImpossibleError, Search

MOST_VILLAGES = 15
_MOST_MONTHS = 400_000  # sets of villages times bases
_MOST_FLEXIBLE = 4
_BRANCHES = 4_000_000  # for one month: under a tenth of a second
_TOLERANCE = 1e-5


class _UnfinishedError(Exception):
    """Time is up, or one month has too many possibilities."""


def can_prove(problem: Problem) -> bool:
    return len(problem.villages) <= MOST_VILLAGES and len(problem.bases) << len(problem.villages) <= _MOST_MONTHS


def prove_best(problem: Problem, search: Search[DoctorsPlan], stop: Callable[[], bool]) -> None:
    """Offer the best plan and prove it, or prove what can be before `stop`."""
    try:
        sharing = _Sharing(problem, search, stop)
        everyone, doctors = (1 << len(problem.villages)) - 1, len(sharing.totals(sharing.columns)) - 1
        if (floor := sharing.totals(sharing.columns)[doctors][everyone]) < NO_ROUTE_KM:
            search.prove(min(floor, sharing.to_beat))
        sharing.extend(everyone, doctors, 0, ())
    except _UnfinishedError:
        return
    if search.best is None:
        reason, remedies = explain_no_plan(problem)
        raise ImpossibleError(reason, *remedies)
    search.prove(sharing.to_beat)


class _Sharing:
    """`floors[set, base]` starts as a bound. It is raised on demand, and is exact for the keys of `months`."""

    def __init__(self, problem: Problem, search: Search[DoctorsPlan], stop: Callable[[], bool]) -> None:
        self.problem, self.search, self.stop = problem, search, stop
        km, villages = problem.travel.drive_km, problem.villages
        # Branching on frequent and remote villages first raises the bounds soonest.
        remoteness = km[np.ix_(problem.bases, villages)].min(axis=0)
        sizes = problem.visits[villages]
        self.villages = villages[np.argsort(-np.where(sizes >= 8, np.inf, remoteness * np.where(sizes == 4, 2, 1)))]
        places = np.ix_(*[np.concatenate([self.villages, problem.bases])] * 2)
        self.roads = Roads(
            np.minimum(km[places], NO_ROUTE_KM),
            problem.travel.hours[places].astype(np.float64),
            float(problem.staffing.midday_hours),
            problem.parameters.return_daily,
        )
        self.columns = tuple(range(len(problem.bases)))
        self.required = set(np.searchsorted(problem.bases, problem.required).tolist())
        self.found = np.zeros((2 * len(villages) + 1, 2), dtype=np.int64)
        self.rotas: list[Rota] = []
        self.floors = self._first_floors()
        self.subsets = np.flatnonzero(self.floors.min(axis=1) < NO_ROUTE_KM)
        self.months: dict[tuple[int, int], Month] = {}
        self._totals: dict[tuple[int, ...], list[Matrix]] = {}

    @property
    def to_beat(self) -> float:
        return NO_ROUTE_KM if self.search.objective is None else self.search.objective * (1 - _TOLERANCE)

    def totals(self, columns: tuple[int, ...]) -> list[Matrix]:
        """By number of doctors, a bound on serving each set of villages from these bases."""
        if columns not in self._totals:
            floors = self.floors[:, columns].min(axis=1)
            tables = [np.where(np.arange(len(floors)) == 0, 0, np.inf)]
            for _ in range(self.problem.doctors_at_work):
                self._check_time()
                tables.append(with_one_more_doctor(floors, tables[-1]))
                tables[-1][0] = np.inf if self.problem.least_doctors else 0
            self._totals[columns] = tables
        return self._totals[columns]

    def extend(self, waiting: int, doctors: int, km: float, chosen: tuple[tuple[int, int], ...]) -> None:
        """Try every month for the doctor of the first waiting village."""
        used = {column for _, column in chosen}
        missing = self.required - used
        if not waiting and not missing:
            self.search.offer(plan_of(self.problem.places, [self.months[key] for key in chosen]))
        if not waiting or len(missing) > doctors:
            return
        self._check_time()
        full = len(used | missing) >= self.problem.most_bases
        columns = tuple(sorted(missing if len(missing) == doctors else used | missing if full else self.columns))
        subsets = self.subsets[(self.subsets & ~waiting == 0) & (self.subsets & waiting & -waiting > 0)]
        rest = self.totals(columns)[doctors - 1][waiting ^ subsets]
        bounds = km + rest[:, None] + self.floors[np.ix_(subsets, columns)]
        rows, picks = np.nonzero(bounds < self.to_beat)
        order = bounds[rows, picks].argsort()
        for row, pick in zip(rows[order].tolist(), picks[order].tolist(), strict=True):
            key = int(subsets[row]), columns[pick]
            others = rest[row]
            if doctors > 1 and len(opened := used | missing | {key[1]}) == self.problem.most_bases:
                others = self.totals(tuple(sorted(opened)))[doctors - 1][waiting ^ key[0]]
            if self._is_under(key, self.to_beat - km - others):
                self.extend(waiting ^ key[0], doctors - 1, km + self.floors[key], (*chosen, key))

    def _is_under(self, key: tuple[int, int], km: float) -> bool:
        if key not in self.months and self.floors[key] < km:
            self._check_time()
            self.floors[key] = self._least_km(key[1], np.array(key[:1], dtype=np.int64), km, timed=True)[0]
            if self.floors[key] < km:
                stays = self.found[: self.found[:, 0].argmin()].tolist()
                patterns = [(int(self.villages[stay >> VILLAGE_SHIFT]), shape_of(stay).at(at)) for stay, at in stays]
                self.months[key] = Month.of(int(self.problem.bases[key[1]]), patterns)
        return bool(self.floors[key] < km)

    def _least_km(self, column: int, subsets: Numbers, to_beat: float, *, timed: bool) -> Matrix:
        kms, budget = np.full(len(subsets), float(to_beat)), np.array([_BRANCHES], dtype=np.int64)
        best_months(self.roads, self.rotas[column], subsets, kms, timed, budget, self.found)
        if budget[0] < 0:
            raise _UnfinishedError
        return kms

    def _first_floors(self) -> Matrix:
        problem, count = self.problem, len(self.villages)
        shortcuts = self.roads.km.copy()
        for via in range(len(shortcuts)):
            shortcuts = np.minimum(shortcuts, shortcuts[:, via, None] + shortcuts[via])
        shapes = np.zeros((max(VISITS) + 1, 8), dtype=np.int64)
        for size in VISITS:
            for index, shape in enumerate(shape for shape in SHAPES[size] if not shape.split):
                shapes[size, index] = shape_code(
                    shape, MORNING * (problem.parameters.whole_days and shape.length == DAY)
                )
        visits = problem.visits[self.villages]
        members = np.arange(1 << count)[:, None] >> np.arange(count) & 1
        loads, floors = members @ visits, []
        # A set with many choices of weeks inherits its bound from its subsets.
        easy = np.flatnonzero((loads > 0) & (loads <= MONTH) & (members @ (visits < 8) <= _MOST_FLEXIBLE))
        for column, base in enumerate(problem.bases.tolist(), start=count):
            self._check_time()
            self.rotas.append(Rota(column, visits, shapes, shortest_paths(shortcuts, count, column)))
            floor = self.rotas[-1].paths[:, count].copy()
            floor[easy] = self._least_km(column - count, easy, np.inf, timed=False)
            for village in range(count):
                halves = floor.reshape(-1, 2, 1 << village)  # without the village, and with it
                halves[:, 1] = halves.max(axis=1)
            if self.roads.daily:  # a day's drive is no shorter than the mean of its two villages' round trips
                floor = np.maximum(floor, members @ (visits * (shortcuts[column] + shortcuts[:, column])[:count] / DAY))
            least, most = problem.workloads(base)
            floors.append(np.where((least <= loads) & (loads <= most), floor, np.inf))
        return np.column_stack(floors)

    def _check_time(self) -> None:
        if self.stop():
            raise _UnfinishedError

"""One thread's search, and the way between its arrays and a plan."""

from collections import Counter
from collections.abc import Sequence
from concurrent.futures import Executor
from functools import partial

import numpy as np

from geodata.travel.tables import Matrix
from planning.planners.doctors.month.patterns import DAY, MONTH, SHAPES, VISITS, Shape, allowed_patterns
from planning.planners.doctors.plan import Month
from planning.planners.doctors.problem import Problem
from planning.planners.doctors.solver.search import state as columns
from planning.planners.doctors.solver.search.annealing import anneal
from planning.planners.doctors.solver.search.layout import (
    AFTERNOON,
    BASE,
    BYTE,
    COUNT,
    FIRST,
    MORNING,
    ROW,
    SCRATCH,
    START_SHIFT,
    VILLAGE_SHIFT,
    Integers,
    Roads,
    shape_code,
    shape_of,
)
from planning.planners.doctors.solver.search.parts import count_staff, part_of, run_all, split, take_back
from planning.planners.doctors.solver.search.state import Rules, State
from planning.toolkit.neighbours import nearest_columns

_NEAR_VILLAGES, _NEAR_BASES = 40, 12
_SWAPS = 45  # for each ruin


def roads_of(problem: Problem) -> Roads:
    km, hours = (np.require(table, np.float64, ["C", "W"]) for table in (problem.travel.drive_km, problem.travel.hours))
    return Roads(km, hours, float(problem.staffing.midday_hours), problem.parameters.return_daily)


def rules_of(problem: Problem) -> Rules:
    parameters = problem.parameters
    places = np.zeros((len(problem.places), 3), dtype=np.int64)
    places[: len(problem.visits), columns.HALF_DAYS] = problem.visits
    for base in problem.bases.tolist():
        least, most = problem.workloads(base)
        # The limit of a full month is left to the weeks' own limits.
        places[base, [columns.LEAST, columns.MOST]] = least * parameters.even_workloads, most + (most == MONTH) * MONTH
    shapes = np.zeros((2, max(VISITS) + 1, 16), dtype=np.int64)
    for splits in (0, 1):
        for visits in VISITS:
            wanted = [shape for shape in SHAPES[visits] if splits or not shape.split]
            codes = [shape_code(shape, half) for shape in wanted for half in _halves(problem, shape)]
            shapes[splits, visits, : len(codes)] = codes
    plain = not (parameters.return_daily or parameters.whole_days or parameters.max_midday_minutes is not None)
    near, near_bases = (
        _nearest(problem, problem.villages, _NEAR_VILLAGES),
        _nearest(problem, problem.bases, _NEAR_BASES),
    )
    return Rules(
        problem.villages,
        places,
        near,
        near_bases,
        shapes,
        problem.most_bases,
        len(problem.required),
        plain,
        parameters.whole_days,
    )


class Annealer:
    def __init__(self, problem: Problem, roads: Roads, rules: Rules, seed: Sequence[int]) -> None:
        self.problem, self.roads, self.rules = problem, roads, rules
        self.doctors = problem.doctors_at_work
        self.random = np.random.default_rng([number % 2**32 for number in seed])
        rows = np.zeros((self.doctors + 1, ROW), dtype=np.int64)
        self.state = State(
            rows=rows,
            saved=rows.copy(),
            marks=np.zeros((columns.MARKS, max(len(problem.places), columns.COUNTER_COUNT)), dtype=np.int64),
            costs=np.zeros((3, self.doctors)),
            scratch=np.zeros(SCRATCH, dtype=np.int64),
            random=self.random.integers(2**63, size=1, dtype=np.uint64),
        )
        self.best, self.best_km = rows.copy(), np.inf

    def start_from(self, months: Sequence[Month], weight: float | Matrix) -> None:
        """Take over any months, keeping what suits this problem. The next run finds places for the other villages."""
        rows, _, marks, costs, *_ = self.state
        rows[:], marks[:], costs[columns.WEIGHT], self.best_km = 0, 0, weight, np.inf
        marks[columns.DOCTOR_OF] = -1
        waiting = set(self.problem.villages.tolist())
        for doctor, month in enumerate(self._staffed(months)):
            stays = self._stays(month, waiting)
            rows[doctor, [COUNT, BASE]] = len(stays), month.base
            rows[doctor, FIRST : FIRST + len(stays)] = stays
            marks[columns.DOCTOR_OF, [stay >> VILLAGE_SHIFT for stay in stays]] = doctor
        count_staff(self.state)
        counters = marks[columns.COUNTERS]
        counters[[columns.TOUCHED_COUNT, columns.REMOVED_COUNT]] = self.doctors, len(waiting)
        marks[columns.TOUCHED, : self.doctors] = range(self.doctors)  # so that every doctor is asked
        marks[columns.REMOVED, : len(waiting)] = sorted(waiting)

    def run(self, steps: int, heat: float, slack: float, base_moves: float) -> None:
        rules = self.rules._replace(base_moves=base_moves)
        self.best_km = anneal(
            self.roads, rules, self.state, steps, _SWAPS * steps, heat, slack, self.best, self.best_km
        )

    def run_in_parts(self, steps: int, heat: float, slack: float, base_moves: float, helpers: Executor | None) -> None:
        """The same for groups of doctors, once every village has one. Under a limit on bases, these stay put."""
        whole = self.rules._replace(base_moves=0.0 if self.limits_bases else base_moves)
        groups = split(self.roads.km, self.state.rows, self.random)
        parts = [part_of(whole, self.state, group, self.random) for group in groups]
        bests = [state.rows.copy() for _, state in parts]

        def run_part(rules: Rules, state: State, best: Integers) -> float:
            if not len(rules.villages):  # idle doctors, whom a rule may want at work
                return np.inf if rules.pinned or self.problem.least_doctors else 0.0
            share = 1 + steps * len(rules.villages) // len(whole.villages)
            return anneal(self.roads, rules, state, share, _SWAPS * share, heat, slack, best, np.inf)

        km = sum(run_all([partial(run_part, *part, best) for part, best in zip(parts, bests, strict=True)], helpers))
        for group, part, best in zip(groups, parts, bests, strict=True):
            take_back(self.state, group, *part)
            if km < self.best_km:
                self.best[group] = best[:-1]
        self.best_km = min(km, self.best_km)

    @property
    def limits_bases(self) -> bool:
        return self.problem.most_bases < min(self.doctors, len(self.problem.bases))

    @property
    def km(self) -> float:
        return float(self.state.costs[columns.KM].sum())

    def return_to_best(self) -> None:
        """Go on from the best plan, with the prices of excess that have been learnt since."""
        best_km = self.best_km
        self.start_from(self.best_months(), self.state.costs[columns.WEIGHT].copy())
        self.best_km = best_km

    def best_months(self) -> list[Month]:
        return [month_of(row) for row in self.best[:-1]]

    def _staffed(self, months: Sequence[Month]) -> list[Month]:
        """A month for each doctor, those at locked bases first, and from no more bases than are allowed."""
        problem = self.problem
        allowed = set(problem.bases.tolist())
        popular = [base for base, _ in Counter(month.base for month in months).most_common() if base in allowed]
        bases = list(dict.fromkeys([*problem.required, *popular]))[: problem.most_bases] or [min(allowed)]
        rest = sorted(months, key=lambda month: -month.half_days)[: self.doctors]
        rest += [Month.of(bases[0], ())] * (self.doctors - len(rest))
        km = problem.travel.drive_km
        staffed = []
        for base in problem.required:
            nearest = min(range(len(rest)), key=lambda index: km[base, rest[index].base])
            staffed.append(Month(base, rest.pop(nearest).cells))
        return staffed + [Month(bases[int(km[month.base, bases].argmin())], month.cells) for month in rest]

    def _stays(self, month: Month, waiting: set[int]) -> list[int]:
        timed = []
        for village, pattern in month.patterns.items():
            known = allowed_patterns(int(self.problem.visits[village]), self.problem.parameters.whole_days)
            if village in waiting and pattern in known:
                waiting.remove(village)
                shape, start = known[pattern]
                halves = _halves(self.problem, shape)
                timed.append((start, village << VILLAGE_SHIFT | shape_code(shape, halves[start % len(halves)])))
        return [stay for _, stay in sorted(timed)]


def month_of(row: Integers) -> Month:
    stays = row[FIRST : FIRST + row[COUNT]].tolist()
    patterns = [(stay >> VILLAGE_SHIFT, shape_of(stay).at(stay >> START_SHIFT & BYTE)) for stay in stays]
    return Month.of(int(row[BASE]), patterns)


def _halves(problem: Problem, shape: Shape) -> tuple[int, ...]:
    """The halves of the day that a stay may be tied to. Only daily returns make it pay to wait for one."""
    if problem.parameters.whole_days and shape.length == DAY:
        return (MORNING,)
    return (MORNING, AFTERNOON) if problem.parameters.return_daily else (0,)


def _nearest(problem: Problem, among: Integers, count: int) -> Integers:
    """For each village, the nearest of some places, nearest first. A village comes first in its own list."""
    count = min(count, len(among))
    nearest = np.zeros((len(problem.visits), count), dtype=np.int64)
    for villages in np.array_split(problem.villages, 1 + len(problem.villages) // 200):
        km: Matrix = np.take(problem.travel.drive_km[villages], among, axis=1)
        km[villages[:, None] == among] = -1
        nearest[villages] = among[nearest_columns(km, count)]
    return nearest

"""The study's integer program: set packing over routes and days."""

import math
from collections import defaultdict
from collections.abc import Callable
from typing import Any

import numpy as np
import pulp

from planning.planners.clinics.problem import SLACK, Integers, Problem
from planning.planners.clinics.solver.routes import Routes
from planning.planners.clinics.solver.timetable import Loops, Timetable, move_costs
from planning.toolkit.mip import Outcome, solve_pulp


class StoppedError(Exception):
    """Time ran out while the model was being built."""


def variable_count(problem: Problem, routes: int) -> int:
    return (routes + len(problem.depots) ** 2) * problem.parameters.days


class CalendarModel:
    """Section 3.2 of Santa González, Cherkesly, Crainic and Rancourt 2020, with their constraints' numbers.

    The curves are concave, so the study's binaries for "all seen v times" (9, 10) are left out. Clinics at a depot
    are counted, so that they may rest. `benefit` and `cost` are expressions; the caller sets objective and budget.
    """

    def __init__(self, routes: Routes, stopped: Callable[[], bool], depots: Integers | None = None) -> None:
        self._routes, self._problem, self._stopped = routes, routes.problem, stopped
        self._depots: list[int] = (routes.problem.depots if depots is None else depots).tolist()
        self._days = range(routes.problem.parameters.days)
        self.program = pulp.LpProblem("clinics", pulp.LpMaximize)
        self.benefit, self.cost = pulp.LpAffineExpression(), pulp.LpAffineExpression()
        self.covered: dict[int, Any] = {}
        self._runs: dict[tuple[int, int], Any] = {}
        self._moves: dict[tuple[int, int, int], Any] = {}
        self._standing: dict[tuple[int, int], Any] = {}
        self._add_fleet()
        self._add_villages()

    def maximise_benefit(self) -> None:
        """The study's objective (1) within the budget (2), with every locked stop."""
        self.program.setObjective(self.benefit)
        if math.isfinite(self._problem.budget):
            self.program += self.cost <= self._problem.budget + SLACK
        for village, covered in self.covered.items():
            covered.lowBound = int(self._problem.required[village])

    def solve(self, seconds: float, found: Callable[[Timetable], object], **options: Any) -> Outcome:
        def on_solution() -> None:
            if (timetable := self._timetable()).loops:
                found(timetable)

        return solve_pulp(self.program, seconds, on_solution=on_solution, stop=self._stopped, **options)

    def _whole(self, name: str, most: int = 1, least: int = 0) -> Any:
        if self._stopped():
            raise StoppedError
        return self.program.add_variable(name, least, most, cat="Integer")

    def _add_fleet(self) -> None:
        problem, routes, fleet = self._problem, self._routes, self._problem.parameters.clinics
        leaving, arriving, working = (defaultdict[tuple[int, int], list[Any]](list) for _ in range(3))
        for route, (depot, km) in enumerate(zip(routes.depot.tolist(), routes.km.tolist(), strict=True)):
            for day in self._days:
                self._runs[route, day] = run = self._whole(f"run_{route}_{day}")
                working[depot, day].append(run)
                self.cost.addterm(run, km * problem.parameters.cost_per_km)
        depots = np.array(self._depots)
        for (first, second), cost in np.ndenumerate(move_costs(problem, depots[:, None], depots[None, :])):
            origin, target = self._depots[first], self._depots[second]
            # A move on the first or the last day serves nobody.
            for day in self._days[1:-1] if origin != target and math.isfinite(cost) else ():
                self._moves[origin, target, day] = move = self._whole(f"move_{origin}_{target}_{day}", fleet)
                leaving[origin, day].append(move)
                arriving[target, day + 1].append(move)
                self.cost.addterm(move, float(cost))
        self._opened = {depot: self._whole(f"open_{depot}", 1, int(problem.required[depot])) for depot in self._depots}
        for depot, opened in self._opened.items():
            self.cost.addterm(opened, float(problem.fixed_cost[depot]))
            for day in self._days:
                self._standing[depot, day] = here = self._whole(f"standing_{depot}_{day}", fleet)
                self.program += here <= fleet * opened  # (4)
                self.program += pulp.lpSum(working[depot, day] + leaving[depot, day]) <= here
                if day:  # (5)
                    change = pulp.lpSum(arriving[depot, day]) - pulp.lpSum(leaving[depot, day - 1])
                    self.program += here == self._standing[depot, day - 1] + change
        self.program += pulp.lpSum(self._standing[depot, 0] for depot in self._depots) <= fleet  # (3)

    def _add_villages(self) -> None:
        problem, routes, parameters = self._problem, self._routes, self._problem.parameters
        days, spacing = parameters.days, parameters.rest_days + 1
        firsts = range(days if parameters.repeat else max(1, days - spacing + 1))
        windows = [[day % days for day in range(first, first + min(spacing, days))] for first in firsts]
        for village in np.union1d(
            routes.stops[routes.stops >= 0], np.flatnonzero(problem.required[: problem.village_count])
        ).tolist():
            through, position = np.nonzero(routes.stops == village)
            self.covered[village] = covered = self._whole(f"covered_{village}")
            self.cost.addterm(covered, float(problem.fixed_cost[village]))
            self.benefit.addterm(covered, parameters.coverage_benefit)
            visits = [[self._runs[route, day] for route in through.tolist()] for day in self._days]
            for window in windows:  # (7)
                self.program += pulp.lpSum(run for day in window for run in visits[day]) <= covered
            self.program += covered <= pulp.lpSum(visits)
            for depot in np.unique(routes.depot[through]).tolist():  # (4), summed over a village's routes
                own = np.flatnonzero(routes.depot[through] == depot).tolist()
                from_depot = pulp.lpSum(runs[number] for runs in visits for number in own)
                self.program += from_depot <= problem.most_visits * self._opened[depot]
            people, shares = float(problem.places.population[village]), []
            for times, worth in enumerate(np.diff(problem.curve).tolist()):
                shares.append(self.program.add_variable(f"seen_{village}_{times}", 0, 1))
                self.program += shares[-1] <= covered  # (6)
                self.benefit.addterm(shares[-1], float(problem.weight[village]) * worth)
            patients = routes.patients[through, position].tolist()
            given = pulp.LpAffineExpression([term for runs in visits for term in zip(runs, patients, strict=True)])
            self.program += people * pulp.lpSum(shares) <= given  # (8)

    def _timetable(self) -> Timetable:
        """The clinics at a depot are alike, so each day's work goes to whichever of them is free."""
        starts = [depot for depot in self._depots for _ in range(round(self._standing[depot, 0].varValue))]
        standing = np.repeat(np.array(starts, dtype=np.int64)[:, None], len(self._days) + 1, axis=1)
        moves = [key for key, move in self._moves.items() for _ in range(round(move.varValue))]
        runs = [key for key, run in self._runs.items() if run.varValue > 0.5]
        loops = Loops()
        for today in self._days:
            free = {depot: np.flatnonzero(standing[:, today] == depot).tolist() for depot in set(standing[:, today])}
            for origin, target, day in moves:
                if day == today:
                    standing[free[origin].pop(), day + 1 :] = target
            for route, day in runs:
                if day == today:
                    loops[free[self._routes.depot[route]].pop(0), day] = self._routes.stops_of(route)
        return Timetable(standing, loops)

"""The cheapest plan that visits a village and keeps the locks, whatever the budget."""

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pulp

from planning.planners.clinics.plan import ClinicsPlan
from planning.planners.clinics.problem import SLACK, Problem
from planning.planners.clinics.solver.routes import Routes, all_routes, single_stops
from planning.planners.clinics.solver.timetable import Timetable, stationed
from planning.planners.clinics.study.formulation import CalendarModel, StoppedError, variable_count
from planning.planners.clinics.tally import tally_plan
from planning.toolkit.search import Search

_MOST_VARIABLES = 20_000


@dataclass(frozen=True)
class Cheapest:
    """`missed` are the locked stops that it cannot fit in at any cost. `exact`: no plan over these routes is better."""

    plan: ClinicsPlan | None
    cost: float
    missed: tuple[int, ...]
    exact: bool

    def works(self, problem: Problem) -> bool:
        return self.plan is not None and not self.missed and self.cost <= problem.budget + SLACK


def find_cheapest(problem: Problem, search: Search[ClinicsPlan], routes: Routes | None = None) -> Cheapest:
    """Without `routes`, it uses only loops that stop nowhere but where they must."""
    required = problem.required[: problem.village_count]
    timetables, exact = [], True
    if not problem.eligible.any():
        timetables.append(Timetable(np.zeros((0, 1), dtype=np.int64)))
    elif required.any():
        exact = _cover_locks(_needed_routes(problem, search, routes), search, timetables)
    elif len(routes := single_stops(problem, problem.eligible) if routes is None else routes):
        costs = np.where(problem.required, 0, problem.fixed_cost)[routes.depot]
        costs += routes.total(problem.fixed_cost[: problem.village_count]) + routes.km * problem.parameters.cost_per_km
        route = int(costs.argmin())
        timetables.append(Timetable(stationed(problem, routes.depot[[route]]), {(0, 0): routes.stops_of(route)}))
    if not timetables:
        return Cheapest(None, math.inf, tuple(np.flatnonzero(required).tolist()), exact)
    tally = tally_plan(problem, plan := timetables[-1].to_plan(problem))
    return Cheapest(plan, sum(tally.costs), tuple(np.flatnonzero(required & (tally.visits == 0)).tolist()), exact)


def _needed_routes(problem: Problem, search: Search[ClinicsPlan], routes: Routes | None) -> Routes:
    """Those through a locked stop, less the ones that are no shorter for passing through other villages."""
    required = problem.required[: problem.village_count]
    if routes is None:
        routes = all_routes(problem, lambda: search.stopped, required)
    if routes is None:
        routes = single_stops(problem, required)
    marks = np.random.default_rng(0).integers(1, 2**45, len(problem.places)).astype(np.float64)
    routes = routes.only(routes.total(required) > 0)
    alike = np.unique(routes.total(marks[: len(required)] * required) + marks[routes.depot], return_inverse=True)[1]
    direct = routes.total(~required) == 0
    direct_km = np.full(len(routes), np.inf)
    direct_km[alike[direct]] = routes.km[direct]
    return routes.only(direct | (routes.km < direct_km[alike] - 1e-6))


def _cover_locks(routes: Routes, search: Search[ClinicsPlan], timetables: list[Timetable]) -> bool:
    """Append ever better timetables: the most locked stops first, then the least cost. True if the last is the best."""
    problem, depots = routes.problem, routes.problem.depots
    if not len(routes):
        return True
    exact = variable_count(problem, len(routes)) <= _MOST_VARIABLES
    if not exact:  # the shortest routes of each length, and only their depots
        lengths = (routes.stops >= 0).sum(axis=1)
        order = np.argsort(routes.km)
        routes = routes.only(np.concatenate([order[lengths[order] == length][:150] for length in np.unique(lengths)]))
        depots = np.union1d(routes.depot, depots[problem.required[depots]])
    # A plan is owed even on a very short time limit, so this may run a little past it.
    seconds = max(2.0, search.seconds_left / 2)
    with suppress(StoppedError):
        model = CalendarModel(routes, lambda: search.stopped and search.seconds < search.time_limit, depots)
        locked = [covered for village, covered in model.covered.items() if problem.required[village]]
        days_km = problem.parameters.days * problem.travel.drive_km[np.ix_(depots, depots)].clip(max=1e4).max()
        most_driving = len(locked) * problem.parameters.cost_per_km * (routes.km.max() + days_km)
        most_cost = problem.fixed_cost[[*depots, *model.covered]].sum() + most_driving
        model.program.setObjective((most_cost + 1) * pulp.lpSum(locked) - model.cost)
        outcome = model.solve(seconds, timetables.append, gap=0)
        return exact and outcome.status == "optimal"
    return False

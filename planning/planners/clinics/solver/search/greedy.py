"""First timetables, filled day by day with single stops. They need no compiled code."""

import math
from collections.abc import Iterator

import numpy as np

from planning.planners.clinics.problem import Problem
from planning.planners.clinics.solver.search.fleets import Fleets
from planning.planners.clinics.solver.timetable import Loops, Timetable


def first_timetables(problem: Problem) -> Iterator[Timetable]:
    """For a few fleets, sparing or lavish with depots. There are none if no village can be visited alone."""
    if not problem.servable.any():
        return
    slots = problem.parameters.clinics * problem.parameters.days
    price = slots * problem.day_points / min(max(problem.budget, 1e-9), 100 * slots * problem.day_cost)
    fleets = Fleets(problem, np.random.default_rng(0))
    known = set()
    for share in (1, 0.3, 3, 0.1, 10, 0.02):
        if (empty := fleets.guess(price, share * price)).fleet not in known:
            known.add(empty.fleet)
            yield _filled(problem, empty, price)


def _filled(problem: Problem, empty: Timetable, price: float) -> Timetable:
    """Each clinic takes the visit with the most points for its day and its money, at `price` points a unit."""
    parameters, count, km = problem.parameters, problem.village_count, problem.travel.drive_km
    money, depots = problem.budget - empty.standing_cost(problem), empty.standing[:, 0].tolist()
    reach = {
        depot: np.flatnonzero(
            problem.in_reach[np.searchsorted(problem.depots, depot)]
            & problem.eligible
            & np.isfinite(km[depot, :count] + km[:count, depot])
        )
        for depot in set(depots)
    }
    a_visit = np.minimum(parameters.patients_per_day, problem.places.population)
    visits, taken, loops = np.zeros(count), np.zeros((parameters.days, count), dtype=bool), Loops()
    for day in range(parameters.days):
        gains = problem.care_points((visits + 1) * a_visit) - problem.care_points(visits * a_visit)
        gains += (visits == 0) * (parameters.coverage_benefit + problem.required[:count] * 1e3 * problem.day_points)
        for clinic, depot in enumerate(depots):
            villages = reach[depot]
            driving = parameters.cost_per_km * (km[depot, villages] + km[villages, depot])
            opening = (visits[villages] == 0) * problem.fixed_cost[villages]
            worth = gains[villages] / (problem.day_points + price * (driving + opening / problem.most_visits))
            worth[taken[day, villages] | (driving + opening > money)] = -math.inf
            if worth.max(initial=-math.inf) > 0:
                village = int(villages[best := worth.argmax()])
                loops[clinic, day] = (village,)
                money -= driving[best] + opening[best]
                visits[village] += 1
                taken[problem.too_close[day], village] = True
    return Timetable(empty.standing, loops)

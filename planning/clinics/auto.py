"""A first plan: each clinic takes the best single stop of each day."""

import numpy as np

from planning.clinics.plan import Clinic, ClinicsPlan, Day
from planning.clinics.problem import Problem
from planning.search import Search


def solve(problem: Problem, search: Search[ClinicsPlan]) -> None:
    parameters, ids = problem.parameters, problem.places.ids
    reach = problem.in_reach & problem.eligible
    order = np.argsort(-reach.sum(axis=1))[:3]
    rows = [order[number % len(order)] for number in range(parameters.clinics)]
    work = [[Day()] * parameters.days for _ in rows]
    last = np.full(problem.village_count, -999)
    for day in range(parameters.days):
        for clinic, row in enumerate(rows):
            if (free := reach[row] & (day - last > parameters.rest_days)).any():
                village = int(np.argmax(np.where(free, problem.weight, -1)))
                last[village] = day
                work[clinic][day] = Day(route=(ids[problem.depots[row]], ids[village]))
        clinics = [Clinic(start=ids[problem.depots[r]], days=tuple(w)) for r, w in zip(rows, work, strict=True)]
        search.offer(ClinicsPlan(depots=tuple(sorted({clinic.start for clinic in clinics})), clinics=tuple(clinics)))

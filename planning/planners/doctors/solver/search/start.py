"""A start whose doctors are in the right valleys, which small steps are slow to put right. It need not be valid."""

import numpy as np

from planning.planners.doctors.areas import Numbers
from planning.planners.doctors.month.patterns import MONTH, allowed_patterns
from planning.planners.doctors.plan import Month
from planning.planners.doctors.problem import Problem
from planning.planners.doctors.solver.bases import NO_ROUTE_KM, with_best_bases

_CANDIDATES = 60


def inward_start(problem: Problem, doctors: int, random: np.random.Generator) -> list[Month]:
    """Fill one month after another around the farthest village still waiting, so that none is left stranded."""
    km, waiting = problem.travel.drive_km, problem.villages
    centre = int(random.choice(waiting))
    months = []
    for left in range(doctors, 0, -1):
        if not len(waiting):
            break
        room = min(MONTH, -(-int(problem.visits[waiting].sum()) // left))
        apart = km[waiting[km[centre, waiting].argmax()], waiting]
        order = apart.argsort()[:_CANDIDATES]
        chosen: list[int] = []
        for village in waiting[order[apart[order] < NO_ROUTE_KM]].tolist():
            if problem.visits[village] <= room or not chosen:
                chosen.append(village)
                room -= int(problem.visits[village])
        months.append(_any_month(problem, chosen))
        waiting = waiting[~np.isin(waiting, chosen)]
    return with_best_bases(problem, months)


def _any_month(problem: Problem, villages: list[int]) -> Month:
    visits: Numbers = problem.visits
    taken, patterns = 0, []
    for village in sorted(villages, key=lambda village: -visits[village]):
        allowed = allowed_patterns(int(visits[village]), problem.parameters.whole_days)
        if free := [
            (start, shape.split, pattern) for pattern, (shape, start) in allowed.items() if not pattern & taken
        ]:
            pattern = min(free)[2]
            patterns.append((village, pattern))
            taken |= pattern
    return Month.of(int(problem.bases[0]), patterns)

"""A start whose doctors are in the right valleys, which small steps are slow to put right. It need not be valid."""

import numpy as np

from planning.planners.doctors.areas import Numbers
from planning.planners.doctors.month.patterns import MONTH, allowed_patterns
from planning.planners.doctors.plan import Month
from planning.planners.doctors.problem import Problem
from planning.planners.doctors.solver.bases import NO_ROUTE_KM, with_best_bases
from planning.planners.doctors.solver.search.transport import share_work

_CANDIDATES = 60
_MOST_BASES = 100
_COARSE_PIECES = 10  # into which a doctor's month is cut while the doctors are moved about
_TRIALS = 150  # for each base


def inward_start(problem: Problem, doctors: int, random: np.random.Generator) -> list[Month]:
    """Months first, and then their bases."""
    return with_best_bases(problem, _filled(problem, problem.villages, doctors, int(random.choice(problem.villages))))


def shared_start(problem: Problem, doctors: int, random: np.random.Generator) -> list[Month]:
    """Each base's doctors and villages first, and then their months."""
    km, villages = problem.travel.drive_km, problem.villages
    visits, bases = problem.visits[villages], problem.bases
    if len(bases) > min(problem.most_bases, _MOST_BASES):
        bases = np.unique([month.base for month in inward_start(problem, doctors, random)])
    costs = np.minimum(km[np.ix_(bases, villages)].T + km[np.ix_(villages, bases)], NO_ROUTE_KM)
    month = min(MONTH, int(1.02 * visits.sum() / (problem.least_doctors or min(doctors, problem.staffing.enough))) + 1)
    doctors = min(doctors, int(visits.sum()) // month + len(bases) + 1)

    # A row for each half-day, in an order that keeps neighbours together, so that every few rows are a fair sample.
    nearest = costs.argsort(axis=1)[:, :2]
    order = np.lexsort((costs.min(axis=1), nearest[:, -1], nearest[:, 0]))
    rows = order.repeat(visits[order])
    least = np.isin(bases, problem.required).astype(np.int64)
    staff, loads = least.copy(), np.bincount(nearest[:, 0], visits, len(bases))
    for _ in range(doctors - int(least.sum())):
        staff[(loads - month * staff).argmax()] += 1
    dice = random.integers(2**63, size=1, dtype=np.uint64)

    def owners(rows: Numbers, pieces: int, trials: int) -> Numbers:
        table = np.zeros((doctors * pieces, len(bases)))
        table[: len(rows)] = costs[rows]
        return share_work(table, staff, least, pieces, trials, dice)[: len(rows)]

    sample = np.linspace(0, len(rows) - 1, -(-len(rows) * _COARSE_PIECES // month)).astype(np.int64)
    owners(rows[sample], _COARSE_PIECES, _TRIALS * len(bases))
    base_of = np.zeros(len(villages), dtype=np.int64)
    base_of[rows] = owners(rows, month, 0)
    return [
        Month(base, filled.cells)
        for column, base in enumerate(bases.tolist())
        for filled in _filled(problem, villages[base_of == column], int(staff[column]), base)
    ]


def _filled(problem: Problem, waiting: Numbers, doctors: int, centre: int) -> list[Month]:
    """Fill one month after another around the farthest village still waiting, so that none is left stranded."""
    km = problem.travel.drive_km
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
    return months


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

"""A lower bound for when bases are few, from the distances out and back.

A trip is at least twice as long as the way to its furthest village, and so twice the mean over its half-days. Charging
each half-day its share gives a p-median problem, which is bounded by Lagrangian relaxation: any prices are valid.
"""

from collections.abc import Callable

import numpy as np
from scipy.sparse.csgraph import csgraph_from_dense, dijkstra

from geodata.travel.tables import Matrix
from planning.planners.doctors.plan import DoctorsPlan
from planning.planners.doctors.problem import Problem
from planning.planners.doctors.solver.proof.flows import MOST_VILLAGES
from planning.toolkit.search import Search

_STEPS, _STEPS_PER_PACE = 400, 25


def prove_radial_bound(problem: Problem, search: Search[DoctorsPlan], stop: Callable[[], bool]) -> None:
    """With every base allowed, the other bounds say more."""
    if len(problem.villages) > MOST_VILLAGES or problem.most_bases >= len(problem.bases):
        return
    if (charges := _charges(problem, stop)) is None:
        return
    required, prices = np.isin(problem.bases, problem.required), charges.min(axis=0)
    best, pace = 0.0, 1.0
    ceiling = float(charges.max(axis=0, initial=0, where=np.isfinite(charges)).sum())
    for step in range(1, _STEPS + 1):
        savings = np.minimum(charges - prices, 0)
        by_base = savings.sum(axis=1)
        chosen = np.lexsort((by_base, ~required))[: problem.most_bases]
        bound = float(prices.sum() + by_base[chosen].sum())
        best, ceiling = max(best, bound), min(ceiling, float(charges[chosen].min(axis=0).sum()))
        slope = 1 - (savings[chosen] < 0).sum(axis=0)
        if not slope.any() or best >= ceiling * 0.9999 or stop():
            break
        prices = prices + pace * (ceiling - bound) / (slope @ slope) * slope
        if step % _STEPS_PER_PACE == 0:
            pace *= 0.7
    search.prove(best * (1 - 1e-7))


def _charges(problem: Problem, stop: Callable[[], bool]) -> Matrix | None:
    """By base and village. The way through other places may be shorter than the direct drive, so it is searched for."""
    count, places = len(problem.villages), np.concatenate([problem.villages, problem.bases])
    km = problem.travel.drive_km[np.ix_(places, places)]
    links, ways = csgraph_from_dense(np.minimum(km, km.T), null_value=np.inf), []
    for base in range(count, len(places)):
        if stop():
            return None
        ways.append(dijkstra(links, indices=base)[:count])
    return np.asarray(2 * np.array(ways) * problem.visits[problem.villages] / problem.trip)

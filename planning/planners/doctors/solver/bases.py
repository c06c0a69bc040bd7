"""The best bases for months whose villages are settled: a small p-median problem, solved greedily."""

from collections.abc import Sequence

import numpy as np

from geodata.travel.tables import Matrix
from planning.planners.doctors.plan import FREE, Month
from planning.planners.doctors.problem import Problem

NO_ROUTE_KM = 1e6  # stands in for infinity, so that sums and differences keep their order


def with_best_bases(problem: Problem, months: Sequence[Month]) -> list[Month]:
    """The working doctors' months from new bases. The result keeps the locks if there are doctors enough."""
    months = [month for month in months if month.half_days]
    if not months:
        return []
    km = np.array([_km_from_each_base(problem, month) for month in months])
    locked = np.searchsorted(problem.bases, problem.required).tolist()
    chosen = list(locked)
    while len(chosen) < problem.most_bases:
        best, total = _best_addition(km, chosen)
        if chosen and total >= km[:, chosen].min(axis=1).sum():
            break
        chosen.append(best)
    if len(chosen) == problem.most_bases:
        for position in range(len(locked), len(chosen)):
            chosen[position] = _best_addition(km, chosen[:position] + chosen[position + 1 :])[0]
    columns = np.array(chosen)[km[:, chosen].argmin(axis=1)]
    extra = km - km[np.arange(len(months)), columns][:, None]
    for column in locked:
        doctor = extra[:, column].argmin()
        columns[doctor], extra[doctor] = column, np.inf
    return [Month(int(problem.bases[column]), month.cells) for column, month in zip(columns, months, strict=True)]


def _best_addition(km: Matrix, chosen: list[int]) -> tuple[int, float]:
    totals = np.minimum(km, km[:, chosen].min(axis=1, initial=np.inf)[:, None]).sum(axis=0)
    return int(totals.argmin()), float(totals.min())


def _km_from_each_base(problem: Problem, month: Month) -> Matrix:
    cells, km = month.cells, problem.travel.drive_km
    trips = [[v for v in cells[at : at + problem.trip] if v != FREE] for at in range(0, len(cells), problem.trip)]
    firsts, lasts = (np.array([trip[end] for trip in trips if trip]) for end in (0, -1))
    legs = np.vstack([km[np.ix_(problem.bases, firsts)].T, km[np.ix_(lasts, problem.bases)]])
    return np.asarray(np.minimum(legs, NO_ROUTE_KM).sum(axis=0))

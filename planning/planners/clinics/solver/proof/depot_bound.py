"""A bound without routes that also pays for depots, which the rough bound does not. It suggests depots as well.

Each village draws its consultations from open depots. A loop is no shorter than the way to any one of its stops and
back, and so than the mean of those by patients. Nor is it shorter than the sum of its stops' shortest legs onwards.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np
from scipy.sparse.csgraph import dijkstra

from planning.planners.clinics.plan import ClinicsPlan
from planning.planners.clinics.problem import SLACK, Floats, Problem
from planning.planners.clinics.solver.proof.relaxation import curve_pieces
from planning.planners.clinics.solver.proof.route_program import Term, entries
from planning.planners.clinics.solver.timetable import Timetable, apportion, stationed
from planning.toolkit.mip import Model
from planning.toolkit.search import Search

_MOST_PLACES = 800
_PAIRS_A_SECOND = 1500  # of a depot and a village in its reach: the largest model worth trying, by the time left


def prove_by_depots(
    problem: Problem, search: Search[ClinicsPlan], suggest: Callable[[Timetable], None]
) -> Iterator[None]:
    if len(problem.places) > _MOST_PLACES:
        return
    parameters = problem.parameters
    minutes = _least_travel(problem, 60 * problem.travel.hours)
    yield
    km = _least_travel(problem, problem.travel.drive_km)
    yield
    reach = problem.eligible & (minutes[0] + parameters.setup_minutes <= problem.free_minutes + 2 * SLACK)
    depot, village = np.nonzero(reach & np.isfinite(km[0]))
    if not 0 < len(depot) <= _PAIRS_A_SECOND * search.seconds_left:
        return
    model = Model(maximise=True)

    def require(count: int, *terms: Term, most: float = 0) -> None:
        model.add_rows(count, *entries(*terms), upper=most)

    villages, owner = np.unique(village, return_inverse=True)
    each, pairs, day = np.arange(len(villages)), np.arange(len(depot)), parameters.patients_per_day
    people, most_visits = problem.places.population[villages], problem.most_visits
    a_visit = np.minimum(day, people)
    piece_owner, worth, size, _ = curve_pieces(problem.curve, people, most_visits * a_visit)
    pieces = np.arange(len(size))
    opened = model.add_variables(len(problem.depots), lower=problem.required[problem.depots], upper=1, integer=True)
    covered = model.add_variables(
        len(each), cost=parameters.coverage_benefit, lower=problem.required[villages], upper=1
    )
    visits, given = model.add_variables(len(each)), model.add_variables(len(pairs))
    seen = model.add_variables(len(pieces), cost=worth * problem.weight[villages][piece_owner])
    require(len(each), (each, visits, 1), (each, covered, -most_visits))
    require(len(each), (each, covered, 1), (each, visits, -1))
    require(len(each), (each, covered, 1), (owner, opened[depot], -1))
    require(len(each), (owner, given, 1), (each, visits, -a_visit))
    require(len(each), (piece_owner, seen, 1), (owner, given, -1))
    require(len(pieces), (pieces, seen, 1), (pieces, covered[piece_owner], -size))
    require(len(pairs), (pairs, given, 1), (pairs, opened[depot], -most_visits * a_visit[owner]))
    slots = parameters.clinics * parameters.days
    require(1, (0, given, 1), most=slots * day)
    require(1, (0, visits, 1), most=slots * problem.most_stops)
    setting_up: list[Term] = [(0, visits, parameters.setup_minutes)]
    fixed: list[Term] = [(0, opened, problem.fixed_cost[problem.depots]), (0, covered, problem.fixed_cost[villages])]
    for (there_and_back, leg), price, others, limit in (
        (minutes, 1, setting_up, slots * (problem.free_minutes + SLACK)),
        (km, parameters.cost_per_km, fixed, problem.budget + SLACK),
    ):
        if math.isfinite(limit):
            require(1, *others, (0, given, price * there_and_back[depot, village] / day), most=limit)
            require(1, *others, (0, visits, price * leg[villages]), most=limit)

    def found(values: Floats) -> None:
        work = np.bincount(depot, values[given].clip(min=0), len(opened))
        if work.sum() > 0:
            based = apportion(parameters.clinics * work / work.sum())
            suggest(Timetable(stationed(problem, np.repeat(problem.depots, based))))

    for relax in True, False:
        yield
        seconds = search.seconds_left * (0.6 if search.threads > 1 else 0.2)
        model.solve(seconds, relax=relax, gap=0.003, stop=lambda: search.done, on_solution=found, on_bound=search.prove)


def _least_travel(problem: Problem, table: Floats) -> tuple[Floats, Floats]:
    """From each depot to each village and back by any way, and each village's shortest leg onwards."""
    count, legs = problem.village_count, table + 1e-6  # SciPy reads 0 as no road
    there, back = (dijkstra(graph, indices=problem.depots)[:, :count] for graph in (legs, legs.T.copy()))
    np.fill_diagonal(legs, np.inf)
    rounding = 2e-6 * len(table)
    return (there + back - rounding).clip(min=0), (legs[:count].min(axis=1) - 1e-6).clip(min=0)

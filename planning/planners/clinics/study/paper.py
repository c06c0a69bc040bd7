"""The study's method: list every route, and solve one integer program over all routes and days."""

from contextlib import suppress

import numpy as np

from planning.planners.clinics.diagnose import check_settings, offer_cheapest
from planning.planners.clinics.parameters import ClinicsParameters
from planning.planners.clinics.plan import ClinicsPlan
from planning.planners.clinics.problem import Problem, prepare
from planning.planners.clinics.solver.routes import Routes, all_routes
from planning.planners.clinics.study.formulation import CalendarModel, StoppedError, variable_count
from planning.toolkit.sample import sample_situation
from planning.toolkit.search import Search

_MOST_VARIABLES = 120_000
_MOST_DEPOTS = 25


def solve(problem: Problem, search: Search[ClinicsPlan]) -> None:
    check_settings(problem)
    offer_cheapest(problem, search)
    if search.best is None or search.done or (routes := all_routes(problem, lambda: search.stopped)) is None:
        return
    depots = problem.depots
    if not routes.complete or variable_count(problem, len(routes)) > _MOST_VARIABLES:
        routes = _shortlist(routes)
        depots = np.union1d(routes.depot, depots[problem.required[depots]])
    with suppress(StoppedError):
        model = CalendarModel(routes, lambda: search.stopped, depots)
        model.maximise_benefit()
        model.solve(
            search.seconds_left,
            lambda timetable: search.offer(timetable.to_plan(problem)),
            on_bound=search.prove if routes.complete else None,
            seed=search.seed,
        )


def warm_up() -> None:
    all_routes(prepare(sample_situation(), ClinicsParameters()), lambda: False)


def _shortlist(routes: Routes) -> Routes:
    """Where the whole model would not fit: the best of the shortest routes, from the best depots. It proves nothing."""
    problem = routes.problem
    stops, locked = (routes.stops >= 0).sum(axis=1), routes.total(problem.required[: problem.village_count])
    ranked = routes.only(np.lexsort((-routes.total(problem.visit_points), stops, -locked)))
    first_uses = np.sort(np.unique(ranked.depot, return_index=True)[1])
    kept = np.flatnonzero(np.isin(ranked.depot, ranked.depot[first_uses[:_MOST_DEPOTS]]))
    return ranked.only(kept[: _MOST_VARIABLES // 6 // problem.parameters.days])

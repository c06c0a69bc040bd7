"""The study's method: list every route, and solve one integer program over all routes and days."""

from contextlib import suppress

from geodata.errors import InputError
from planning.clinics.calendar_model import CalendarModel, StoppedError, variable_count
from planning.clinics.feasibility import check_settings, offer_cheapest
from planning.clinics.plan import ClinicsPlan
from planning.clinics.problem import Problem
from planning.clinics.routes import all_routes
from planning.clinics.sample import sample_problem
from planning.search import Search

MOST_VARIABLES = 120_000


def solve(problem: Problem, search: Search[ClinicsPlan]) -> None:
    check_settings(problem)
    offer_cheapest(problem, search)
    if search.best is None or search.done or (routes := all_routes(problem, lambda: search.stopped)) is None:
        return
    if not routes.complete or variable_count(problem, len(routes)) > MOST_VARIABLES:
        raise InputError(
            "These settings allow too many routes for the study's model, which lists each route for each day. "
            'Use the method "auto", or a shorter day, fewer days or a smaller area.'
        )
    with suppress(StoppedError):
        model = CalendarModel(routes, lambda: search.stopped)
        model.maximise_benefit()
        model.solve(
            search.seconds_left,
            lambda timetable: timetable.loops and search.offer(timetable.to_plan(problem)),
            on_bound=search.prove,
            seed=search.seed,
        )


def warm_up() -> None:
    all_routes(sample_problem(), lambda: False)

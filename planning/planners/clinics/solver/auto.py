"""Annealing on the calendar finds the plans. Beside it, branch and price proves bounds and suggests depots."""

from collections.abc import Iterator
from contextlib import suppress

from planning.planners.clinics.diagnose import check_settings, offer_cheapest
from planning.planners.clinics.parameters import ClinicsParameters
from planning.planners.clinics.plan import ClinicsPlan
from planning.planners.clinics.problem import Problem, prepare
from planning.planners.clinics.solver.proof.branching import Tree
from planning.planners.clinics.solver.proof.depot_bound import prove_by_depots
from planning.planners.clinics.solver.proof.rough_bound import rough_bounds
from planning.planners.clinics.solver.routes import Routes, all_routes, list_routes
from planning.planners.clinics.solver.search.annealer import Annealer
from planning.planners.clinics.solver.search.greedy import first_timetables
from planning.planners.clinics.solver.search.improving import Improver, Pool
from planning.planners.clinics.solver.timetable import Timetable, stationed, timetable_of
from planning.planners.clinics.study.formulation import CalendarModel, StoppedError, variable_count
from planning.toolkit.sample import sample_situation
from planning.toolkit.search import Search, relative_gap

STARTS_AT_ONCE = True
_CLOSE_GAP = 0.02
_TREE_SHARE = 0.5  # of the time limit
_SMALL_MODEL, _FEW_NODES = 3000, 15  # a calendar model this small takes over from the tree after so many nodes
_VARIABLES_A_SECOND = 800  # the largest calendar model worth trying, by the time left


def solve(problem: Problem, search: Search[ClinicsPlan]) -> None:
    check_settings(problem)
    guesses, bounds = _offer_guesses(problem, search), rough_bounds(problem, search.prove)
    if search.best is not None:
        if search.compiling:  # the rough bound needs no compiled code either
            search.in_turns(bounds)
        if not search.wait_for_compiler():
            return
    if not guesses:
        offer_cheapest(problem, search)
        if search.done or search.best is None:
            return
    pool = Pool(problem, search)
    improver = Improver(problem, search, pool, 0)
    improver.begin(guesses)
    pool.publish()
    if search.best is None:
        offer_cheapest(problem, search)
        if search.best is not None and (cheapest := timetable_of(problem, search.best)):
            pool.suggestions.append(cheapest)
    proof = _prove(problem, search, pool, bounds)
    if search.threads > 1:

        def prove_then_help() -> None:
            search.in_turns(proof)
            if not search.done:
                search.in_turns(Improver(problem, search, pool, 1).improve())

        search.together(lambda: search.in_turns(improver.improve()), prove_then_help)
    else:
        search.in_turns(proof, improver.improve())
    pool.publish()
    if not search.stopped:
        improver.economise()
        pool.publish()


def warm_up() -> None:
    problem = prepare(sample_situation(), ClinicsParameters(clinics=1, days=2))
    all_routes(problem, lambda: False)
    Annealer(problem, 0, lambda: False).run(Timetable(stationed(problem, problem.depots)), 10, 0.1, 0.01)


def _offer_guesses(problem: Problem, search: Search[ClinicsPlan]) -> list[Timetable]:
    guesses = []
    for guess in first_timetables(problem):
        guesses.append(guess)
        if guess.loops:
            search.offer(guess.to_plan(problem))
        if search.best is not None and search.seconds_left < 0.8 * search.time_limit:
            break
    return guesses


def _prove(problem: Problem, search: Search[ClinicsPlan], pool: Pool, bounds: Iterator[None]) -> Iterator[None]:
    for _ in bounds:
        yield
        if search.bound is not None:
            break
    routes = yield from list_routes(problem)
    if not routes.complete:
        yield from bounds
        yield from prove_by_depots(problem, search, pool.suggestions.append)
        return
    tree = Tree(routes, search, pool.suggestions.append)
    small = variable_count(problem, len(routes)) <= min(_SMALL_MODEL, _VARIABLES_A_SECOND * 0.8 * search.seconds_left)
    for _ in tree.explore():
        yield
        # Where the gap is wide, the bound has more to give than a second annealer would.
        close = relative_gap(search.objective or 0, search.bound or 0) < _CLOSE_GAP
        late = tree.nodes and close and search.seconds > _TREE_SHARE * search.time_limit
        if late or (small and tree.nodes >= _FEW_NODES):
            break
    _finish(routes, tree, search, pool)


def _finish(routes: Routes, tree: Tree, search: Search[ClinicsPlan], pool: Pool) -> None:
    """Solve the calendar model over the routes that a better plan could use, if few are left."""
    problem, floor = routes.problem, tree.floor
    needed = routes.only(tree.ceilings() > floor)
    if variable_count(problem, len(needed)) > _VARIABLES_A_SECOND * search.seconds_left:
        return

    def found(timetable: Timetable) -> None:
        if search.offer(plan := timetable.to_plan(problem)):
            pool.suggestions.extend(filter(None, [timetable_of(problem, plan)]))

    with suppress(StoppedError):
        model = CalendarModel(needed, lambda: search.done)
        model.maximise_benefit()
        model.program += model.benefit >= floor
        seconds = search.seconds_left / (1 if search.threads > 1 else 2)
        outcome = model.solve(seconds, found, on_bound=lambda bound: search.prove(max(bound, floor)), seed=search.seed)
        if outcome.status == "infeasible":
            search.prove(floor)

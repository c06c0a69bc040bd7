"""The usual method: a plan at once by local search, which is then improved until it is proven best."""

import math
from collections.abc import Callable

import numpy as np

from geodata.language.messages import tr
from planning.planners.posts.columns import Flags
from planning.planners.posts.diagnose import diagnose, impossible
from planning.planners.posts.layout import layout_of
from planning.planners.posts.parameters import PostsParameters
from planning.planners.posts.plan import PostsPlan
from planning.planners.posts.problem import Problem, prepare
from planning.planners.posts.solver.covering.cover import cover_of
from planning.planners.posts.solver.covering.searching import CoverSearch
from planning.planners.posts.solver.feasibility import contradiction, find_solution, too_many_posts
from planning.planners.posts.solver.greedy import solve_plainly
from planning.planners.posts.solver.improving import Improver
from planning.planners.posts.solver.instance import Distances, Solution, distances_of, instance_of, plan_from
from planning.planners.posts.solver.proof.relaxation import Relaxation
from planning.planners.posts.solver.proof.tree import Tree
from planning.planners.posts.solver.search.descent import descend
from planning.planners.posts.solver.search.starts import scattered
from planning.toolkit.sample import sample_situation
from planning.toolkit.search import Search

STARTS_AT_ONCE = True
_SKETCH_CELLS = 400_000  # of camps by sites; a larger problem gets its first plan from a sample of the sites
_SKETCH_SECONDS = 0.5  # the sample may well allow no plan
_GRACE_SECONDS = 5.0  # a first plan is worth overrunning a very short time limit for
_MOST_STARTS = 4


def solve(problem: Problem, search: Search[PostsPlan]) -> None:
    (_cover_most if problem.parameters.covers else _cost_least)(problem, search)


def _cover_most(problem: Problem, search: Search[PostsPlan]) -> None:
    possible = not too_many_posts(problem) and CoverSearch(cover_of(problem), search).run()
    if search.best is None and (distances := distances_of(problem, np.flatnonzero(problem.candidate))):
        if not possible:
            raise impossible(problem, distances, search)
        _advise(problem, distances, search)


def _advise(problem: Problem, distances: Distances, search: Search[PostsPlan]) -> None:
    limits, remedies = diagnose(problem, distances, search)
    search.advise(
        tr("The search found no plan that allows for {limits}. Ease a limit, or allow more time.", limits=limits),
        *remedies,
    )


def _cost_least(problem: Problem, search: Search[PostsPlan]) -> None:
    def given_up() -> bool:
        cancelled = search.seconds < search.time_limit or search.best is not None
        return search.stopped and (cancelled or search.seconds > _GRACE_SECONDS)

    if search.compiling:
        solve_plainly(problem, search, lambda: search.stopped or not search.compiling)
        if search.proven or not search.wait_for_compiler():
            return
    if search.best is None:
        _sketch(problem, search, given_up)
    if (distances := distances_of(problem, np.flatnonzero(problem.candidate), given_up)) is None:
        return
    if contradiction(problem, distances):
        raise impossible(problem, distances, search)
    instance = instance_of(problem, distances)
    first = _best_offered(problem, distances, search)
    if first is None:
        first, proven_impossible = find_solution(instance, search.seconds_left / 2, given_up, search.seed)
        if proven_impossible:
            raise impossible(problem, distances, search)
    if first is None:
        _advise(problem, distances, search)
        return

    improver = Improver(problem, distances, instance, search, first)
    improver.offer()
    improver.descend_from(first.operated)
    for start in search.starts[:_MOST_STARTS]:
        if not improver.finished():
            improver.descend_from(_posts_of(problem, distances, start))
    improver.explore(5, seed=0, until=search.seconds + search.seconds_left / 20)

    def prove_then_explore() -> None:
        if not improver.finished():
            improver.prove()
        improver.explore(math.inf, seed=1)

    # On a small problem the local search is mostly Python, and would only keep the proof waiting for the GIL.
    if search.threads > 1 and not improver.small:
        search.together(prove_then_explore, lambda: improver.explore(math.inf, seed=2))
    else:
        prove_then_explore()
    improver.offer()


def warm_up() -> None:
    problem = prepare(sample_situation(), PostsParameters())
    distances = distances_of(problem, np.flatnonzero(problem.candidate))
    assert distances is not None
    instance = instance_of(problem, distances)
    solution = descend(instance, np.zeros((1, 1), dtype=bool), lambda: False)
    Relaxation(instance, solution).pairs(solution.cost, 1)
    Tree(instance, instance.allowed, np.zeros(len(instance.people)), 0).step(instance.penalty)


def _sketch(problem: Problem, search: Search[PostsPlan], stop: Callable[[], bool]) -> None:
    sites, random = np.flatnonzero(problem.candidate & ~problem.barred), np.random.default_rng(search.seed % 2**32)
    count = max(_SKETCH_CELLS // max(1, problem.to_serve.sum()), 2 * int(problem.fewest_operated.max()))
    if len(sites) < 2 * count:
        return
    sample = np.union1d(random.choice(sites, count, replace=False), np.flatnonzero(problem.kept | problem.required))
    if distances := distances_of(problem, sample, stop):
        instance = instance_of(problem, distances)
        latest = search.seconds + _SKETCH_SECONDS
        found = descend(
            instance, scattered(instance, random), lambda: stop() or search.seconds > latest, until_valid=True
        )
        if found.cost < instance.penalty:
            search.offer(plan_from(problem, distances, found))


def _posts_of(problem: Problem, distances: Distances, plan: PostsPlan) -> Flags:
    return np.ascontiguousarray(layout_of(problem, plan).operated[:, distances.sites])


def _best_offered(problem: Problem, distances: Distances, search: Search[PostsPlan]) -> Solution | None:
    if search.best is None or search.objective is None:
        return None
    post = layout_of(problem, search.best).post[distances.season, distances.village]
    operated = _posts_of(problem, distances, search.best)
    return Solution(operated, np.searchsorted(distances.sites, post), search.objective)

"""Plans that need no compiled code, for the seconds in which a computer first compiles it."""

from collections.abc import Callable

import numpy as np

from planning.planners.posts.layout import NO_POST, plan_of
from planning.planners.posts.plan import PostsPlan
from planning.planners.posts.problem import Problem
from planning.planners.posts.solver.feasibility import whole_program
from planning.planners.posts.solver.improving import EXACT_GAP
from planning.planners.posts.solver.instance import distances_of, instance_of, plan_from
from planning.planners.posts.solver.search.starts import scattered
from planning.toolkit.mip import Values
from planning.toolkit.search import Search

_DRAWS = 5


def solve_plainly(problem: Problem, search: Search[PostsPlan], stop: Callable[[], bool]) -> None:
    """Offer a few sets of well-spread posts, and then solve the whole integer program if it is small."""
    if (distances := distances_of(problem, np.flatnonzero(problem.candidate), stop)) is None:
        return
    instance, random = instance_of(problem, distances), np.random.default_rng(search.seed % 2**32)
    operated, nearest = np.zeros(problem.operating_cost.shape, dtype=bool), np.full(problem.people.shape, NO_POST)
    for _ in range(_DRAWS):
        operated[:, distances.sites] = scattered(instance, random)
        search.offer(plan_of(problem, operated.any(axis=0) | problem.kept, operated, nearest))
    if stop() or (program := whole_program(instance, priced=True)) is None:
        return

    def offer(values: Values) -> None:
        search.offer(plan_from(problem, distances, program.solution(values)))

    program.model.solve(
        search.seconds_left, gap=EXACT_GAP, seed=search.seed, stop=stop, on_solution=offer, on_bound=search.prove
    )

"""The default method."""

from planning.chw.greedy import greedy_roster
from planning.chw.plan import ChwPlan
from planning.chw.problem import ChwProblem
from planning.search import Search


def solve(problem: ChwProblem, search: Search[ChwPlan]) -> None:
    search.offer(greedy_roster(problem, problem.underserved.nonzero()[0].tolist()).to_plan(problem))

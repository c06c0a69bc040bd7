"""The study's own method: list every undominated cycle, and solve one integer program for the whole district."""

import numpy as np
import pulp

from planning.planners.chw.diagnose import check_possible, explain
from planning.planners.chw.plan import ChwPlan
from planning.planners.chw.problem import ChwProblem, Numbers
from planning.planners.chw.solver.groups import Ways, find_ways
from planning.planners.chw.solver.incumbents import Incumbents, settle_if_empty
from planning.planners.chw.solver.staffing import useful_workers
from planning.planners.chw.study.formulation import add_supervision, add_workers, check_size, whole
from planning.toolkit.mip import solve_pulp
from planning.toolkit.search import Search


def solve(problem: ChwProblem, search: Search[ChwPlan]) -> None:
    check_size(problem, "paper")
    check_possible(problem)
    if settle_if_empty(problem, search):
        return
    villages = np.flatnonzero(problem.underserved)
    ways = find_ways(problem)
    incumbents = Incumbents(problem, search, [villages], proves=ways.known)
    incumbents.begin()  # so that there is a plan however short the time; the program does not start from it
    solve_whole(ways, incumbents)


def solve_whole(ways: Ways, incumbents: Incumbents) -> None:
    """Solve again, allowing for more workers, as long as the best solution wants more than its cycles can visit."""
    group, search = incumbents.groups[0], incumbents.search
    most_workers = useful_workers(ways.problem, group.villages)
    while (surplus := _solve_once(ways, incumbents, most_workers)) is not None and surplus.any():
        if search.stopped or incumbents.is_proven(group):
            break
        most_workers = most_workers + surplus
    incumbents.publish(at_once=True)
    if group.best is None:
        explain(ways.problem, search, group.villages, is_proven=ways.known and surplus is None)


def _solve_once(ways: Ways, incumbents: Incumbents, most_workers: Numbers) -> Numbers | None:
    """The workers that the solution wants beyond `most_workers`, or None if there is proven to be no solution."""
    limits, search, group = ways.problem.parameters, incumbents.search, incumbents.groups[0]
    villages, surplus = group.villages, np.zeros_like(most_workers)
    model = pulp.LpProblem("health_workers", pulp.LpMinimize)
    workers = add_workers(model, ways.problem, villages, most_workers)
    supervision = add_supervision(
        model, ways, villages, workers.counts, most_workers, incumbents.stopped, may_hire=True
    )
    if supervision is None:
        return surplus
    cost = limits.chw_salary * pulp.lpSum(workers.counts.values()) + supervision.cost
    if limits.budget is None:
        model.setObjective(cost)
    else:
        model += cost <= limits.budget
        model.setObjective(-workers.people)
    outcome = solve_pulp(
        model,
        search.seconds_left,
        seed=search.seed,
        stop=lambda: incumbents.stopped() or incumbents.is_proven(group),
        on_solution=lambda: incumbents.improve(group, supervision.add_to(workers.roster(villages))),
        on_bound=lambda bound: incumbents.raise_bound(group, bound),
    )
    if outcome.status == "optimal":
        surplus[list(supervision.surplus)] = [whole(variable) for variable in supervision.surplus.values()]
    return None if outcome.status == "infeasible" else surplus

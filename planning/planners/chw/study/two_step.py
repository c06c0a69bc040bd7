"""The method that the study compares itself with: the fewest workers first, and then the supervisors for them.

It proves nothing, since the first step cannot know which of its equal answers suits the second.
"""

import numpy as np
import pulp

from planning.planners.chw.diagnose import check_possible
from planning.planners.chw.plan import ChwPlan
from planning.planners.chw.problem import ChwProblem, Numbers
from planning.planners.chw.roster import Roster
from planning.planners.chw.solver.greedy import affordable_roster, greedy_roster, is_complete
from planning.planners.chw.solver.groups import Ways, find_ways
from planning.planners.chw.solver.incumbents import Incumbents, settle_if_empty
from planning.planners.chw.solver.staffing import useful_workers
from planning.planners.chw.study.formulation import add_supervision, add_workers, check_size
from planning.planners.chw.study.paper import solve_whole
from planning.toolkit.mip import solve_pulp
from planning.toolkit.search import Search


def solve(problem: ChwProblem, search: Search[ChwPlan]) -> None:
    check_size(problem, "two-step")
    check_possible(problem)
    if settle_if_empty(problem, search):
        return
    villages = np.flatnonzero(problem.underserved)
    ways, incumbents = find_ways(problem), Incumbents(problem, search, [villages], proves=False)
    group, members = incumbents.groups[0], villages.tolist()
    if problem.parameters.budget is None:
        staffed = _place_workers(problem, villages, search, None) or greedy_roster(problem, members)
    else:
        staffed = _affordable_workers(problem, villages, search)
    incumbents.improve(group, greedy_roster(problem, members, staffed, staffed.homes))
    incumbents.publish(at_once=True)
    _place_supervisors(ways, incumbents, staffed)
    incumbents.publish(at_once=True)
    if group.best is None:  # the locks or the limit on supervisors rule out these workers, but perhaps not others
        solve_whole(ways, incumbents)


def _place_workers(problem: ChwProblem, villages: Numbers, search: Search[ChwPlan], most: int | None) -> Roster | None:
    """The fewest workers for everybody, or the `most` that may be hired for as many people as possible."""
    model = pulp.LpProblem("workers", pulp.LpMinimize)
    workers = add_workers(model, problem, villages, useful_workers(problem, villages))
    count = pulp.lpSum(workers.counts.values())
    model.setObjective(count if most is None else 1e-3 * count - workers.people)
    if most is not None:
        model += count <= most
    seconds = search.seconds_left / (3 if most is None else 12)
    outcome = solve_pulp(model, seconds, seed=search.seed, stop=lambda: search.stopped)
    return None if outcome.values is None else workers.roster(villages)


def _affordable_workers(problem: ChwProblem, villages: Numbers, search: Search[ChwPlan]) -> Roster:
    """As many workers as leave enough of the budget for their supervisors, found by halving."""
    members, best = villages.tolist(), None
    fits, too_many = int(problem.must_work.sum()) - 1, int(useful_workers(problem, villages).sum()) + 1
    while too_many - fits > 1 and not search.stopped:
        middle = (fits + too_many) // 2
        staffed = _place_workers(problem, villages, search, middle)
        if staffed and is_complete(problem, greedy_roster(problem, members, staffed, staffed.homes), members):
            fits, best = middle, staffed
        else:
            too_many = middle
    return best or affordable_roster(problem, members, lambda: search.stopped)


def _place_supervisors(ways: Ways, incumbents: Incumbents, staffed: Roster) -> None:
    search, group = incumbents.search, incumbents.groups[0]
    if not staffed.workers:
        return
    homes, counts = np.array(list(staffed.workers)), np.array(list(staffed.workers.values()))
    model = pulp.LpProblem("supervisors", pulp.LpMinimize)
    workers = dict(enumerate(counts.tolist()))
    supervision = add_supervision(model, ways, homes, workers, counts, incumbents.stopped, may_hire=False)
    if supervision is not None:
        model.setObjective(supervision.cost)
        solve_pulp(
            model,
            search.seconds_left,
            seed=search.seed,
            stop=incumbents.stopped,
            on_solution=lambda: incumbents.improve(
                group, supervision.add_to(Roster(dict(staffed.workers), staffed.homes))
            ),
        )

"""The default method.

The district falls into groups that are planned apart. Each gets a plan at once from one greedy pass. Then annealing
looks for better plans while branch and price proves how good they are, side by side if there are two cores.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from planning.planners.chw.diagnose import check_possible, explain
from planning.planners.chw.plan import ChwPlan
from planning.planners.chw.problem import ChwProblem
from planning.planners.chw.roster import Roster
from planning.planners.chw.solver.greedy import greedy_roster, is_complete
from planning.planners.chw.solver.groups import MOST_VILLAGES, find_groups, find_ways
from planning.planners.chw.solver.incumbents import Incumbents, settle_if_empty
from planning.planners.chw.solver.proof.prover import Prover
from planning.planners.chw.solver.search.schedule import Schedule
from planning.planners.chw.solver.tie_breaking import finished
from planning.toolkit.search import Search

STARTS_AT_ONCE = True
HEAD_START_SECONDS = 0.004  # for each village, before the proof gets a share of a single core


def warm_up() -> None:
    from planning.planners.chw.solver.search.loop import anneal  # importing numba is slow too
    from planning.planners.chw.solver.search.state import District, Rules, State

    table, numbers = np.zeros((1, 1)), np.zeros((1, 8), dtype=np.int64)
    district = District(table, table, numbers, numbers, numbers, numbers)
    marks = np.zeros((2, 2), dtype=np.int64)
    state = State(
        np.zeros((3, 1, 6), np.int64), np.zeros((3, 0, 1, 4), np.int64), marks, marks, np.zeros(1), np.zeros(5)
    )
    anneal(district, Rules(1.0, 1.0, 1.0, 1, 1.0, 1.0, 1.0, 1.0, 1.0), state, 0, 1.0, 1.0, 0)


def solve(problem: ChwProblem, search: Search[ChwPlan]) -> None:
    check_possible(problem)
    if settle_if_empty(problem, search):
        return
    everybody = _plan_for_everybody(problem)
    if everybody is not None:  # the budget does not bind, so what is left to find is the cheapest plan
        search.prove(everybody.people(problem))
        problem = replace(problem, parameters=problem.parameters.changed({"budget": None}))
    elif search.starts and problem.parameters.budget is None and len(problem.people) <= MOST_VILLAGES:
        _offer_mended(problem, search)  # she has moved a slider, and finding the groups would keep her waiting
    ways = find_ways(problem)
    incumbents = Incumbents(problem, search, find_groups(ways), proves=everybody is None)
    incumbents.begin(everybody)
    search.wait_for_compiler()
    prover = Prover(ways, incumbents)
    first, second = (Schedule(ways, incumbents, 2 * search.seed + number) for number in range(2))

    def work_through(*steps: Callable[[], bool]) -> None:
        for step in steps:
            while not incumbents.stopped() and prover.impossible is None and step():
                pass

    if search.threads > 1:
        search.together(lambda: work_through(first.step, prover.step), lambda: work_through(prover.step, second.step))
    else:
        work_through(_in_turns(incumbents, first, prover), first.step, prover.step)
    incumbents.publish(at_once=True)
    if stuck := prover.impossible or next((group for group in incumbents.groups if group.best is None), None):
        explain(problem, search, stuck.villages, is_proven=prover.impossible is not None)


def _offer_mended(problem: ChwProblem, search: Search[ChwPlan]) -> None:
    villages = problem.underserved.nonzero()[0].tolist()
    roster = greedy_roster(problem, villages, Roster.of(problem, search.starts[0]).within(set(villages)))
    if is_complete(problem, roster, villages):
        search.offer(finished(problem, roster, lambda: False).to_plan(problem))


def _in_turns(incumbents: Incumbents, schedule: Schedule, prover: Prover) -> Callable[[], bool]:
    """A step that shares one core equally between the two, until either has nothing left to do."""
    search = incumbents.search
    lead_seconds = -HEAD_START_SECONDS * sum(len(group.villages) for group in incumbents.groups)

    def step() -> bool:
        nonlocal lead_seconds
        if any(group.best is None for group in incumbents.groups):  # there may be no plan, which only a proof can tell
            lead_seconds = max(lead_seconds, -0.01)
        began, anneals = search.seconds, lead_seconds < 0
        has_more = schedule.step() if anneals else prover.step()
        lead_seconds += (search.seconds - began) * (1 if anneals else -1)
        return has_more

    return step


def _plan_for_everybody(problem: ChwProblem) -> Roster | None:
    """Where there is a budget and a first plan for all villages keeps it."""
    budget, villages = problem.parameters.budget, problem.underserved.nonzero()[0].tolist()
    least_workers = problem.people[villages].sum() / problem.parameters.max_people
    if budget is None or budget < least_workers * problem.parameters.chw_salary:
        return None
    roster = greedy_roster(problem, villages)
    return roster if len(roster.homes) == len(villages) and is_complete(problem, roster, villages) else None

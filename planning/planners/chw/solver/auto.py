"""The default method.

The district falls into groups that are planned apart. Each gets a plan at once from one greedy pass. Then annealing
looks for better plans while branch and price proves how good they are, side by side if there are two cores.
"""

from collections.abc import Callable
from concurrent.futures import Future, wait
from dataclasses import replace

from planning.planners.chw.diagnose import check_possible, explain
from planning.planners.chw.plan import ChwPlan
from planning.planners.chw.problem import ChwProblem
from planning.planners.chw.roster import Roster
from planning.planners.chw.solver.greedy import greedy_roster, is_complete
from planning.planners.chw.solver.groups import find_groups, find_ways
from planning.planners.chw.solver.incumbents import Incumbents, settle_if_empty
from planning.planners.chw.solver.proof.prover import Prover
from planning.planners.chw.solver.search.schedule import Schedule
from planning.planners.chw.solver.warm_up import compilation
from planning.toolkit.search import Search

HEAD_START_SECONDS = 0.004  # for each village, before the proof gets a share of a single core


def warm_up() -> None:
    compilation().result()


def start_warm_up() -> Future[None]:
    """Returns at once. `solve` offers its first plan before it needs the compiled loop."""
    return compilation()


def solve(problem: ChwProblem, search: Search[ChwPlan]) -> None:
    check_possible(problem)
    if settle_if_empty(problem, search):
        return
    everybody = _plan_for_everybody(problem)
    if everybody is not None:  # the budget does not bind, so what is left to find is the cheapest plan
        search.prove(everybody.people(problem))
        problem = replace(problem, parameters=problem.parameters.changed({"budget": None}))
    ways = find_ways(problem)
    incumbents = Incumbents(problem, search, find_groups(ways), proves=everybody is None)
    incumbents.begin(everybody)
    _wait_for_compiler(search)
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


def _wait_for_compiler(search: Search[ChwPlan]) -> None:
    """The compiler holds the GIL, so any other work meanwhile would only delay it."""
    while not search.stopped:
        if wait([compilation()], 0.05).done:
            compilation().result()
            return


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

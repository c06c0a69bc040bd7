"""The default method.

The district falls into groups that are planned apart. Each gets a plan at once from one greedy pass. Then annealing
looks for better plans while branch and price proves how good they are, side by side if there are two cores.
"""

import time
from dataclasses import replace

from planning.chw.annealing.compiling import compilation
from planning.chw.annealing.schedule import Schedule
from planning.chw.greedy import greedy_roster, is_complete
from planning.chw.groups import find_groups, find_ways
from planning.chw.impossible import check_possible, explain
from planning.chw.plan import ChwPlan
from planning.chw.problem import ChwProblem
from planning.chw.proof.prover import Prover
from planning.chw.roster import Roster
from planning.chw.standings import Standings
from planning.search import Search

HEAD_START_SECONDS = 0.004  # for each village, before the proof gets a share of a single core


def warm_up() -> None:
    compilation().result()


def start_warm_up() -> None:
    """Returns at once. Until the annealing is compiled, `solve` does without it."""
    compilation()


def solve(problem: ChwProblem, search: Search[ChwPlan]) -> None:
    check_possible(problem)
    if not problem.underserved.any():
        search.offer(Roster().to_plan(problem))
        search.prove(0)
        return
    everybody = _plan_for_everybody(problem)
    if everybody is not None:  # the budget does not bind, so what is left to find is the cheapest plan
        search.prove(everybody.people(problem))
        problem = replace(problem, parameters=problem.parameters.changed({"budget": None}))
    ways = find_ways(problem)
    standings = Standings(problem, search, find_groups(ways), proves=everybody is None)
    standings.begin(everybody)
    prover = Prover(ways, standings)

    def is_over() -> bool:
        return standings.stopped() or prover.impossible is not None

    def can_anneal() -> bool:
        if compilation().done():
            compilation().result()
        return compilation().done()

    def anneal(seed: int) -> None:
        schedule = Schedule(ways, standings, seed)
        while not is_over():
            if can_anneal():
                if not schedule.step():
                    return
            elif all(standings.is_proven(group) for group in standings.groups):
                return
            else:
                time.sleep(0.02)

    def prove() -> None:
        while not is_over() and prover.step():
            pass
        anneal(2 * search.seed + 1)

    def take_turns() -> None:
        schedule, credit = Schedule(ways, standings, 2 * search.seed), -HEAD_START_SECONDS * problem.underserved.sum()
        while not is_over():
            began = search.seconds
            is_stuck = any(group.best is None for group in standings.groups)
            if credit < 0 and not is_stuck and can_anneal() and schedule.step():
                credit += search.seconds - began
            elif prover.step():
                credit -= search.seconds - began
                if is_stuck and can_anneal():
                    schedule.step()
            else:
                return

    if search.threads > 1:
        search.together(lambda: anneal(2 * search.seed), prove)
    else:
        take_turns()
        anneal(2 * search.seed + 1)
    standings.publish(at_once=True)
    if stuck := prover.impossible or next((group for group in standings.groups if group.best is None), None):
        explain(problem, search, stuck.villages, is_proven=prover.impossible is not None)


def _plan_for_everybody(problem: ChwProblem) -> Roster | None:
    """Where there is a budget and a first plan for all villages keeps it."""
    budget, villages = problem.parameters.budget, problem.underserved.nonzero()[0].tolist()
    least_workers = problem.people[villages].sum() / problem.parameters.max_people
    if budget is None or budget < least_workers * problem.parameters.chw_salary:
        return None
    roster = greedy_roster(problem, villages)
    return roster if len(roster.homes) == len(villages) and is_complete(problem, roster, villages) else None

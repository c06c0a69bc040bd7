"""Try every village."""

from planning.planners.hub.planner import HubPlan


def solve(problem, search):
    for village in problem.places.village_numbers:
        search.offer(HubPlan(hub=village))
    if search.objective is not None:
        search.prove(search.objective)

"""Each planner at its study's size: the first plan, quality at 1, 5 and 30 s, and the study's methods beside it.

Quality is the distance from the best plan of any run here, and in brackets the distance that the run itself proved.
For tours it is the shortfall in hypervolume. Each time limit is a run of its own.
"""

import math

from benchmarks.common import header, region, row, scenario_for
from carereach import front_hypervolume
from planning.contract.planner import planner_named
from planning.runtime.loading import task_for
from planning.runtime.solving import solve_task

VILLAGES = {"chw": 80, "tours": 100, "clinics": 50, "doctors": 45, "posts": 150}
LIMITS_S = (1, 5, 30)
FOR_SMALL_AREAS = ("exact",)
# At the study's own counts its three searches for tours end within seconds. With these they use all their time.
ENDLESS = {"tours": {"weightings": 10**6, "generations": 10**7}}


def run(scenario, method, seconds):
    """Every plan as it was found, and then the result."""
    trace = []
    trace.append(solve_task(task_for(scenario, method=method, time_limit=seconds), report=trace.append))
    return trace


def cost(scenario, result):
    """Lower is better, for every planner."""
    if result.plan is None:
        return math.inf
    if result.objective is None:
        return -front_hypervolume(result)
    return -result.objective if planner_named(result.planner).maximises(scenario.parameters) else result.objective


def measure(scenario):
    name, methods = scenario.planner, planner_named(scenario.planner).methods
    ours = [run(scenario, "auto", seconds) for seconds in LIMITS_S]
    endless = scenario.changed(ENDLESS.get(name, {}))
    theirs = {m: run(endless, m, LIMITS_S[-1]) for m in methods if m not in ("auto", *FOR_SMALL_AREAS)}
    best = min(cost(scenario, trace[-1]) for trace in (*ours, *theirs.values()))

    def quality(result):
        if result.plan is None:
            return "no plan"
        proven = " (proven)" if result.status == "optimal" else "" if result.gap is None else f" ({result.gap:.1%})"
        return f"{(cost(scenario, result) - best) / abs(best):.2%}{proven}"

    def reached(trace, target):
        return next((r.seconds for r in trace if cost(scenario, r) <= target + 1e-6 * abs(target)), math.inf)

    compared = []
    for method, trace in theirs.items():
        final = cost(scenario, trace[-1])
        their_s, our_s = reached(trace, final), max(0.01, min(reached(each, final) for each in ours))
        times = (f"{their_s:.2f}", f"{our_s:.2f}", f"{their_s / our_s:,.1f}") if final < math.inf else ("–",) * 3
        compared.append((name, method, quality(trace[-1]), *times))
    row(name, VILLAGES[name], f"{ours[1][0].seconds:.2f}", *(quality(trace[-1]) for trace in ours))
    return compared


def main():
    header("planner", "villages", "first plan (s)", *(f"at {seconds} s" for seconds in LIMITS_S))
    compared = []
    for planner, villages in VILLAGES.items():
        with region(villages) as workspace:
            compared += measure(scenario_for(workspace, planner))
    print()
    header("planner", "method", f"at {LIMITS_S[-1]} s", "its best at (s)", "`auto` as good at (s)", "times sooner")
    for cells in compared:
        row(*cells)


if __name__ == "__main__":
    main()

"""Every planner on counties of 50, 500 and 5,000 hamlets, with four road lines a village, each in a process of its own.

The time limit is the planner's usual one. "In all" runs from the files, with travel cached, to the plan's map.
"""

import argparse
import time

from benchmarks.common import apart, header, peak_mb, region, row, scenario_for
from benchmarks.county import write_county
from dashboard.live_map.payload import plan_payload
from dashboard.views.described_plan import DescribedPlan
from dashboard.views.scene import scene_of
from planning.contract.planner import PLANNER_NAMES, planner_named
from planning.runtime.loading import task_for
from planning.runtime.solving import load_solver, solve_task


def measure(workspace, planner):
    load_solver(planner_named(planner).methods["auto"].module)
    started, found = time.perf_counter(), []
    scenario = scenario_for(workspace, planner)
    result = solve_task(task_for(scenario), report=lambda result: found.append(result.seconds))
    described = DescribedPlan(scenario, result)
    assert not described.evaluation.breaches
    plan_payload(scene_of(described))
    limit_s, total_s = described.planner.usual_seconds(described.problem), time.perf_counter() - started
    times = f"{found[0]:.2f}", f"{limit_s:.0f}", f"{result.seconds:.1f}", f"{total_s:.1f}"
    return *times, result.quality.removesuffix(" of the best possible"), f"{peak_mb():,.0f}"


def travel(workspace):
    task_for(workspace.scenario("chw"))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--villages", type=int, nargs="+", default=[50, 500, 5000])
    sizes = parser.parse_args().villages
    header("villages", "planner", "first plan (s)", "limit (s)", "solve (s)", "in all (s)", "status", "peak (MB)")
    for villages in sizes:
        with region(villages, write_county, road_lines=4 * villages) as workspace:
            apart(travel, workspace)
            for planner in PLANNER_NAMES:
                row(f"{villages:,}", planner, *apart(measure, workspace, planner))


if __name__ == "__main__":
    main()
